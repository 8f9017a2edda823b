//! Conditions on one variable that repeat: how they merge, and how many states they must have.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::conjunct::{Condition, Conjunct, Setting};
use super::constraint::Constraint;
use super::linear::{Division, Linear, Part, Unknown};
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

/// The classes that are tried in the search for one that has solutions.
const MOST_CLASSES: u32 = 64;

/// A number of states that the minimal binary machine of all these conditions has, or 0 if nothing is known.
///
/// They must be bounds and windows on one variable. A lower bound changes nothing, since a long enough prefix meets it.
pub(super) fn least_states(conditions: &[&Condition]) -> usize {
    let Some((windows, room)) = windows_and_room(conditions) else { return 0 };
    let (mut period, mut shared) = (BigInt::one(), BigInt::one());
    for window in &windows {
        (period, shared) = (period.lcm(window.period), shared.lcm(&period.gcd(window.period)));
        if period.bits() > limits::CONSTANT_BITS.maximum as u64 {
            return 0;
        }
    }
    let shifts = shifts(&windows, &shared.lcm(&(BigInt::one() << period.trailing_zeros().unwrap_or(0))));
    // Under an upper bound, enough solutions in a row still begin in every way that a few digits can.
    let prefixes = 2 * limits::STATES.maximum;
    match (room, &windows[..]) {
        // Windows with coprime periods are independent, so what a state accepts shows the state of each.
        (None, _) if shared.is_one() => windows.iter().map(Window::least_states).fold(shifts, usize::max),
        (None, _) => shifts,
        (Some(room), [only]) if only.width.is_one() && room >= period * prefixes => shifts.min(prefixes),
        _ => 0,
    }
}

/// How many different sets the solutions in some one class modulo `step` can be shifted to. Each is a state.
///
/// `step` has all the twos of the periods, and all that they share. So within a class each window is a run of residues
/// modulo the rest of its period, and those rests are coprime. A run that is not everything moves with every shift.
fn shifts(windows: &[Window], step: &BigInt) -> usize {
    let commons: Vec<BigInt> = windows.iter().map(|window| window.period.gcd(step)).collect();
    let in_class = |member: &BigInt| {
        windows.iter().zip(&commons).try_fold(1usize, |shifts, (window, common)| {
            let first = (window.factor * member + &window.offset).mod_floor(common);
            let (length, residues) = ((&window.width - first).div_ceil(common), window.period / common);
            let places = if length < residues { residues.to_usize().unwrap_or(usize::MAX) } else { 1 };
            length.is_positive().then(|| shifts.saturating_mul(places))
        })
    };
    // A narrow window may be in none of the first classes, so its own start is tried too.
    let starts = windows.iter().map(|window| -&window.offset * window.factor.extended_gcd(window.period).x);
    let members = (0..MOST_CLASSES).map(BigInt::from).take_while(|member| member < step);
    members.chain(starts.take(MOST_CLASSES as usize)).filter_map(|member| in_class(&member)).max().unwrap_or(0)
}

/// The windows, and how many values the bounds leave, if those are finite.
fn windows_and_room<'a>(conditions: &[&'a Condition]) -> Option<(Vec<Window<'a>>, Option<BigInt>)> {
    let (mut windows, mut variables) = (Vec::new(), BTreeSet::new());
    let (mut start, mut ends) = (BigInt::ZERO, Vec::new());
    for condition in conditions {
        let ([constraint], 2) = (&condition.constraints[..], condition.setting.base) else { return None };
        let (unknown, sign) = constraint.term().only()?;
        let (term, period, least, width) = match constraint {
            Constraint::Multiple { term, modulus } => (term, modulus, BigInt::ZERO, BigInt::one()),
            Constraint::Within { term, width } => {
                // In lowest terms the factor is 1 or -1, and with -1 there is a width.
                let least = if sign.is_positive() { -&term.constant } else { &term.constant - width.as_ref()? };
                let Some(division) = condition.setting.unknowns.division(unknown) else {
                    variables.insert((!condition.is_negated).then_some(unknown)?);
                    ends.extend(width.iter().map(|width| &least + width + 1));
                    start = start.max(least);
                    continue;
                };
                let Division { part: Part::Remainder, dividend, divisor } = division else { return None };
                (dividend, divisor, least, width.as_ref()? + 1)
            }
        };
        let is_plain = condition.setting.unknowns.is_plain(term);
        let (variable, factor) = term.only().filter(|(_, factor)| is_plain && factor.gcd(period).is_one())?;
        let offset = &term.constant - least;
        let (offset, width) = if condition.is_negated { (offset - &width, period - width) } else { (offset, width) };
        variables.insert(variable);
        windows.push(Window { factor, offset, period, width });
    }
    (variables.len() == 1).then(|| (windows, ends.into_iter().min().map(|end: BigInt| end - start)))
}

/// `(factor * n + offset) % period < width`, where the factor is coprime to the period.
struct Window<'a> {
    factor: &'a BigInt,
    offset: BigInt,
    period: &'a BigInt,
    width: BigInt,
}

impl Window<'_> {
    /// Let the period be 2^a * m with m odd. After `a` digits, the rest must be in a run of residues modulo m, whose
    /// length is `width / 2^a`, rounded one way or the other. Further digits move the run to every place, and halve its
    /// stride. Strides that differ only in sign give the same runs, and one residue, or all but one, has no stride.
    fn least_states(&self) -> usize {
        let twos = self.period.trailing_zeros().unwrap_or(0);
        let (odd, mut lengths) = (self.period >> twos, vec![&self.width >> twos, ((&self.width - 1) >> twos) + 1]);
        lengths.dedup();
        lengths.retain(|length| length.is_positive() && *length < odd);
        let places = odd.to_usize().unwrap_or(usize::MAX);
        let strides = lengths.iter().map(|length| {
            if length.is_one() || length + 1 == odd || places > limits::STATES.maximum {
                return 1;
            }
            let powers = std::iter::successors(Some(2), |power| Some(2 * power % places));
            1 + powers.take_while(|&power| power != 1 && power != places - 1).count()
        });
        places.saturating_mul(strides.sum())
    }
}
