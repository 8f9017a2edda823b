//! The running branch's substitution, and unification over it.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::engine::heap::{Atoms, CHUNK, CHUNK_BITS, Heap, Tag, Word};
use crate::term::Term;

/// A walk longer than this shortens its chain.
const LONG_CHAIN: u32 = 32;
const NO_LEAF: (Word, u32) = (Word::UNBOUND, u32::MAX);

/// The substitution is a persistent trie from variable numbers to bindings or constraints. Other branches may share
/// any chunk below `owned`, so those are copied before they are written; the rest are updated in place.
pub(crate) struct Store {
    pub(crate) heap: Heap,
    pub(crate) atoms: Atoms,
    root: Word,
    /// The number of variables in this branch.
    pub(crate) vars: u32,
    /// How far to shift a variable's number to index the root. It follows from `vars`.
    shift: u32,
    owned: usize,
    /// The leaf that was used last, and which of the leaves it is. Neighbouring variables tend to be used together.
    recent: Cell<(Word, u32)>,
    /// Constrained variables that were bound, with their constraints, oldest first. See [`Store::wake`].
    pub(crate) woken: Vec<(Word, Word)>,
    /// The bindings that the last [`Store::trial`] would have made.
    pub(crate) added: Vec<(Word, Word)>,
    /// Scratch space, empty between uses.
    pub(crate) exported: Vec<Term>,
    to_unify: Vec<(Word, Word)>,
    to_search: Vec<Word>,
}

/// The branching pairs that a traversal has met. A term that shares its parts can be exponentially larger than its
/// memory, and a search that runs ahead must not get lost in one. A short traversal only counts.
#[derive(Default)]
pub(crate) struct Visited {
    count: u32,
    pairs: Option<FxHashSet<(Word, Word)>>,
}

impl Visited {
    #[inline(always)]
    pub(crate) fn again(&mut self, left: Word, right: Word) -> bool {
        self.count = self.count.saturating_add(1);
        self.count > 256 && self.recall(left, right)
    }

    #[cold]
    fn recall(&mut self, left: Word, right: Word) -> bool {
        !self.pairs.get_or_insert_default().insert((left, right))
    }
}

