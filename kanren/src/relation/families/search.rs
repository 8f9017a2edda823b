//! The order of families.
//!
//! Two best-first searches through the sequences of patterns take turns: one for the shortest, so that small numbers
//! come early, and one that discounts each variable, so that large families do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use kanren_automata::StateId;
use kanren_automata_core::collections::Map;

use super::blocks::{Blocks, Cost, ELEMENT, Ending, Move, Moves};
use super::known::Known;
use crate::engine::extend::{Branch, Generator, Progress, Word};
use crate::relation::automaton::{Automaton, Letters};

/// The patterns that one step of the search may look at.
const WORK: usize = 64;

pub(super) struct Families {
    automaton: Arc<Automaton>,
    blocks: Arc<Blocks>,
    letters: Letters,
    known: Known,
    /// Whether the empty list is still to be given.
    empty: bool,
    /// The sequences that either search has extended. The first is the empty one.
    prefixes: Vec<Prefix>,
    /// Each move that has been taken from a prefix, and the longer prefix if it made one.
    taken: Map<(PrefixId, u32), PrefixId>,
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
    pub(super) fn new(
        automaton: Arc<Automaton>,
        blocks: Arc<Blocks>,
        letters: Letters,
        state: StateId,
        known: Known,
    ) -> Families {
        let mut families = Families {
            empty: automaton.machine.is_accepting(state),
            automaton,
            blocks,
            letters,
            known,
            prefixes: vec![Prefix { origin: None, state, costs: [0; 2] }],
            taken: Map::default(),
            queues: Default::default(),
            turn: 0,
        };
        for order in 0..2 {
            families.offer(order, PrefixId(0), 0);
        }
        families
    }

    fn moves(&self, prefix: PrefixId) -> &Moves {
        self.blocks.moves(&self.automaton, self.prefixes[prefix.0 as usize].state)
    }

    fn position(&self, prefix: PrefixId) -> usize {
        (self.prefixes[prefix.0 as usize].costs[0] / ELEMENT) as usize
    }

    /// Queues the prefix's best move that fits, from this rank on.
    fn offer(&mut self, order: usize, prefix: PrefixId, rank: u32) {
        let (moves, costs) = (self.moves(prefix), self.prefixes[prefix.0 as usize].costs);
        let position = self.position(prefix);
        let mut ranked = moves.ranked[order][rank as usize..].iter().zip(rank..);
        if let Some((&(estimate, index), rank)) =
            ranked.find(|((_, index), _)| self.known.fits(&moves.all[*index as usize], position))
        {
            let way = &moves.all[index as usize];
            let cells_left = self.known.width().saturating_sub(position + way.cells.len()) as Cost;
            let estimate = Reverse(costs[order] + estimate.max(way.costs[order] + ELEMENT * cells_left));
            self.queues[order].push(Candidate { estimate, prefix, rank });
        }
    }

    /// Works toward a family that neither search has given.
    fn search(&mut self, branch: &mut Branch, list: Word) -> Progress<(PrefixId, u32)> {
        for _ in 0..WORK {
            let order = self.turn;
            let Some(Candidate { prefix, rank, .. }) = self.queues[order].pop() else { return Progress::Done };
            self.offer(order, prefix, rank + 1);
            let moves = self.moves(prefix);
            let (_, index) = moves.ranked[order][rank as usize];
            let Move { costs, ending, last, ref cells, .. } = moves.all[index as usize];
            // A word's unknown elements are filled in even where any tail will do.
            let last =
                last && (self.automaton.is_numeric() || self.position(prefix) + cells.len() >= self.known.width());
            if self.known.repeats_within(self.position(prefix), cells.len()) {
                let so_far = self.build(branch, (prefix, index));
                if branch.unifier(list, so_far).is_none() {
                    continue;
                }
            }
            let next = match self.taken.get(&(prefix, index)) {
                Some(&next) => next,
                None => {
                    let next = PrefixId(self.prefixes.len() as u32);
                    self.taken.insert((prefix, index), next);
                    let (Ending::Open { state, .. }, false) = (ending, last) else {
                        self.turn = 1 - order;
                        return Progress::Value((prefix, index));
                    };
                    let before = self.prefixes[prefix.0 as usize].costs;
                    let costs = [before[0] + costs[0], before[1] + costs[1]];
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

    fn build(&self, branch: &mut Branch, end: (PrefixId, u32)) -> Word {
        let way = |(prefix, index): (PrefixId, u32)| &self.moves(prefix).all[index as usize];
        let rest = way(end).rest(branch);
        let ways = std::iter::successors(Some(end), |(prefix, _)| self.prefixes[prefix.0 as usize].origin).map(way);
        ways.fold(rest, |list, way| way.prepend(branch, &self.letters, list))
    }
}

impl Generator for Families {
    fn step(&mut self, branch: &mut Branch, list: Word) -> Progress<Word> {
        if std::mem::take(&mut self.empty) {
            return Progress::Value(Word::NIL);
        }
        self.search(branch, list).map(|end| self.build(branch, end))
    }
}
