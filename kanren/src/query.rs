//! Running goals, and their answers.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Deref;

use crate::engine::{Engine, Progress};
use crate::goal::Goal;
use crate::relation::Agenda;
use crate::term::{Term, Var};

/// A search in progress, made by [`run!`](crate::run). It is an iterator over the answers, and works only when asked.
///
/// `next` does not return while the search finds nothing and does not end; [`Query::next_within`] always does.
/// Queries share nothing, so any number can run at once, on any threads.
///
/// # Panics
///
/// Like a `Vec` that outgrows memory, a search panics if it needs a heap of more than 4 GiB, or one branch of it more than
/// 2^28 variables. A panic in a projection passes through, and the query then has no more answers.
#[must_use = "a query does nothing until it is asked for answers"]
pub struct Query {
    engine: Option<Box<Engine>>,
    arity: usize,
}

/// Why [`Query::next_within`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The next answer.
    Answer(Answer),
    /// There are no more answers.
    Finished,
    /// The budget ran out first. Asking again goes on from here.
    OutOfSteps,
}

/// One answer: a term, and the constraints that remain on its variables.
///
/// It dereferences to the [`Term`], and prints as faster-miniKanren prints it.
///
/// ```
/// use kanren::prelude::*;
///
/// let answer = run!(|x, y| symbolo(x), eq(y, num(5))).next().unwrap();
/// assert_eq!(answer.to_string(), "((_.0 (1 0 1)) (sym _.0))");
/// assert_eq!(answer.parts()[1].to_u64(), Ok(5));
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Answer {
    term: Term,
    constraints: Vec<Term>,
    arity: usize,
}

/// Whether the goal has an answer. It does not return if the search neither finds one nor ends.
pub fn holds(goal: Goal) -> bool {
    matches!(Query::start(Vec::new(), goal).advance(u64::MAX, |_| ()), Progress::Value(()))
}

impl Query {
    /// A query over `arity` new variables: a [`run!`](crate::run) whose size is known only at run time.
    pub fn new(arity: usize, goal: impl FnOnce(&[Var]) -> Goal) -> Query {
        let vars = Var::distinct(arity);
        let goal = crate::all([goal(&vars)]);
        Query::start(vars, goal)
    }

    pub(crate) fn start(vars: Vec<Var>, goal: Goal) -> Query {
        Query { engine: Some(Engine::start::<Agenda>(&vars, &goal)), arity: vars.len() }
    }

    /// The next answer, if it comes within `steps` steps. A step is a suspension or an answer of the search.
    ///
    /// The answers and their order do not depend on how the steps are portioned.
    ///
    /// ```
    /// use kanren::prelude::*;
    ///
    /// let mut endless = run!(|q| olego(q), fail());
    /// assert_eq!(endless.next_within(10_000), Outcome::OutOfSteps);
    /// assert_eq!(run!(|q| olego(num(2)), eq(q, list![q])).next_within(10_000), Outcome::Finished);
    /// ```
    pub fn next_within(&mut self, steps: u64) -> Outcome {
        match self.advance(steps, Engine::reify) {
            Progress::Value((term, constraints)) => Outcome::Answer(Answer { term, constraints, arity: self.arity }),
            Progress::Working => Outcome::OutOfSteps,
            Progress::Done => Outcome::Finished,
        }
    }

    fn advance<T>(&mut self, steps: u64, read: impl FnOnce(&mut Engine) -> T) -> Progress<T> {
        // The engine is taken out meanwhile, so that a panic drops it.
        let Some(mut engine) = self.engine.take() else { return Progress::Done };
        let progress = engine.advance(steps).map(|()| read(&mut engine));
        if matches!(progress, Progress::Done) {
            engine.finish();
        } else {
            self.engine = Some(engine);
        }
        progress
    }
}

impl Iterator for Query {
    type Item = Answer;

    fn next(&mut self) -> Option<Answer> {
        if let Outcome::Answer(answer) = self.next_within(u64::MAX) { Some(answer) } else { None }
    }
}

impl FusedIterator for Query {}

impl Drop for Query {
    fn drop(&mut self) {
        if let Some(engine) = self.engine.take() {
            engine.finish();
        }
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").finish_non_exhaustive()
    }
}

impl Answer {
    /// The value of the query's variable, or the list of the values if it has several.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The value of each of the query's variables.
    pub fn parts(&self) -> &[Term] {
        match self.arity {
            1 => std::slice::from_ref(&self.term),
            _ => self.term.run().map_or(&[], |(parts, _)| parts),
        }
    }

    /// The constraints as they print, such as `(sym _.0 _.1)` and `(=/= ((_.0 1)))`.
    pub fn constraints(&self) -> &[Term] {
        &self.constraints
    }
}

impl Deref for Answer {
    type Target = Term;

    fn deref(&self) -> &Term {
        &self.term
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.constraints.is_empty() {
            return self.term.fmt(f);
        }
        Term::from_iter([&self.term].into_iter().chain(&self.constraints)).fmt(f)
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
