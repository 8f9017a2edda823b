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
    if one.is_pair() && other.is_atom() { insert(heap, one, other) } else { union_below(heap, one, other, 0) }
}

fn insert(heap: &mut Heap, set: Word, atom: Word) -> Word {
    let (mut siblings, mut node, mut depth) = ([EMPTY; u32::BITS as usize], set, 0);
    while node.is_pair() {
        let (halves, side) = (heap.split(node), side(atom, depth));
        (node, siblings[depth as usize], depth) = (halves[side], halves[1 - side], depth + 1);
    }
    if node == atom {
        return set;
    }
    (0..depth).rfold(union_below(heap, node, atom, depth), |node, depth| {
        let mut halves = [siblings[depth as usize]; 2];
        halves[side(atom, depth)] = node;
        heap.pair(halves[0], halves[1])
    })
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
    let (mut pending, mut count) = ([set; u32::BITS as usize + 1], 1);
    std::iter::from_fn(move || {
        while count > 0 {
            count -= 1;
            let set = pending[count];
            if set.is_pair() {
                [pending[count + 1], pending[count]] = heap.split(set);
                count += 2;
            } else if set != EMPTY {
                return Some(set);
            }
        }
        None
    })
}

#[inline]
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
