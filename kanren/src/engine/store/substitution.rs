//! The running branch's substitution.

use std::cell::Cell;

use super::export::Exporter;
use super::unify::Scratch;
use crate::engine::heap::{Atoms, CHUNK, CHUNK_BITS, Heap, Tag, Word, room};

/// A walk longer than this shortens its chain.
const LONG_CHAIN: u32 = 32;
/// How many leaves of the trie are remembered.
const RECENT: usize = 32;

/// The substitution is a persistent trie from variable numbers to bindings or constraints. Other branches may share
/// any chunk below `owned`, so those are copied before they are written; the rest are updated in place.
pub(crate) struct Store {
    pub(crate) heap: Heap,
    pub(crate) atoms: Atoms,
    root: Word,
    /// The number of variables in this branch.
    pub(crate) vars: u32,
    /// How far to shift a variable's number to index the root, and how many variables fit. They follow from `vars`.
    shift: u32,
    capacity: u32,
    owned: usize,
    /// Leaves of this trie that were used lately, by the low bits of their places.
    recent: [Cell<Leaf>; RECENT],
    /// Constrained variables that were bound, with their constraints, oldest first. See [`Store::wake`].
    pub(crate) woken: Vec<(Word, Word)>,
    /// The bindings that the last [`Store::trial`] would have made.
    pub(crate) added: Vec<(Word, Word)>,
    pub(crate) exporter: Exporter,
    pub(super) scratch: Scratch,
}

#[derive(Clone, Copy)]
struct Leaf {
    /// Which of the leaves it is.
    place: u32,
    address: u32,
}

const NO_LEAF: Leaf = Leaf { place: u32::MAX, address: u32::MAX };

impl Store {
    pub(crate) fn new() -> Store {
        Store {
            heap: Heap::new(),
            atoms: Atoms::new(),
            root: Word::UNBOUND,
            vars: 0,
            shift: 0,
            capacity: CHUNK as u32,
            owned: usize::MAX,
            recent: [const { Cell::new(NO_LEAF) }; RECENT],
            woken: Vec::new(),
            added: Vec::new(),
            exporter: Exporter::default(),
            scratch: Scratch::default(),
        }
    }

    /// The branch as it is now. Later bindings leave it alone.
    #[inline(always)]
    pub(crate) fn snapshot(&mut self) -> [Word; 2] {
        self.owned = self.heap.top();
        [self.root, Word::count(self.vars)]
    }

    #[inline(always)]
    pub(crate) fn restore(&mut self, [root, vars]: [Word; 2]) {
        self.set_root(root);
        self.vars = vars.payload();
        self.shift = shift_for(self.vars);
        self.capacity = (CHUNK as u32) << self.shift;
        self.owned = self.heap.top();
    }

    #[inline(always)]
    fn set_root(&mut self, root: Word) {
        if root != self.root {
            self.root = root;
            self.recent = [const { Cell::new(NO_LEAF) }; RECENT];
        }
    }

    /// Lets go of the branch, and of whatever is known about addresses from `floor` up, as a collection reuses them.
    pub(crate) fn forget(&mut self, floor: usize) {
        self.set_root(Word::UNBOUND);
        self.exporter.forget(floor);
    }

    /// Runs `suppose`, and then undoes its bindings and frees what it made.
    pub(crate) fn supposing(&mut self, suppose: impl FnOnce(&mut Store) -> bool) -> bool {
        let (root, owned, top) = (self.root, self.owned, self.heap.top());
        self.owned = top;
        let result = suppose(self);
        self.set_root(root);
        self.owned = owned;
        self.heap.truncate(top);
        result
    }

    pub(crate) fn fresh(&mut self) -> Word {
        self.var(self.vars)
    }

    /// Brings the variable `number` into being. Numbers that are skipped stay free to be brought in later.
    #[inline(always)]
    pub(crate) fn var(&mut self, number: u32) -> Word {
        self.vars = self.vars.max(number + 1);
        if self.vars >= self.capacity {
            self.deepen();
        }
        Word::new(Tag::Var, number)
    }

