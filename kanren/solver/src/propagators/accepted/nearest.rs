//! The member of a set of single numbers that is nearest to a given one.
//!
//! It goes down the digits from the most significant, with the states from which those above lead to acceptance. What
//! the free digits below can reach is worked out once for each place. So a member takes about one pass over its digits.

use std::sync::Arc;

use kanren_automata_core::Int;

use super::nfa::{Moves, Nfa};
use super::unrolled::Range;
use crate::meter::Meter;
use crate::tuning;

/// What has been worked out about an automaton of one track, from one start.
pub(super) struct Nearest {
    start: u32,
    base: u32,
    /// The automaton's moves, reversed.
    pub(super) arrivals: Moves,
    accepting: Vec<u32>,
    /// For each number of digits. Later queries find these made, so making them is not metered: that would change
    /// the order of their answers.
    layers: Vec<Layer>,
}

#[derive(Clone)]
struct Layer {
    /// The states that so many digits reach.
    reached: Arc<[bool]>,
    /// Whether a digit other than 0 may follow.
    grows: bool,
}

impl Nearest {
    pub(super) fn new(nfa: &Nfa, start: u32) -> Nearest {
        let (arrivals, accepting) = (nfa.moves.reversed(), nfa.accepting_states());
        Nearest { start, base: nfa.bases[0], arrivals, accepting, layers: Vec::new() }
    }

    /// The least and the greatest member in a range, if it has any.
    pub(super) fn narrow(&mut self, nfa: &Nfa, range: &Range, meter: &mut Meter) -> Option<Range> {
        let low = self.at_least(nfa, &range.low, meter)?;
        match range.high.clone().or_else(|| if nfa.is_infinite { None } else { self.limit(nfa) }) {
            Some(high) if high < low => None,
            Some(high) => Some(Range { low, high: Some(self.of_length(nfa, &high.digits(self.base), false, meter)?) }),
            None => Some(Range { low, high: None }),
        }
    }

    /// The least member that is `low` or more. If that is far longer, it is a number on the way there.
    pub(super) fn at_least(&mut self, nfa: &Nfa, low: &Int, meter: &mut Meter) -> Option<Int> {
        let digits = low.digits(self.base);
        if let Some(member) = self.of_length(nfa, &digits, true, meter) {
            return Some(member);
        }
        let mut length = digits.len();
        while self.layer(nfa, length).grows {
            if (length - digits.len()) * nfa.size() > tuning::LONGER_MEMBER_MOVES {
                return Some(Int::power(self.base, length));
            }
            let mut longer = vec![0; length + 1];
            if let Some(member) = self.deviate(nfa, &mut longer, length, &self.accepting.clone(), true, meter) {
                return Some(member);
            }
            length += 1;
        }
        None
    }

    /// A number that no member exceeds, if one is soon found.
    fn limit(&mut self, nfa: &Nfa) -> Option<Int> {
        let longest = nfa.states().min(tuning::LONGER_MEMBER_MOVES / nfa.size().max(1));
        let length = (0..longest + 1).find(|&length| !self.layer(nfa, length).grows)?;
        Some(&Int::power(self.base, length) - &Int::ONE)
    }

    /// The nearest member that has no more digits.
    fn of_length(&mut self, nfa: &Nfa, digits: &[u32], is_upwards: bool, meter: &mut Meter) -> Option<Int> {
        // For each place from the top, the states from which the digits above it are accepted.
        let mut above = vec![self.accepting.clone()];
        for &digit in digits.iter().rev() {
            let targets = &above[above.len() - 1];
            meter.spend(8 + 8 * targets.len());
            let sources = self.arrivals.after(targets, digit);
            if sources.is_empty() {
                break;
            }
            above.push(sources);
        }
        if above.get(digits.len()).is_some_and(|states| states.contains(&self.start)) {
            return Some(Int::from_digits(digits, self.base));
        }
        let mut digits = digits.to_vec();
        for shared in (0..above.len().min(digits.len())).rev() {
            let place = digits.len() - 1 - shared;
            if let Some(member) = self.deviate(nfa, &mut digits, place, &above[shared], is_upwards, meter) {
                return Some(member);
            }
        }
        None
    }

    /// The nearest member that has the digits above `place`, and there a greater or a lesser one.
    fn deviate(
        &mut self,
        nfa: &Nfa,
        digits: &mut [u32],
        place: usize,
        above: &[u32],
        is_upwards: bool,
        meter: &mut Meter,
    ) -> Option<Int> {
        let (old, mut states) = (digits[place], above.to_vec());
        let is_beyond = |digit: u32, other: u32| if is_upwards { digit > other } else { digit < other };
        for at in (0..place + 1).rev() {
            let (reached, mut nearest) = (self.layer(nfa, at).reached, None);
            meter.spend(8);
            for &state in &states {
                meter.spend(self.arrivals.from(state).len());
                for &(digit, source) in self.arrivals.from(state) {
                    let is_allowed = reached[source as usize] && (at < place || is_beyond(digit, old));
                    if is_allowed && nearest.is_none_or(|nearest| is_beyond(nearest, digit)) {
                        nearest = Some(digit);
                    }
                }
            }
            digits[at] = nearest?;
            states = self.arrivals.after(&states, digits[at]);
            states.retain(|&state| reached[state as usize]);
        }
        Some(Int::from_digits(digits, self.base))
    }

    fn layer(&mut self, nfa: &Nfa, length: usize) -> Layer {
        while self.layers.len() <= length {
            let mut reached = vec![false; nfa.states()];
            match &self.layers[..] {
                [] => reached[self.start as usize] = true,
                // A layer that follows itself does so for ever.
                [.., before, last] if Arc::ptr_eq(&before.reached, &last.reached) => return last.clone(),
                [.., last] => {
                    for (state, is_reached) in reached.iter_mut().enumerate() {
                        *is_reached =
                            self.arrivals.from(state as u32).iter().any(|&(_, source)| last.reached[source as usize]);
                    }
                }
            }
            let prospects = nfa.prospects(1);
            let grows = (0..reached.len()).any(|state| reached[state] && prospects[state].grows != 0);
            let same = self.layers.last().filter(|last| *last.reached == reached).map(|last| last.reached.clone());
            self.layers.push(Layer { reached: same.unwrap_or_else(|| reached.into()), grows });
        }
        self.layers[length].clone()
    }
}
