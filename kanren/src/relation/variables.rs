//! Terms as partly known lists, whose variables are numbered as cells and tails.

use kanren_automata::partial::{CellId, Element, List, TailId, Unknown};
use kanren_automata_core::collections::{CollectVec, Map, sort_by_key};

use crate::engine::extend::{Branch, Word};

/// The variables of the terms that have been read. Cells and tails are each numbered in order of discovery.
#[derive(Default)]
pub(super) struct Variables {
    unknowns: Map<Word, Unknown>,
    cells: u32,
    tails: u32,
    /// The elements that have been read.
    pub(super) length: usize,
    /// Whether a term with a new variable is refused.
    pub(super) is_sealed: bool,
}

impl Variables {
    /// Returns `None` if the term can never be a list of atoms, or `letter` refuses one of them.
    pub(super) fn list<T>(
        &mut self,
        branch: &mut Branch,
        term: Word,
        mut letter: impl FnMut(&Branch, Word) -> Option<T>,
    ) -> Option<List<T>> {
        let (mut elements, mut rest) = (Vec::new(), branch.walk(term));
        while rest.is_pair() {
            let head;
            [head, rest] = branch.split(rest);
            elements.push(if head.is_atom() {
                Element::Known(letter(branch, head)?)
            } else {
                Element::Cell(self.cell(head)?)
            });
        }
        self.length += elements.len();
        let tail = if rest == Word::NIL { None } else { Some(self.tail(branch, rest)?) };
        Some(List { elements, tail })
    }

    /// Returns `None` unless the walked term is a variable, and no tail.
    pub(super) fn cell(&mut self, term: Word) -> Option<CellId> {
        let Unknown::Cell(cell) = self.note(term, Unknown::Cell(CellId(self.cells)))? else { return None };
        self.cells = self.cells.max(cell.0 + 1);
        Some(cell)
    }

    /// Returns `None` unless the walked term is a variable that may be a list, and no cell.
    fn tail(&mut self, branch: &Branch, term: Word) -> Option<TailId> {
        if !term.is_var() || branch.type_of(term).is_some() {
            return None;
        }
        let Unknown::Tail(tail) = self.note(term, Unknown::Tail(TailId(self.tails)))? else { return None };
        self.tails = self.tails.max(tail.0 + 1);
        Some(tail)
    }

    /// What a variable is, which is `new` if it has not been met.
    fn note(&mut self, term: Word, new: Unknown) -> Option<Unknown> {
        if self.is_sealed || !term.is_var() {
            self.get(term)
        } else {
            Some(*self.unknowns.get_or_insert_with(term, || new))
        }
    }

    pub(super) fn get(&self, var: Word) -> Option<Unknown> {
        self.unknowns.get(&var).copied()
    }

    /// In order of discovery.
    pub(super) fn found(&self) -> &[Word] {
        self.unknowns.keys()
    }

    pub(super) fn has_tail(&self) -> bool {
        self.tails > 0
    }

    /// From the oldest.
    pub(super) fn by_age(&self) -> Vec<(Word, Unknown)> {
        let mut all = self.unknowns.iter().map(|(&var, &unknown)| (var, unknown)).collect_vec();
        sort_by_key(&mut all, |&(var, _)| var);
        all
    }
}
