//! Disjoint answers that leave digits fresh.
//!
//! A list is cut into blocks, and [`Blocks`] covers the words of a block with patterns. A family is a sequence of
//! those. Two best-first searches through the sequences take turns: one for the shortest, so that small numbers come
//! early, and one that discounts each variable, so that large families do.

mod blocks;
mod cover;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

pub(super) use blocks::Blocks;
use blocks::{Cost, Ending, Move};
use kanren_automata::StateId;
use rustc_hash::FxHashMap;

use super::Relation;
use super::automaton::{Automaton, Letters, ZERO};
use super::pattern::{Cell, Pattern};
use crate::engine::{Engine, Generator, Next, Progress, Store, Word};
use crate::{Goal, Term, Var, any, eq, list, pairo};

/// The sequences that one step of the search may look at.
const WORK: usize = 64;

pub(super) fn run(engine: &mut Engine, relation: &Relation, state: StateId, list: Word, checked: bool) -> Next {
    let automaton = &relation.0.automaton;
    let (store, anything) = (engine.store(), blocks::accepts_everything(automaton, state));
    // Nothing is known of a variable, and of a pair of two only that it is not empty.
    let blank = list.is_var() || store.heap.split(list).into_iter().all(|part| store.walk(part).is_var());
    // A pattern's variable would match anything, so what is known must be in the alphabet.
    if !checked || blank || anything {
        let Some(pattern) = Pattern::read(store, automaton, &[list]) else { return Next::verdict(false) };
        if anything {
            return Next::verdict(!automaton.is_numeric() || end_as_numeral(store, &pattern));
        }
    }
    if blank {
        let letters = automaton.letters(store);
        return engine.generate(Families::new(automaton.clone(), letters, state), list);
    }
    let family = (relation.0.key, automaton.machine.states());
    engine.call(family, state.index(), &[list], |lists| first_block(relation, state, lists[0]))
}

/// Makes sure that the list cannot end in 0, and leaves the rest of it fresh.
fn end_as_numeral(store: &mut Store, pattern: &Pattern) -> bool {
    match (pattern.tracks[0].cells.last(), pattern.tracks[0].tail) {
        (Some(&Cell::Unknown(last)), None) => store.equate(pattern.unknowns[last as usize].0, Word::ONE),
        (Some(&Cell::Known(ZERO)), Some(tail)) => {
            let (digit, rest) = (store.fresh(), store.fresh());
            let pair = store.heap.pair(digit, rest);
            store.equate(tail, pair)
        }
        _ => true,
    }
}

/// The goal for a list that is partly known: a clause for each pattern that its first block may have.
fn first_block(relation: &Relation, state: StateId, list: Var) -> Goal {
    let automaton = &relation.0.automaton;
    let clause = |way: &Move| {
        let (mut vars, rest) = (Var::distinct(way.vars), Var::__new());
        let cell = |cell: &Cell| match *cell {
            Cell::Known(letter) => automaton.letter(letter),
            Cell::Unknown(var) => vars[var as usize].into(),
        };
        let tail = if way.ending == Ending::Closed { list![] } else { rest.into() };
        let mut goals = vec![eq(list, Term::list(way.cells.iter().map(cell).collect(), tail))];
        if let Ending::Open { state, nonempty } = way.ending {
            goals.extend(nonempty.then(|| pairo(rest)));
            goals.push(relation.accepted_from(state, true, vec![rest.into()]));
        }
        vars.push(rest);
        crate::__private::fresh(vars, goals)
    };
    any(Blocks::of(automaton).moves(automaton, state).all.iter().map(clause))
}

