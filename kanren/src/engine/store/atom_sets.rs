//! Persistent sets of atoms, as binary tries of pairs.
//!
//! A set is [`EMPTY`], one atom, or the pair of the members whose next bit of hash is 0 and 1. No two atoms have the
//! same hash, so a trie is at most 32 deep.

use crate::engine::heap::{Heap, Word};

pub(super) const EMPTY: Word = Word::UNBOUND;

#[inline]
pub(super) fn contains(heap: &Heap, mut set: Word, atom: Word) -> bool {
    let mut depth = 0;
    while set.is_pair() {
        (set, depth) = (heap.split(set)[side(atom, depth)], depth + 1);
    }
    set == atom
}

/// It is `one` itself if `other` adds nothing.
#[inline]
pub(super) fn union(heap: &mut Heap, one: Word, other: Word) -> Word {
    union_below(heap, one, other, 0)
}

fn union_below(heap: &mut Heap, one: Word, other: Word, depth: u32) -> Word {
    if one == other || other == EMPTY {
        return one;
    }
    if one == EMPTY {
        return other;
    }
    let (ours, theirs) = (halves(heap, one, depth), halves(heap, other, depth));
    let both = [0, 1].map(|side| union_below(heap, ours[side], theirs[side], depth + 1));
    if both == ours { one } else { heap.pair(both[0], both[1]) }
}

pub(super) fn members(heap: &Heap, set: Word) -> impl Iterator<Item = Word> {
    let (mut next, mut pending) = (Some(set), Vec::new());
    std::iter::from_fn(move || {
        loop {
            let set = next.take().or_else(|| pending.pop())?;
            if set.is_pair() {
                let [zero, one] = heap.split(set);
                pending.push(one);
                next = Some(zero);
            } else if set != EMPTY {
                return Some(set);
            }
        }
    })
}

fn halves(heap: &Heap, set: Word, depth: u32) -> [Word; 2] {
    if set.is_pair() {
        return heap.split(set);
    }
    if side(set, depth) == 0 { [set, EMPTY] } else { [EMPTY, set] }
}

#[inline]
fn side(atom: Word, depth: u32) -> usize {
    (atom.bits().wrapping_mul(0x9E37_79B1) << depth >> 31) as usize
}
