//! A persistent trie from the numbers of variables to their cells. Its nodes are chunks on the heap.
//!
//! A *leaf* holds the cells of eight variables, and a *twig* is a chunk of leaves. Most bindings are of the newest
//! variables. Their twig joins the trie only when it is full, as the tail of Clojure's vectors does, so that writing
//! one of its leaves copies one other chunk.

use crate::engine::heap::{CHUNK, CHUNK_BITS, Heap, Word};

/// The bits of a variable's number that a twig tells apart.
const TWIG_BITS: u32 = 2 * CHUNK_BITS;

#[derive(Clone, Copy)]
pub(super) struct Trie {
    pub(super) root: Word,
    /// The twig that the next variable belongs in.
    pub(super) newest: Word,
    /// The first variable that does not.
    pub(super) end: u32,
    /// Other branches may share any chunk below this address, so those are copied before they are written.
    pub(super) owned: usize,
}

impl Trie {
    /// A trie for so many variables, which owns what the heap allocates from now on.
    #[inline(always)]
    pub(super) fn new(heap: &Heap, root: Word, newest: Word, vars: u32) -> Trie {
        Trie { root, newest, end: twig_end(vars), owned: heap.top() }
    }

    /// The leaf of the variable with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn leaf(&self, heap: &Heap, var: u32) -> [Word; CHUNK] {
        let mut node = self.newest;
        if !self.is_newest(var) {
            let mut shift = root_shift(self.end);
            node = self.root;
            while shift >= TWIG_BITS {
                node = heap.at(slot(node, var, shift));
                shift -= CHUNK_BITS;
            }
        }
        heap.chunk(heap.at(slot(node, var, CHUNK_BITS)))
    }

    /// Replaces the leaf of the variable with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn set_leaf(&mut self, heap: &mut Heap, var: u32, cells: [Word; CHUNK]) {
        let twig = if self.is_newest(var) {
            self.newest = self.own(heap, self.newest);
            self.newest
        } else {
            let slot = self.own_path_to_twig(heap, var);
            self.own_child(heap, slot)
        };
        let leaf = heap.new_chunk(cells);
        heap.set(slot(twig, var, CHUNK_BITS), leaf);
    }

    /// Hangs the newest twig in the trie, and makes that deep enough for so many variables.
    pub(super) fn grow(&mut self, heap: &mut Heap, vars: u32) {
        let last = self.end - 1;
        for _ in (root_shift(self.end)..root_shift(twig_end(vars))).step_by(CHUNK_BITS as usize) {
            if self.root != Word::UNBOUND {
                let mut children = [Word::UNBOUND; CHUNK];
                children[0] = self.root;
                self.root = heap.new_chunk(children);
            }
        }
        self.end = twig_end(vars);
        if self.newest != Word::UNBOUND {
            let slot = self.own_path_to_twig(heap, last);
            heap.set(slot, std::mem::replace(&mut self.newest, Word::UNBOUND));
        }
    }

    #[inline(always)]
    fn is_newest(&self, var: u32) -> bool {
        var + (1 << TWIG_BITS) >= self.end
    }

    /// Returns the address of the pointer to the twig.
    #[inline(always)]
    fn own_path_to_twig(&mut self, heap: &mut Heap, var: u32) -> usize {
        self.root = self.own(heap, self.root);
        let (mut node, mut shift) = (self.root, root_shift(self.end));
        while shift > TWIG_BITS {
            node = self.own_child(heap, slot(node, var, shift));
            shift -= CHUNK_BITS;
        }
        slot(node, var, TWIG_BITS)
    }

    #[inline(always)]
    fn own_child(&self, heap: &mut Heap, slot: usize) -> Word {
        let child = self.own(heap, heap.at(slot));
        heap.set(slot, child);
        child
    }

    #[inline(always)]
    fn own(&self, heap: &mut Heap, chunk: Word) -> Word {
        if chunk.address() < self.owned { heap.new_chunk(heap.chunk(chunk)) } else { chunk }
    }
}

#[inline(always)]
fn slot(chunk: Word, var: u32, shift: u32) -> usize {
    chunk.address() + (var >> shift) as usize % CHUNK
}

#[inline(always)]
fn twig_end(vars: u32) -> u32 {
    (vars | ((1 << TWIG_BITS) - 1)) + 1
}

/// How far to shift a variable's number to index the root, when the newest twig ends there.
#[inline(always)]
fn root_shift(end: u32) -> u32 {
    ((end - 1) | 1 << TWIG_BITS).ilog2() / CHUNK_BITS * CHUNK_BITS
}
