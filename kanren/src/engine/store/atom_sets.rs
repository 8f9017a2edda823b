//! Persistent sets of atoms, as hash tries.
//!
//! A set is one atom, or a chunk of the eight sets whose members agree in the next three bits of their hash. No two
//! atoms have the same hash, so a trie is at most 11 deep.

use crate::engine::heap::{CHUNK, CHUNK_BITS, Heap, Word};

/// It is also the chunk of eight empty sets.
pub(super) const EMPTY: Word = Word::UNBOUND;

#[inline]
pub(super) fn contains(heap: &Heap, mut set: Word, atom: Word) -> bool {
    let mut depth = 0;
    while !set.is_atom() && set != EMPTY {
        (set, depth) = (heap.at(set.address() + branch(atom, depth)), depth + 1);
    }
    set == atom
}

/// It is `one` itself if `other` adds nothing.
#[inline]
pub(super) fn union(heap: &mut Heap, one: Word, other: Word) -> Word {
    union_below(heap, one, other, 0)
}

#[inline]
fn union_below(heap: &mut Heap, one: Word, other: Word, depth: u32) -> Word {
    match (one, other) {
        (_, EMPTY) => one,
        (EMPTY, _) => other,
        _ if one == other => one,
        _ => merge(heap, one, other, depth),
    }
}

/// The union of two sets that differ and are not empty.
fn merge(heap: &mut Heap, one: Word, other: Word, depth: u32) -> Word {
    let ours = children(heap, one, depth);
    if other.is_atom() {
        let place = branch(other, depth);
        let child = union_below(heap, ours[place], other, depth + 1);
        if child == ours[place] {
            return one;
        }
        let both = heap.new_chunk(ours);
        heap.set(both.address() + place, child);
        return both;
    }
    let mut both = ours;
    for (child, theirs) in both.iter_mut().zip(heap.chunk(other)) {
        *child = union_below(heap, *child, theirs, depth + 1);
    }
    if both == ours { one } else { heap.new_chunk(both) }
}

/// Appends the set's members.
pub(super) fn gather(heap: &Heap, set: Word, members: &mut Vec<Word>) {
    for child in if set.is_atom() { children(heap, set, 0) } else { heap.chunk(set) } {
        if child.is_atom() {
            members.push(child);
        } else if child != EMPTY {
            gather(heap, child, members);
        }
    }
}

#[inline]
fn children(heap: &Heap, set: Word, depth: u32) -> [Word; CHUNK] {
    if !set.is_atom() {
        return heap.chunk(set);
    }
    let mut children = [EMPTY; CHUNK];
    children[branch(set, depth)] = set;
    children
}

#[inline]
fn branch(atom: Word, depth: u32) -> usize {
    (atom.bits().wrapping_mul(0x9E37_79B1) << (CHUNK_BITS * depth) >> (u32::BITS - CHUNK_BITS)) as usize
}
