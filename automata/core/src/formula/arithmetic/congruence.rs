//! Several congruences on one variable as one, by the Chinese remainder theorem.

use super::constraint::Constraint;
use super::linear::{Linear, Unknown};
use crate::{Int, limits};

/// The one constraint which says that each term is a multiple of its modulus, unless its own modulus would be too
/// large a constant. The terms have only this variable.
pub(crate) fn merge_congruences(variable: Unknown, congruences: &[(&Int, &Linear)]) -> Option<Constraint> {
    let (mut residue, mut period) = (Int::ZERO, Int::ONE);
    for &(modulus, term) in congruences {
        // The variable is `residue + period * i`, so solve for i.
        let factor = term.factor(variable)?;
        let (stride, missing) = (factor * &period, -(factor * &residue + &term.constant));
        let common = stride.gcd(modulus);
        if !missing.is_multiple_of(&common) {
            return Some(Constraint::zero(Linear::constant(Int::ONE)));
        }
        let cycle = modulus.div_floor(&common);
        let steps = missing.div_floor(&common) * stride.div_floor(&common).inverse(&cycle);
        residue += steps.modulo(&cycle) * &period;
        period = period * cycle;
        limits::CONSTANT_BITS.check(period.bits() as usize).ok()?;
    }
    Some(Constraint::Multiple { term: Linear::unknown(variable).minus(&Linear::constant(residue)), modulus: period })
}
