//! Values for a set of constraints. It knows machines and arithmetic, and nothing of the engine.
//!
//! | Part | Job |
//! |---|---|
//! | `problem`, `model` | What is asked, and how it becomes cells and numbers |
//! | `cells`, `numbers`, `store` | The two kinds of unknown, each with its propagators, and the links between them |
//! | `decide`, `branch`, `refute` | Whether there is a solution |
//! | `enumerate` | The values of the named unknowns |
//! | `meter` | Stopping after a bounded amount of work |

mod branch;
mod cells;
mod decide;
mod enumerate;
mod int;
mod meter;
mod model;
mod numbers;
mod problem;
mod refute;
mod store;

use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Waker};

use meter::Meter;
use model::Model;
pub(crate) use problem::{
    Arithmetic, CellId, Constraint, Element, Equation, Letter, List, Problem, Table, TailId, Unknown, Value,
};

/// A search in progress.
pub(crate) struct Solver {
    work: Option<Pin<Box<dyn Future<Output = ()> + Send>>>,
    found: Arc<Mutex<Option<Vec<Value>>>>,
    meter: Meter,
}

pub(crate) enum Step {
    /// A value for each named unknown.
    Found(Vec<Value>),
    Working,
    Done,
}

impl Solver {
    /// The search for the last problem's values, provided that each of the others has a solution.
    pub(crate) fn new(problems: Vec<Problem>) -> Solver {
        let (found, meter) = (Arc::new(Mutex::new(None)), Meter::default());
        let outbox = found.clone();
        let give = move |values| *outbox.lock().unwrap_or_else(PoisonError::into_inner) = Some(values);
        Solver { work: Some(Box::pin(solve(problems, meter.clone(), give))), found, meter }
    }

    /// Does a bounded amount of work.
    pub(crate) fn step(&mut self) -> Step {
        let Some(work) = &mut self.work else { return Step::Done };
        if work.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
            self.work = None;
        }
        match self.found.lock().unwrap_or_else(PoisonError::into_inner).take() {
            Some(values) => Step::Found(values),
            None if self.work.is_some() => Step::Working,
            None => Step::Done,
        }
    }

    /// Takes up to so many steps, until one is not just work.
    pub(crate) fn run(&mut self, steps: usize) -> Step {
        (0..steps).map(|_| self.step()).find(|step| !matches!(step, Step::Working)).unwrap_or(Step::Working)
    }

    /// The bytes of its large tables.
    pub(crate) fn memory(&self) -> usize {
        self.meter.held()
    }
}

async fn solve(mut problems: Vec<Problem>, mut meter: Meter, give: impl Fn(Vec<Value>)) {
    let Some(wanted) = problems.pop() else { return give(Vec::new()) };
    for problem in problems {
        let Some(mut model) = Model::new(&problem, meter.clone()).await else { return };
        if Box::pin(decide::decide(&mut model.store, None)).await.is_none() {
            return;
        }
        meter.spend(256);
        meter.breathe().await;
    }
    let Some(Model { mut store, order, legend }) = Model::new(&wanted, meter.clone()).await else { return };
    let give = move |witness| give(legend.read(witness));
    match order {
        Some(number) => enumerate::ascending(&mut store, number, give).await,
        None => enumerate::in_rounds(&mut store, wanted.is_shortest_first, give).await,
    }
}
