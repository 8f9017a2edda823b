//! Machines for single constraints, after Alexandre Boudet and Hubert Comon (1996).
//!
//! A state is what the digits still to come must satisfy. If the digits just read add `d` to a sum that must be `c`,
//! the rest must sum to `(c - d) / base`. So in binary a congruence modulo 2^a * m, with m odd, has a + m states: the
//! modulus halves `a` times, and from then on a state is a residue.

use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::constraint::Constraint;
use super::linear::Unknown;
use super::relation::Relation;
use crate::construction::explore;
use crate::diagnostic::Result;
use crate::{Machine, StateId, limits};

/// The part of `context` that satisfies the constraint, with each of its unknowns as a track.
/// States of the constraint that the context rules out are never made.
pub(super) fn restrict(context: &Relation, constraint: &Constraint) -> Result<Relation> {
    let tracks = context.tracks_with(constraint.term().factors.keys())?;
    let (base, alphabet) = (context.base(), context.alphabet(&tracks)?);
    let Some(start) = context.machine.start() else {
        return Ok(Relation { machine: Machine::empty(alphabet), tracks });
    };
    let size = match constraint {
        Constraint::Within { width, .. } => width.as_ref().map_or(0, BigInt::bits),
        Constraint::Multiple { modulus, .. } => {
            if context.tracks.is_empty() {
                check_modulus(modulus, base, alphabet.size())?;
            }
            modulus.bits()
        }
    };
    // Adding up a dozen such numbers, each times a digit, cannot overflow.
    let machine = if size.max(constraint.term().bits()) + u64::from(base.ilog2()) <= 57 {
        build(context, start, constraint, &tracks, |n| n.to_i64().expect("it has at most 56 bits"))
    } else {
        build(context, start, constraint, &tracks, BigInt::clone)
    }?;
    Ok(Relation { tracks, machine })
}

/// Refuses at once a congruence in lowest terms that would be refused in the end: it reaches every residue of the
/// part of its modulus that is coprime to the base.
fn check_modulus(modulus: &BigInt, base: u32, symbols: usize) -> Result<()> {
    let shared = BigInt::from(base).pow(modulus.bits() as u32).gcd(modulus);
    let residues = (modulus / shared).to_usize().unwrap_or(usize::MAX);
    limits::STATES.check(residues)?;
    limits::TRANSITIONS.check(residues.saturating_mul(symbols))
}

/// The integers that a construction counts in: machine words where they suffice.
trait Number: Integer + Signed + Clone + Hash + From<u32> {}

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
        let multiples = (0..context.base()).map(|digit| factor.clone() * digit.into());
        sums = multiples.flat_map(|multiple| sums.iter().map(move |sum| sum.clone() + multiple.clone())).collect();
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
    let (view, base) = (context.view(tracks)?, N::from(context.base()));
    explore(context.alphabet(tracks)?, (start, goal), |(state, goal), row| {
        view.for_each_transition(Some(*state), |symbol, target| {
            if let Some(goal) = goal.after(&sums[symbol.index()], &base, signs) {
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
    fn after(&self, sum: &N, base: &N, Signs { can_rise, can_fall }: Signs) -> Option<Goal<N>> {
        match self {
            Goal::Between(low, high) => {
                let low = low.clone().map(|low| -(sum.clone() - low).div_floor(base));
                let high = high.clone().map(|high| (high - sum.clone()).div_floor(base));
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
                // The higher digits add a multiple of the base, so look for one in the class of what is left.
                let shared = (modulus.clone() % base.clone()).gcd(base);
                let mut rest = (residue.clone() - sum.clone()).mod_floor(modulus);
                if !rest.is_multiple_of(&shared) {
                    return None;
                }
                while !rest.is_multiple_of(base) {
                    rest = rest + modulus.clone();
                }
                Some(Goal::Congruent { residue: rest / base.clone(), modulus: modulus.clone() / shared })
            }
        }
    }
}
