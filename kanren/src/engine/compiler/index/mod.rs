//! Finding the rows that may match a call. It serves both `Facts` and a long `conde`.
//!
//! A *column* is a place in the arguments: an argument, or the head or tail of another column. It gets a hash table the
//! first time that a call knows something there, as in SWI-Prolog's just-in-time indexing, so any argument or any
//! part of one can be the key. Each known column gives a [`Filter`], and a row is tried only if it passes them all.
//!
//! Threads share an index, and build it a piece at a time so that they can keep their deadlines.

mod column;
mod key;

pub(crate) use column::Unready;
use column::{Column, Filter};
use kanren_automata_core::collections::CollectVec;
pub(super) use key::{Key, Node};

use crate::engine::heap::Word;
use crate::engine::store::Store;

/// The most columns of one argument that a call looks at.
const COLUMNS: usize = 256;
/// A filter that leaves no more rows than this needs no help from another.
const FEW: usize = 2;
/// The most rows that one lookup gives.
const BATCH: usize = 8;

pub(super) struct Index {
    arguments: Vec<Column>,
}

/// What is indexed.
pub(super) trait Rows {
    fn count(&self) -> usize;

    fn shape(&self, store: &Store, row: usize, place: &Place) -> Shape;
}

pub(super) struct Place {
    pub(super) argument: usize,
    /// The way down from the argument: 0 for a head and 1 for a tail.
    pub(super) path: Vec<usize>,
}

/// What a row has in a column.
pub(super) enum Shape {
    Anything,
    Key(Key),
    /// A pair with a variable in it.
    OpenPair,
    /// It has an atom further up.
    Nothing,
}

/// One call's way through the columns.
struct Lookup<'a> {
    rows: &'a dyn Rows,
    /// The filter that leaves the fewest rows.
    best: Option<Filter<'a>>,
    others: Vec<Filter<'a>>,
}

impl Index {
    pub(super) fn new(arity: usize) -> Index {
        Index { arguments: (0..arity).map(|argument| Column::new(Place { argument, path: Vec::new() })).collect_vec() }
    }

    /// The first few rows from `from` on that may match, as a list on the heap. It ends in `()` if there are no more,
    /// and otherwise in the row to go on from.
    pub(super) fn candidates(
        &self,
        rows: &dyn Rows,
        store: &mut Store,
        argument: &dyn Fn(usize) -> Word,
        mut from: u32,
    ) -> Result<Word, Unready> {
        let mut lookup = Lookup { rows, best: None, others: Vec::new() };
        for (index, column) in self.arguments.iter().enumerate() {
            lookup.narrow(store, column, argument(index), COLUMNS)?;
        }
        let (mut found, mut count, end) = ([Word::NIL; BATCH], 0, rows.count() as u32);
        let rest = loop {
            match lookup.next_row(from).filter(|&row| row < end) {
                None => break Word::NIL,
                Some(row) if count == BATCH => break Word::count(row),
                Some(row) => (found[count], count, from) = (Word::count(row), count + 1, row + 1),
            }
        };
        Ok(store.heap.list(found[..count].iter().copied(), rest))
    }
}

impl<'a> Lookup<'a> {
    /// Adds the filters of a column and its parts. Each head gets half of the `budget`, which bounds the recursion.
    fn narrow(
        &mut self,
        store: &mut Store,
        mut column: &'a Column,
        mut term: Word,
        mut budget: usize,
    ) -> Result<(), Unready> {
        while budget > 0 && self.best.is_none_or(|best| best.len() > FEW) {
            term = store.walk(term);
            if term.is_var() {
                break;
            }
            let survey = column.survey(self.rows, store)?;
            let key = Key::of(term, survey.longest, |part| Node::in_branch(store, part));
            if let Some(key) = key {
                self.add(column.filter(self.rows, store, key, term.is_pair())?);
            }
            let may_say_more = term.is_pair() && (key.is_none() || survey.has_open_pairs);
            let Some([heads, tails]) = survey.parts.as_deref().filter(|_| may_say_more) else { break };
            let [head, tail] = store.heap.split(term);
            self.narrow(store, heads, head, budget / 2)?;
            (column, term, budget) = (tails, tail, budget - 1);
        }
        Ok(())
    }

    fn add(&mut self, mut filter: Filter<'a>) {
        let Some(best) = &mut self.best else { return self.best = Some(filter) };
        if filter.len() < best.len() {
            std::mem::swap(best, &mut filter);
        }
        if best.len() > FEW && filter.len() < self.rows.count() {
            self.others.push(filter);
        }
    }

    /// The first row from `row` on that passes every filter. The filters leapfrog (Veldhuizen, 2014).
    #[inline]
    fn next_row(&mut self, mut row: u32) -> Option<u32> {
        let Some(best) = &mut self.best else { return Some(row) };
        loop {
            let first = best.seek(row)?;
            row = self.others.iter_mut().try_fold(first, |row, filter| filter.seek(row))?;
            if row == first {
                return Some(row);
            }
        }
    }
}
