//! `dfarel compare`: the three experiments of *Six Ways to Implement Divisibility by Three in miniKanren*.

mod plot;
mod ways;

use std::fs;
use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kanren::{Query, Reach, num, reach};
use ways::{Kind, WAYS, Way};

use crate::arguments::Compare;

/// Each experiment has this many points after the one at 0.
const STEPS: u64 = 20;

struct Experiment {
    file: &'static str,
    title: &'static str,
    /// The CSV's first column, and the labels of the two axes.
    column: &'static str,
    axes: [&'static str; 2],
    last: u64,
    includes: fn(Kind) -> bool,
    measure: fn(&Way, &[u64], &ProgressBar) -> Result<Vec<f64>>,
}

const EXPERIMENTS: [Experiment; 3] = [
    Experiment {
        file: "speed-all",
        title: "Time to decide whether 3 divides n: all ways",
        column: "n",
        axes: ["n", "milliseconds"],
        last: 2_000,
        includes: |_| true,
        measure: speeds,
    },
    Experiment {
        file: "speed-fast",
        title: "Time to decide whether 3 divides n: the fast ways",
        column: "n",
        axes: ["n", "milliseconds"],
        last: 200_000,
        includes: |kind| kind != Kind::Multiplies,
        measure: speeds,
    },
    Experiment {
        file: "reach",
        title: "Reach of the first answers",
        column: "answers",
        axes: ["answers", "multiples of 3 that they stand for"],
        last: 20_000,
        includes: |kind| kind == Kind::ReadsDigits,
        measure: reaches,
    },
];

/// What one way measured at each point.
type Series = (&'static Way, Vec<f64>);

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

impl Experiment {
    fn ways(&self) -> impl Iterator<Item = &'static Way> {
        WAYS.iter().filter(|way| (self.includes)(way.kind))
    }
}

/// The mean milliseconds that a search on each number takes to end, over three runs or as many as the clock needs.
fn speeds(way: &Way, numbers: &[u64], progress: &ProgressBar) -> Result<Vec<f64>> {
    const LONG_ENOUGH: Duration = Duration::from_millis(5);
    let decide = |n: u64| {
        let answers = Query::new(1, |_| (way.goal)(num(n))).count();
        ensure!((answers > 0) == n.is_multiple_of(3), "{} is wrong about {n}", way.name);
        Ok(())
    };
    // A relation is compiled when it is first used.
    decide(3)?;
    let time = |&n: &u64| {
        let (start, mut runs) = (Instant::now(), 0);
        while runs < 3 || start.elapsed() < LONG_ENOUGH {
            decide(n)?;
            runs += 1;
        }
        let nanoseconds = (start.elapsed() / runs).as_nanos();
        progress.inc(1);
        Ok(nanoseconds as f64 / 1e6)
    };
    numbers.iter().map(time).collect()
}

/// How many numbers the first so many answers stand for.
fn reaches(way: &Way, counts: &[u64], progress: &ProgressBar) -> Result<Vec<f64>> {
    let (mut query, mut answers) = (Query::new(1, |vars| (way.goal)(vars[0].into())), Vec::new());
    let count = |&count: &u64| {
        answers.extend(query.by_ref().take(count as usize - answers.len()));
        progress.inc(1);
        match reach(&answers) {
            Reach::Finite(total) => Ok(u64::try_from(total)? as f64),
            other => bail!("the reach of {} is not a number: {other}", way.name),
        }
    };
    counts.iter().map(count).collect()
}

fn csv(experiment: &Experiment, points: &[u64], series: &[Series]) -> String {
    let header = series.iter().fold(experiment.column.to_owned(), |line, (way, _)| format!("{line},{}", way.name));
    let row = |(place, point): (usize, &u64)| {
        series.iter().fold(point.to_string(), |line, (_, values)| format!("{line},{}", values[place]))
    };
    [header].into_iter().chain(points.iter().enumerate().map(row)).map(|line| line + "\n").collect()
}
