//! Sets of tuples of words, numbered in the order in which they came.

use std::hint::black_box;

use kanren_automata_core::collections::PushAll;

use crate::engine::heap::{Word, room};

/// A set of no more tuples than this is searched from end to end.
const FEW: usize = 8;
/// A set of so many slots may not fit the cache.
const LARGE: usize = 1 << 14;
/// The tuples that are moved to a larger table at a time.
const MOVED: usize = 32;

pub(crate) struct Tuples {
    width: usize,
    words: Vec<Word>,
    slots: Slots,
    len: u32,
}

/// A hash table with linear probing, which is empty or at most half full. Its size is a power of two. A slot has a
/// tuple's number in as many bits as that takes, and more of its hash in the others, which saves looking at most
/// tuples.
#[derive(Default)]
struct Slots(Box<[u32]>);

/// Where the search for a tuple has come to.
#[derive(Clone, Copy)]
struct Probe {
    slot: usize,
    /// The high bits that its slot would have.
    check: u32,
}

pub(crate) struct Inserted {
    pub(crate) number: u32,
    pub(crate) is_new: bool,
}

impl Tuples {
    pub(crate) fn new(width: usize) -> Tuples {
        Tuples { width, words: Vec::new(), slots: Slots::default(), len: 0 }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[Word] {
        &self.words[number as usize * self.width..][..self.width]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<Word>() + size_of_val(&*self.slots.0)
    }

    #[inline]
    pub(crate) fn insert(&mut self, tuple: &[Word]) -> Inserted {
        debug_assert_eq!(tuple.len(), self.width);
        let is_it = |number: u32| self.get(number).iter().zip(tuple).all(|(ours, theirs)| ours == theirs);
        let known = if self.slots.0.is_empty() {
            (0..self.len).find(|&number| is_it(number))
        } else {
            let mut probe = self.slots.probe(tuple);
            let known = std::iter::from_fn(|| self.slots.next_like(&mut probe)).find(|&number| is_it(number));
            if known.is_none() {
                self.slots.fill(probe, self.len);
            }
            known
        };
        if let Some(number) = known {
            return Inserted { number, is_new: false };
        }
        self.push(tuple);
        Inserted { number: self.len - 1, is_new: true }
    }

    /// Reads the memory that inserting some tuples will need. In a large set each read is a cache miss, and here
    /// the processor can wait for them all at once.
    pub(crate) fn prefetch(&self, tuples: &[Word]) {
        if self.slots.0.len() >= LARGE {
            let mut probes = Vec::with_capacity(tuples.len() / self.width);
            self.prefetch_slots(tuples, &mut probes);
            for probe in &mut probes {
                if let Some(number) = self.slots.next_like(probe) {
                    black_box(self.words[number as usize * self.width]);
                }
            }
        }
    }

    /// Sets `probes` to those of the tuples, and loads their slots all at once.
    fn prefetch_slots(&self, tuples: &[Word], probes: &mut Vec<Probe>) {
        probes.clear();
        probes.push_all(tuples.chunks_exact(self.width).map(|tuple| self.slots.probe(tuple)));
        for probe in probes {
            black_box(self.slots.0[probe.slot]);
        }
    }

    #[inline]
    fn push(&mut self, tuple: &[Word]) {
        // A tuple's number must fit a word.
        if self.len as usize + 1 == Word::PAYLOADS || self.words.try_reserve(tuple.len()).is_err() {
            room::give_up();
        }
        tuple.iter().for_each(|&word| self.words.push(word));
        self.len += 1;
        if self.len as usize > FEW.max(self.slots.0.len() / 2) {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let (mut slots, size) = (Vec::new(), (2 * std::mem::take(&mut self.slots).0.len()).max(4 * FEW));
        slots.try_reserve_exact(size).unwrap_or_else(|_| room::give_up());
        slots.resize(size, Slots::VACANT);
        self.slots = Slots(slots.into());
        let (mut number, mut probes) = (0, Vec::with_capacity(MOVED));
        for tuples in self.words.chunks(MOVED * self.width) {
            self.prefetch_slots(tuples, &mut probes);
            for probe in &mut probes {
                while self.slots.next_like(probe).is_some() {}
                self.slots.fill(*probe, number);
                number += 1;
            }
        }
    }
}

impl Slots {
    /// No tuple has so high a number.
    const VACANT: u32 = u32::MAX;

    #[inline(always)]
    fn probe(&self, tuple: &[Word]) -> Probe {
        let mix = |hash: u64, word: &Word| {
            (hash ^ u64::from(word.bits())).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32)
        };
        let hash = tuple.iter().fold(0, mix) as u32;
        let bits = self.0.len().trailing_zeros();
        Probe { slot: (hash >> (u32::BITS - bits)) as usize, check: hash << bits }
    }

    /// The number of the next tuple that may be the one. After `None`, the probe is at a vacant slot.
    #[inline(always)]
    fn next_like(&self, probe: &mut Probe) -> Option<u32> {
        loop {
            let number = Some(self.0[probe.slot]).filter(|&slot| slot != Slots::VACANT)? ^ probe.check;
            probe.slot = (probe.slot + 1) & (self.0.len() - 1);
            if (number as usize) < self.0.len() {
                return Some(number);
            }
        }
    }

    #[inline(always)]
    fn fill(&mut self, probe: Probe, number: u32) {
        self.0[probe.slot] = probe.check | number;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuples_keep_their_first_numbers() {
        let (mut tuples, mut plain) = (Tuples::new(2), Vec::new());
        for turn in 0..2000_u32 {
            let tuple = [turn * turn % 31, turn % 23].map(Word::count);
            let known = plain.iter().position(|&other| other == tuple);
            let Inserted { number, is_new } = tuples.insert(&tuple);
            assert_eq!((number as usize, is_new), (known.unwrap_or(plain.len()), known.is_none()));
            assert_eq!(tuples.get(number), tuple);
            plain.extend(is_new.then_some(tuple));
        }
        assert!(plain.len() > 4 * FEW);
    }
}
