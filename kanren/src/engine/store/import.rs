//! Terms onto the heap.

use kanren_automata_core::collections::Map;

use super::Store;
use crate::engine::heap::Word;
use crate::term::{Repr, Term, Var};

/// Copies terms to the heap, keeping what they share shared. It must not outlive a collection or those terms.
#[derive(Default)]
pub(crate) struct Importer {
    ground: Map<(usize, u32), Word>,
}

/// A list that is being built from its end.
struct Importing<'a> {
    list: &'a Term,
    items: &'a [Term],
    built: Option<Word>,
}

impl Importer {
    /// How many lists it knows by their addresses.
    pub(crate) fn shared_lists(&self) -> usize {
        self.ground.len()
    }

    pub(crate) fn import(
        &mut self,
        store: &mut Store,
        mut term: &Term,
        var: &mut dyn FnMut(&mut Store, Var) -> Word,
    ) -> Word {
        let mut open: Vec<Importing> = Vec::new();
        // Variables may mean something else in the next term, so these are shared only within this one.
        let mut with_vars = Map::default();
        let mut leaf = |store: &mut Store, term: &Term| match term.0 {
            Repr::List(..) => None,
            Repr::Var(name) => Some(var(store, name)),
            _ => Some(store.atoms.intern(term)),
        };
        // Each turn imports `term`. A list is opened and its tail goes first, so that items can be put before `word`.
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
