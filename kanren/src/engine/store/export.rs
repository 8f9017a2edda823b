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
    pub(crate) fn export(&mut self, word: Word, var: &mut dyn FnMut(Word) -> Var) -> Term {
        let mut rest = self.walk(word);
        if !rest.is_pair() {
            return self.export_leaf(rest, var);
        }
        self.exporter.begin();
        // The outer loop goes down into `rest`, which is always a pair there. The inner one goes up with a finished
        // `term`, and closes lists until one has more items. `after` is what follows either in the innermost open list,
        // or `None` if it is that list's tail. `vars_met` grows whenever a part depends on the branch's bindings.
        let (mut after, mut vars_met) = (None, 0);
        'list: loop {
            let mut term = if let Some((term, scope)) = self.exporter.known(rest) {
                vars_met += usize::from(scope != EVERY_EXPORT);
                self.exporter.note_tail(self.heap.split(rest)[1], scope, &term);
                term
            } else {
                let open = Open { list: rest, start: self.exporter.items.len(), after: after.take(), vars_met };
                room::push(&mut self.exporter.open, open);
                rest = self.export_items(rest, &mut after, &mut vars_met, var);
                if rest.is_pair() {
                    continue;
                }
                self.export_leaf(rest, var)
            };
            loop {
                if let Some(tail) = after.take() {
                    room::push(&mut self.exporter.items, term);
                    rest = tail;
                    if rest.is_pair() && self.exporter.note(rest).is_none() {
                        rest = self.export_items(rest, &mut after, &mut vars_met, var);
                    }
                    if rest.is_pair() {
                        continue 'list;
                    }
                    term = self.export_leaf(rest, var);
                }
                let Some(open) = self.exporter.open.pop() else { return self.exporter.end(term) };
                term = self.exporter.close(&open, self.heap.split(open.list)[1], term, vars_met);
                after = open.after;
            }
        }
    }

    /// Gathers items from the pair on. It returns a head that is a list, with what follows that in `after`; or a tail
    /// that has a note; or the end of the list.
    #[inline(always)]
    fn export_items(
        &mut self,
        mut pair: Word,
        after: &mut Option<Word>,
        vars_met: &mut usize,
        var: &mut dyn FnMut(Word) -> Var,
    ) -> Word {
        loop {
            pair = self.export_integers(pair);
            let [head, tail] = self.heap.split(pair);
            *vars_met += usize::from(head.is_var() | tail.is_var());
            let (head, tail) = (self.walk(head), self.walk(tail));
            if head.is_pair() {
                *after = Some(tail);
                return head;
            }
            let item = self.export_leaf(head, var);
            room::push(&mut self.exporter.items, item);
            if !tail.is_pair() || self.exporter.note(tail).is_some() {
                return tail;
            }
            pair = tail;
        }
    }

    /// The common case of [`Store::export_items`], as in a numeral: integers that are followed by another pair. They
    /// are counted first, so that each is written straight to its place.
    #[inline(always)]
    fn export_integers(&mut self, mut pair: Word) -> Word {
        let (mut count, mut end) = (0, pair);
        while let [head, tail] = self.heap.split(end)
            && head.tag() == Tag::Int
            && tail.is_pair()
            && self.exporter.note(tail).is_none()
        {
            (count, end) = (count + 1, tail);
        }
        if count > 0 {
            self.exporter.items.try_reserve(count).unwrap_or_else(|_| room::give_up());
            self.exporter.items.extend((0..count).map(|_| {
                let head;
                [head, pair] = self.heap.split(pair);
                Term::from(head.signed())
            }));
        }
        end
    }

    #[inline(always)]
    fn export_leaf(&self, word: Word, var: &mut dyn FnMut(Word) -> Var) -> Term {
        if word.is_var() { var(word).into() } else { self.atoms.term(word) }
    }

    /// The unbound variables in a term, from left to right, with repeats.
    pub(crate) fn vars_in(&mut self, term: Word) -> Vec<Word> {
        let (mut vars, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let term = self.walk(term);
            if term.is_var() {
                vars.push(term);
            } else if !term.is_ground() {
                let [head, tail] = self.heap.split(term);
                pending.extend_from_slice(&[tail, head]);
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
        let term = Term::pop_list(&mut self.items, open.start, end).unwrap_or_else(|_| room::give_up());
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

    /// The list's term and the scope of that, if it is kept.
    #[inline(always)]
    fn known(&self, list: Word) -> Option<(Term, u64)> {
        self.note(list).filter(|note| !note.term.is_nil()).map(|note| (note.term.clone(), note.scope))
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
