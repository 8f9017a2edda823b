//! The one hash table behind every set and map.
//!
//! The invariant: once there are more than a few keys, each number is in the first slot from its hash's own that was
//! vacant, and at most half of the slots are taken.

/// So many hashes are searched one by one, and need no slots.
const FEW: usize = 8;
const VACANT: u32 = u32::MAX;

/// Finds the numbers of keys that are stored elsewhere. The caller hashes and compares, so a key may be a set in any
/// order. Unoptimized, its linear probing is several times as fast as a `HashMap`.
#[derive(Default)]
pub(crate) struct HashIndex {
    /// The hash of each key.
    hashes: Vec<u64>,
    slots: Vec<u32>,
}

/// A key to look for. The maps use a struct, because a closure behind `dyn Fn` is compiled as three functions.
pub(crate) trait Wanted {
    /// Whether it is the key that has this number.
    fn is(&self, number: usize) -> bool;
}

impl<F: Fn(usize) -> bool> Wanted for F {
    fn is(&self, number: usize) -> bool {
        self(number)
    }
}

impl HashIndex {
    /// The number of the key that is wanted, which has this hash.
    pub(crate) fn find(&self, hash: u64, wanted: &dyn Wanted) -> Option<usize> {
        let (hashes, slots) = (self.hashes.as_slice(), self.slots.as_slice());
        if slots.is_empty() {
            return (0..hashes.len()).find(|&number| hashes[number] == hash && wanted.is(number));
        }
        let mask = slots.len() - 1;
        let mut place = scramble(hash) as usize & mask;
        while slots[place] != VACANT {
            let number = slots[place] as usize;
            if hashes[number] == hash && wanted.is(number) {
                return Some(number);
            }
            place = (place + 1) & mask;
        }
        None
    }

    /// Likewise, or else the next unused number, which is then that key's.
    pub(crate) fn number(&mut self, hash: u64, wanted: &dyn Wanted) -> usize {
        if let Some(number) = self.find(hash, wanted) {
            return number;
        }
        self.hashes.push(hash);
        let count = self.hashes.len();
        if 2 * count <= self.slots.len() {
            self.give_slot(count - 1);
        } else if count > FEW {
            self.slots = vec![VACANT; (4 * count).next_power_of_two()];
            (0..count).for_each(|number| self.give_slot(number));
        }
        count - 1
    }

    pub(super) fn clear(&mut self) {
        self.hashes.clear();
        self.slots.clear();
    }

    fn give_slot(&mut self, number: usize) {
        let slots = self.slots.as_mut_slice();
        let mask = slots.len() - 1;
        let mut place = scramble(self.hashes[number]) as usize & mask;
        while slots[place] != VACANT {
            place = (place + 1) & mask;
        }
        slots[place] = number as u32;
    }
}

/// Spreads every bit over the whole word, with the steps of SplitMix64.
pub(crate) fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
