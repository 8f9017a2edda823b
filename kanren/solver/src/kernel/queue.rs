//! The propagators that are due to run.
//!
//! The cheap ones run in sweeps that go up and down in turn, as in Yen's version of the Bellman-Ford algorithm (1970).
//! So bounds pass along a chain of constraints in either direction in linear time. The others wait in line.

use std::collections::VecDeque;

use super::propagator::Schedule;
use super::reason::PropagatorId;
use crate::tuning;

#[derive(Default)]
pub(super) struct Queue {
    /// For each propagator, whatever its schedule.
    is_due: Vec<bool>,
    sweep: Bits,
    cursor: usize,
    is_descending: bool,
    incremental: VecDeque<PropagatorId>,
    last: VecDeque<PropagatorId>,
    /// For each propagator, up to the last redundant one that has had a turn.
    rests: Vec<Rest>,
}

/// How a [redundant](Schedule::Redundant) propagator has fared.
#[derive(Clone, Copy, Default)]
pub(super) struct Rest {
    /// It grows with each run, and is halved by one that infers something.
    idle_runs: u64,
    /// It misses its turns until the meter has come to this.
    until: u64,
    /// If so, what it last worked out may be out of date.
    pub(super) has_missed_turn: bool,
}

/// A set of numbers that finds its nearest member quickly.
#[derive(Default)]
struct Bits {
    words: Vec<u64>,
    /// A bit for each word that is not 0.
    summary: Vec<u64>,
    len: usize,
}

impl Queue {
    pub(super) fn grow(&mut self, propagators: usize) {
        self.is_due.resize(propagators, false);
        self.sweep.words.resize(propagators / 64 + 1, 0);
        self.sweep.summary.resize(propagators / 4096 + 1, 0);
    }

    #[inline]
    pub(super) fn push(&mut self, id: PropagatorId, schedule: Schedule) {
        if !std::mem::replace(&mut self.is_due[id.index()], true) {
            match schedule {
                Schedule::Sweep => self.sweep.insert(id.index()),
                Schedule::Incremental => self.incremental.push_back(id),
                Schedule::Last | Schedule::Redundant => self.last.push_back(id),
            }
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<PropagatorId> {
        let id = self.pop_sweep().or_else(|| self.incremental.pop_front()).or_else(|| self.last.pop_front())?;
        self.is_due[id.index()] = false;
        Some(id)
    }

    #[inline]
    fn pop_sweep(&mut self) -> Option<PropagatorId> {
        while self.sweep.len > 0 {
            if let Some(next) = self.sweep.nearest(self.cursor, self.is_descending) {
                self.sweep.remove(next);
                self.cursor = next;
                return Some(PropagatorId(next as u32));
            }
            self.is_descending = !self.is_descending;
        }
        (self.cursor, self.is_descending) = (0, false);
        None
    }

    pub(super) fn clear_sweep(&mut self) {
        while let Some(id) = self.pop_sweep() {
            self.is_due[id.index()] = false;
        }
    }

    #[inline(never)]
    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    pub(super) fn rest_of(&mut self, id: PropagatorId) -> &mut Rest {
        self.rests.resize(self.rests.len().max(id.index() + 1), Rest::default());
        &mut self.rests[id.index()]
    }
}

impl Rest {
    /// Returns whether it is to run, when the meter is at `now`. At the root it always is, as what it finds there
    /// lasts.
    pub(super) fn takes_turn(&mut self, now: u64, is_at_root: bool) -> bool {
        self.has_missed_turn = now < self.until && !is_at_root;
        !self.has_missed_turn
    }

    /// It rests for a multiple of the work of a run that has ended at `now`.
    pub(super) fn note_run(&mut self, work: u64, now: u64, has_inferred: bool) {
        self.idle_runs = if has_inferred { self.idle_runs.div_ceil(2) } else { self.idle_runs + 1 };
        self.until = now + work * (self.idle_runs / tuning::IDLE_RUNS_PER_REST);
    }
}

impl Bits {
    #[inline]
    fn insert(&mut self, number: usize) {
        self.words[number / 64] |= 1 << (number % 64);
        self.summary[number / 4096] |= 1 << (number / 64 % 64);
        self.len += 1;
    }

    #[inline]
    fn remove(&mut self, number: usize) {
        self.words[number / 64] &= !(1 << (number % 64));
        if self.words[number / 64] == 0 {
            self.summary[number / 4096] &= !(1 << (number / 64 % 64));
        }
        self.len -= 1;
    }

    /// The nearest member from this number on, in one direction.
    #[inline]
    fn nearest(&self, from: usize, is_descending: bool) -> Option<usize> {
        let in_word = |words: &[u64], from: usize| {
            let (word, bit) = (*words.get(from / 64)?, from % 64);
            let found = match is_descending {
                true => (word << (63 - bit)).checked_ilog2().map(|high| high as usize + bit - 63),
                false => (word >> bit != 0).then(|| (word >> bit).trailing_zeros() as usize + bit),
            };
            found.map(|bit| from / 64 * 64 + bit)
        };
        let beyond = |from: usize| if is_descending { (from / 64 * 64).checked_sub(1) } else { Some((from | 63) + 1) };
        in_word(&self.words, from).or_else(|| {
            let mut word = beyond(from)? / 64;
            while word < self.words.len() {
                match in_word(&self.summary, word) {
                    Some(word) => return in_word(&self.words, word * 64 + if is_descending { 63 } else { 0 }),
                    None => word = beyond(word)?,
                }
            }
            None
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rest_grows_while_nothing_is_inferred() {
        let mut rest = Rest::default();
        (0..4 * tuning::IDLE_RUNS_PER_REST).for_each(|_| rest.note_run(10, 100, false));
        assert!(!rest.takes_turn(139, false) && rest.has_missed_turn);
        assert!(rest.takes_turn(139, true) && rest.takes_turn(140, false));
        rest.note_run(10, 100, true);
        assert!(!rest.takes_turn(119, false) && rest.takes_turn(120, false));
    }

    #[test]
    fn a_sweep_goes_up_and_then_down() {
        let mut queue = Queue::default();
        queue.grow(20_000);
        let push =
            |queue: &mut Queue, ids: &[u32]| ids.iter().for_each(|&id| queue.push(PropagatorId(id), Schedule::Sweep));
        push(&mut queue, &[9_000, 63, 64, 63]);
        let mut order = Vec::from_iter((0..3).map(|_| queue.pop().unwrap().0));
        push(&mut queue, &[0, 4_095, 19_999, 4_096]);
        order.extend(std::iter::from_fn(|| queue.pop()).map(|id| id.0));
        assert_eq!(order, [63, 64, 9_000, 19_999, 4_096, 4_095, 0]);
    }
}
