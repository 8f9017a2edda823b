//! `solve!`.

use std::sync::Arc;

use kanren_automata_core::collections::CollectVec;

use super::cost::Objective;
use super::gather::gather;
use super::values::Values;
use crate::engine::extend::{self, Branch, Call, Generator, Next, Primitive, Progress, Word};
use crate::{Goal, Term, all};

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
        ::core::compile_error!(
            "write `solve!(|x, y| goal, goal)`, with the names of the terms to solve for between the bars; give any \
             other term a name with `let` first"
        )
    };
}

/// What `solve!` expands to.
pub fn solve(named: Term, mut goals: Vec<Goal>) -> Goal {
    goals.insert(0, extend::goal(Arc::new(Defer), Vec::new()));
    goals.push(extend::goal(Arc::new(Solve), vec![named]));
    all(goals)
}

struct Defer;
struct Solve;

/// Has generated relations wait for the solver, until the matching [`end`].
pub(super) fn begin(branch: &mut Branch) {
    branch.set_deferrals(branch.deferrals() + 1);
}

pub(super) fn end(call: &mut Call, named: Word, objective: Option<Objective>) -> Next {
    let mut branch = call.branch();
    branch.set_deferrals(branch.deferrals() - 1);
    list(call, named, objective)
}

impl Primitive for Defer {
    fn run(self: Arc<Self>, call: &mut Call, _: &[Word]) -> Next {
        begin(&mut call.branch());
        Next::verdict(true)
    }

    fn name(&self) -> &str {
        "defer"
    }
}

impl Primitive for Solve {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        end(call, arguments[0], None)
    }

    fn name(&self) -> &str {
        "solve!"
    }
}

/// Gives the watched variables of a term each of their values.
pub(in crate::relation) fn list(call: &mut Call, named: Word, objective: Option<Objective>) -> Next {
    let mut branch = call.branch();
    let Some(gathered) = gather(&mut branch, named, objective) else { return Next::verdict(false) };
    let named = branch.list(gathered.named.iter().copied(), Word::NIL);
    let agenda = branch.list(gathered.agenda.iter().copied(), Word::NIL);
    let term = branch.pair(named, agenda);
    let values = Values::new(gathered.problems, gathered.letters, &branch);
    call.generate(Settling(values), term)
}

/// For the pair of the named variables and the agenda that each answer is to have, as the solver has settled the rest.
struct Settling(Values);

impl Generator for Settling {
    fn step(&mut self, branch: &mut Branch, term: Word) -> Progress<Word> {
        let values = match self.0.next(branch, 1) {
            Progress::Value(values) => values,
            other => return other,
        };
        let [named, agenda] = branch.split(term);
        let agenda = branch.items(agenda).collect_vec();
        if !branch.equate(named, values) {
            return Progress::Working;
        }
        branch.set_agenda(&agenda);
        Progress::Value(term)
    }

    fn memory(&self) -> usize {
        self.0.memory()
    }
}
