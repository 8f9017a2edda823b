//! Telling that a set of numbers keeps to some remainders.
//!
//! Automata in two bases have no product in general (Cobham, 1969), but a remainder is an automaton in every base. The
//! modulus is guessed from the gaps between the first members. Which remainders the members have is then worked out
//! exactly, so a wrong guess is only of no use.

use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashSet;

use super::nearest::Nearest;
use super::nfa::{Language, Nfa};
use crate::int::Int;
use crate::meter::Meter;
use crate::tuning::PROOF;

/// For each remainder of some modulus, whether a member has it.
pub(super) struct Residues(Vec<bool>);

impl Language {
    /// For a language of one track, one in another base that has all its members, if it can leave any number out.
    pub(crate) fn in_base(&self, base: u32) -> Option<Language> {
        let mut known = self.nfa.residues.lock().unwrap_or_else(PoisonError::into_inner);
        let Residues(is_allowed) =
            &**known.entry(self.start).or_insert_with(|| residues(&self.nfa, self.start)).as_ref()?;
        let is_small = is_allowed.len() * base as usize <= PROOF.projected_moves;
        is_small.then(|| Language::of_remainders(base, is_allowed.len() as u32, is_allowed))
    }
}

fn residues(nfa: &Nfa, start: u32) -> Option<Arc<Residues>> {
    let mut nearest = Nearest::new(nfa, start);
    let modulus = guess_modulus(nfa, &mut nearest)?;
    // A state, and the remainder of some digits that are accepted from it.
    let mut pending =
        Vec::from_iter((0..nfa.states() as u32).filter(|&it| nfa.is_accepting(it)).map(|state| (state, 0)));
    let (mut seen, mut is_allowed) = (FxHashSet::from_iter(pending.iter().copied()), vec![false; modulus]);
    while let Some((state, remainder)) = pending.pop() {
        is_allowed[remainder] |= state == start;
        let earlier = nearest.arriving(state).iter();
        let earlier = earlier.map(|it| (it.source, (it.symbol as usize + nfa.bases[0] as usize * remainder) % modulus));
        pending.extend(earlier.filter(|&pair| seen.insert(pair)));
        if seen.len() > PROOF.projected_moves {
            return None;
        }
    }
    is_allowed.contains(&false).then(|| Arc::new(Residues(is_allowed)))
}

/// The length of the shortest run of gaps that repeats through the later of the first members.
fn guess_modulus(nfa: &Nfa, nearest: &mut Nearest) -> Option<usize> {
    let mut after = |last: &Int| nearest.at_least(nfa, &(last + &Int::ONE), &mut Meter::default());
    let members = Vec::from_iter(std::iter::successors(Some(-&Int::ONE), &mut after).take(PROOF.sampled_members));
    let later = &members[members.len().div_ceil(4)..];
    let gaps = Vec::from_iter(later.windows(2).map(|pair| &pair[1] - &pair[0]));
    let period = (1..=gaps.len() / 2).find(|&period| gaps[period..] == gaps[..gaps.len() - period])?;
    (&later[period] - &later[0]).small().map(|modulus| modulus as usize).filter(|&it| it <= PROOF.projected_moves)
}

#[test]
fn a_binary_remainder_is_read_in_decimal() {
    use super::{Narrowed, Range};

    let machine = kanren_automata::Machine::from_formula(&["n"], "n > 1000 && n % 14 % 5 == 1").unwrap();
    let decimal = Language { nfa: Arc::new(Nfa::of_numerals(&machine)), start: 0 }.in_base(10).unwrap();
    for n in 0..300u32 {
        let outcome = super::narrow(&decimal, &[Range { low: n.into(), high: Some(n.into()) }], &mut Meter::default());
        assert_eq!(!matches!(outcome, Narrowed::Empty), n % 14 % 5 == 1, "{n}");
    }
}
