//! How many states a range of remainders has, found without building it.
//!
//! A decimal digit, as in `n / 100_000 % 10 == 7`, is such a range, and so is a weekday, as in `t / 86_400 % 7 < 5`.
//! In an unoptimized macro, the subset construction would take 3 to 7 seconds to meet a limit on either.

use crate::formula::arithmetic::{Constraint, Division, Part, Unknowns};
use crate::{Int, limits};

/// A number of states that the minimal binary machine of a simplified constraint has, or 0 if nothing is known.
///
/// Let the divisor be 2^a * m with m odd. After `a` digits, the rest must be in a run of residues modulo m, whose
/// length is that of the range over 2^a, rounded one way or the other. Further digits move the run to every place, and
/// halve its stride. Strides that differ only in sign give the same runs, and one residue, or all but one, has none.
pub(super) fn least_states(constraint: &Constraint, unknowns: &Unknowns) -> usize {
    let Constraint::Within { term, width: Some(width) } = constraint else { return 0 };
    let division = term.only().filter(|(_, sign)| sign.abs().is_one()).and_then(|(it, _)| unknowns.division(it));
    let Some(Division { part: Part::Remainder, dividend, divisor }) = division else { return 0 };
    if !unknowns.is_plain(dividend) || !dividend.only().is_some_and(|(_, factor)| factor.gcd(divisor).is_one()) {
        return 0;
    }
    let twos = Int::power(2, divisor.bits() as usize).gcd(divisor);
    let odd = divisor.div_floor(&twos);
    let mut lengths = vec![(width + &Int::ONE).div_floor(&twos), width.div_floor(&twos) + Int::ONE];
    lengths.dedup();
    lengths.retain(|length| length.is_positive() && *length < odd);
    let places = odd.saturated();
    let strides = lengths.iter().map(|length| {
        if length.is_one() || length + &Int::ONE == odd || places > limits::STATES.maximum {
            return 1;
        }
        let (mut count, mut power) = (1, 2);
        while power != 1 && power != places - 1 {
            (count, power) = (count + 1, 2 * power % places);
        }
        count
    });
    places.saturating_mul(strides.sum())
}

/// A machine is refused on the word of this count, so it is held to machines that are built.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::arithmetic::Step;
    use crate::formula::{ParsedFormula, Source};

    /// The count for a comparison, and the states of its machine or of its complement, whichever is built first.
    fn proved_and_built(text: &str) -> (usize, usize) {
        let formula = ParsedFormula::parse(&Source { text, ..Source::default() }, &[], None).unwrap();
        let Step::Compare(comparison) = &formula.steps[0].0 else { panic!("{text} is a comparison") };
        let proved = match comparison.constraint.clone().simplify(&formula.unknowns).unwrap().as_deref() {
            Some([constraint]) => least_states(constraint, &formula.unknowns),
            _ => 0,
        };
        let machine = formula.read(2).unwrap().machine;
        (proved, if comparison.is_negated { machine.complement().unwrap() } else { machine }.states())
    }

    #[test]
    fn a_range_with_an_odd_divisor_is_counted_exactly() {
        for divisor in (5..60).step_by(2) {
            for width in 2..divisor - 1 {
                let (proved, built) = proved_and_built(&format!("n % {divisor} < {width}"));
                assert_eq!(proved, built, "n % {divisor} < {width}");
            }
        }
    }

    #[test]
    fn ranges_have_the_states_that_are_proved() {
        let (mut rng, mut close) = (fastrand::Rng::with_seed(41), 0);
        for _ in 0..2000 {
            let (divisor, operator) = (rng.u32(2..24) << rng.u32(..4), ["==", "!=", "<", ">"][rng.usize(..4)]);
            let text = match rng.u8(..3) {
                0 => format!("n / {} % {} {operator} 2", rng.u32(1..20), rng.u32(2..11)),
                _ => format!("({} * n + 5) % {divisor} {operator} {}", rng.i32(-3..6), rng.u32(..divisor)),
            };
            let (proved, built) = proved_and_built(&text);
            assert!(proved <= built, "{text}");
            close += usize::from(2 * proved > built);
        }
        assert!(close > 200, "{close}");
    }
}
