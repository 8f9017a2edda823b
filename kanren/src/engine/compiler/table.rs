//! Indexing a long `conde`, such as a table of facts.
//!
//! A *column* is a place in the arguments: a register, or the head or tail of another column. It gets a hash index the
//! first time that a call knows something there, as in SWI-Prolog's just-in-time indexing, so any argument or any
//! part of one can be the key. Each known column gives a [`Filter`], and a row is tried only if it passes them all.

use std::collections::BTreeMap;
use std::ops::Range;

use super::block::{Block, Demand, Pattern};
use super::operand::{Address, Operand, Point, Register, Slots, Terms};
use crate::engine::heap::{Heap, Word, room};
use crate::engine::store::Store;
use crate::goal::Test;

/// A `conde` with more clauses than this is a table.
pub(super) const SHORT_CONDE: usize = 45;
/// The most columns that one call looks at.
const COLUMNS: usize = 256;
/// The most pairs and atoms of a key that go into its hash.
const HASHED: usize = 1024;
/// A filter that leaves no more rows than this needs no help from another.
const FEW: usize = 2;

pub(crate) struct Table {
    /// A last one stands for the end.
    pub(crate) rows: Vec<Row>,
    pub(crate) longest_lead: u32,
    pub(crate) retry: Point,
    arguments: Vec<Argument>,
    columns: Vec<Column>,
    /// The runs that the indexes refer to.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) address: Address,
    /// How far back the nearest earlier row with a lead is. A row's lead is its suspensions before it can be ruled out.
    pub(crate) back: u32,
    /// The sum of the leads of the earlier rows.
    pub(crate) leads: i64,
}

/// The rows that may match: the starts and ends of two runs of entries, each in the order of the rows.
pub(crate) type Filter = [u32; 4];

struct Argument {
    source: Register,
    /// What each row unifies it with first.
    outlines: Vec<Operand>,
}

/// The first columns are the arguments themselves.
struct Column {
    argument: usize,
    /// The way down from the argument: 0 for a head and 1 for a tail.
    path: Vec<usize>,
    index: Option<Index>,
}

struct Index {
    /// Where the entries with each value of the hash's top bits begin. They are sorted by hash and then by row.
    buckets: Vec<u32>,
    /// The rows with no key here that accept any atom, and those that accept some pair.
    unkeyed: [Range<u32>; 2],
    /// The size of the largest key, up to [`HASHED`].
    longest: usize,
    /// The column of the head, which that of the tail follows, if some row has a pair here.
    parts: Option<usize>,
    /// Whether some row has a pair here that is no key, as it has a variable.
    has_open_pairs: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    hash: u32,
    row: u32,
}

/// What a row has in a column.
#[derive(Clone, Copy)]
enum Shape {
    Anything,
    Key(Word),
    OpenPair([Operand; 2]),
    /// It has an atom further up.
    Nothing,
}

impl Table {
    /// The slots `unknown` hold nothing yet. The caller fills in the addresses.
    pub(super) fn new(terms: &mut Terms, blocks: &[Block], unknown: Slots, retry: Point) -> Table {
        let mut outlines = BTreeMap::new();
        let (mut rows, mut row) =
            (Vec::with_capacity(blocks.len() + 1), Row { address: Address(0), back: 1, leads: 0 });
        for (index, block) in blocks.iter().enumerate() {
            block.demands(unknown, |Demand { test, source, pattern, .. }| {
                if test == Test::Equal && matches!(pattern, Pattern::Ground(_) | Pattern::Pair(_)) {
                    let outlines =
                        outlines.entry(source).or_insert_with(|| vec![Operand::Fill(source, 0); blocks.len()]);
                    if let Operand::Fill(..) = outlines[index] {
                        outlines[index] = pattern.outline(terms, Slots::MAX);
                    }
                }
            });
            rows.push(row);
            row.back = if block.lead() > 0 { 1 } else { row.back + 1 };
            row.leads += block.lead() as i64;
        }
        rows.push(row);
        Table {
            rows,
            longest_lead: blocks.iter().map(Block::lead).max().unwrap_or(0) as u32,
            retry,
            columns: (0..outlines.len()).map(|argument| Column { argument, path: Vec::new(), index: None }).collect(),
            arguments: outlines.into_iter().map(|(source, outlines)| Argument { source, outlines }).collect(),
            entries: Vec::new(),
        }
    }

    /// The filters for a call whose arguments are in these registers.
    pub(crate) fn filters(&mut self, terms: &Terms, store: &mut Store, registers: &[Word]) -> Vec<Filter> {
        let argument = |(column, argument): (usize, &Argument)| (column, registers[usize::from(argument.source.0)]);
        let mut places: Vec<(usize, Word)> = self.arguments.iter().enumerate().map(argument).collect();
        let mut filters = Vec::new();
        for turn in 0..COLUMNS {
            let Some(&(column, term)) = places.get(turn) else { break };
            let term = store.walk(term);
            if term.is_var() {
                continue;
            }
            if self.columns[column].index.is_none() {
                self.columns[column].index = Some(self.index(column, terms, store));
            }
            let index = self.columns[column].index.as_ref().expect("it was just built");
            let hash = hash(store, term, index.longest).map(|(hash, _)| hash);
            if let Some(hash) = hash {
                let (keyed, unkeyed) = (index.keyed(&self.entries, hash), &index.unkeyed[usize::from(term.is_pair())]);
                let (filter, count) =
                    ([keyed.start, keyed.end, unkeyed.start, unkeyed.end], keyed.len() + unkeyed.len());
                if count <= FEW {
                    filters.clear();
                    filters.push(filter);
                    break;
                }
                filters.extend((count < self.rows.len() - 1).then_some(filter));
            }
            if let Some(parts) = index.parts.filter(|_| term.is_pair() && (hash.is_none() || index.has_open_pairs)) {
                places.extend((parts..).zip(store.heap.split(term)));
            }
        }
        filters
    }

