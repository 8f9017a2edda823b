//! The Rust values that words refer to: symbols, strings, large integers, and values that only a higher layer can read.

use std::any::Any;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kanren_automata_core::collections::{CollectVec, Map, Numbering};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::room;
use super::word::{Tag, Word};
use crate::term::{Repr, Term, Type};

/// What an entry is taken to cost, with its place in the tables and a small value.
const ENTRY_BYTES: usize = 256;

/// An entry is pinned for the engine's life if compiled code refers to it. Otherwise it is loose, and a full
/// collection or the end of the query frees it.
pub(crate) struct Atoms {
    entries: Vec<Entry>,
    /// Equal terms share an entry, so that atoms are equal exactly when their words are.
    interned: FxHashMap<Term, Word>,
    sets: Map<CacheKey, Arc<AtomSet>>,
    /// The number of sets and of their members.
    in_sets: usize,
    loose: Vec<Word>,
    vacant: Vec<Word>,
    /// About what the loose entries hold.
    bytes: usize,
    /// About what the entries that were pinned when they were made hold.
    pub(crate) pinned_bytes: usize,
    /// Whether atoms that are made or looked up now get pinned.
    pub(crate) pinning: bool,
}

struct Entry {
    value: Value,
    bytes: usize,
    /// A term's hash, which is the same in every engine.
    hash: u32,
    pinned: bool,
    /// Whether something outside the heap needs it for the rest of the query.
    held: bool,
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
pub(crate) struct CacheKey(u64);

impl CacheKey {
    pub(crate) fn new() -> CacheKey {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        CacheKey(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A sequence of pinned atoms, such as an alphabet.
pub(crate) type AtomSet = Numbering<Word>;

impl Entry {
    fn new(value: Value, bytes: usize, pinned: bool) -> Entry {
        let hash = if let Value::Term(term) = &value { FxBuildHasher.hash_one(term) as u32 } else { 0 };
        Entry { value, bytes, hash, pinned, held: false, reached: false }
    }
}

impl Atoms {
    pub(crate) fn new() -> Atoms {
        let fixed = |term| Entry::new(Value::Term(term), 0, true);
        Atoms {
            entries: vec![fixed(Term::NIL), fixed(false.into()), fixed(true.into())],
            interned: FxHashMap::default(),
            sets: Map::default(),
            in_sets: 0,
            loose: Vec::new(),
            vacant: Vec::new(),
            bytes: 0,
            pinned_bytes: 0,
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
        self.interned.try_reserve(1).unwrap_or_else(|_| room::give_up());
        self.interned.insert(atom.clone(), word);
        word
    }

    /// The set of the given atoms, which are asked for only once for each key.
    pub(crate) fn set(&mut self, key: CacheKey, atoms: impl FnOnce() -> Vec<Term>) -> Arc<AtomSet> {
        if !self.sets.contains_key(&key) {
            self.pinning = true;
            let words: AtomSet = atoms().iter().map(|atom| self.intern(atom)).collect();
            self.pinning = false;
            self.in_sets += 1 + words.len();
            self.sets.insert(key, Arc::new(words));
        }
        self.sets[&key].clone()
    }

    pub(crate) fn add(&mut self, value: Value) -> Word {
        let bytes = match &value {
            Value::Term(Term(Repr::Symbol(text) | Repr::String(text))) => ENTRY_BYTES + text.len(),
            _ => ENTRY_BYTES,
        };
        let entry = Entry::new(value, bytes, self.pinning);
        let word = if let Some(word) = self.vacant.pop() {
            self.entries[word.payload() as usize] = entry;
            word
        } else {
            if self.entries.len() == Word::PAYLOADS {
                room::give_up();
            }
            room::push(&mut self.entries, entry);
            Word::new(Tag::Atom, self.entries.len() as u32 - 1)
        };
        if self.pinning {
            self.pinned_bytes += bytes;
        } else {
            self.bytes += bytes;
            room::push(&mut self.loose, word);
        }
        word
    }

    /// Notes how much a loose entry's value holds now.
    pub(crate) fn weigh(&mut self, atom: Word, bytes: usize) {
        let bytes = ENTRY_BYTES + bytes.min(isize::MAX as usize >> 8);
        self.bytes = self.bytes + bytes - std::mem::replace(&mut self.entries[atom.payload() as usize].bytes, bytes);
    }

    #[inline]
    pub(crate) fn value(&self, atom: Word) -> &Value {
        &self.entries[atom.payload() as usize].value
    }

    pub(crate) fn replace(&mut self, atom: Word, value: Value) -> Value {
        std::mem::replace(&mut self.entries[atom.payload() as usize].value, value)
    }

    #[inline(always)]
    pub(crate) fn term(&self, atom: Word) -> Term {
        if atom.tag() == Tag::Int {
            return atom.signed().into();
        }
        if atom == Word::NIL {
            return Term::NIL;
        }
        let Value::Term(term) = self.value(atom) else { unreachable!("terms hold only terms") };
        term.clone()
    }

    /// A hash of the term that is the same in every engine.
    #[inline(always)]
    pub(crate) fn hash(&self, atom: Word) -> u32 {
        if atom.tag() == Tag::Int { atom.bits() } else { self.entries[atom.payload() as usize].hash }
    }

    /// The term and the hash of each entry, if all hold terms.
    pub(crate) fn into_terms(self) -> Vec<(Term, u32)> {
        drop(self.interned);
        let term = |entry: Entry| if let Value::Term(term) = entry.value { Some((term, entry.hash)) } else { None };
        self.entries.into_iter().map_while(term).collect_vec()
    }

    /// Keeps an entry until the query ends, whether or not the heap refers to it.
    #[inline]
    pub(crate) fn hold(&mut self, atom: Word) {
        self.entries[atom.payload() as usize].held = true;
    }

    /// Frees every loose entry.
    pub(crate) fn release(&mut self) {
        self.loose.iter().for_each(|word| self.entries[word.payload() as usize].held = false);
        self.sweep(&[]);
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

    /// Frees the loose entries that are not among the `reached` words.
    pub(crate) fn sweep(&mut self, reached: &[Word]) {
        if self.loose.is_empty() {
            return;
        }
        for word in reached {
            // Any other word marks the first entry, which is pinned.
            self.entries[word.payload() as usize * usize::from(word.tag() == Tag::Atom)].reached = true;
        }
        self.bytes = 0;
        self.loose.retain(|&word| {
            let entry = &mut self.entries[word.payload() as usize];
            if entry.pinned {
                return false;
            }
            if std::mem::take(&mut entry.reached) || entry.held {
                self.bytes += entry.bytes;
                return true;
            }
            if let Value::Term(term) = std::mem::replace(&mut entry.value, Value::Vacant) {
                self.interned.remove(&term);
            }
            room::push(&mut self.vacant, word);
            false
        });
    }

    /// About what the loose entries hold.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The entries that no compiled definition needs: those that are vacant, and those of sets.
    pub(crate) fn surplus(&self) -> usize {
        self.vacant.len() + self.in_sets
    }
}
