//! Numbers for the states that a construction discovers.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::diagnostic::Result;
use crate::limits;

/// Distinct states, numbered in order of discovery.
pub(super) struct Numbering<S> {
    pub(super) states: Vec<S>,
    index: HashIndex,
}

impl<S: Hash + Eq> Numbering<S> {
    pub(super) fn new() -> Numbering<S> {
        Numbering { states: Vec::new(), index: HashIndex::new() }
    }

    pub(super) fn number(&mut self, state: S) -> Result<u32> {
        let known = self.states.as_slice();
        let number = self.index.number(FxBuildHasher.hash_one(&state), |number| known[number] == state)?;
        if number as usize == known.len() {
            self.states.push(state);
        }
        Ok(number)
    }
}

/// A table from hashes to the numbers of states that are stored elsewhere. The caller hashes and compares, so a set
/// of states needs no sorting. Unoptimized, its linear probing is also several times as fast as a `HashMap`.
pub(super) struct HashIndex {
    slots: Vec<u32>,
    hashes: Vec<u64>,
}

const VACANT: u32 = u32::MAX;

impl HashIndex {
    pub(super) fn new() -> HashIndex {
        HashIndex { slots: vec![VACANT; 16], hashes: Vec::new() }
    }

    /// The number of the state with this hash for which `is_it` holds, or else the next unused number.
    pub(super) fn number(&mut self, hash: u64, is_it: impl Fn(usize) -> bool) -> Result<u32> {
        let hashes = self.hashes.as_slice();
        let slot = probe(&mut self.slots, hash, |number| hashes[number] == hash && is_it(number));
        if *slot != VACANT {
            return Ok(*slot);
        }
        limits::STATES.check(hashes.len() + 1)?;
        let number = hashes.len() as u32;
        *slot = number;
        self.hashes.push(hash);
        if 2 * self.hashes.len() > self.slots.len() {
            self.slots = vec![VACANT; 4 * self.slots.len()];
            for (number, &hash) in (0..).zip(&self.hashes) {
                *probe(&mut self.slots, hash, |_| false) = number;
            }
        }
        Ok(number)
    }
}

fn probe(slots: &mut [u32], hash: u64, is_it: impl Fn(usize) -> bool) -> &mut u32 {
    let mask = slots.len() - 1;
    let mut place = scramble(hash) as usize & mask;
    while slots[place] != VACANT && !is_it(slots[place] as usize) {
        place = (place + 1) & mask;
    }
    &mut slots[place]
}

/// Spreads every bit over the whole word, with the steps of SplitMix64.
pub(crate) fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
