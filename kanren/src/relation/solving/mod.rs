//! The bridge from a branch to the solver.
//!
//! | Part | Job |
//! |---|---|
//! | `rule`, `integers` | A relation as the solver's constraint |
//! | `watching` | Such a constraint while it waits for its unknowns |
//! | `gather` | All the constraints that bear on some variables |
//! | `draft`, `values` | Terms as the solver's lists, and its answers as terms |
//! | `characters` | The letters of patterns that read any character |
//! | `best` | The same with a cost |

mod best;
mod characters;
mod draft;
mod gather;
mod integers;
mod rule;
mod values;
mod watching;

use std::sync::Arc;

pub use best::optimize;
use gather::Objective;
pub(crate) use integers::OnIntegers;
pub(super) use rule::{Arithmetical, Kind, Rule};
use values::{Inspection, Settling, Values};

use super::joined::Pending;
use crate::engine::extend::{self, Branch, Call, Next, Primitive, Verifier, Word};
use crate::{Goal, Term, all};

/// The steps of the solver that an answer waits for. After that it lets other branches go first.
const PATIENCE: usize = 128;
/// An inspection takes a step of the solver for each so many calls and constraints, and a few besides.
const CALLS_A_STEP: usize = 8;
/// After an inspection that finds a solution, the calls count as no more than these, and two for each constraint.
const FEW_CALLS: usize = 64;

/// Gives values to some variables so that all the generated relations and [`int`](crate::int) goals on them hold
/// together.
///
/// The names between the bars exist already, as in [`project!`](crate::project). Each is a variable or a term, such as
/// a list of cells. The goals run with every generated relation deferred, and constraints that were pending before
/// count too. For each answer of the goals, it then gives every value of the named terms that some solution has, once.
///
/// - It ends whenever the goals do and those values are finite, with a few exceptions that the manual lists.
/// - Other variables only need to have a value. A variable with none of those on it is left alone.
/// - One unknown numeral or integer counts upwards. Otherwise the order is the solver's, and the same on every run.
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

impl Defer {
    fn begin(branch: &mut Branch) {
        branch.set_deferrals(branch.deferrals() + 1);
    }
}

impl Solve {
    fn end(call: &mut Call, named: Word, objective: Option<Objective>) -> Next {
        let mut branch = call.branch();
        branch.set_deferrals(branch.deferrals() - 1);
        list(call, named, objective)
    }
}

impl Primitive for Defer {
    fn run(self: Arc<Self>, call: &mut Call, _: &[Word]) -> Next {
        Defer::begin(&mut call.branch());
        Next::verdict(true)
    }

    fn name(&self) -> &str {
        "defer"
    }
}

impl Primitive for Solve {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        Solve::end(call, arguments[0], None)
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
            None => list(call, var, None),
        }
    }

    fn name(&self) -> &str {
        "label"
    }
}

impl Verifier for Agenda {
    fn verify(call: &mut Call) -> Next {
        let mut branch = call.branch();
        let Some(gathered) = gather::gather(&mut branch, Word::NIL, None) else { return Next::verdict(false) };
        branch.set_agenda(&[]);
        if gathered.problems.is_empty() {
            return Next::verdict(true);
        }
        let mut values = Values::new(gathered.problems, gathered.letters, &branch);
        match values.exist(PATIENCE) {
            Some(verdict) => Next::verdict(verdict),
            None => call.generate(values, Word::NIL),
        }
    }

    /// Its effort grows with the calls, so a contradiction is seen in the end, and the goals keep a share of the time.
    fn inspect(call: &mut Call) -> Next {
        let mut branch = call.branch();
        let Some(gathered) = gather::gather(&mut branch, Word::NIL, None) else { return Next::verdict(false) };
        let (calls, size) = (branch.doubtful_calls(), gathered.size);
        let steps = rule::GLANCE + (calls + size) / CALLS_A_STEP;
        let mut values = Values::new(gathered.problems, gathered.letters, &branch);
        match values.exist(steps.min(PATIENCE)) {
            Some(false) => return Next::verdict(false),
            Some(true) => {
                branch.set_agenda(&gathered.agenda);
                branch.set_doubtful_calls(calls.clamp(size / 4, FEW_CALLS + 2 * size));
            }
            None => {
                branch.set_doubtful_calls(calls.max(size / 4));
                if steps > PATIENCE {
                    let agenda = branch.list(gathered.agenda.into_iter(), Word::NIL);
                    return call.generate(Inspection { values, steps: steps - PATIENCE }, agenda);
                }
            }
        }
        Next::verdict(true)
    }
}

/// Gives the watched variables of a term each of their values.
fn list(call: &mut Call, named: Word, objective: Option<Objective>) -> Next {
    let mut branch = call.branch();
    let Some(gathered) = gather::gather(&mut branch, named, objective) else { return Next::verdict(false) };
    let [named, agenda] = [gathered.named, gathered.agenda].map(|vars| branch.list(vars.into_iter(), Word::NIL));
    let term = branch.pair(named, agenda);
    let values = Values::new(gathered.problems, gathered.letters, &branch);
    call.generate(Settling(values), term)
}
