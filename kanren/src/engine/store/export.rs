//! Terms off the heap.
//!
//! What the heap shares, answers share too, within one answer and between several. A small table notes the lists that
//! were exported lately, and keeps the term of one that turns up a second time. So a list that is used once costs no
//! memory, and one that is used often is built only twice.

use super::Store;
use crate::engine::heap::{Tag, Word, room};
use crate::term::{Term, Var};

/// The most room for items that is kept for the next term.
const KEPT_ITEMS: usize = 1 << 12;
const NOTE_BITS: u32 = 10;
/// The scope of a note on a list that has no variable in it, bound or not, and so means the same in every branch.
const EVERY_EXPORT: u64 = u64::MAX;

#[derive(Default)]
pub(crate) struct Exporter {
    notes: Vec<Note>,
    /// The places of the notes that are in use.
    used: Vec<u16>,
    /// Counts the exports.
    serial: u64,
    /// The items of the open lists.
    items: Vec<Term>,
    open: Vec<Open>,
}

#[derive(Clone)]
struct Note {
    list: Word,
    /// It holds up to the export of this serial number.
    scope: u64,
    /// `()` until the list has been exported twice.
    term: Term,
}

const NO_NOTE: Note = Note { list: Word::NIL, scope: 0, term: Term::NIL };

/// A list whose items are being gathered.
struct Open {
    list: Word,
    /// Where its items begin.
    start: usize,
    /// What follows it in the outer list, if it is a head there and not the tail.
    after: Option<Word>,
    /// How many variables had been met before it.
    vars_met: usize,
}

impl Store {
    /// The term with every binding applied. `var` names the unbound variables, from left to right.
    pub(crate) fn export(&mut self, word: Word, mut var: impl FnMut(Word) -> Var) -> Term {
        let mut leaf =
            |store: &Store, word: Word| if word.is_var() { var(word).into() } else { store.atoms.term(word) };
        let mut rest = self.walk(word);
        if !rest.is_pair() {
            return leaf(self, rest);
        }
        self.exporter.begin();
        let mut vars_met = 0;
        // Where `rest` stands: at the start of a term, with what follows that, or within the innermost open list.
        let mut starting = Some(None);
        loop {
            let (mut term, mut after) = if !rest.is_pair() {
                (leaf(self, rest), None)
            } else {
                let [head, tail] = self.heap.split(rest);
                let note = self.exporter.note(rest);
                if let Some(Note { term, scope, .. }) = note.filter(|note| !note.term.is_nil()).cloned() {
                    vars_met += usize::from(scope != EVERY_EXPORT);
                    self.exporter.note_tail(tail, scope, &term);
                    (term, starting.take().flatten())
                } else {
                    if let Some(after) = starting.take().or(note.map(|_| None)) {
                        let open = Open { list: rest, start: self.exporter.items.len(), after, vars_met };
                        room::push(&mut self.exporter.open, open);
                    }
                    vars_met += usize::from(head.is_var() | tail.is_var());
                    let head = self.walk(head);
                    rest = self.walk(tail);
                    if head.is_pair() {
                        (starting, rest) = (Some(Some(rest)), head);
                    } else {
                        let item = if head.tag() == Tag::Int { head.signed().into() } else { leaf(self, head) };
                        room::push(&mut self.exporter.items, item);
                    }
                    continue;
                }
            };
            rest = loop {
                if let Some(after) = after {
                    room::push(&mut self.exporter.items, term);
                    break after;
                }
                let Some(open) = self.exporter.open.pop() else { return self.exporter.end(term) };
                term = self.exporter.close(&open, self.heap.split(open.list)[1], term, vars_met);
                after = open.after;
            };
        }
    }

    /// The unbound variables in a term, from left to right, with repeats.
    pub(crate) fn vars_in(&mut self, term: Word) -> Vec<Word> {
        let (mut vars, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let term = self.walk(term);
            if term.is_var() {
                vars.push(term);
            } else if !term.is_ground() {
                pending.extend(self.heap.split(term).into_iter().rev());
            }
        }
        vars
    }
}

impl Exporter {
    fn begin(&mut self) {
        self.serial += 1;
        if self.notes.is_empty() {
            self.notes.resize(1 << NOTE_BITS, NO_NOTE);
        }
    }

    fn end(&mut self, term: Term) -> Term {
        self.items.shrink_to(KEPT_ITEMS);
        self.open.shrink_to(KEPT_ITEMS);
        term
    }

    /// Builds an open list, given its first pair's tail and the term that ends it.
    fn close(&mut self, open: &Open, second: Word, end: Term, vars_met: usize) -> Term {
        let mut items = Vec::new();
        items.try_reserve_exact(self.items.len() - open.start).unwrap_or_else(|_| room::give_up());
        items.extend(self.items.drain(open.start..));
        let term = Term::list(items, end);
        let scope = if vars_met == open.vars_met { EVERY_EXPORT } else { self.serial };
        let kept = if self.note(open.list).is_some() { term.clone() } else { Term::NIL };
        self.note_tail(second, scope, &kept);
        self.write(Note { list: open.list, scope, term: kept });
        term
    }

    /// Successive answers often walk down one list, so what is known of a list is noted of its tail too.
    #[inline]
    fn note_tail(&mut self, tail: Word, scope: u64, list: &Term) {
        if scope == EVERY_EXPORT && tail.is_pair() && self.note(tail).is_none_or(|note| note.term.is_nil()) {
            self.write(Note { list: tail, scope, term: list.split().map_or(Term::NIL, |(_, tail)| tail) });
        }
    }

    #[inline(always)]
    fn note(&self, list: Word) -> Option<&Note> {
        Some(&self.notes[place(list)]).filter(|note| note.list == list && note.scope >= self.serial)
    }

    #[inline]
    fn write(&mut self, note: Note) {
        let place = place(note.list);
        if std::mem::replace(&mut self.notes[place], note).list == Word::NIL {
            self.used.push(place as u16);
        }
    }

    /// Drops the notes on lists from `floor` up.
    pub(super) fn forget(&mut self, floor: usize) {
        self.used.retain(|&place| {
            let note = &mut self.notes[usize::from(place)];
            let stays = note.list.address() < floor;
            if !stays {
                *note = NO_NOTE;
            }
            stays
        });
    }
}

#[inline(always)]
fn place(list: Word) -> usize {
    (list.payload().wrapping_mul(0x9E37_79B1) >> (u32::BITS - NOTE_BITS)) as usize
}
