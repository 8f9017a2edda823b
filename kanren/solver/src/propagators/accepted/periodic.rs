//! Telling that a set of numbers keeps to some remainders.
//!
//! Automata in two bases have no product in general (Cobham, 1969), but a remainder is an automaton in every base. The
//! modulus is guessed from the gaps between the first members. Which remainders the members have is then worked out
//! exactly, so a wrong guess is only of no use.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Numbering};

use super::nearest::Nearest;
use super::nfa::Nfa;
use crate::meter::Meter;
use crate::tuning;

/// For each remainder of some modulus, whether a member has it. Returns `None` if that leaves out no number.
pub(super) fn residues(nfa: &Nfa, start: u32, nearest: &mut Nearest) -> Option<Vec<bool>> {
    let modulus = guess_modulus(nfa, nearest)?;
    // Each is a state, and the remainder of some digits that are accepted from it.
    let mut pairs = Numbering::default();
    for state in nfa.accepting_states() {
        pairs.insert((state, 0));
    }
    let (mut is_allowed, mut visited) = (vec![false; modulus as usize], 0);
    while let Some(&(state, remainder)) = pairs.keys().get(visited) {
        visited += 1;
        is_allowed[remainder as usize] |= state == start;
        for &(digit, source) in nearest.arrivals.from(state) {
            let remainder = (u64::from(digit) + u64::from(nfa.bases[0]) * u64::from(remainder)) % modulus;
            pairs.insert((source, remainder as u32));
        }
        if pairs.len() > tuning::PROJECTED_MOVES {
            return None;
        }
    }
    is_allowed.contains(&false).then_some(is_allowed)
}

/// The length of the shortest run of gaps that repeats through the later of the first members.
fn guess_modulus(nfa: &Nfa, nearest: &mut Nearest) -> Option<u64> {
    let mut members = vec![-Int::ONE];
    while members.len() < tuning::SAMPLED_MEMBERS
        && let Some(next) = nearest.at_least(nfa, &(&members[members.len() - 1] + &Int::ONE), &mut Meter::default())
    {
        members.push(next);
    }
    let later = &members[members.len().div_ceil(4)..];
    let gaps = (1..later.len()).map(|place| &later[place] - &later[place - 1]).collect_vec();
    let period = (1..gaps.len() / 2 + 1).find(|&period| gaps[period..] == gaps[..gaps.len() - period])?;
    (&later[period] - &later[0]).small().map(i64::cast_unsigned).filter(|&it| it <= tuning::PROJECTED_MOVES as u64)
}

#[test]
fn a_binary_remainder_is_read_in_decimal() {
    use super::{Language, Narrowed, Range};

    let machine = kanren_automata_core::Machine::from_formula(&["n"], "n > 1000 && n % 14 % 5 == 1").unwrap();
    let decimal = Language::of_numerals(&machine).in_base(10).unwrap();
    for n in 0..300u32 {
        let outcome = decimal.narrow(&[Range { low: n.into(), high: Some(n.into()) }], &mut Meter::default());
        assert_eq!(!matches!(outcome, Narrowed::Empty), n % 14 % 5 == 1, "{n}");
    }
}
