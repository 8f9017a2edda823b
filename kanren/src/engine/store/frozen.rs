//! Terms that belong to no branch, such as the calls and answers of tabled relations.
//!
//! A frozen term is one word, and two terms that differ only in the names of their variables freeze to the same word.
//! Variables are numbered from 0 as they are met, and a pair is the number of its head and tail in a set of all pairs.
//! The collector must never see a frozen word.
//!
//! Each ground pair also has a twin on the heap, which all branches share. So it takes no copying to thaw a ground term
//! or to freeze any part of that again, and a recursion down a long list does not pay for the list at every call.

use kanren_automata_core::collections::Numbering;

use super::{Copier, Opened, Store, Tuples, copy};
use crate::engine::heap::{Tag, Word, room};

pub(crate) struct Frozen {
    /// What [`Tag::Pair`] and [`Tag::GroundPair`] refer to.
    open: Tuples,
    ground: Tuples,
    /// Their addresses ascend, since they are made in order and the collector moves them first.
    twins: Vec<Word>,
    /// The variables that the last freezer has met.
    vars: Numbering<Word>,
}

/// Freezes terms of the running branch, with one numbering of their variables.
pub(crate) struct Freezer<'a> {
    pub(crate) frozen: &'a mut Frozen,
    pub(crate) store: &'a mut Store,
}

struct Thawer<'a> {
    frozen: &'a Frozen,
    store: &'a mut Store,
    base: u32,
}

impl Frozen {
    pub(crate) fn new() -> Frozen {
        Frozen { open: Tuples::new(2), ground: Tuples::new(2), twins: Vec::new(), vars: Numbering::default() }
    }

    #[inline]
    pub(crate) fn freezer<'a>(&'a mut self, store: &'a mut Store) -> Freezer<'a> {
        self.vars.clear();
        Freezer { frozen: self, store }
    }

    /// The term in the running branch, with new variables that are numbered from `base`.
    #[inline]
    pub(crate) fn thaw(&self, store: &mut Store, term: Word, base: u32) -> Word {
        copy(&mut Thawer { frozen: self, store, base }, term)
    }

    /// A list of frozen terms, for [`Frozen::items`].
    pub(crate) fn list(&mut self, items: &[Word]) -> Word {
        items.iter().rfold(Word::NIL, |rest, &item| Word::new(Tag::Pair, self.open.insert(&[item, rest]).number))
    }

    pub(crate) fn items(&self, mut list: Word) -> impl Iterator<Item = Word> {
        std::iter::from_fn(move || {
            let &[item, rest] = list.is_pair().then(|| self.open.get(list.payload()))? else { return None };
            list = rest;
            Some(item)
        })
    }

    /// The twins from `floor` up, which must be the first roots of a collection.
    pub(crate) fn roots(&mut self, floor: usize) -> &mut [Word] {
        let first = self.twins.partition_point(|twin| twin.address() < floor);
        debug_assert!(self.twins[first..].is_sorted());
        &mut self.twins[first..]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.open.bytes() + self.ground.bytes() + size_of_val(&*self.twins)
    }

    /// The heap's word for a ground term.
    #[inline(always)]
    fn twin(&self, term: Word) -> Word {
        if term.tag() == Tag::GroundPair { self.twins[term.payload() as usize] } else { term }
    }
}

impl Freezer<'_> {
    #[inline]
    pub(crate) fn freeze(&mut self, term: Word) -> Word {
        copy(self, term)
    }

    /// Opens a walked term that is no small integer.
    fn open_other(&mut self, term: Word) -> Opened {
        Opened::Copied(match term.tag() {
            Tag::Var => Word::new(Tag::Var, self.frozen.vars.number(term) as u32),
            Tag::Atom => {
                self.store.atoms.hold(term);
                term
            }
            tag => match (tag == Tag::GroundPair).then(|| self.frozen.twins.binary_search(&term)) {
                Some(Ok(number)) => Word::new(Tag::GroundPair, number as u32),
                _ => return Opened::Pair(term, self.store.heap.split(term)),
            },
        })
    }

    /// The variables so far, by their numbers.
    pub(crate) fn vars(&self) -> &[Word] {
        self.frozen.vars.keys()
    }

    /// Likewise, on the heap.
    pub(crate) fn vars_as_list(&mut self) -> Word {
        self.store.heap.list(self.frozen.vars.keys().iter().copied(), Word::NIL)
    }
}

impl Copier for Freezer<'_> {
    #[inline(always)]
    fn open(&mut self, term: Word) -> Opened {
        let term = self.store.walk(term);
        if term.tag() == Tag::Int { Opened::Copied(term) } else { self.open_other(term) }
    }

    fn pair(&mut self, head: Word, tail: Word) -> Word {
        if !(head.is_ground() && tail.is_ground()) {
            return Word::new(Tag::Pair, self.frozen.open.insert(&[head, tail]).number);
        }
        let pair = self.frozen.ground.insert(&[head, tail]);
        if pair.is_new {
            let twin = self.store.heap.pair(self.frozen.twin(head), self.frozen.twin(tail));
            room::push(&mut self.frozen.twins, twin);
        }
        Word::new(Tag::GroundPair, pair.number)
    }
}

impl Copier for Thawer<'_> {
    #[inline(always)]
    fn open(&mut self, term: Word) -> Opened {
        match term.tag() {
            Tag::Var => Opened::Copied(self.store.var(self.base + term.payload())),
            Tag::Pair => Opened::Pair(term, self.frozen.open.get(term.payload()).try_into().expect("two parts")),
            _ => Opened::Copied(self.frozen.twin(term)),
        }
    }

    fn pair(&mut self, head: Word, tail: Word) -> Word {
        self.store.heap.pair(head, tail)
    }
}
