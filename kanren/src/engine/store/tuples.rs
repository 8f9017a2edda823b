//! Sets of tuples of words, numbered in the order in which they came.

use crate::engine::heap::{Word, room};

/// A set of no more tuples than this is searched from end to end.
const FEW: usize = 8;
const VACANT: u32 = u32::MAX;

pub(crate) struct Tuples {
    width: usize,
    words: Vec<Word>,
    /// A hash table of the tuples' numbers, with linear probing. Its size is a power of two, and at least twice theirs.
    slots: Box<[u32]>,
    len: u32,
}

pub(crate) struct Inserted {
    pub(crate) number: u32,
    pub(crate) is_new: bool,
}

impl Tuples {
    pub(crate) fn new(width: usize) -> Tuples {
        Tuples { width, words: Vec::new(), slots: Box::default(), len: 0 }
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
        self.words.capacity() * size_of::<Word>() + size_of_val(&*self.slots)
    }

    #[inline]
    pub(crate) fn insert(&mut self, tuple: &[Word]) -> Inserted {
        debug_assert_eq!(tuple.len(), self.width);
        let is_it = |number: u32| self.get(number).iter().zip(tuple).all(|(ours, theirs)| ours == theirs);
        if self.slots.is_empty() {
            if let Some(number) = (0..self.len).find(|&number| is_it(number)) {
                return Inserted { number, is_new: false };
            }
        } else {
            let slot = find(&self.slots, tuple, is_it);
            if self.slots[slot] != VACANT {
                return Inserted { number: self.slots[slot], is_new: false };
            }
            self.slots[slot] = self.len;
        }
        self.push(tuple);
        Inserted { number: self.len - 1, is_new: true }
    }

    fn push(&mut self, tuple: &[Word]) {
        // A tuple's number must fit a word.
        if self.len as usize + 1 == Word::PAYLOADS || self.words.try_reserve(tuple.len()).is_err() {
            room::give_up();
        }
        self.words.extend_from_slice(tuple);
        self.len += 1;
        if self.len as usize > FEW.max(self.slots.len() / 2) {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let (mut slots, size) = (Vec::new(), (2 * self.slots.len()).max(4 * FEW));
        self.slots = Box::default();
        slots.try_reserve_exact(size).unwrap_or_else(|_| room::give_up());
        slots.resize(size, VACANT);
        for (tuple, number) in self.words.chunks_exact(self.width).zip(0..) {
            let slot = find(&slots, tuple, |_| false);
            slots[slot] = number;
        }
        self.slots = slots.into();
    }
}

/// The slot that has the tuple, or the vacant one that would.
#[inline(always)]
fn find(slots: &[u32], tuple: &[Word], is_it: impl Fn(u32) -> bool) -> usize {
    let mix =
        |hash: u64, word: &Word| (hash.rotate_left(32) ^ u64::from(word.bits())).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut slot = (tuple.iter().fold(0, mix) >> (u64::BITS - slots.len().ilog2())) as usize;
    while slots[slot] != VACANT && !is_it(slots[slot]) {
        slot = (slot + 1) & (slots.len() - 1);
    }
    slot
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
