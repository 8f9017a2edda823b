//! Conditions on one variable that repeat: how they merge, and how many states they must have.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::conjunct::{Condition, Conjunct, Setting};
use super::constraint::Constraint;
use super::linear::{Linear, Part, Unknown};
use crate::limits;

/// Takes out the congruences that share their one variable, and gives one for each variable in their place, by the
/// Chinese remainder theorem. A bound then prunes them together, where it might leave each alone too large.
pub(super) fn merge_congruences<'a>(setting: Setting<'a>, conjuncts: &mut Vec<&Conjunct>) -> Vec<Conjunct<'a>> {
    let mut by_variable = BTreeMap::<Unknown, Vec<_>>::new();
    for (variable, term, modulus) in conjuncts.iter().filter_map(|conjunct| as_congruence(conjunct)) {
        by_variable.entry(variable).or_default().push((modulus, term));
    }
    let mut merged = Vec::new();
    for (variable, mut congruences) in by_variable.into_iter().filter(|(_, congruences)| congruences.len() > 1) {
        congruences.sort_unstable();
        if let Some(Ok(condition)) = merge(variable, &congruences).map(|it| Condition::new(setting, it, false)) {
            conjuncts.retain(|conjunct| as_congruence(conjunct).is_none_or(|(other, ..)| other != variable));
            merged.push(Conjunct::Condition(condition));
        }
    }
    merged
}

fn as_congruence<'a>(conjunct: &'a Conjunct) -> Option<(Unknown, &'a Linear, &'a BigInt)> {
    let condition = conjunct.as_condition().filter(|it| it.is_plain() && !it.is_negated)?;
    let [Constraint::Multiple { term, modulus }] = &condition.constraints[..] else { return None };
    Some((term.only()?.0, term, modulus))
}

/// The one constraint that means the same, unless its modulus would be too large a constant.
fn merge(variable: Unknown, congruences: &[(&BigInt, &Linear)]) -> Option<Constraint> {
    let (mut residue, mut period) = (BigInt::ZERO, BigInt::one());
    for &(modulus, term) in congruences {
        // The variable is `residue + period * i`, so solve for i.
        let factor = &term.factors[&variable];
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

/// A number of states that the minimal binary machine of all these conditions has, or 0 if nothing is known.
///
/// They must be bounds and windows on one variable. If the periods are coprime the windows are independent, so what a
/// state accepts shows the state of each, and their residues come in every combination. A lower bound changes nothing,
/// since a long enough prefix meets it.
pub(super) fn least_states(conditions: &[&Condition]) -> usize {
    let Some((windows, room)) = windows_and_room(conditions) else { return 0 };
    let (mut period, mut residues) = (BigInt::one(), 1usize);
    for window in &windows {
        if !period.gcd(window.period).is_one() || period.bits() > limits::CONSTANT_BITS.maximum as u64 {
            return 0;
        }
        period *= window.period;
        residues = residues.saturating_mul(window.residues());
    }
    // Under an upper bound, enough solutions in a row still begin in every way that a few digits can.
    let prefixes = 2 * limits::STATES.maximum;
    match (room, &windows[..]) {
        (None, _) => windows.iter().map(Window::least_states).fold(residues, usize::max),
        (Some(room), [only]) if only.width.is_one() && room >= period * prefixes => residues.min(prefixes),
        _ => 0,
    }
}

/// The windows, and how many values the bounds leave, if those are finite.
fn windows_and_room<'a>(conditions: &[&'a Condition]) -> Option<(Vec<Window<'a>>, Option<BigInt>)> {
    let (mut windows, mut variable) = (Vec::new(), None);
    let (mut start, mut ends) = (BigInt::ZERO, Vec::new());
    for condition in conditions {
        let ([constraint], 2) = (&condition.constraints[..], condition.setting.base) else { return None };
        let (mut unknown, factor) = constraint.term().only()?;
        let window =
            |period, width| Window { period, width: if condition.is_negated { period - width } else { width } };
        match (constraint, condition.setting.unknowns.division(unknown)) {
            (Constraint::Multiple { modulus, .. }, None) => windows.push(window(modulus, BigInt::one())),
            (Constraint::Within { width: Some(width), .. }, Some(division)) if division.part == Part::Remainder => {
                let is_plain = condition.setting.unknowns.is_plain(&division.dividend);
                (unknown, _) =
                    division.dividend.only().filter(|(_, it)| is_plain && it.gcd(&division.divisor).is_one())?;
                windows.push(window(&division.divisor, width + 1));
            }
            (Constraint::Within { term, width }, None) if !condition.is_negated => {
                // In lowest terms the factor is 1 or -1, and with -1 there is a width.
                let least = if factor.is_positive() { -&term.constant } else { &term.constant - width.as_ref()? };
                ends.extend(width.iter().map(|width| &least + width + 1));
                start = start.max(least);
            }
            _ => return None,
        }
        if *variable.get_or_insert(unknown) != unknown {
            return None;
        }
    }
    Some((windows, ends.into_iter().min().map(|end: BigInt| end - start)))
}

/// The remainder of a multiple of the variable, which is coprime to the period, is among `width` in a row.
///
/// Let the period be 2^a * m with m odd. After `a` digits, the rest must be in a run of residues modulo m, whose length
/// is `width / 2^a`, rounded one way or the other. Further digits move the run to every place, and halve its stride.
struct Window<'a> {
    period: &'a BigInt,
    width: BigInt,
}

impl Window<'_> {
    /// m, and the lengths of the runs that are neither empty nor everything.
    fn runs(&self) -> (BigInt, Vec<BigInt>) {
        let twos = self.period.trailing_zeros().unwrap_or(0);
        let (odd, mut lengths) = (self.period >> twos, vec![&self.width >> twos, ((&self.width - 1) >> twos) + 1]);
        lengths.dedup();
        lengths.retain(|length| length.is_positive() && *length < odd);
        (odd, lengths)
    }

    /// The number of places of a run.
    fn residues(&self) -> usize {
        let (odd, lengths) = self.runs();
        if lengths.is_empty() { 1 } else { odd.to_usize().unwrap_or(usize::MAX) }
    }

    /// Runs differ if their places do, or their strides other than in sign. One residue, or all but one, has no stride.
    fn least_states(&self) -> usize {
        let (residues, (odd, lengths)) = (self.residues(), self.runs());
        if residues > limits::STATES.maximum {
            return residues;
        }
        let powers = std::iter::successors(Some(2 % residues), |power| Some(2 * power % residues));
        let strides = || 1 + powers.clone().take_while(|&power| power != 1 && power != residues - 1).count();
        let strides = lengths.iter().map(|length| if length.is_one() || length + 1 == odd { 1 } else { strides() });
        residues.saturating_mul(strides.sum())
    }
}
