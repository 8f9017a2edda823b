//! The constraint that a cost is better than the best so far.

use std::sync::Arc;

use kanren_solver::{Constraint, Cost, Incumbent};

use super::draft::Draft;
use super::watching::follow;
use crate::engine::extend::{Branch, Propagator, Watch, Word};
use crate::term::Type;

/// A cost, and the best so far.
#[derive(Clone)]
pub(in crate::relation) struct Objective {
    pub(super) cost: Word,
    pub(super) incumbent: Arc<Incumbent>,
}

/// The propagator of a watch whose term is the cost.
pub(super) struct Improving(pub(super) Arc<Incumbent>);

impl Propagator for Improving {
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool {
        let vars = branch.vars_in(branch.term_of(watch));
        follow(branch, &vars, watch);
        true
    }

    fn describe(&self, _: &mut Branch, _: Watch) -> Vec<Word> {
        Vec::new()
    }
}

impl Objective {
    /// Returns `None` for a constraint of another kind.
    pub(super) fn load(branch: &Branch, watch: Watch) -> Option<Objective> {
        Some(Objective { incumbent: branch.propagator::<Improving>(watch)?.0.clone(), cost: branch.term_of(watch) })
    }

    /// Notes its variables. Whether a bare one is an integer or a numeral is for the other constraints to say.
    pub(super) fn note_variables(&self, branch: &mut Branch, draft: &mut Draft) -> Option<()> {
        match branch.walk(self.cost) {
            cost if cost.is_pair() => _ = draft.list(branch, cost)?,
            cost if branch.type_of(cost) == Some(Type::Number) => _ = draft.element(branch, cost)?,
            _ => {}
        }
        Some(())
    }

    /// Adds the constraint to a draft that has the others, unless they have not said what kind of number the cost is.
    pub(super) fn state(self, branch: &mut Branch, draft: &mut Draft) -> Option<()> {
        let cost = branch.walk(self.cost);
        if !cost.is_var() || draft.variables.get(cost).is_some() {
            let cost = match draft.list(branch, cost) {
                Some(numeral) => Cost::Numeral(numeral),
                None => Cost::Integer(draft.element(branch, cost)?),
            };
            draft.add(Constraint::Improves(cost, self.incumbent));
        }
        Some(())
    }
}