    #[cold]
    fn deepen(&mut self) {
        if self.vars as usize >= Word::PAYLOADS / 2 {
            room::give_up();
        }
        while self.shift < shift_for(self.vars) {
            self.shift += CHUNK_BITS;
            if self.root != Word::UNBOUND {
                let root = self.heap.copy_chunk(Word::UNBOUND);
                self.heap.set(root.address(), self.root);
                self.root = root;
            }
        }
        self.capacity = ((CHUNK as u32) << self.shift).min(Word::PAYLOADS as u32 / 2);
    }

    /// The variable's binding, its record of constraints, or [`Word::UNBOUND`].
    #[inline(always)]
    pub(crate) fn cell(&self, var: Word) -> Word {
        let Leaf { place, mut address } = self.recent[leaf_of(var) as usize % RECENT].get();
        if place != leaf_of(var) {
            address = self.find_leaf(var);
        }
        self.heap.at(slot(address as usize, var, 0))
    }

    #[inline(never)]
    fn find_leaf(&self, var: Word) -> u32 {
        let (mut node, mut shift) = (self.root, self.shift);
        while shift > 0 {
            node = self.heap.at(slot(node.address(), var, shift));
            shift -= CHUNK_BITS;
        }
        self.remember(var, node)
    }

    #[inline(always)]
    fn remember(&self, var: Word, leaf: Word) -> u32 {
        let (place, address) = (leaf_of(var), leaf.address() as u32);
        self.recent[place as usize % RECENT].set(Leaf { place, address });
        address
    }

    /// Writes the variable's cell, and returns what it held.
    #[inline(always)]
    pub(crate) fn replace_cell(&mut self, var: Word, content: Word) -> Word {
        let Leaf { place, mut address } = self.recent[leaf_of(var) as usize % RECENT].get();
        if place != leaf_of(var) || (address as usize) < self.owned {
            address = self.own_leaf(var);
        }
        let old = self.heap.at(slot(address as usize, var, 0));
        self.heap.set(slot(address as usize, var, 0), content);
        old
    }

    /// Copies what is shared on the path to the variable's leaf.
    #[inline(never)]
    fn own_leaf(&mut self, var: Word) -> u32 {
        if self.root.address() < self.owned {
            self.root = self.heap.copy_chunk(self.root);
        }
        let (mut node, mut shift) = (self.root, self.shift);
        while shift > 0 {
            let address = slot(node.address(), var, shift);
            node = self.heap.at(address);
            if node.address() < self.owned {
                node = self.heap.copy_chunk(node);
                self.heap.set(address, node);
            }
            shift -= CHUNK_BITS;
        }
        self.remember(var, node)
    }

    /// Follows bindings to an unbound variable or a term that is no variable.
    #[inline(always)]
    pub(crate) fn walk(&mut self, term: Word) -> Word {
        if !term.is_var() {
            return term;
        }
        let cell = self.cell(term);
        if cell.is_var() {
            return self.walk_chain(cell);
        }
        if cell.is_term() { cell } else { term }
    }

    #[inline(never)]
    fn walk_chain(&mut self, start: Word) -> Word {
        let mut var = start;
        for _ in 0..LONG_CHAIN {
            let cell = self.cell(var);
            if !cell.is_var() {
                return if cell.is_term() { cell } else { var };
            }
            var = cell;
        }
        self.shorten_chain(start)
    }

    #[cold]
    fn shorten_chain(&mut self, start: Word) -> Word {
        let next = |&word: &Word| Some(word).filter(|word| word.is_var()).map(|var| self.cell(var));
        let links = std::iter::successors(Some(start), next).take_while(|word| word.is_term());
        let (length, end) = links.enumerate().last().expect("a chain has its start");
        (1..length).fold(start, |var, _| self.replace_cell(var, end));
        end
    }

    /// Binds an unbound variable to a term in which it does not occur.
    #[inline(always)]
    pub(crate) fn bind(&mut self, var: Word, term: Word) {
        let constraints = self.replace_cell(var, term);
        if constraints != Word::UNBOUND {
            self.woken.push((var, constraints));
        }
    }
}

#[inline(always)]
fn leaf_of(var: Word) -> u32 {
    var.payload() >> CHUNK_BITS
}

#[inline(always)]
fn slot(chunk: usize, var: Word, shift: u32) -> usize {
    chunk + (var.payload() >> shift) as usize % CHUNK
}

#[inline(always)]
fn shift_for(vars: u32) -> u32 {
    (vars | 1).ilog2() / CHUNK_BITS * CHUNK_BITS
}
