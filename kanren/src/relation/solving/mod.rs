//! The bridge from a branch to the solver.
//!
//! `rule` is a relation as the solver's constraint, and `draft` turns terms into the solver's lists. `gather` finds all
//! that bears on some variables, and `values` gives the solver's answers back as terms.

mod draft;
mod gather;
mod rule;
mod values;

use std::sync::Arc;

pub(super) use rule::{Arithmetical, Rule};
use values::Values;

use super::joined::Pending;
use crate::engine::extend::{self, Call, Next, Primitive, Verifier, Word};
use crate::{Goal, Term, all};

/// The steps of the solver that an answer waits for. After that it lets other branches go first.
const PATIENCE: usize = 128;

/// Gives values to some variables so that all the generated relations on them hold together.
///
/// The names between the bars exist already, as in [`project!`](crate::project). Each is a variable or a term, such as
/// a list of cells. The goals run with every generated relation deferred, and constraints that were pending before
/// count too. For each answer of the goals, it then gives every value of the named terms that some solution has, once.
///
/// - It ends whenever the goals do and those values are finite, with a few exceptions that the manual lists.
/// - Other variables only need to have a value. A variable with no generated relation on it is left alone.
/// - One unknown numeral counts upwards. Otherwise the order is the solver's, and the same on every run.
/// - If the goals branch, each branch has its own values in its own order, and the branches take turns.
///
/// ```
/// use kanren::prelude::*;
///
/// dfa_relation! {
///     fn lesso(x, y) where x < y;
///     fn div7o(n) where n % 7 == 0;
/// }
///
/// assert_eq!(run!(|x, y| solve!(|x, y| lesso(x, y), lesso(y, x))).count(), 0);
///
/// let least = run!(|n| solve!(|n| div7o(n), lesso(num(1_000_000), n))).next().unwrap();
/// assert_eq!(least.to_u64(), Ok(1_000_006));
/// ```
#[macro_export]
macro_rules! solve {
    (|| $($goal:expr),* $(,)?) => {
        $crate::solve!(| | $($goal),*)
    };
    (|$($name:ident),* $(,)?| $($goal:expr),* $(,)?) => {
        $crate::__private::solve($crate::list![$(&$name),*], $crate::__vec![$($goal),*])
    };
    ($($fault:tt)*) => {
        ::core::compile_error!("write `solve!(|names| goals)`, with just names between the bars; name a term with `let` first")
    };
}

/// What `solve!` expands to.
pub fn solve(named: Term, goals: Vec<Goal>) -> Goal {
    let (defer, solve) = (extend::goal(Arc::new(Defer), Vec::new()), extend::goal(Arc::new(Solve), vec![named]));
    all([defer].into_iter().chain(goals).chain([solve]))
}

/// Lists the values that the deferred relations on `term` allow, ascending.
///
/// `term` may hold several constrained variables, which are labelled from left to right. A variable with no deferred
/// relation on it is left as it is, so `label` goes after the relations. [`solve!`](crate::solve) chooses its own
/// order, and is far faster where the variables constrain one another.
///
/// ```
/// use kanren::prelude::*;
///
/// dfa_relation! {
///     #[answers(deferred)]
///     fn eveno(n) where n % 2 == 0;
///     #[answers(deferred)]
///     fn smallo(n) where n < 7;
/// }
///
/// let values: Vec<_> = run!(|q| eveno(q), smallo(q), label(q)).map(|answer| answer.to_u64().unwrap()).collect();
/// assert_eq!(values, [0, 2, 4, 6]);
/// ```
pub fn label(term: impl Into<Term>) -> Goal {
    extend::goal(Arc::new(Label), vec![term.into()])
}

/// Lets an answer through only if its pending constraints can all be met.
pub(crate) struct Agenda;

struct Defer;
struct Solve;
struct Label;

impl Primitive for Defer {
    fn run(self: Arc<Self>, call: &mut Call, _: &[Word]) -> Next {
        let mut branch = call.branch();
        branch.set_deferrals(branch.deferrals() + 1);
        Next::verdict(true)
    }

    fn name(&self) -> &str {
        "defer"
    }
}

impl Primitive for Solve {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let mut branch = call.branch();
        branch.set_deferrals(branch.deferrals() - 1);
        list(call, arguments[0])
    }

    fn name(&self) -> &str {
        "solve!"
    }
}

impl Primitive for Label {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let mut branch = call.branch();
        let vars = branch.vars_in(arguments[0]);
        let Some(var) = vars.into_iter().find(|&var| branch.watches(var).next().is_some()) else {
            return Next::verdict(true);
        };
        let joined: Option<Vec<Pending>> = branch.watches(var).map(|watch| Pending::load(&branch, watch)).collect();
        call.then(self, arguments);
        match joined {
            Some(candidates) => Pending::list(call, &candidates),
            None => list(call, var),
        }
    }

    fn name(&self) -> &str {
        "label"
    }
}

impl Verifier for Agenda {
    fn verify(call: &mut Call) -> Next {
        let mut branch = call.branch();
        let Some(gathered) = gather::gather(&mut branch, Word::NIL) else { return Next::verdict(false) };
        branch.set_agenda(&[]);
        if gathered.problems.is_empty() {
            return Next::verdict(true);
        }
        let mut values = Values::new(gathered.problems, gathered.letters);
        match values.exist(PATIENCE) {
            Some(verdict) => Next::verdict(verdict),
            None => call.generate(values, Word::NIL),
        }
    }
}

/// Gives the watched variables of a term each of their values.
fn list(call: &mut Call, named: Word) -> Next {
    let mut branch = call.branch();
    let Some(gathered) = gather::gather(&mut branch, named) else { return Next::verdict(false) };
    let [named, agenda] = [gathered.named, gathered.agenda].map(|vars| branch.list(vars.into_iter(), Word::NIL));
    let term = branch.pair(named, agenda);
    call.generate(values::Settling(Values::new(gathered.problems, gathered.letters)), term)
}
