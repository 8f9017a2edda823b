//! What is known of one column of an index, and how it is worked out a piece at a time.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use kanren_automata_core::collections::CollectVec;

use super::{Key, Place, Rows, Shape};
use crate::engine::heap::room;
use crate::engine::store::Store;

/// The rows that are dealt with between two looks at the clock.
const PIECE: usize = 1024;

/// A piece of the index was built in place of an answer. Asking again goes on from there.
pub(crate) struct Unready;

pub(super) struct Column {
    place: Place,
    survey: Gradual<Survey>,
    groups: Gradual<Groups>,
}

/// What kinds of term the rows have in a column.
#[derive(Default)]
pub(super) struct Survey {
    /// The size of the largest key.
    pub(super) longest: usize,
    pub(super) has_open_pairs: bool,
    /// The columns of the head and the tail, if some row has a pair here.
    pub(super) parts: Option<Box<[Column; 2]>>,
}

/// The rows, grouped by hash with a counting sort. The groups follow one another in the order of their slots.
#[derive(Default)]
struct Groups {
    /// A hash table with linear probing, which is never full.
    slots: Vec<Slot>,
    rows: Vec<u32>,
    /// The rows with no key here that accept any atom, and those that accept some pair.
    unkeyed: [Vec<u32>; 2],
    /// While it is being built, the slot of each row that has a key.
    homes: Vec<Option<u32>>,
}

/// A hash, or 0 if the slot is vacant, and the end of its group in [`Groups::rows`].
type Slot = [u32; 2];

/// The rows that may match, as two ascending runs.
#[derive(Clone, Copy)]
pub(super) struct Filter<'a>([&'a [u32]; 2]);

/// A value that any thread may take a turn at building.
#[derive(Default)]
struct Gradual<T> {
    done: OnceLock<T>,
    /// The turns so far, and their result.
    draft: Mutex<(usize, T)>,
}

impl Column {
    pub(super) fn new(place: Place) -> Column {
        Column { place, survey: Gradual::default(), groups: Gradual::default() }
    }

    #[inline]
    pub(super) fn survey(&self, rows: &dyn Rows, store: &Store) -> Result<&Survey, Unready> {
        self.survey.get(&|survey, turn| survey.build(turn, rows, store, &self.place))
    }

    #[inline]
    pub(super) fn filter(
        &self,
        rows: &dyn Rows,
        store: &Store,
        key: Key,
        is_pair: bool,
    ) -> Result<Filter<'_>, Unready> {
        let groups = self.groups.get(&|groups, turn| groups.build(turn, rows, store, &self.place))?;
        let slot = groups.slot_of(key);
        let start = slot.checked_sub(1).map_or(0, |before| groups.slots[before][1]);
        let keyed = &groups.rows[start as usize..groups.slots[slot][1] as usize];
        Ok(Filter([keyed, &groups.unkeyed[usize::from(is_pair)]]))
    }
}

impl Survey {
    /// Takes a turn, and returns whether that was the last.
    fn build(&mut self, turn: usize, rows: &dyn Rows, store: &Store, place: &Place) -> bool {
        let piece = piece(turn, PIECE, rows.count());
        for row in piece.clone() {
            match rows.shape(store, row, place) {
                Shape::Key(key) => self.longest = self.longest.max(key.size),
                Shape::OpenPair => self.has_open_pairs = true,
                Shape::Anything | Shape::Nothing => {}
            }
        }
        if self.parts.is_none() && (self.has_open_pairs || self.longest > 1) {
            let part =
                |side| Column::new(Place { argument: place.argument, path: [&place.path[..], &[side]].concat() });
            self.parts = Some(Box::new([part(0), part(1)]));
        }
        piece.end == rows.count()
    }
}

