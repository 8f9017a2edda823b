//! `minimize!` and `maximize!`.
//!
//! All branches of the goals share one [`Incumbent`]. That the cost must improve on it is a constraint from the start,
//! so it also stops a recursion whose cost has grown too large.

use std::sync::Arc;

use kanren_solver::Incumbent;

use super::cost::{Improving, Objective};
use super::solve;
use super::watching::follow;
use crate::engine::extend::{self, Call, Next, Primitive, Word};
use crate::{Goal, Term, fresh_vars};

struct Begin {
    is_maximized: bool,
}

struct End {
    is_maximized: bool,
}

/// What `minimize!` and `maximize!` expand to.
pub fn optimize(is_maximized: bool, cost: Term, named: Term, mut goals: Vec<Goal>) -> Goal {
    // The variable gets the incumbent, which is new each time that the search comes here.
    fresh_vars(1, |shared| {
        let begin = extend::goal(Arc::new(Begin { is_maximized }), vec![cost.clone(), shared[0].into()]);
        let end = extend::goal(Arc::new(End { is_maximized }), vec![cost, named, shared[0].into()]);
        goals.insert(0, begin);
        goals.push(end);
        crate::all(goals)
    })
}

impl Primitive for Begin {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        call.keep_to_turns();
        let (improving, mut branch) = (Arc::new(Improving(Incumbent::new(self.is_maximized))), call.branch());
        let (vars, watch) = (branch.vars_in(arguments[0]), branch.watch(improving.clone(), arguments[0]));
        follow(&mut branch, &vars, watch);
        solve::begin(&mut branch);
        let shared = branch.share(improving);
        Next::verdict(branch.equate(arguments[1], shared))
    }

    fn name(&self) -> &str {
        "defer"
    }
}

impl Primitive for End {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let mut branch = call.branch();
        let (cost, improving) = (branch.walk(arguments[0]), branch.shared::<Improving>(arguments[2]));
        // A cost that nothing else constrains is an integer.
        let is_free =
            cost.is_var() && branch.watches(cost).all(|watch| branch.propagator::<Improving>(watch).is_some());
        if is_free && !branch.hold_to_integer(cost) {
            return Next::verdict(false);
        }
        let named = branch.pair(arguments[1], cost);
        solve::end(call, named, Some(Objective { cost, incumbent: improving.0.clone() }))
    }

    fn name(&self) -> &str {
        if self.is_maximized { "maximize!" } else { "minimize!" }
    }
}
