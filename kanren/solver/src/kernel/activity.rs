//! The variables by their part in recent conflicts, as in Chaff's VSIDS.

use crate::literal::Var;
use crate::tuning;

const ABSENT: u32 = u32::MAX;

/// A binary heap that holds at least the open variables which have been in a conflict.
pub(super) struct Activity {
    scores: Vec<f64>,
    increment: f64,
    heap: Vec<u32>,
    places: Vec<u32>,
}

impl Default for Activity {
    fn default() -> Activity {
        Activity { scores: Vec::new(), increment: 1.0, heap: Vec::new(), places: Vec::new() }
    }
}

impl Activity {
    /// Puts a variable back that has been popped.
    #[inline]
    pub(super) fn restore(&mut self, var: Var) {
        if self.places.get(var.index()) == Some(&ABSENT) && self.scores[var.index()] > 0.0 {
            self.heap.push(var.0);
            self.raise(self.heap.len() - 1);
        }
    }

    pub(super) fn bump(&mut self, var: Var) {
        if var.index() >= self.scores.len() {
            self.scores.resize(var.index() + 1, 0.0);
            self.places.resize(var.index() + 1, ABSENT);
        }
        self.scores[var.index()] += self.increment;
        match self.places[var.index()] {
            ABSENT => self.restore(var),
            place => self.raise(place as usize),
        }
    }

    pub(super) fn peek(&self) -> Option<Var> {
        self.heap.first().copied().map(Var)
    }

    /// Makes the next conflict count for more than the last.
    pub(super) fn decay(&mut self) {
        self.increment /= tuning::ACTIVITY_DECAY;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            for score in &mut self.scores {
                *score *= 1e-100;
            }
        }
    }

    pub(super) fn pop(&mut self) -> Option<Var> {
        let (best, last) = (*self.heap.first()?, self.heap.pop()?);
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let is_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.beats(right, left));
            let child = 2 * place + 1 + usize::from(is_right);
            if !self.beats(self.heap[child], last) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        if !self.heap.is_empty() {
            self.put(place, last);
        }
        self.places[best as usize] = ABSENT;
        Some(Var(best))
    }

    fn raise(&mut self, mut place: usize) {
        let variable = self.heap[place];
        while place > 0 && self.beats(variable, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    #[inline]
    fn beats(&self, one: u32, other: u32) -> bool {
        let (ours, theirs) = (self.scores[one as usize], self.scores[other as usize]);
        ours > theirs || ours == theirs && one < other
    }

    #[inline]
    fn put(&mut self, place: usize, variable: u32) {
        (self.heap[place], self.places[variable as usize]) = (variable, place as u32);
    }
}
