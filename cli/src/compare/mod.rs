//! `dfarel compare`: the three experiments of *Six Ways to Implement Divisibility by Three in miniKanren*.

mod experiments;
mod plot;
mod ways;

use std::fs;
use std::io::Write;

use anyhow::{Context, Result};
use experiments::{EXPERIMENTS, Experiment, Series};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use ways::Way;

use crate::arguments::Compare;

/// Each experiment has this many points after the one at 0.
const STEPS: u64 = 20;

pub(crate) fn run(compare: &Compare, out: &mut impl Write) -> Result<()> {
    fs::create_dir_all(&compare.out).with_context(|| format!("cannot make the folder {}", compare.out.display()))?;
    let count = EXPERIMENTS.iter().flat_map(Experiment::ways).count() as u64 * (STEPS + 1);
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed:>3} {msg:34}")?;
    let progress = ProgressBar::new(count).with_style(style).with_finish(ProgressFinish::AndClear);
    let mut written = Vec::new();
    for experiment in &EXPERIMENTS {
        let points: Vec<_> = (0..=STEPS).map(|step| experiment.last * compare.percent * step / (100 * STEPS)).collect();
        let measure = |way: &'static Way| {
            progress.set_message(format!("{}: {}", experiment.file, way.name));
            Ok((way, (experiment.measure)(way, &points, &progress)?))
        };
        let series = experiment.ways().map(measure).collect::<Result<Vec<Series>>>()?;
        let files = [("csv", csv(experiment, &points, &series)), ("svg", plot::svg(experiment, &points, &series)?)];
        for (extension, text) in files {
            let path = compare.out.join(experiment.file).with_extension(extension);
            fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
            written.push(path);
        }
    }
    drop(progress);
    Ok(written.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
}

fn csv(experiment: &Experiment, points: &[u64], series: &[Series]) -> String {
    let header = series.iter().fold(experiment.column.to_owned(), |line, (way, _)| format!("{line},{}", way.name));
    let row = |(place, point): (usize, &u64)| {
        series.iter().fold(point.to_string(), |line, (_, values)| format!("{line},{}", values[place]))
    };
    [header].into_iter().chain(points.iter().enumerate().map(row)).map(|line| line + "\n").collect()
}
