//! The terms that an answer's constraints are made of.
//!
//! Constraints are many, but they name few different *operands*. So each operand is exported and ranked once, and the
//! constraints are sorted by those ranks. Most are on one variable and an atom or another variable, and come up in one
//! answer after another. Those answers share them.

use std::cmp::Ordering;

use kanren_automata_core::collections::{CollectVec, Map, sort_in_place};
use rustc_hash::FxHashMap;

use super::Store;
use crate::engine::heap::{Tag, Word, room};
use crate::term::{Term, Var};

/// The most terms that are kept for later answers.
const KEPT: usize = 1 << 12;
/// Variables below this number have their names in an array.
const LOW_VARS: usize = 1 << 16;

/// What pads a number of so many digits to ten.
const PADDINGS: [u64; 11] = [0, 1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];

/// The variables of an answer, in order of appearance.
#[derive(Default)]
pub(super) struct Names {
    pub(super) vars: Vec<Word>,
    low: Vec<Option<u32>>,
    high: Map<Word, Option<u32>>,
}

#[derive(Clone, Copy)]
pub(super) struct OperandId(u32);

#[derive(Default)]
pub(super) struct Operands {
    /// By the walked word, with `None` for one that has a variable which the answer lacks.
    ids: FxHashMap<Word, Option<OperandId>>,
    operands: Vec<Operand>,
    /// An operand of each rank.
    ranked: Vec<OperandId>,
    /// The lists of two leaves, and the lists of one of those, that earlier answers have had.
    kept: FxHashMap<([Word; 2], Wrapping), Term>,
}

struct Operand {
    term: Term,
    /// An atom, or a variable by its name.
    leaf: Option<Word>,
    /// Its place in the order of printing. Equal terms have the same.
    rank: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Wrapping {
    Bare,
    InList,
}

impl Names {
    pub(super) fn clear(&mut self) {
        for var in self.vars.drain(..) {
            if let Some(name) = self.low.get_mut(var.payload() as usize) {
                *name = None;
            }
        }
        self.high.clear();
    }

    #[inline]
    pub(super) fn number(&self, var: Word) -> Option<u32> {
        *self.low.get(var.payload() as usize).or_else(|| self.high.get(&var))?
    }

    /// It gives the next name to a variable that has none.
    #[inline]
    pub(super) fn name(&mut self, var: Word) -> Var {
        Var::numbered(self.number(var).unwrap_or_else(|| self.add(var)))
    }

    fn add(&mut self, var: Word) -> u32 {
        let (place, number) = (var.payload() as usize, self.vars.len() as u32);
        if place < LOW_VARS {
            self.low.resize(self.low.len().max(place + 1), None);
            self.low[place] = Some(number);
        } else {
            self.high.insert(var, Some(number));
        }
        room::push(&mut self.vars, var);
        number
    }
}

impl Operands {
    /// Begins the next answer.
    pub(super) fn clear(&mut self) {
        self.ids.clear();
        self.operands.clear();
    }

    /// Drops what refers to atoms that a collection may free.
    pub(super) fn forget(&mut self) {
        self.clear();
        self.kept.clear();
    }

    /// Returns `None` if the term has a variable that the answer lacks. Such a variable can always satisfy a
    /// constraint.
    pub(super) fn find(&mut self, store: &mut Store, names: &Names, word: Word) -> Option<OperandId> {
        let word = store.walk(word);
        *self.ids.entry(word).or_insert_with(|| {
            let mut is_relevant = true;
            let term = store.export(word, &mut |var| {
                is_relevant &= names.number(var).is_some();
                Var::numbered(names.number(var).unwrap_or_default())
            });
            let leaf = if word.is_var() { Some(Word::new(Tag::Var, names.number(word)?)) } else { Some(word) };
            is_relevant.then(|| {
                self.operands.push(Operand { term, leaf: leaf.filter(|leaf| !leaf.is_pair()), rank: 0 });
                OperandId(self.operands.len() as u32 - 1)
            })
        })
    }

    pub(super) fn term(&self, id: OperandId) -> &Term {
        &self.operands[id.0 as usize].term
    }

    pub(super) fn rank_all(&mut self) {
        let mut sorted = (0..self.operands.len() as u32).map(OperandId).collect_vec();
        let operand = |id: &OperandId| &self.operands[id.0 as usize];
        sort_in_place(&mut sorted, |one, other| operand(one).printing_order(operand(other)).is_lt());
        self.ranked.clear();
        for id in sorted {
            let is_repeat =
                |&last: &OperandId| self.operands[id.0 as usize].leaf.is_none() && self.term(last) == self.term(id);
            if !self.ranked.last().is_some_and(is_repeat) {
                self.ranked.push(id);
            }
            self.operands[id.0 as usize].rank = self.ranked.len() as u32 - 1;
        }
    }

    /// Only after [`Operands::rank_all`].
    pub(super) fn rank(&self, id: OperandId) -> u32 {
        self.operands[id.0 as usize].rank
    }

    /// The ranks of two operands, as one number that sorts as they do.
    pub(super) fn key(&self, [one, other]: [OperandId; 2]) -> u64 {
        u64::from(self.rank(one)) << u32::BITS | u64::from(self.rank(other))
    }

    /// Undoes [`Operands::key`].
    pub(super) fn of_key(&self, key: u64) -> [OperandId; 2] {
        [self.ranked[(key >> u32::BITS) as usize], self.ranked[key as u32 as usize]]
    }

    /// The list of two operands.
    pub(super) fn list(&mut self, [one, other]: [OperandId; 2], wrapping: Wrapping) -> Term {
        let (one, other) = (&self.operands[one.0 as usize], &self.operands[other.0 as usize]);
        let build = || {
            let list = Term::list(vec![one.term.clone(), other.term.clone()], Term::NIL);
            if wrapping == Wrapping::InList { Term::list(vec![list], Term::NIL) } else { list }
        };
        let (Some(one), Some(other)) = (one.leaf, other.leaf) else { return build() };
        if self.kept.len() == KEPT {
            self.kept.clear();
        }
        self.kept.entry(([one, other], wrapping)).or_insert_with(build).clone()
    }
}

impl Operand {
    fn printing_order(&self, other: &Operand) -> Ordering {
        match (self.leaf, other.leaf) {
            (Some(ours), Some(theirs)) if ours.is_var() && theirs.is_var() => {
                name_key(ours.payload()).cmp(&name_key(theirs.payload()))
            }
            _ => self.term.printing_order(&other.term),
        }
    }
}

/// Variables print in the order of their names as text, so `_.10` comes before `_.2`. This key sorts in that way: it is
/// the number, padded with zeros to ten digits, and then the count of its own digits.
pub(super) fn name_key(number: u32) -> u64 {
    let digits = 1 + number.checked_ilog10().unwrap_or(0);
    (u64::from(number) * PADDINGS[digits as usize]) << 4 | u64::from(digits)
}

/// Undoes [`name_key`].
pub(super) fn number_of_key(key: u64) -> u32 {
    ((key >> 4) / PADDINGS[key as usize % 16]) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_in_the_order_of_their_text() {
        let numbers = [0, 1, 2, 9, 10, 11, 19, 20, 99, 100, 101, 1000, u32::MAX];
        for (one, other) in numbers.iter().flat_map(|&one| numbers.map(|other| (one, other))) {
            assert_eq!(name_key(one).cmp(&name_key(other)), one.to_string().cmp(&other.to_string()));
            assert_eq!(number_of_key(name_key(one)), one);
        }
    }
}
