//! Running goals, and their answers.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Deref;
use std::time::{Duration, Instant};

use crate::engine::{Engine, Halt, OutOfMemory, guarded};
use crate::goal::Goal;
use crate::profile::Profile;
use crate::relation::Agenda;
use crate::term::{ConversionError, FromTerm, Term, Var};

/// A search in progress, made by [`run!`](crate::run). It is an iterator over the answers, and works only when asked.
///
/// `next` does not return while the search finds nothing and does not end; [`Query::next_within`] and
/// [`Query::next_for`] always do. Queries share nothing, so any number can run at once, on any threads.
///
/// # Panics
///
/// `next` panics where those give [`Outcome::OutOfMemory`] or [`Outcome::RecursiveTest`].
/// A panic in a projection passes through, and the query then has no more answers.
#[must_use = "a query does nothing until it is asked for answers"]
pub struct Query {
    state: State,
    arity: usize,
    steps: u64,
    /// The engine's profile, once that is gone.
    profile: Option<Box<Profile>>,
}

enum State {
    Running(Box<Engine>),
    /// With what it gives from now on.
    Ended(Outcome),
}

/// Why [`Query::next_within`] or [`Query::next_for`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The next answer.
    Answer(Answer),
    /// There are no more answers.
    Finished,
    /// The budget ran out first. Asking again goes on from here.
    OutOfSteps,
    /// The time ran out first. Asking again goes on from here.
    OutOfTime,
    /// The search needs more than [its limit](Query::with_memory_limit), than the system grants, or than 4 GiB of heap.
    /// Its memory is freed, and asking again gives this again.
    OutOfMemory,
    /// The `#[tabled]` relation of this name is called in the test of a `conda!`, `condu!` or `onceo` that its own
    /// answers depend on, so the test cannot be decided. The search is over, and asking again gives this again.
    RecursiveTest(&'static str),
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
///
/// # Panics
///
/// If the search runs [out of memory](Outcome::OutOfMemory), or meets a [recursive test](Outcome::RecursiveTest).
pub fn holds(goal: Goal) -> bool {
    Query::start(Vec::new(), goal).advance(u64::MAX, None, |_| ()).map_or_else(no_more, Some).is_some()
}

impl Query {
    /// A query over `arity` new variables: a [`run!`](crate::run) whose size is known only at run time.
    pub fn new(arity: usize, goal: impl FnOnce(&[Var]) -> Goal) -> Query {
        let vars = Var::distinct(arity);
        let goal = crate::all([goal(&vars)]);
        Query::start(vars, goal)
    }

    pub(crate) fn start(vars: Vec<Var>, goal: Goal) -> Query {
        let state = guarded(|| Engine::start::<Agenda>(&vars, &goal))
            .map_or(State::Ended(Outcome::OutOfMemory), State::Running);
        Query { state, arity: vars.len(), steps: 0, profile: None }
    }

    /// The answers as Rust values, each read by [`Term::get`]. With several variables, `T` is a tuple.
    ///
    /// ```
    /// use kanren::prelude::*;
    ///
    /// let sums = run!(|x, y| pluso(x, y, num(1))).values::<(u32, u32)>();
    /// assert_eq!(sums.collect::<Result<Vec<_>, _>>(), Ok(vec![(1, 0), (0, 1)]));
    /// ```
    pub fn values<T: FromTerm>(self) -> impl FusedIterator<Item = Result<T, ConversionError>> {
        self.map(|answer| answer.get())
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
        self.search(steps, None)
    }

    /// The next answer, if it comes within about `time`. Each call makes some progress, however short its time.
    ///
    /// The answers and their order do not depend on how the time is portioned. The search looks at the clock between
    /// steps, so it is late by as long as one unification, projection, compilation or garbage collection takes.
    ///
    /// ```
    /// use kanren::prelude::*;
    /// use std::time::Duration;
    ///
    /// assert_eq!(run!(|q| olego(q), fail()).next_for(Duration::from_millis(5)), Outcome::OutOfTime);
    /// ```
    pub fn next_for(&mut self, time: Duration) -> Outcome {
        self.search(u64::MAX, Instant::now().checked_add(time))
    }

    /// The same query, which ends in [`Outcome::OutOfMemory`] rather than hold more than about so many bytes.
    ///
    /// That counts the room that the garbage collector needs, so about a third of it can be branches and bindings. It
    /// does count the calls and answers of tabled relations. It does not count [`Facts`](crate::Facts), compiled
    /// relations and their indexes, which later queries reuse, or the query's own answers.
    ///
    /// ```
    /// use kanren::prelude::*;
    ///
    /// let mut hopeless = run!(|x, y| listo(x), listo(y), fail()).with_memory_limit(100_000);
    /// assert_eq!(hopeless.next_within(u64::MAX), Outcome::OutOfMemory);
    /// ```
    pub fn with_memory_limit(mut self, bytes: usize) -> Query {
        if let State::Running(engine) = &mut self.state {
            engine.limit_memory(bytes);
        }
        self
    }

    /// The same query, which from now on keeps a [`Profile`].
    ///
    /// Its answers and steps are the same, but it is several times slower, and a call takes memory until it has
    /// answered.
    pub fn profiled(mut self) -> Query {
        if let State::Running(engine) = &mut self.state {
            engine.start_profile();
        }
        self
    }

    /// The profile so far. It is empty unless the query is [`profiled`](Query::profiled).
    pub fn profile(&self) -> Profile {
        let profile = if let State::Running(engine) = &self.state { engine.profile() } else { self.profile.clone() };
        profile.map_or_else(Profile::empty, |profile| *profile)
    }

    /// The steps that the search has taken, as [`next_within`](Query::next_within) counts them.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    fn search(&mut self, steps: u64, deadline: Option<Instant>) -> Outcome {
        let arity = self.arity;
        self.advance(steps, deadline, |engine| {
            let (term, constraints) = engine.reify();
            Answer { term, constraints, arity }
        })
        .map_or_else(|outcome| outcome, Outcome::Answer)
    }

    /// Reads the next answer from the engine, or tells why there is none.
    fn advance<T>(
        &mut self,
        steps: u64,
        deadline: Option<Instant>,
        read: impl FnOnce(&mut Engine) -> T,
    ) -> Result<T, Outcome> {
        // The engine is taken out meanwhile, so that a panic drops it.
        let mut engine = match std::mem::replace(&mut self.state, State::Ended(Outcome::Finished)) {
            State::Running(engine) => engine,
            State::Ended(outcome) => {
                self.state = State::Ended(outcome.clone());
                return Err(outcome);
            }
        };
        let search = || match engine.advance(steps, deadline) {
            Ok(Halt::Answer) => Ok(read(&mut engine)),
            Ok(Halt::Finished) => Err(Outcome::Finished),
            Ok(Halt::OutOfSteps) => Err(Outcome::OutOfSteps),
            Ok(Halt::OutOfTime) => Err(Outcome::OutOfTime),
            Ok(Halt::RecursiveTest(name)) => Err(Outcome::RecursiveTest(name)),
            Err(OutOfMemory) => Err(Outcome::OutOfMemory),
        };
        let result = guarded(search).unwrap_or(Err(Outcome::OutOfMemory));
        self.steps = engine.steps();
        match &result {
            Err(Outcome::Finished) => {
                self.profile = engine.profile();
                engine.finish();
            }
            Err(outcome @ (Outcome::OutOfMemory | Outcome::RecursiveTest(_))) => {
                let profile = engine.profile();
                drop(engine);
                (self.profile, self.state) = (profile, State::Ended(outcome.clone()));
            }
            _ => self.state = State::Running(engine),
        }
        result
    }
}