impl Groups {
    /// Takes a turn, and returns whether that was the last. There are three passes, of as many turns each.
    fn build(&mut self, turn: usize, rows: &dyn Rows, store: &Store, place: &Place) -> bool {
        let (count, turns) = (rows.count(), rows.count() / PIECE + 1);
        if turn == 0 {
            room::probe(32 * count).unwrap_or_else(|_| room::give_up());
            (self.slots, self.rows) = (vec![[0; 2]; count + count / 2 + 1], vec![0; count]);
            self.homes = Vec::with_capacity(count);
        }
        let rows_now = piece(turn % turns, PIECE, count);
        match turn / turns {
            0 => {
                // With the shapes at hand, the processor can wait for several slots at once.
                let shapes = rows_now.clone().map(|row| rows.shape(store, row, place)).collect_vec();
                for shape in &shapes {
                    if let Shape::Key(key) = shape {
                        std::hint::black_box(self.slots[self.home(*key)][0]);
                    }
                }
                for (place, shape) in shapes.iter().enumerate() {
                    self.count((rows_now.start + place) as u32, shape);
                }
            }
            1 => self.add_up(piece(turn % turns, 2 * PIECE, self.slots.len())),
            _ => rows_now.for_each(|row| self.put(row)),
        }
        let is_done = turn + 1 == 3 * turns;
        if is_done {
            self.homes = Vec::new();
        }
        is_done
    }

    /// Counts the row in the slot after its own, so that the sum up to a slot is where its group starts.
    fn count(&mut self, row: u32, shape: &Shape) {
        let mut home = None;
        match *shape {
            Shape::Key(key) => {
                let slot = self.slot_of(key);
                self.slots[slot][0] = key.hash;
                if let Some([_, count]) = self.slots.get_mut(slot + 1) {
                    *count += 1;
                }
                home = Some(slot as u32);
            }
            Shape::Anything => self.unkeyed.iter_mut().for_each(|rows| rows.push(row)),
            Shape::OpenPair => self.unkeyed[1].push(row),
            Shape::Nothing => {}
        }
        self.homes.push(home);
    }

    fn add_up(&mut self, slots: Range<usize>) {
        for slot in slots.start.max(1)..slots.end {
            self.slots[slot][1] += self.slots[slot - 1][1];
        }
    }

    /// Puts the row in its group, which moves the slot's count from the start of that toward its end.
    fn put(&mut self, row: usize) {
        if let Some(slot) = self.homes[row] {
            let [_, end] = &mut self.slots[slot as usize];
            self.rows[*end as usize] = row as u32;
            *end += 1;
        }
    }

    fn home(&self, key: Key) -> usize {
        ((u64::from(key.hash) * self.slots.len() as u64) >> u32::BITS) as usize
    }

    /// The slot that has the key, or the vacant one that would.
    #[inline]
    fn slot_of(&self, key: Key) -> usize {
        let mut slot = self.home(key);
        while ![0, key.hash].contains(&self.slots[slot][0]) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }
}

impl Filter<'_> {
    #[inline]
    pub(super) fn len(self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    /// Drops the rows before `row`, and returns the first that is left.
    #[inline]
    pub(super) fn seek(&mut self, row: u32) -> Option<u32> {
        for run in &mut self.0 {
            let skipped = match **run {
                [] => 0,
                [first, ..] if first >= row => 0,
                [_, second, ..] if second >= row => 1,
                _ => run.partition_point(|&earlier| earlier < row),
            };
            *run = &run[skipped..];
        }
        match [self.0[0].first(), self.0[1].first()] {
            [Some(one), Some(other)] => Some(*one.min(other)),
            [one, other] => one.or(other).copied(),
        }
    }
}

impl<T: Default> Gradual<T> {
    /// The value, after one more turn of `build` if it needs that. `build` returns whether it is done.
    #[inline]
    fn get(&self, build: &dyn Fn(&mut T, usize) -> bool) -> Result<&T, Unready> {
        if self.done.get().is_none() {
            self.take_turn(build);
        }
        self.done.get().ok_or(Unready)
    }

    #[cold]
    fn take_turn(&self, build: &dyn Fn(&mut T, usize) -> bool) {
        // Only a first turn can give up, before it has changed anything.
        let (turns, draft) = &mut *self.draft.lock().unwrap_or_else(PoisonError::into_inner);
        if self.done.get().is_none() && build(draft, *turns) {
            self.done.get_or_init(|| std::mem::take(draft));
        }
        *turns += 1;
    }
}

/// The numbers below `count` that a turn deals with.
fn piece(turn: usize, size: usize, count: usize) -> Range<usize> {
    (turn * size).min(count)..(turn * size + size).min(count)
}