struct Families {
    automaton: Arc<Automaton>,
    letters: Letters,
    /// Whether the empty list is still to be given.
    empty: bool,
    /// The sequences that either search has extended. The first is the empty one.
    prefixes: Vec<Prefix>,
    /// Each move that has been taken from a prefix, and the longer prefix if it made one.
    taken: FxHashMap<(PrefixId, u32), PrefixId>,
    queues: [BinaryHeap<Candidate>; 2],
    turn: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PrefixId(u32);

struct Prefix {
    /// The prefix that this one extends, and the move that does it.
    origin: Option<(PrefixId, u32)>,
    state: StateId,
    costs: [Cost; 2],
}

/// The best move from a prefix that a search has not taken. Among equals the newest prefix goes first, so that a
/// search finishes one sequence before it begins many.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    estimate: Reverse<Cost>,
    prefix: PrefixId,
    rank: u32,
}

impl Families {
    fn new(automaton: Arc<Automaton>, letters: Letters, state: StateId) -> Families {
        let mut families = Families {
            empty: automaton.machine.is_accepting(state),
            automaton,
            letters,
            prefixes: vec![Prefix { origin: None, state, costs: [0; 2] }],
            taken: FxHashMap::default(),
            queues: Default::default(),
            turn: 0,
        };
        (0..2).for_each(|order| families.offer(order, PrefixId(0), 0));
        families
    }

    fn moves(&self, prefix: PrefixId) -> &blocks::Moves {
        Blocks::of(&self.automaton).moves(&self.automaton, self.prefixes[prefix.0 as usize].state)
    }

    fn offer(&mut self, order: usize, prefix: PrefixId, rank: u32) {
        if let Some(&(estimate, _)) = self.moves(prefix).ranked[order].get(rank as usize) {
            let estimate = Reverse(self.prefixes[prefix.0 as usize].costs[order] + estimate);
            self.queues[order].push(Candidate { estimate, prefix, rank });
        }
    }

    /// Works toward a family that neither search has given.
    fn search(&mut self) -> Progress<(PrefixId, u32)> {
        for _ in 0..WORK {
            let order = self.turn;
            let Some(Candidate { prefix, rank, .. }) = self.queues[order].pop() else { return Progress::Done };
            self.offer(order, prefix, rank + 1);
            let moves = self.moves(prefix);
            let (_, index) = moves.ranked[order][rank as usize];
            let Move { costs, ending, last, .. } = moves.all[index as usize];
            let next = match self.taken.entry((prefix, index)) {
                Entry::Occupied(next) => *next.get(),
                Entry::Vacant(entry) => {
                    let next = *entry.insert(PrefixId(self.prefixes.len() as u32));
                    let (Ending::Open { state, .. }, false) = (ending, last) else {
                        self.turn = 1 - order;
                        return Progress::Value((prefix, index));
                    };
                    let before = self.prefixes[prefix.0 as usize].costs;
                    let costs = [0, 1].map(|order| before[order] + costs[order]);
                    self.prefixes.push(Prefix { origin: Some((prefix, index)), state, costs });
                    next
                }
            };
            if !last {
                self.offer(order, next, 0);
            }
        }
        Progress::Working
    }

    fn build(&self, store: &mut Store, end: (PrefixId, u32)) -> Word {
        let way = |(prefix, index): (PrefixId, u32)| &self.moves(prefix).all[index as usize];
        let mut list = if way(end).ending == Ending::Closed { Word::NIL } else { store.fresh() };
        if let Ending::Open { nonempty: true, .. } = way(end).ending {
            let head = store.fresh();
            list = store.heap.pair(head, list);
        }
        for way in std::iter::successors(Some(end), |(prefix, _)| self.prefixes[prefix.0 as usize].origin).map(way) {
            let mut vars = [Word::NIL; blocks::LONGEST_BLOCK];
            vars[..way.vars].fill_with(|| store.fresh());
            let word = |cell: &Cell| match *cell {
                Cell::Known(letter) => self.letters.word(letter),
                Cell::Unknown(var) => vars[var as usize],
            };
            list = store.heap.list(way.cells.iter().map(word), list);
        }
        list
    }
}

impl Generator for Families {
    fn step(&mut self, store: &mut Store) -> Progress<Word> {
        if std::mem::take(&mut self.empty) {
            return Progress::Value(Word::NIL);
        }
        self.search().map(|end| self.build(store, end))
    }
}
