//! The rows of `Facts`. They have a heap and atoms of their own, which every engine can read.

use kanren_automata_core::collections::Numbering;

use super::index::{Index, Key, Node, Place, Rows, Shape, Unready};
use crate::engine::heap::{Heap, Tag, Word, room};
use crate::engine::store::{Copier, Importer, Opened, Store, copy};
use crate::term::Term;

pub(crate) struct FactRows {
    heap: Heap,
    /// Each with its hash.
    atoms: Vec<(Term, u32)>,
    /// The variables of each are numbered from 0.
    rows: Vec<Word>,
    index: Index,
    /// Whether there was no room for the rows.
    is_lost: bool,
}

/// Copies parts of one row into a branch.
struct RowCopier<'a> {
    facts: &'a FactRows,
    store: &'a mut Store,
    /// The branch's number for the row's first variable.
    base: u32,
}

impl FactRows {
    pub(crate) fn new(terms: &mut dyn Iterator<Item = Term>) -> FactRows {
        let read = || {
            // The importer knows shared lists by their addresses, so those must stay alive.
            let (mut store, mut importer, mut sharing) = (Store::new(), Importer::default(), Vec::new());
            let mut rows = Vec::new();
            for term in terms {
                let (mut vars, known) = (Numbering::default(), importer.shared_lists());
                let row =
                    importer.import(&mut store, &term, &mut |_, var| Word::new(Tag::Var, vars.number(var) as u32));
                room::push(&mut rows, row);
                if rows.len() == Word::PAYLOADS {
                    room::give_up();
                }
                if importer.shared_lists() > known {
                    room::push(&mut sharing, term);
                }
            }
            (store, rows)
        };
        let read = room::guarded(read);
        let is_lost = read.is_err();
        let (store, rows) = read.unwrap_or_else(|_| (Store::new(), Vec::new()));
        FactRows { heap: store.heap, atoms: store.atoms.into_terms(), rows, index: Index::new(1), is_lost }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// See [`Index::candidates`].
    pub(crate) fn candidates(&self, store: &mut Store, term: Word, from: u32) -> Result<Word, Unready> {
        if self.is_lost {
            room::give_up();
        }
        let candidates = self.index.candidates(self, store, &|_| term, from)?;
        // Each row may be a cache miss, and here the processor can wait for them all at once.
        for number in store.heap.items(candidates) {
            let row = self.rows[number.payload() as usize];
            if row.is_pair() {
                std::hint::black_box(self.heap.at(row.address()));
            }
        }
        Ok(candidates)
    }

    /// Unifies a row with a term, and checks the constraints that this wakes. It copies only what it must.
    pub(crate) fn unify(&self, store: &mut Store, row: u32, mut term: Word) -> bool {
        let (mut row, mut copier) = (self.rows[row as usize], RowCopier { facts: self, base: store.vars, store });
        loop {
            term = copier.store.walk(term);
            if !(term.is_pair() && row.is_pair()) {
                let rest = if row == Word::NIL { row } else { copy(&mut copier, row) };
                return if rest == term { store.wake() } else { store.equate(rest, term) };
            }
            let ([field, fields], [item, items]) = (self.heap.split(row), copier.store.heap.split(term));
            let field = copy(&mut copier, field);
            if !(if field.is_atom() { copier.store.unify_atom(item, field) } else { copier.store.unify(field, item) }) {
                store.woken.clear();
                return false;
            }
            (row, term) = (fields, items);
        }
    }

    #[inline(always)]
    fn node(&self, term: Word) -> Node {
        match term.tag() {
            Tag::Var => Node::Var,
            Tag::Int => Node::Atom(term.bits()),
            Tag::Atom => Node::Atom(self.atoms[term.payload() as usize].1),
            _ => Node::Pair(self.heap.split(term)),
        }
    }
}

impl Rows for FactRows {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn shape(&self, _: &Store, row: usize, place: &Place) -> Shape {
        let mut term = self.rows[row];
        for &side in &place.path {
            term = match self.node(term) {
                Node::Var => return Shape::Anything,
                Node::Atom(_) => return Shape::Nothing,
                Node::Pair(parts) => parts[side],
            };
        }
        let keyless = if term.is_var() { Shape::Anything } else { Shape::OpenPair };
        Key::of(term, Key::LONGEST, |part| self.node(part)).map_or(keyless, Shape::Key)
    }
}

impl Copier for RowCopier<'_> {
    #[inline(always)]
    fn open(&mut self, term: Word) -> Opened {
        Opened::Copied(match term.tag() {
            Tag::Int => term,
            Tag::Atom => self.store.atoms.intern(&self.facts.atoms[term.payload() as usize].0),
            Tag::Var => self.store.var(self.base + term.payload()),
            _ => return Opened::Pair(term, self.facts.heap.split(term)),
        })
    }

    fn pair(&mut self, head: Word, tail: Word) -> Word {
        self.store.heap.pair(head, tail)
    }
}
