//! The member of a set of single numbers that is nearest to a given one.
//!
//! It goes down the digits from the most significant, with the states from which those above lead to acceptance. What
//! the free digits below can reach is worked out once for each place. So a member takes about one pass over its digits.

use std::sync::Arc;

use super::nfa::{Move, Nfa, step};
use crate::int::Int;
use crate::meter::Meter;
use crate::tuning::PROPAGATION;

/// What has been worked out about an automaton of one track, from one start.
pub(super) struct Nearest {
    start: u32,
    base: u32,
    /// The moves by their targets and then their digits, and where those of each target begin.
    arrivals: Vec<Move>,
    bounds: Vec<usize>,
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
        let states = 0..nfa.states() as u32;
        let moves = |source| nfa.moves(source).iter().map(move |&(digit, target)| step(source, digit, target));
        let mut arrivals: Vec<_> = states.clone().flat_map(moves).collect();
        arrivals.sort_unstable_by_key(|it| (it.target, it.symbol));
        let bounds = (0..=states.end).map(|state| arrivals.partition_point(|it| it.target < state)).collect();
        let accepting = states.filter(|&state| nfa.is_accepting(state)).collect();
        Nearest { start, base: nfa.bases[0], arrivals, bounds, accepting, layers: Vec::new() }
    }

    /// The least member that is `low` or more. If that is far longer, it is a number on the way there.
    pub(super) fn at_least(&mut self, nfa: &Nfa, low: &Int, meter: &mut Meter) -> Option<Int> {
        let digits = low.digits(self.base);
        if let Some(member) = self.of_length(nfa, &digits, true, meter) {
            return Some(member);
        }
        let mut length = digits.len();
        while self.layer(nfa, length).grows {
            if (length - digits.len()) * nfa.size() > PROPAGATION.layer_effort {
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

    /// The greatest member that is `high` or less.
    pub(super) fn at_most(&mut self, nfa: &Nfa, high: &Int, meter: &mut Meter) -> Option<Int> {
        self.of_length(nfa, &high.digits(self.base), false, meter)
    }

    /// A number that no member exceeds, if one is soon found.
    pub(super) fn limit(&mut self, nfa: &Nfa) -> Option<Int> {
        let longest = nfa.states().min(PROPAGATION.layer_effort / nfa.size().max(1));
        let length = (0..=longest).find(|&length| !self.layer(nfa, length).grows)?;
        Some(&Int::power(self.base, length) - &Int::ONE)
    }

    /// The nearest member that has no more digits.
    fn of_length(&mut self, nfa: &Nfa, digits: &[u32], is_upwards: bool, meter: &mut Meter) -> Option<Int> {
        // For each place from the top, the states from which the digits above it are accepted.
        let mut above = vec![self.accepting.clone()];
        for &digit in digits.iter().rev() {
            let sources = self.sources(&above[above.len() - 1], digit, meter);
            if sources.is_empty() {
                break;
            }
            above.push(sources);
        }
        if above.get(digits.len()).is_some_and(|states| states.contains(&self.start)) {
            return Some(Int::from_digits(digits, self.base));
        }
        let mut digits = digits.to_vec();
        let places = (0..digits.len()).rev().zip(&above).rev();
        places.into_iter().find_map(|(place, states)| self.deviate(nfa, &mut digits, place, states, is_upwards, meter))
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
        for at in (0..=place).rev() {
            let reached = self.layer(nfa, at).reached;
            let ways = states.iter().flat_map(|&state| self.arriving(state)).filter(|it| reached[it.source as usize]);
            meter.spend(8 + states.iter().map(|&state| self.arriving(state).len()).sum::<usize>());
            let choices = ways
                .clone()
                .map(|it| it.symbol)
                .filter(|&digit| at < place || digit != old && (digit > old) == is_upwards);
            digits[at] = if is_upwards { choices.min() } else { choices.max() }?;
            states = distinct(ways.filter(|it| it.symbol == digits[at]).map(|it| it.source).collect());
        }
        Some(Int::from_digits(digits, self.base))
    }

    fn sources(&self, targets: &[u32], digit: u32, meter: &mut Meter) -> Vec<u32> {
        meter.spend(8 + 8 * targets.len());
        let on_digit = |&state: &u32| {
            let arriving = self.arriving(state);
            arriving[arriving.partition_point(|it| it.symbol < digit)..].iter().take_while(|it| it.symbol == digit)
        };
        distinct(targets.iter().flat_map(on_digit).map(|it| it.source).collect())
    }

    pub(super) fn arriving(&self, state: u32) -> &[Move] {
        &self.arrivals[self.bounds[state as usize]..self.bounds[state as usize + 1]]
    }

    fn layer(&mut self, nfa: &Nfa, length: usize) -> Layer {
        while self.layers.len() <= length {
            let mut reached = vec![false; nfa.states()];
            match &self.layers[..] {
                [] => reached[self.start as usize] = true,
                // A layer that follows itself does so for ever.
                [.., before, last] if Arc::ptr_eq(&before.reached, &last.reached) => return last.clone(),
                [.., last] => {
                    self.arrivals.iter().for_each(|it| reached[it.target as usize] |= last.reached[it.source as usize])
                }
            }
            let grows = reached.iter().zip(&*nfa.prospects(1)).any(|(&is_reached, it)| is_reached && it.grows != 0);
            let same = self.layers.last().filter(|last| *last.reached == reached).map(|last| last.reached.clone());
            self.layers.push(Layer { reached: same.unwrap_or_else(|| reached.into()), grows });
        }
        self.layers[length].clone()
    }
}

fn distinct(mut states: Vec<u32>) -> Vec<u32> {
    states.sort_unstable();
    states.dedup();
    states
}
