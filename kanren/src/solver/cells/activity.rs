//! Which variable to decide next: the one most involved in recent conflicts, as in Chaff, and at first the oldest.

/// How much more the next conflict counts than the last.
const GROWTH: f64 = 1.0 / 0.85;
const ABSENT: u32 = u32::MAX;

/// A binary heap that holds at least the variables without a value.
#[derive(Clone)]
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
    /// Makes room for this many variables.
    pub(super) fn grow(&mut self, variables: usize) {
        for variable in self.scores.len()..variables {
            self.scores.push(0.0);
            self.places.push(ABSENT);
            self.insert(variable);
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, variable: usize) {
        if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.raise(self.heap.len() - 1);
        }
    }

    pub(super) fn bump(&mut self, variable: usize) {
        self.scores[variable] += self.increment;
        if self.places[variable] != ABSENT {
            self.raise(self.places[variable] as usize);
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.scores.iter_mut().chain([&mut self.increment]).for_each(|score| *score *= 1e-100);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let (best, last) = (*self.heap.first()?, self.heap.pop()?);
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let child =
                2 * place + 1 + usize::from(self.heap.get(2 * place + 2).is_some_and(|&right| self.beats(right, left)));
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
        Some(best as usize)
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