    /// The first row from `row` on that passes every filter. The filters leapfrog (Veldhuizen, 2014).
    pub(crate) fn next_row(&self, filters: &[Filter], mut row: u32) -> Option<u32> {
        let seek = |run: &[u32], row: u32| {
            let entries = &self.entries[run[0] as usize..run[1] as usize];
            entries.get(entries.partition_point(|entry| entry.row < row)).map(|entry| entry.row)
        };
        loop {
            let passed =
                filters.iter().try_fold(row, |row, runs| runs.chunks(2).filter_map(|run| seek(run, row)).min())?;
            if passed == row || filters.len() == 1 {
                return Some(passed).filter(|&row| row as usize + 1 < self.rows.len());
            }
            row = passed;
        }
    }

    fn index(&mut self, column: usize, terms: &Terms, store: &mut Store) -> Index {
        let (argument, path) = (self.columns[column].argument, self.columns[column].path.clone());
        let (start, mut unkeyed) = (self.entries.len(), [Vec::new(), Vec::new()]);
        let (mut longest, mut has_open_pairs) = (1, false);
        for (&outline, row) in self.arguments[argument].outlines.iter().zip(0..) {
            match path.iter().fold(Shape::of(outline, terms), |shape, &side| shape.part(side, terms, &store.heap)) {
                Shape::Key(key) => {
                    let (hash, size) = hash(store, key, HASHED).expect("a key is ground");
                    longest = longest.max(size);
                    room::push(&mut self.entries, Entry { hash, row });
                }
                Shape::Anything => unkeyed.iter_mut().for_each(|rows| rows.push(row)),
                Shape::OpenPair(_) => {
                    has_open_pairs = true;
                    unkeyed[1].push(row);
                }
                Shape::Nothing => {}
            }
        }
        let keyed = &mut self.entries[start..];
        keyed.sort_unstable();
        let mut buckets = vec![0; keyed.len().next_power_of_two() + 1];
        let count = buckets.len() - 1;
        keyed.iter().for_each(|entry| buckets[bucket(entry.hash, count) + 1] += 1);
        buckets[0] = start as u32;
        (1..=count).for_each(|next| buckets[next] += buckets[next - 1]);
        let unkeyed = unkeyed.map(|rows| {
            let start = self.entries.len() as u32;
            self.entries.extend(rows.into_iter().map(|row| Entry { hash: 0, row }));
            start..self.entries.len() as u32
        });
        let parts = (has_open_pairs || longest > 1).then_some(self.columns.len());
        if parts.is_some() {
            self.columns.extend([0, 1].map(|side| Column {
                argument,
                path: [&path[..], &[side]].concat(),
                index: None,
            }));
        }
        Index { buckets, unkeyed, longest, parts, has_open_pairs }
    }
}

impl Index {
    /// The run of the entries with this hash.
    fn keyed(&self, entries: &[Entry], hash: u32) -> Range<u32> {
        let bucket = bucket(hash, self.buckets.len() - 1);
        let start = self.buckets[bucket];
        let entries = &entries[start as usize..self.buckets[bucket + 1] as usize];
        let below = entries.partition_point(|entry| entry.hash < hash);
        start + below as u32..start + entries.partition_point(|entry| entry.hash <= hash) as u32
    }
}

impl Shape {
    fn of(outline: Operand, terms: &Terms) -> Shape {
        match outline {
            Operand::Atom(atom) => Shape::Key(atom),
            Operand::Constant(constant) => Shape::Key(terms.constants[constant as usize]),
            Operand::Pair(pair) => Shape::OpenPair(terms.pairs[pair as usize]),
            _ => Shape::Anything,
        }
    }

    fn part(self, side: usize, terms: &Terms, heap: &Heap) -> Shape {
        match self {
            Shape::Anything => Shape::Anything,
            Shape::Key(key) if key.is_pair() => Shape::Key(heap.split(key)[side]),
            Shape::OpenPair(parts) => Shape::of(parts[side], terms),
            Shape::Key(_) | Shape::Nothing => Shape::Nothing,
        }
    }
}

fn bucket(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> u32::BITS) as usize
}

/// The hash of a term's first `most` pairs and atoms, and how many it has of those, unless a variable is among them.
fn hash(store: &mut Store, term: Word, most: usize) -> Option<(u32, usize)> {
    let (mut hash, mut size, mut next, mut tails) = (0_u64, 0, Some(term), Vec::new());
    while let Some(term) = next.take().or_else(|| tails.pop()).filter(|_| size < most) {
        let mut term = store.walk(term);
        if term.is_var() {
            return None;
        }
        if term.is_pair() {
            let [head, tail] = store.heap.split(term);
            tails.push(tail);
            (term, next) = (Word::UNBOUND, Some(head));
        }
        hash = (hash.rotate_left(26) ^ (u64::from(term.bits()) + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        size += 1;
    }
    Some(((hash >> u32::BITS) as u32, size))
}