impl Store {
    pub(crate) fn new() -> Store {
        Store {
            heap: Heap::new(),
            atoms: Atoms::new(),
            root: Word::UNBOUND,
            vars: 0,
            shift: 0,
            owned: usize::MAX,
            recent: Cell::new(NO_LEAF),
            woken: Vec::new(),
            added: Vec::new(),
            exported: Vec::new(),
            to_unify: Vec::new(),
            to_search: Vec::new(),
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
        self.root = root;
        self.vars = vars.payload();
        self.shift = shift_for(self.vars);
        self.recent.set(NO_LEAF);
        self.owned = self.heap.top();
    }

    pub(crate) fn fresh(&mut self) -> Word {
        self.var(self.vars)
    }

    /// Brings the variable `number` into being. Numbers that are skipped stay free to be brought in later.
    #[inline(always)]
    pub(crate) fn var(&mut self, number: u32) -> Word {
        self.vars = self.vars.max(number + 1);
        if self.vars >> self.shift >= CHUNK as u32 {
            self.deepen();
        }
        Word::new(Tag::Var, number)
    }

    #[cold]
    fn deepen(&mut self) {
        assert!((self.vars as usize) < Word::PAYLOADS / 2, "a branch of the search has more than 2^28 variables");
        while self.shift < shift_for(self.vars) {
            self.shift += CHUNK_BITS;
            if self.root != Word::UNBOUND {
                let root = self.heap.copy_chunk(Word::UNBOUND);
                self.heap.set(root.address(), self.root);
                self.root = root;
            }
        }
    }

    /// The variable's binding, its record of constraints, or [`Word::UNBOUND`].
    #[inline(always)]
    pub(crate) fn cell(&self, var: Word) -> Word {
        let (mut node, leaf) = self.recent.get();
        if leaf != var.payload() >> CHUNK_BITS {
            node = self.root;
            let mut shift = self.shift;
            while shift > 0 {
                node = self.heap.at(slot(node, var, shift));
                shift -= CHUNK_BITS;
            }
            self.recent.set((node, var.payload() >> CHUNK_BITS));
        }
        self.heap.at(slot(node, var, 0))
    }

    /// Writes the variable's cell, and returns what it held.
    #[inline(always)]
    pub(crate) fn replace_cell(&mut self, var: Word, content: Word) -> Word {
        let (mut node, leaf) = self.recent.get();
        if (leaf != var.payload() >> CHUNK_BITS) | (node.address() < self.owned) {
            node = self.own_leaf(var);
        }
        let old = self.heap.at(slot(node, var, 0));
        self.heap.set(slot(node, var, 0), content);
        old
    }

    /// Copies what is shared on the path to the variable's leaf.
    fn own_leaf(&mut self, var: Word) -> Word {
        if self.root.address() < self.owned {
            self.root = self.heap.copy_chunk(self.root);
        }
        let (mut node, mut shift) = (self.root, self.shift);
        while shift > 0 {
            let address = slot(node, var, shift);
            node = self.heap.at(address);
            if node.address() < self.owned {
                node = self.heap.copy_chunk(node);
                self.heap.set(address, node);
            }
            shift -= CHUNK_BITS;
        }
        self.recent.set((node, var.payload() >> CHUNK_BITS));
        node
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

    fn walk_chain(&mut self, start: Word) -> Word {
        let (mut end, mut length) = (start, 0);
        while end.is_var() {
            let cell = self.cell(end);
            if !cell.is_term() {
                break;
            }
            (end, length) = (cell, length + 1);
        }
        if length > LONG_CHAIN {
            (1..length).fold(start, |var, _| self.replace_cell(var, end));
        }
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

    /// Whether the unbound `var` occurs in the walked `term`.
    #[inline(always)]
    pub(crate) fn occurs(&mut self, var: Word, term: Word) -> bool {
        term == var || term.tag() == Tag::Pair && self.occurs_within(var, term)
    }

    fn occurs_within(&mut self, var: Word, mut pair: Word) -> bool {
        let mut visited = Visited::default();
        loop {
            let [head, tail] = self.heap.split(pair);
            let (head, tail) = (self.walk(head), self.walk(tail));
            if head == var || tail == var {
                self.to_search.clear();
                return true;
            }
            pair = match (head.tag() == Tag::Pair, tail.tag() == Tag::Pair) {
                (true, true) if !visited.again(pair, pair) => {
                    self.to_search.push(tail);
                    head
                }
                (true, false) => head,
                (false, true) => tail,
                _ => match self.to_search.pop() {
                    Some(pair) => pair,
                    None => return false,
                },
            };
        }
    }

    /// Unifies two terms. The caller then calls [`Store::wake`].
    pub(crate) fn unify(&mut self, left: Word, right: Word) -> bool {
        self.unify_with(left, right, Store::bind)
    }

    /// Whether the terms unify, leaving in `added` the bindings that it takes, and making none.
    pub(crate) fn trial(&mut self, left: Word, right: Word) -> bool {
        self.added.clear();
        self.supposing(|store| store.assume(left, right))
    }

    /// Whether the terms are equal already.
    pub(crate) fn identical(&mut self, left: Word, right: Word) -> bool {
        self.trial(left, right) && self.added.is_empty()
    }

    /// Runs `suppose`, and then undoes its bindings and frees what it made.
    pub(crate) fn supposing(&mut self, suppose: impl FnOnce(&mut Store) -> bool) -> bool {
        let (root, owned, top) = (self.root, self.owned, self.heap.top());
        self.owned = top;
        let result = suppose(self);
        (self.root, self.owned) = (root, owned);
        self.recent.set(NO_LEAF);
        self.heap.truncate(top);
        result
    }

    /// Unifies without regard to constraints, noting the bindings in `added`.
    pub(crate) fn assume(&mut self, left: Word, right: Word) -> bool {
        self.unify_with(left, right, |store, var, term| {
            store.replace_cell(var, term);
            store.added.push((var, term));
        })
    }

    /// Heads go before tails, and the younger of two variables is bound to the older. Both show in how constraints
    /// print.
    #[inline(always)]
    fn unify_with(&mut self, mut left: Word, mut right: Word, bind: impl Fn(&mut Store, Word, Word)) -> bool {
        let mut visited = Visited::default();
        loop {
            (left, right) = (self.walk(left), self.walk(right));
            if left != right && left.is_pair() && right.is_pair() {
                let ([left_head, left_tail], [right_head, right_tail]) =
                    (self.heap.split(left), self.heap.split(right));
                if left_head == right_head {
                    (left, right) = (left_tail, right_tail);
                    continue;
                }
                if left_head.is_atom() || right_head.is_atom() || !visited.again(left, right) {
                    self.to_unify.push((left_tail, right_tail));
                    (left, right) = (left_head, right_head);
                    continue;
                }
            } else if left != right {
                let (var, term) = orient(left, right);
                if !var.is_var() || self.occurs(var, term) {
                    self.to_unify.clear();
                    return false;
                }
                bind(self, var, term);
            }
            let Some(next) = self.to_unify.pop() else { return true };
            (left, right) = next;
        }
    }
}

/// Puts first the one of two walked terms that unification would bind.
#[inline(always)]
pub(crate) fn orient(left: Word, right: Word) -> (Word, Word) {
    if left.is_var() && !(right.is_var() && right > left) { (left, right) } else { (right, left) }
}

#[inline(always)]
fn slot(chunk: Word, var: Word, shift: u32) -> usize {
    chunk.address() + (var.payload() >> shift) as usize % CHUNK
}

#[inline(always)]
fn shift_for(vars: u32) -> u32 {
    (vars | 1).ilog2() / CHUNK_BITS * CHUNK_BITS
}
