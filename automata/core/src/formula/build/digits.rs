//! Machines for single constraints, after Alexandre Boudet and Hubert Comon (1996).
//!
//! A state is a *residual*: what the digits still to come must satisfy. If the digits just read add `d` to a sum that
//! must be `c`, the rest must sum to `(c - d) / base`. So in binary a congruence modulo 2^a * m, with m odd, has a + m
//! states: the modulus halves `a` times, and from then on a state is a residue.

use num_integer::Integer;

use super::bounds::{Bounds, Pruning, bounds};
use super::number::Number;
use super::relation::Relation;
use crate::construction::{explore, explore_minimal};
use crate::diagnostic::Result;
use crate::formula::arithmetic::{Constraint, Unknown};
use crate::{Int, Machine, StateId, limits};

/// The part of `context` that satisfies the constraint, with each of its unknowns as a track.
/// States of the constraint that the context rules out are never made. A congruence without a context must be in
/// lowest terms.
pub(super) fn restrict(context: &Relation, constraint: &Constraint, pruning: Pruning) -> Result<Relation> {
    let tracks = context.tracks_with(&constraint.term().unknowns())?;
    let (base, alphabet) = (context.base(), context.alphabet(&tracks)?);
    let Some(start) = context.machine.start() else {
        return Ok(Relation { machine: Machine::empty(alphabet), tracks });
    };
    let size = match constraint {
        Constraint::Within { width, .. } => width.as_ref().map_or(0, Int::bits),
        Constraint::Multiple { modulus, .. } => {
            if context.tracks.is_empty() {
                check_modulus(modulus, base, alphabet.size())?;
            }
            modulus.bits()
        }
    };
    // Adding up a dozen such numbers, each times a digit, cannot overflow.
    let machine = if size.max(constraint.term().bits()) + u64::from(base.ilog2()) <= 57 {
        build(context, start, constraint, &tracks, pruning, |n| n.small().expect("it has at most 56 bits"))
    } else {
        build(context, start, constraint, &tracks, pruning, Int::clone)
    }?;
    Ok(Relation { tracks, machine })
}

/// Refuses at once a congruence in lowest terms that would be refused in the end: it reaches every residue of the
/// part of its modulus that is coprime to the base.
fn check_modulus(modulus: &Int, base: u32, symbols: usize) -> Result<()> {
    let shared = Int::power(base, modulus.bits() as usize).gcd(modulus);
    let residues = modulus.div_floor(&shared).saturated();
    limits::STATES.check(residues)?;
    limits::TRANSITIONS.check(residues.saturating_mul(symbols))
}

/// What the sum of the multiples of the digits still to come must be.
#[derive(PartialEq, Eq, Hash)]
enum Residual<N> {
    Between { above: Option<N>, at_most: Option<N> },
    Congruent { residue: N, modulus: N },
}

fn build<N: Number>(
    context: &Relation,
    start: StateId,
    constraint: &Constraint,
    tracks: &[Unknown],
    pruning: Pruning,
    convert: impl Fn(&Int) -> N,
) -> Result<Machine> {
    let term = constraint.term();
    let mut sums = vec![N::ZERO];
    for unknown in tracks {
        let factor = term.factor(*unknown).map_or(N::ZERO, &convert);
        // A symbol with one more on this track comes so many places later.
        let stride = sums.len();
        for place in 0..stride * (context.base() as usize - 1) {
            sums.push(sums[place].clone() + factor.clone());
        }
    }
    let target = -convert(&term.constant);
    let residual = match constraint {
        Constraint::Within { width, .. } => Residual::Between {
            above: Some(target.clone() - N::ONE),
            at_most: width.as_ref().map(|width| target + convert(width)),
        },
        Constraint::Multiple { modulus, .. } => {
            Residual::Congruent { residue: target.modulo(&convert(modulus)), modulus: convert(modulus) }
        }
    };
    // Every class of a congruence in lowest terms has members, and no two classes have the same.
    let is_minimal = context.tracks.is_empty() && matches!(residual, Residual::Congruent { .. });
    let (view, base) = (context.view(tracks)?, context.base());
    let bounds = bounds(&context.machine, &view, &sums, &base.into(), pruning);
    let (sums, bounds) = (sums.as_slice(), bounds.as_slice());
    let describe = |(state, residual): &(StateId, Residual<N>), row: &mut Vec<_>| {
        view.for_each_transition(Some(*state), |symbol, target| {
            if let Some(residual) = residual.after(&sums[symbol.0 as usize], base, &bounds[target.0 as usize]) {
                row.push((symbol, (target, residual)));
            }
        });
        context.machine.is_accepting(*state) && residual.is_met_by_zero()
    };
    let (alphabet, start) = (context.alphabet(tracks)?, (start, residual));
    if is_minimal { explore_minimal(alphabet, start, describe) } else { explore(alphabet, start, describe) }
}

