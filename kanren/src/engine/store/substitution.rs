//! The running branch's substitution.

use std::cell::Cell;

use super::export::Exporter;
use super::reify::Reifier;
use super::unify::Scratch;
use crate::engine::heap::{Atoms, CHUNK, CHUNK_BITS, Heap, Tag, Word, room};
use crate::profile::Lookout;

/// A walk longer than this shortens its chain.
const LONG_CHAIN: u32 = 32;
/// How many leaves of the trie are remembered.
const RECENT: usize = 32;
/// The bits of a variable's number that a twig, which is a chunk of leaves, tells apart.
const TWIG_BITS: u32 = 2 * CHUNK_BITS;

/// The substitution is a persistent trie from variable numbers to bindings or constraints. Other branches may share
/// any chunk below `owned`, so those are copied before they are written; the rest are updated in place.
///
/// Most bindings are of the newest variables. Their twig joins the trie only when it is full, as the tail of Clojure's
/// vectors does, so that binding one copies at most two chunks.
pub(crate) struct Store {
    pub(crate) heap: Heap,
    pub(crate) atoms: Atoms,
    root: Word,
    /// The twig that the next variable belongs in, and the first variable that does not.
    newest: Word,
    newest_end: u32,
    /// The number of variables in this branch.
    pub(crate) vars: u32,
    owned: usize,
    /// Leaves that were used lately, by the low bits of their places.
    recent: [Cell<Leaf>; RECENT],
    /// Constrained variables that were bound, with their constraints, oldest first. See [`Store::wake`].
    pub(crate) woken: Vec<(Word, Word)>,
    /// The bindings that the last [`Store::trial`] would have made.
    pub(crate) added: Vec<(Word, Word)>,
    /// Counts the times that objects on the heap may have moved.
    pub(crate) collections: u64,
    /// While watchers are being woken, the records of those that are still to be.
    pub(super) waking: Option<Vec<Word>>,
    /// Whether any branch of the query has had an agenda.
    pub(crate) has_agendas: bool,
    /// The most bytes that the query may hold.
    pub(crate) memory_limit: usize,
    /// Only a profiled query has one.
    pub(crate) lookout: Option<Box<Lookout>>,
    pub(super) exporter: Exporter,
    pub(super) reifier: Option<Box<Reifier>>,
    pub(super) scratch: Scratch,
}

/// A branch's substitution: the root, the newest twig, and the number of variables.
type Snapshot = [Word; 3];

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
            newest: Word::UNBOUND,
            newest_end: twig_end(0),
            vars: 0,
            owned: usize::MAX,
            recent: [const { Cell::new(NO_LEAF) }; RECENT],
            woken: Vec::new(),
            added: Vec::new(),
            collections: 0,
            waking: None,
            has_agendas: false,
            memory_limit: usize::MAX,
            lookout: None,
            exporter: Exporter::default(),
            reifier: None,
            scratch: Scratch::default(),
        }
    }

    /// The branch as it is now. Later bindings leave it alone.
    #[inline(always)]
    pub(crate) fn snapshot(&mut self) -> Snapshot {
        self.owned = self.heap.top();
        [self.root, self.newest, Word::count(self.vars)]
    }

    #[inline(always)]
    pub(crate) fn restore(&mut self, [root, newest, vars]: Snapshot) {
        if (root != self.root) | (newest != self.newest) {
            (self.root, self.newest) = (root, newest);
            self.recent = [const { Cell::new(NO_LEAF) }; RECENT];
        }
        self.vars = vars.payload();
        self.newest_end = twig_end(self.vars);
        self.owned = self.heap.top();
    }

    /// Begins a branch that has so many variables, and knows nothing of them.
    pub(crate) fn clear(&mut self, vars: u32) {
        self.restore([Word::UNBOUND, Word::UNBOUND, Word::count(vars)]);
    }

    /// Lets go of the branch, and of whatever is known about addresses from `floor` up, as a collection reuses them.
    pub(crate) fn forget(&mut self, floor: usize) {
        self.clear(0);
        self.collections += 1;
        self.exporter.forget(floor);
        self.reifier.iter_mut().for_each(|reifier| reifier.operands.forget());
    }

    /// Runs `suppose`, and then undoes its bindings and frees what it made.
    pub(crate) fn supposing(&mut self, suppose: impl FnOnce(&mut Store) -> bool) -> bool {
        let (owned, top, before) = (self.owned, self.heap.top(), self.snapshot());
        let result = suppose(self);
        self.restore(before);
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
        if self.vars >= self.newest_end {
            self.begin_twig();
        }
        Word::new(Tag::Var, number)
    }

    /// Hangs the newest twig in the trie, and makes that as deep as the number of variables asks.
    #[cold]
    fn begin_twig(&mut self) {
        if self.vars as usize >= Word::PAYLOADS / 2 {
            room::give_up();
        }
        let last = Word::new(Tag::Var, self.newest_end - 1);
        for _ in (root_shift(self.newest_end)..root_shift(twig_end(self.vars))).step_by(CHUNK_BITS as usize) {
            if self.root != Word::UNBOUND {
                let root = self.heap.copy_chunk(Word::UNBOUND);
                self.heap.set(root.address(), self.root);
                self.root = root;
            }
        }
        self.newest_end = twig_end(self.vars);
        if self.newest != Word::UNBOUND {
            let slot = self.own_path_to_twig(last);
            self.heap.set(slot, std::mem::replace(&mut self.newest, Word::UNBOUND));
        }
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
        let mut node = self.newest;
        if !self.is_newest(var) {
            let mut shift = root_shift(self.newest_end);
            node = self.root;
            while shift >= TWIG_BITS {
                node = self.heap.at(slot(node.address(), var, shift));
                shift -= CHUNK_BITS;
            }
        }
        self.remember(var, self.heap.at(slot(node.address(), var, CHUNK_BITS)))
    }

    #[inline(always)]
    fn is_newest(&self, var: Word) -> bool {
        var.payload() + (1 << TWIG_BITS) >= self.newest_end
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
        let twig = if self.is_newest(var) {
            self.newest = self.own(self.newest);
            self.newest
        } else {
            let slot = self.own_path_to_twig(var);
            self.own_child(slot)
        };
        let leaf = self.own_child(slot(twig.address(), var, CHUNK_BITS));
        self.remember(var, leaf)
    }

    /// Returns the address of the pointer to the twig.
    #[inline(always)]
    fn own_path_to_twig(&mut self, var: Word) -> usize {
        self.root = self.own(self.root);
        let (mut node, mut shift) = (self.root, root_shift(self.newest_end));
        while shift > TWIG_BITS {
            node = self.own_child(slot(node.address(), var, shift));
            shift -= CHUNK_BITS;
        }
        slot(node.address(), var, TWIG_BITS)
    }

    #[inline(always)]
    fn own_child(&mut self, slot: usize) -> Word {
        let child = self.own(self.heap.at(slot));
        self.heap.set(slot, child);
        child
    }

    #[inline(always)]
    fn own(&mut self, chunk: Word) -> Word {
        if chunk.address() < self.owned { self.heap.copy_chunk(chunk) } else { chunk }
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
fn twig_end(vars: u32) -> u32 {
    (vars | ((1 << TWIG_BITS) - 1)) + 1
}

/// How far to shift a variable's number to index the root, when the newest twig ends there.
#[inline(always)]
fn root_shift(newest_end: u32) -> u32 {
    ((newest_end - 1) | 1 << TWIG_BITS).ilog2() / CHUNK_BITS * CHUNK_BITS
}
