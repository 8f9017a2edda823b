//! A formula without a machine.

use std::sync::Arc;

use kanren_automata::ParsedFormula;
use kanren_automata_core::collections::CollectVec;
use kanren_solver::Arithmetic;

/// The formula for the solver, and for known numbers.
pub(crate) struct Arithmetical {
    pub(in crate::relation) arithmetic: Arc<Arithmetic>,
    pub(in crate::relation) parsed: Arc<ParsedFormula>,
    /// The place of each typed parameter, and its value if that is small.
    pub(in crate::relation) typed: Vec<(usize, Option<i128>)>,
}

impl Arithmetical {
    /// The verdict on these values of the other parameters, if plain arithmetic can tell.
    pub(super) fn evaluate(&self, values: &[i128]) -> Option<bool> {
        let mut values = values.iter().map(|&value| Some(value)).collect_vec();
        for &(place, value) in self.typed.iter() {
            values.insert(place, value);
        }
        self.parsed.evaluate(|place| values[place])
    }
}