/// What `next` and `holds` make of an outcome that is no answer.
#[track_caller]
fn no_more<T>(outcome: Outcome) -> Option<T> {
    if let Outcome::RecursiveTest(name) = outcome {
        panic!(
            "the tabled relation `{name}` depends on itself through the test of a `conda!`, `condu!` or `onceo`. \
             `next_within` and `next_for` return `Outcome::RecursiveTest` instead of panicking"
        );
    }
    assert!(
        outcome != Outcome::OutOfMemory,
        "the query is out of memory: it has passed its own limit, the system's, or the limit of 4 GiB on its heap. \
         A generated relation needs far less with `#[answers(ascending)]`, and several together within `solve!`. \
         `next_within` and `next_for` return `Outcome::OutOfMemory` instead of panicking"
    );
    None
}

impl Iterator for Query {
    type Item = Answer;

    fn next(&mut self) -> Option<Answer> {
        match self.next_within(u64::MAX) {
            Outcome::Answer(answer) => Some(answer),
            outcome => no_more(outcome),
        }
    }
}

impl FusedIterator for Query {}

impl Drop for Query {
    fn drop(&mut self) {
        if let State::Running(engine) = std::mem::replace(&mut self.state, State::Ended(Outcome::Finished)) {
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
        crate::cons(&self.term, Term::list(self.constraints.clone(), Term::NIL)).fmt(f)
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
