//! A branch's cells, one for each variable: a [`Trie`] behind a write-back cache of its leaves.
//!
//! Cells are read and written in the cache. A changed leaf goes to the trie only when the branch forks, or when the
//! cache needs its place. So a branch that fails before it forks has copied nothing, and is undone by dropping those
//! leaves.
//!
//! The invariant: a leaf in the cache equals the trie's, unless it is marked as changed.

use super::trie::Trie;
use crate::engine::heap::{CHUNK, CHUNK_BITS, Heap, Word};

/// The leaves that the cache holds. The low bits of a leaf's number are its *line*.
const LINES: usize = u32::BITS as usize;
const NO_LEAF: u32 = u32::MAX;

pub(super) struct Bindings {
    /// The number of the leaf in each line.
    leaves: [u32; LINES],
    cells: [[Word; CHUNK]; LINES],
    /// A bit for each line.
    changed: u32,
    trie: Trie,
}

impl Bindings {
    pub(super) fn new(heap: &Heap) -> Bindings {
        let trie = Trie::new(heap, Word::UNBOUND, Word::UNBOUND, 0);
        Bindings { leaves: [NO_LEAF; LINES], cells: [[Word::UNBOUND; CHUNK]; LINES], changed: 0, trie }
    }

    /// The variable's cell, which is brought into the cache.
    #[inline(always)]
    pub(super) fn get(&mut self, heap: &mut Heap, var: Word) -> Word {
        if !self.is_cached(var) {
            self.fetch(heap, var);
        }
        self.cells.as_flattened()[place(var)]
    }

    /// The variable's cell, from wherever it is.
    #[inline]
    pub(super) fn peek(&self, heap: &Heap, var: Word) -> Word {
        if self.is_cached(var) { self.cells.as_flattened()[place(var)] } else { self.peek_in_trie(heap, var) }
    }

    #[inline(never)]
    fn peek_in_trie(&self, heap: &Heap, var: Word) -> Word {
        self.trie.leaf(heap, var.payload())[place(var) % CHUNK]
    }

    /// Writes the variable's cell, and returns what it held.
    #[inline(always)]
    pub(super) fn replace(&mut self, heap: &mut Heap, var: Word, content: Word) -> Word {
        let old = self.get(heap, var);
        self.cells.as_flattened_mut()[place(var)] = content;
        self.changed |= 1 << line(var);
        old
    }

    #[inline(always)]
    fn is_cached(&self, var: Word) -> bool {
        self.leaves[line(var)] == leaf(var)
    }

    #[cold]
    #[inline(never)]
    fn fetch(&mut self, heap: &mut Heap, var: Word) {
        if self.changed & 1 << line(var) != 0 {
            return self.evict_and_fetch(heap, var);
        }
        (self.leaves[line(var)], self.cells[line(var)]) = (leaf(var), self.trie.leaf(heap, var.payload()));
    }

    #[inline(never)]
    fn evict_and_fetch(&mut self, heap: &mut Heap, var: Word) {
        self.write_back(heap);
        self.fetch(heap, var);
    }

    #[inline(never)]
    fn write_back(&mut self, heap: &mut Heap) {
        for line in lines(std::mem::take(&mut self.changed)) {
            self.trie.set_leaf(heap, self.leaves[line] << CHUNK_BITS, self.cells[line]);
        }
    }

    /// The trie's root and newest twig, which later changes leave alone.
    #[inline(always)]
    pub(super) fn share(&mut self, heap: &mut Heap) -> [Word; 2] {
        if self.changed != 0 {
            self.write_back(heap);
        }
        self.trie.owned = heap.top();
        [self.trie.root, self.trie.newest]
    }

    /// Goes back to what was [shared](Bindings::share) when there were so many variables.
    #[inline(always)]
    pub(super) fn restore(&mut self, heap: &Heap, [root, newest]: [Word; 2], vars: u32) {
        if [root, newest] == [self.trie.root, self.trie.newest] {
            lines(self.changed).for_each(|line| self.leaves[line] = NO_LEAF);
        } else {
            self.leaves = [NO_LEAF; LINES];
        }
        (self.changed, self.trie) = (0, Trie::new(heap, root, newest, vars));
    }

    /// Whether a branch can have so many variables without [`Bindings::grow`].
    #[inline(always)]
    pub(super) fn has_room_for(&self, vars: u32) -> bool {
        vars < self.trie.end
    }

    pub(super) fn grow(&mut self, heap: &mut Heap, vars: u32) {
        // The newest twig's leaves are quicker to write before it joins the trie.
        self.write_back(heap);
        self.trie.grow(heap, vars);
    }
}

#[inline(always)]
fn leaf(var: Word) -> u32 {
    var.payload() >> CHUNK_BITS
}

#[inline(always)]
fn line(var: Word) -> usize {
    leaf(var) as usize % LINES
}

/// Where the variable's cell is among all those in the cache.
#[inline(always)]
fn place(var: Word) -> usize {
    var.payload() as usize % (LINES * CHUNK)
}

#[inline(always)]
fn lines(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::heap::Tag;

    #[test]
    fn branches_keep_their_own_cells() {
        let (mut heap, mut rng) = (Heap::new(), fastrand::Rng::with_seed(1));
        let (mut bindings, mut model) = (Bindings::new(&heap), vec![Word::UNBOUND]);
        let mut forks = vec![(bindings.share(&mut heap), model.clone())];
        for turn in 0..50_000 {
            let number = if rng.bool() { rng.usize(..model.len()) } else { model.len() - 1 };
            let (var, content) = (Word::new(Tag::Var, number as u32), Word::count(turn));
            match rng.u8(..40) {
                0 => forks.push((bindings.share(&mut heap), model.clone())),
                1 => {
                    let (shared, cells) = &forks[forks.len().saturating_sub(rng.usize(1..4))];
                    bindings.restore(&heap, *shared, cells.len() as u32);
                    model.clone_from(cells);
                }
                2..5 => {
                    model.resize(model.len() + rng.usize(..40), Word::UNBOUND);
                    if !bindings.has_room_for(model.len() as u32) {
                        bindings.grow(&mut heap, model.len() as u32);
                    }
                }
                5..15 => assert_eq!(bindings.peek(&heap, var), model[number]),
                15..25 => assert_eq!(bindings.get(&mut heap, var), model[number]),
                _ => assert_eq!(
                    bindings.replace(&mut heap, var, content),
                    std::mem::replace(&mut model[number], content)
                ),
            }
        }
        assert!(model.len() > 4096, "the trie has only {} cells", model.len());
    }
}
