//! Values for a set of constraints on integers, words and numerals. It is an inner part of `kanren`, makes no promises
//! of its own, and knows nothing of terms or goals.
//!
//! | Part | Job |
//! |---|---|
//! | `problem`, `arithmetic`, `acceptor` | What is asked |
//! | `model` | How that becomes variables and propagators |
//! | `literal`, `linear` | Claims about bounds, and linear constraints |
//! | `kernel` | The trail, the conflict analysis and the search |
//! | `propagators` | One for each kind of constraint |
//! | `omega`, `proof` | Showing that there is no solution, however large the numbers may get |
//! | `decide` | Whether there is a solution: the search, with a proof beside it |
//! | `enumerate`, `improve`, `outbox` | Every answer, or ever better ones |
//! | `meter`, `tuning` | Stopping after a bounded amount of work, and the numbers that share it out |

mod acceptor;
mod arithmetic;
mod decide;
mod enumerate;
mod improve;
mod kernel;
mod linear;
mod literal;
mod meter;
mod model;
mod omega;
mod outbox;
mod problem;
mod proof;
mod propagators;
mod tuning;

use std::task::{Context, Waker};

pub use acceptor::Acceptor;
pub use arithmetic::Arithmetic;
use decide::{Decider, Verdict};
use meter::{Boxed, Memory, Meter, boxed};
use outbox::Outbox;
pub use problem::{Aim, Constraint, Cost, Element, Equation, Incumbent, Letter, Lettering, List, Problem, Value};

/// A search in progress.
pub struct Solver {
    work: Option<Boxed<'static, ()>>,
    outbox: Outbox,
    memory: Memory,
}

/// What a step comes to.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    /// A value for each named unknown.
    Found(Vec<Value>),
    /// Nothing yet.
    Working,
    /// There are no more answers.
    Done,
}

impl Solver {
    /// The search for the last problem's answers, provided that each of the others has a solution.
    pub fn new(problems: Vec<Problem>) -> Solver {
        let (outbox, memory) = (Outbox::default(), Memory::default());
        Solver { work: Some(boxed(solve(problems, memory.clone(), outbox.clone()))), outbox, memory }
    }

    /// Does a bounded amount of work.
    pub fn step(&mut self) -> Step {
        let Some(work) = &mut self.work else { return Step::Done };
        if work.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
            self.work = None;
        }
        match self.outbox.replace(None) {
            Some(values) => Step::Found(values),
            None if self.work.is_some() => Step::Working,
            None => Step::Done,
        }
    }

    /// Takes up to so many steps, and stops early at an answer or at the end.
    pub fn run(&mut self, steps: usize) -> Step {
        for _ in 0..steps {
            match self.step() {
                Step::Working => {}
                step => return step,
            }
        }
        Step::Working
    }

    /// An estimate of its memory, in bytes.
    pub fn memory(&self) -> usize {
        self.memory.held()
    }

    /// As its memory nears so many bytes, it gives up proofs and forgets learned clauses.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory.set_limit(bytes);
    }
}

async fn solve(mut problems: Vec<Problem>, memory: Memory, outbox: Outbox) {
    let (wanted, mut meter) = (problems.pop().unwrap_or_default(), Meter::default());
    for problem in &problems {
        let Some(mut decider) = Decider::new(problem, &memory).await else { return };
        let Verdict::Found(_) = decider.decide(u64::MAX).await else { return };
        meter.spend(256 + decider.model.kernel.meter.since_yield());
        meter.yield_if_due().await;
    }
    let Some(mut decider) = Decider::new(&wanted, &memory).await else { return };
    enumerate::enumerate(&mut decider, &outbox).await
}
