//! Machines for single constraints, after Alexandre Boudet and Hubert Comon (1996).
//!
//! A state is what the digits still to come must satisfy. If the digits just read add `d` to a sum that must be `c`,
//! the rest must sum to `(c - d) / 2`. So a congruence modulo 2^a * m, with m odd, has a + m states: the modulus halves
//! `a` times, and from then on a state is a residue.

use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::constraint::Constraint;
use super::linear::Unknown;
use super::relation::Relation;
use crate::construction::explore;
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, StateId, limits};

/// The part of `context` that satisfies the constraint, with each of its unknowns as a track.
/// States of the constraint that the context rules out are never made.
pub(super) fn restrict(context: &Relation, constraint: &Constraint) -> Result<Relation> {
    let tracks = context.tracks_with(constraint.term().factors.keys())?;
    let Some(start) = context.machine.start() else {
        return Ok(Relation { machine: Machine::empty(Alphabet::Numerals(tracks.len())), tracks });
    };
    let size = match constraint {
        Constraint::Within { width, .. } => width.as_ref().map_or(0, BigInt::bits),
        Constraint::Multiple { modulus, .. } => {
            if context.tracks.is_empty() {
                check_modulus(modulus, tracks.len())?;
            }
            modulus.bits()
        }
    };
    // Adding up a dozen such numbers cannot overflow.
    let machine = if size.max(constraint.term().bits()) <= 56 {
        build(context, start, constraint, &tracks, |n| n.to_i64().expect("it has at most 56 bits"))
    } else {
        build(context, start, constraint, &tracks, BigInt::clone)
    }?;
    Ok(Relation { tracks, machine })
}

/// Refuses at once a congruence in lowest terms that would be refused in the end: it reaches every odd-part residue.
fn check_modulus(modulus: &BigInt, tracks: usize) -> Result<()> {
    let residues = (modulus >> modulus.trailing_zeros().unwrap_or(0)).to_usize().unwrap_or(usize::MAX);
    limits::STATES.check(residues)?;
    limits::TRANSITIONS.check(residues << tracks)
}

/// The integers that a construction counts in: machine words where they suffice.
trait Number: Integer + Signed + Clone + Hash + std::ops::Shr<u8, Output = Self> {}

impl Number for i64 {}
impl Number for BigInt {}

/// What the sum of the multiples of the digits still to come must be.
#[derive(PartialEq, Eq, Hash)]
enum Goal<N> {
    Between(Option<N>, Option<N>),
    Congruent { residue: N, modulus: N },
}

fn build<N: Number>(
    context: &Relation,
    start: StateId,
    constraint: &Constraint,
    tracks: &[Unknown],
    convert: impl Fn(&BigInt) -> N,
) -> Result<Machine> {
    let term = constraint.term();
    let mut sums = vec![N::zero()];
    for unknown in tracks {
        let factor = term.factors.get(unknown).map_or_else(N::zero, &convert);
        sums.extend(sums.clone().into_iter().map(|sum| sum + factor.clone()));
    }
    let signs = Signs { can_rise: sums.iter().any(N::is_positive), can_fall: sums.iter().any(N::is_negative) };
    let target = -convert(&term.constant);
    let goal = match constraint {
        Constraint::Within { width, .. } => {
            Goal::Between(Some(target.clone()), width.as_ref().map(|width| target + convert(width)))
        }
        Constraint::Multiple { modulus, .. } => {
            Goal::Congruent { residue: target.mod_floor(&convert(modulus)), modulus: convert(modulus) }
        }
    };
    let view = context.view(tracks);
    explore(Alphabet::Numerals(tracks.len()), (start, goal), |(state, goal), row| {
        view.for_each_transition(Some(*state), |symbol, target| {
            if let Some(goal) = goal.after(&sums[symbol.index()], signs) {
                row.push((symbol, (target, goal)));
            }
        });
        context.machine.is_accepting(*state) && goal.is_met_by_zero()
    })
}

/// Whether the sum can be above zero, and below.
#[derive(Clone, Copy)]
struct Signs {
    can_rise: bool,
    can_fall: bool,
}

impl<N: Number> Goal<N> {
    fn is_met_by_zero(&self) -> bool {
        match self {
            Goal::Between(low, high) => {
                !low.as_ref().is_some_and(N::is_positive) && !high.as_ref().is_some_and(N::is_negative)
            }
            Goal::Congruent { residue, .. } => residue.is_zero(),
        }
    }

    /// The goal for the higher digits, once the lowest have added `sum`, unless it can be seen to be out of reach.
    fn after(&self, sum: &N, Signs { can_rise, can_fall }: Signs) -> Option<Goal<N>> {
        match self {
            Goal::Between(low, high) => {
                let low = low.clone().map(|low| (low - sum.clone() + N::one()) >> 1);
                let high = high.clone().map(|high| (high - sum.clone()) >> 1);
                match (&low, &high) {
                    (Some(low), Some(high)) if low > high => None,
                    (Some(low), _) if !can_rise && low.is_positive() => None,
                    (_, Some(high)) if !can_fall && high.is_negative() => None,
                    _ => Some(Goal::Between(
                        low.filter(|low| can_fall || low.is_positive()),
                        high.filter(|high| can_rise || high.is_negative()),
                    )),
                }
            }
            Goal::Congruent { residue, modulus } => {
                let (rest, modulus) = ((residue.clone() - sum.clone()).mod_floor(modulus), modulus.clone());
                match (rest.is_even(), modulus.is_even()) {
                    (true, true) => Some(Goal::Congruent { residue: rest >> 1, modulus: modulus >> 1 }),
                    (false, true) => None,
                    (true, false) => Some(Goal::Congruent { residue: rest >> 1, modulus }),
                    (false, false) => Some(Goal::Congruent { residue: (rest + modulus.clone()) >> 1, modulus }),
                }
            }
        }
    }
}
