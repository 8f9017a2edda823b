//! The member of a set of single numbers that is nearest to a given one.
//!
//! It goes down the digits from the most significant, with the states from which those above lead to acceptance. What
//! the free digits below can reach is worked out once for each place. So a member takes about one pass over its digits.

use std::sync::Arc;

use super::reader::Reader;
use crate::solver::int::Int;
use crate::solver::meter::Meter;

/// What has been worked out about a reader of one track, from one start.
pub(super) struct Nearest {
    start: u32,
    base: u32,
    /// Each move as a target, a digit and a source, sorted, and where those of each target begin.
    arrivals: Vec<(u32, u32, u32)>,
    bounds: Vec<usize>,
    accepting: Vec<u32>,
    /// For each number of digits, the states that they reach, and whether a digit other than 0 may follow.
    layers: Vec<(Arc<[bool]>, bool)>,
}

impl Nearest {
    pub(super) fn new(reader: &Reader, start: u32) -> Nearest {
        let states = 0..reader.states() as u32;
        let moves = |source| reader.moves(source).iter().map(move |&(digit, target)| (target, digit, source));
        let mut arrivals: Vec<_> = states.clone().flat_map(moves).collect();
        arrivals.sort_unstable();
        let bounds = (0..=states.end).map(|state| arrivals.partition_point(|it| it.0 < state)).collect();
        let accepting = states.filter(|&state| reader.is_accepting(state)).collect();
        Nearest { start, base: reader.bases[0], arrivals, bounds, accepting, layers: Vec::new() }
    }

    /// The least member that is `low` or more.
    pub(super) fn at_least(&mut self, reader: &Reader, low: &Int, meter: &mut Meter) -> Option<Int> {
        let digits = low.digits(self.base);
        if let Some(member) = self.of_length(reader, &digits, true, meter) {
            return Some(member);
        }
        let mut length = digits.len();
        while self.layer(reader, length, meter).1 {
            let mut longer = vec![0; length + 1];
            if let Some(member) = self.deviate(reader, &mut longer, length, &self.accepting.clone(), true, meter) {
                return Some(member);
            }
            length += 1;
        }
        None
    }

    /// The greatest member that is `high` or less.
    pub(super) fn at_most(&mut self, reader: &Reader, high: &Int, meter: &mut Meter) -> Option<Int> {
        self.of_length(reader, &high.digits(self.base), false, meter)
    }

    /// A number that no member exceeds, if there is one.
    pub(super) fn limit(&mut self, reader: &Reader, meter: &mut Meter) -> Option<Int> {
        let length = (0..=reader.states()).find(|&length| !self.layer(reader, length, meter).1)?;
        Some(&Int::power(self.base, length) - &Int::ONE)
    }

    /// The nearest member that has no more digits.
    fn of_length(&mut self, reader: &Reader, digits: &[u32], is_upwards: bool, meter: &mut Meter) -> Option<Int> {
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
        places
            .into_iter()
            .find_map(|(place, states)| self.deviate(reader, &mut digits, place, states, is_upwards, meter))
    }

    /// The nearest member that has the digits above `place`, and there a greater or a lesser one.
    fn deviate(
        &mut self,
        reader: &Reader,
        digits: &mut [u32],
        place: usize,
        above: &[u32],
        is_upwards: bool,
        meter: &mut Meter,
    ) -> Option<Int> {
        let (old, mut states) = (digits[place], above.to_vec());
        for at in (0..=place).rev() {
            let reached = self.layer(reader, at, meter).0;
            let ways = states.iter().flat_map(|&state| self.arriving(state)).filter(|it| reached[it.2 as usize]);
            meter.spend(8 + states.iter().map(|&state| self.arriving(state).len()).sum::<usize>());
            let choices =
                ways.clone().map(|it| it.1).filter(|&digit| at < place || digit != old && (digit > old) == is_upwards);
            digits[at] = if is_upwards { choices.min() } else { choices.max() }?;
            states = distinct(ways.filter(|it| it.1 == digits[at]).map(|it| it.2).collect());
        }
        Some(Int::from_digits(digits, self.base))
    }

    fn sources(&self, targets: &[u32], digit: u32, meter: &mut Meter) -> Vec<u32> {
        meter.spend(8 + 8 * targets.len());
        let on_digit = |&state: &u32| {
            let arriving = self.arriving(state);
            arriving[arriving.partition_point(|it| it.1 < digit)..].iter().take_while(|it| it.1 == digit)
        };
        distinct(targets.iter().flat_map(on_digit).map(|it| it.2).collect())
    }

    fn arriving(&self, state: u32) -> &[(u32, u32, u32)] {
        &self.arrivals[self.bounds[state as usize]..self.bounds[state as usize + 1]]
    }

    fn layer(&mut self, reader: &Reader, length: usize, meter: &mut Meter) -> (Arc<[bool]>, bool) {
        while self.layers.len() <= length {
            let mut reached = vec![false; reader.states()];
            match &self.layers[..] {
                [] => reached[self.start as usize] = true,
                // A layer that follows itself does so for ever.
                [.., before, last] if Arc::ptr_eq(&before.0, &last.0) => return last.clone(),
                [.., last] => self
                    .arrivals
                    .iter()
                    .for_each(|&(target, _, source)| reached[target as usize] |= last.0[source as usize]),
            }
            meter.spend(self.arrivals.len());
            let grows = reached.iter().zip(&*reader.prospects(1)).any(|(&is_reached, it)| is_reached && it.grows != 0);
            let same = self.layers.last().filter(|last| *last.0 == reached).map(|last| last.0.clone());
            self.layers.push((same.unwrap_or_else(|| reached.into()), grows));
        }
        self.layers[length].clone()
    }
}

fn distinct(mut states: Vec<u32>) -> Vec<u32> {
    states.sort_unstable();
    states.dedup();
    states
}
