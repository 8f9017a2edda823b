//! The Rust values that words refer to: symbols, strings, large integers, and values that only a higher floor can read.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::word::{Tag, Word};
use crate::term::{Repr, Term, Type};

/// An entry is pinned for the engine's life if compiled code refers to it. Otherwise it is loose, and a full
/// collection or the end of the query frees it.
pub(crate) struct Atoms {
    entries: Vec<Entry>,
    /// Equal terms share an entry, so that atoms are equal exactly when their words are.
    interned: FxHashMap<Term, Word>,
    sets: FxHashMap<Key, Arc<AtomSet>>,
    loose: Vec<Word>,
    vacant: Vec<Word>,
    /// Whether atoms that are made or looked up now get pinned.
    pub(crate) pinning: bool,
}

struct Entry {
    value: Value,
    pinned: bool,
    reached: bool,
}

pub(crate) enum Value {
    Vacant,
    Term(Term),
    Shared(Shared),
    Owned(Box<dyn Any + Send>),
}

pub(crate) type Shared = Arc<dyn Any + Send + Sync>;

/// An identity under which an engine caches what it derives from a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn new() -> Key {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Key(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A sequence of pinned atoms, such as an alphabet.
pub(crate) struct AtomSet {
    pub(crate) words: Vec<Word>,
    pub(crate) positions: FxHashMap<Word, usize>,
}

impl Atoms {
    pub(crate) fn new() -> Atoms {
        let fixed = [Term::NIL, false.into(), true.into()];
        Atoms {
            entries: fixed.map(|term| Entry { value: Value::Term(term), pinned: true, reached: false }).into(),
            interned: FxHashMap::default(),
            sets: FxHashMap::default(),
            loose: Vec::new(),
            vacant: Vec::new(),
            pinning: false,
        }
    }

    #[inline]
    pub(crate) fn intern(&mut self, atom: &Term) -> Word {
        match atom.0 {
            Repr::Nil => Word::NIL,
            Repr::Bool(value) => value.into(),
            Repr::Int(value) => Word::small_int(value).unwrap_or_else(|| self.look_up(atom)),
            _ => self.look_up(atom),
        }
    }

    fn look_up(&mut self, atom: &Term) -> Word {
        if let Some(&word) = self.interned.get(atom) {
            self.entries[word.payload() as usize].pinned |= self.pinning;
            return word;
        }
        let word = self.add(Value::Term(atom.clone()));
        self.interned.insert(atom.clone(), word);
        word
    }

    /// The set of the given atoms, which are asked for only once for each key.
    pub(crate) fn set(&mut self, key: Key, atoms: impl FnOnce() -> Vec<Term>) -> Arc<AtomSet> {
        if !self.sets.contains_key(&key) {
            self.pinning = true;
            let words: Vec<Word> = atoms().iter().map(|atom| self.intern(atom)).collect();
            self.pinning = false;
            let positions = words.iter().enumerate().map(|(position, &word)| (word, position)).collect();
            self.sets.insert(key, Arc::new(AtomSet { words, positions }));
        }
        self.sets[&key].clone()
    }

    pub(crate) fn add(&mut self, value: Value) -> Word {
        let entry = Entry { value, pinned: self.pinning, reached: false };
        let word = if let Some(word) = self.vacant.pop() {
            self.entries[word.payload() as usize] = entry;
            word
        } else {
            assert!(self.entries.len() < Word::PAYLOADS, "a query holds more than 2^29 atoms");
            self.entries.push(entry);
            Word::new(Tag::Atom, self.entries.len() as u32 - 1)
        };
        self.loose.push(word);
        word
    }

    #[inline]
    pub(crate) fn value(&self, atom: Word) -> &Value {
        &self.entries[atom.payload() as usize].value
    }

    pub(crate) fn replace(&mut self, atom: Word, value: Value) -> Value {
        std::mem::replace(&mut self.entries[atom.payload() as usize].value, value)
    }

    #[inline]
    pub(crate) fn term(&self, atom: Word) -> Term {
        if atom.tag() == Tag::Int {
            return atom.signed().into();
        }
        let Value::Term(term) = self.value(atom) else { unreachable!("terms hold only terms") };
        term.clone()
    }

    /// The type of a term that is no variable.
    #[inline]
    pub(crate) fn type_of(&self, word: Word) -> Option<Type> {
        match word.tag() {
            Tag::Int => Some(Type::Number),
            Tag::Atom => match self.value(word) {
                Value::Term(Term(Repr::Int(_))) => Some(Type::Number),
                Value::Term(Term(Repr::String(_))) => Some(Type::String),
                Value::Term(Term(Repr::Symbol(_))) => Some(Type::Symbol),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn mark(&mut self, word: Word) {
        if word.tag() == Tag::Atom {
            self.entries[word.payload() as usize].reached = true;
        }
    }

    /// Frees the loose entries that were not marked since the last sweep.
    pub(crate) fn sweep(&mut self) {
        self.loose.retain(|&word| {
            let entry = &mut self.entries[word.payload() as usize];
            if entry.pinned || std::mem::take(&mut entry.reached) {
                return !entry.pinned;
            }
            if let Value::Term(term) = std::mem::replace(&mut entry.value, Value::Vacant) {
                self.interned.remove(&term);
            }
            self.vacant.push(word);
            false
        });
    }

    pub(crate) fn loose(&self) -> usize {
        self.loose.len()
    }

    /// The size of the tables.
    pub(crate) fn weight(&self) -> usize {
        self.entries.len() + self.sets.len()
    }
}