impl<N: Number> Residual<N> {
    fn is_met_by_zero(&self) -> bool {
        match self {
            Residual::Between { above, at_most } => {
                above.as_ref().is_none_or(N::is_negative) && !at_most.as_ref().is_some_and(N::is_negative)
            }
            Residual::Congruent { residue, .. } => *residue == N::ZERO,
        }
    }

    /// The residual for the higher digits, once the lowest have added `sum`, unless it can be seen to be out of reach.
    /// A bound that they cannot break is dropped.
    fn after(&self, sum: &N, base: u32, Bounds { least, most }: &Bounds<N>) -> Option<Residual<N>> {
        match self {
            Residual::Between { above, at_most } => {
                let mut above = above.as_ref().map(|above| above.shifted(sum, base).0);
                let mut at_most = at_most.as_ref().map(|at_most| at_most.shifted(sum, base).0);
                if is_at_most(&at_most, &above) || is_at_most(most, &above) || is_below(&at_most, least) {
                    return None;
                }
                if is_below(&above, least) {
                    above = None;
                }
                if is_at_most(most, &at_most) {
                    at_most = None;
                }
                Some(Residual::Between { above, at_most })
            }
            Residual::Congruent { residue, modulus } => {
                let (residue, modulus) = class_after(residue, modulus, sum, base)?;
                if let (Some(least), Some(most)) = (least, most)
                    && let Some(offset) = residue.checked_minus(least)
                    && least.checked_plus(&offset.modulo(&modulus)).is_some_and(|first| first > *most)
                {
                    return None;
                }
                Some(Residual::Congruent { residue, modulus })
            }
        }
    }
}

/// The residue and modulus of the x for which `sum + base * x` is in this class, if there are any.
fn class_after<N: Number>(residue: &N, modulus: &N, sum: &N, base: u32) -> Option<(N, N)> {
    // The higher digits add a multiple of the base, so look for one in the class of what is left.
    let (mut rest, mut digit) = residue.shifted(sum, base);
    let (stride, step) = modulus.shifted(&N::ZERO, base);
    let shared = if base == 2 { 2 - step } else { step.gcd(&base) };
    if digit % shared != 0 {
        return None;
    }
    while digit != 0 {
        (rest, digit) = (rest + stride.clone(), digit + step);
        if digit >= base {
            (rest, digit) = (rest + N::ONE, digit - base);
        }
    }
    let modulus = if shared == 1 { modulus.clone() } else { modulus.shifted(&N::ZERO, shared).0 };
    Some((if rest.is_negative() || rest >= modulus { rest.modulo(&modulus) } else { rest }, modulus))
}

fn is_below<N: Number>(one: &Option<N>, other: &Option<N>) -> bool {
    matches!((one, other), (Some(one), Some(other)) if *one < *other)
}

fn is_at_most<N: Number>(one: &Option<N>, other: &Option<N>) -> bool {
    matches!((one, other), (Some(one), Some(other)) if *one <= *other)
}
