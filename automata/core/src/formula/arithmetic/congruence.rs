//! Several congruences on one variable as one, by the Chinese remainder theorem.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::constraint::Constraint;
use super::linear::{Linear, Unknown};
use crate::limits;

/// The one constraint which says that each term is a multiple of its modulus, unless its own modulus would be too
/// large a constant. The terms have only this variable.
pub(crate) fn merge_congruences(variable: Unknown, congruences: &[(&BigInt, &Linear)]) -> Option<Constraint> {
    let (mut residue, mut period) = (BigInt::ZERO, BigInt::one());
    for &(modulus, term) in congruences {
        // The variable is `residue + period * i`, so solve for i.
        let factor = term.factor(variable)?;
        let common = (factor * &period).mod_floor(modulus).extended_gcd(modulus);
        let (steps, excess) = (-(factor * &residue + &term.constant)).div_rem(&common.gcd);
        if !excess.is_zero() {
            return Some(Constraint::zero(Linear::constant(excess)));
        }
        let cycle = modulus / common.gcd;
        residue += &period * (steps * common.x).mod_floor(&cycle);
        period *= cycle;
        limits::CONSTANT_BITS.check(period.bits() as usize).ok()?;
    }
    Some(Constraint::Multiple { term: Linear::unknown(variable).minus(&Linear::constant(residue)), modulus: period })
}
