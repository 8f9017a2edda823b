//! `label`.

use std::sync::Arc;

use super::{joined, solving};
use crate::engine::extend::{self, Call, Next, Primitive, Word};
use crate::{Goal, Term};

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
    Label::goal(term.into())
}

struct Label;

impl Label {
    fn goal(term: Term) -> Goal {
        extend::goal(Arc::new(Label), vec![term])
    }
}

impl Primitive for Label {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let mut branch = call.branch();
        let vars = branch.vars_in(arguments[0]);
        let Some(&var) = vars.iter().find(|&&var| branch.watches(var).next().is_some()) else {
            return Next::verdict(true);
        };
        call.then(self, arguments);
        joined::list(call, var).unwrap_or_else(|| solving::list(call, var, None))
    }

    fn name(&self) -> &str {
        "label"
    }
}
