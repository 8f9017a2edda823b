//! The attempts of one chain of `&&` that went past a limit.
//!
//! Only building a machine shows that it is too large, and that takes as long as the limits allow. The orders in which
//! a chain is tried have many steps in common, so none that has failed is taken again.

use std::cell::RefCell;

use super::relation::Relation;
use crate::diagnostic::{Diagnostic, Result};
use crate::formula::arithmetic::Constraint;

#[derive(Default)]
pub(super) struct Attempts {
    failed: RefCell<Vec<(Relation, Operand, Diagnostic)>>,
}

/// What a relation is joined with.
#[derive(PartialEq)]
pub(super) enum Operand {
    Relation(Relation),
    /// All of these, or with `true`, not all.
    Constraints(Vec<Constraint>, bool),
}

impl Attempts {
    /// What `build` makes of the two, unless that has failed before.
    pub(super) fn join(
        &self,
        context: &Relation,
        operand: Operand,
        build: &dyn Fn() -> Result<Relation>,
    ) -> Result<Relation> {
        self.check(context, &operand)?;
        build().inspect_err(|error| self.failed.borrow_mut().push((context.clone(), operand, error.clone())))
    }

    /// The product of two relations, which is as large in either order.
    pub(super) fn and(&self, one: &Relation, other: &Relation) -> Result<Relation> {
        self.check(other, &Operand::Relation(one.clone()))?;
        self.join(one, Operand::Relation(other.clone()), &|| one.and(other))
    }

    fn check(&self, context: &Relation, operand: &Operand) -> Result<()> {
        let failed = self.failed.borrow();
        let earlier = failed.iter().find(|(first, second, _)| second == operand && first == context);
        earlier.map_or(Ok(()), |(.., error)| Err(error.clone()))
    }
}

#[test]
fn a_failure_is_not_repeated_and_stops_nothing_else() {
    let [all, none] = [true, false].map(|holds| Relation::constant(2, holds).unwrap());
    let (attempts, error) = (Attempts::default(), Diagnostic::new("too large"));
    assert!(attempts.join(&all, Operand::Relation(none.clone()), &|| Err(error.clone())).is_err());
    assert!(attempts.and(&all, &none) == Err(error.clone()) && attempts.and(&none, &all) == Err(error));
    assert!(attempts.and(&all, &all) == Ok(all));
}
