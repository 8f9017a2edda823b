//! Terms onto the heap and off it.

use rustc_hash::FxHashMap;

use super::Store;
use crate::engine::heap::{Tag, Word};
use crate::term::{Repr, Term, Var};

/// The most room for exported items that is kept for the next term.
const KEPT_ITEMS: usize = 1 << 12;

/// Copies terms to the heap, keeping what they share shared. It must not outlive a collection or those terms.
#[derive(Default)]
pub(crate) struct Importer {
    ground: FxHashMap<(usize, u32), Word>,
}

/// A list that is being built from its end.
struct Importing<'a> {
    list: &'a Term,
    items: &'a [Term],
    built: Option<Word>,
}

impl Importer {
    pub(crate) fn import(
        &mut self,
        store: &mut Store,
        mut term: &Term,
        mut var: impl FnMut(&mut Store, Var) -> Word,
    ) -> Word {
        let mut open: Vec<Importing> = Vec::new();
        // Variables may mean something else in the next term, so these are shared only within this one.
        let mut with_vars = FxHashMap::default();
        let mut leaf = |store: &mut Store, term: &Term| match term.0 {
            Repr::List(..) => None,
            Repr::Var(name) => Some(var(store, name)),
            _ => Some(store.atoms.intern(term)),
        };
        'descend: loop {
            let known = |identity| self.ground.get(&identity).or_else(|| with_vars.get(&identity)).copied();
            let Some(mut word) = leaf(store, term).or_else(|| term.shared_identity().and_then(known)) else {
                let (items, tail) = term.run().expect("all else is a leaf");
                open.push(Importing { list: term, items, built: None });
                term = tail;
                continue;
            };
            while let Some(importing) = open.last_mut() {
                word = importing.built.map_or(word, |tail| store.heap.pair(word, tail));
                while let [rest @ .., item] = importing.items {
                    importing.items = rest;
                    let Some(head) = leaf(store, item) else {
                        (importing.built, term) = (Some(word), item);
                        continue 'descend;
                    };
                    word = store.heap.pair(head, word);
                }
                if let Some(identity) = importing.list.shared_identity() {
                    if word.is_ground() { &mut self.ground } else { &mut with_vars }.insert(identity, word);
                }
                open.pop();
            }
            return word;
        }
    }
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
        let mut items = std::mem::take(&mut self.exported);
        let mut open: Vec<(usize, Word)> = Vec::new();
        loop {
            while rest.is_pair() {
                let [head, tail] = self.heap.split(rest);
                let head = self.walk(head);
                rest = self.walk(tail);
                if head.is_pair() {
                    open.push((items.len(), rest));
                    rest = head;
                } else if head.tag() == Tag::Int {
                    items.push(head.signed().into());
                } else {
                    items.push(leaf(self, head));
                }
            }
            let tail = leaf(self, rest);
            let Some((start, outer)) = open.pop() else {
                let mut outermost = Vec::with_capacity(items.len());
                outermost.append(&mut items);
                self.exported = if items.capacity() <= KEPT_ITEMS { items } else { Vec::new() };
                return Term::list(outermost, tail);
            };
            let list = Term::list(items.split_off(start), tail);
            items.push(list);
            rest = outer;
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
