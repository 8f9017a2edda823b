//! What each experiment measures.

use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use indicatif::ProgressBar;
use kanren::{Query, Reach, num, reach};

use super::ways::{Kind, WAYS, Way};

pub(super) struct Experiment {
    pub(super) file: &'static str,
    pub(super) title: &'static str,
    /// The CSV's first column, and the labels of the two axes.
    pub(super) column: &'static str,
    pub(super) axes: [&'static str; 2],
    pub(super) last: u64,
    includes: fn(Kind) -> bool,
    pub(super) measure: fn(&Way, &[u64], &ProgressBar) -> Result<Vec<f64>>,
}

pub(super) const EXPERIMENTS: [Experiment; 3] = [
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
pub(super) type Series = (&'static Way, Vec<f64>);

impl Experiment {
    pub(super) fn ways(&self) -> impl Iterator<Item = &'static Way> {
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
