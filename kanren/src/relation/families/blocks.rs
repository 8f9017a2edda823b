//! The patterns that a list accepted from a state can begin with.

use std::collections::{BTreeMap, VecDeque};
use std::sync::OnceLock;

use kanren_automata::{StateId, SymbolId};

use super::cover::cover;
use crate::engine::extend::{Branch, Word};
use crate::relation::automaton::{Automaton, Letters, ONE, ZERO};
use crate::relation::pattern::Cell;

pub(super) const LONGEST_BLOCK: usize = 8;
/// The states that are tried to choose the length of a block.
const SAMPLE: usize = 8;
/// A longer block must cut the growth in patterns for each element by this factor to be chosen.
const WORTHWHILE: f64 = 0.98;
/// The cost of one element.
pub(super) const ELEMENT: Cost = 100;
/// The share of its cost that the pattern richest in variables is let off. Nearer 1, families get larger and longer.
const DISCOUNT: f64 = 0.85;

pub(super) type Cost = u64;

pub(super) struct Blocks {
    length: usize,
    /// What a variable takes off a pattern's cost.
    discount: Cost,
    /// For each state, the length of the shortest list that it accepts, other than the empty one.
    distances: Vec<Cost>,
    moves: Vec<OnceLock<Box<Moves>>>,
}

/// Disjoint patterns that together cover the lists accepted from a state, other than the empty one.
pub(super) struct Moves {
    pub(super) all: Vec<Move>,
    /// For each order, the moves by their cost plus that of the shortest way to finish.
    pub(super) ranked: [Vec<(Cost, u32)>; 2],
}

pub(super) struct Move {
    pub(super) cells: Vec<Cell>,
    pub(super) vars: usize,
    pub(super) ending: Ending,
    /// Whether it completes a family: the list ends, or any tail will do.
    pub(super) last: bool,
    /// By length alone, and with the discount.
    pub(super) costs: [Cost; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Closed,
    Open { state: StateId, nonempty: bool },
}

impl Blocks {
    /// Chooses the length of block that needs the fewest patterns for each digit. A fresh element would not stand
    /// for the atoms of an alphabet, so words go an element at a time, and those stay ground.
    pub(super) fn new(automaton: &Automaton) -> Blocks {
        let states = automaton.machine.states();
        let sample = Vec::from_iter(automaton.machine.state_ids().step_by(states.div_ceil(SAMPLE)));
        let (mut length, mut growth, mut richness) = (1, f64::INFINITY, 0.0);
        for candidate in 1..=if automaton.is_numeric() { LONGEST_BLOCK } else { 0 } {
            let moves: Vec<Move> = sample.iter().flat_map(|&state| patterns(automaton, state, candidate)).collect();
            let going_on = || moves.iter().filter(|way| !way.last);
            let all_end = going_on().next().is_none();
            let counted = || moves.iter().filter(|way| !way.last || all_end);
            let words: usize = counted().map(|way| 1 << way.vars).sum();
            let ratio = (counted().count().max(1) as f64 / words.max(1) as f64).powf(1.0 / candidate as f64);
            if ratio < growth * WORTHWHILE {
                let most = going_on().map(|way| way.vars).max().unwrap_or(0);
                (length, growth, richness) = (candidate, ratio, most as f64 / candidate as f64);
            }
        }
        Blocks {
            length,
            discount: if richness > 0.0 { (DISCOUNT * ELEMENT as f64 / richness) as Cost } else { 0 },
            distances: distances(automaton),
            moves: (0..states).map(|_| OnceLock::new()).collect(),
        }
    }

    pub(super) fn moves(&self, automaton: &Automaton, state: StateId) -> &Moves {
        self.moves[state.index()].get_or_init(|| {
            let mut all = patterns(automaton, state, self.length);
            for way in &mut all {
                let full = ELEMENT * way.cells.len() as Cost;
                let discount = (self.discount * way.vars as Cost).min((DISCOUNT * full as f64) as Cost);
                way.costs = [full, full - discount];
            }
            let ranked = [0, 1].map(|order| {
                let estimate = |way: &Move| match way.ending {
                    Ending::Open { state, .. } if !way.last => {
                        way.costs[order] + ELEMENT * self.distances[state.index()]
                    }
                    _ => way.costs[order],
                };
                let mut ranked: Vec<(Cost, u32)> = all.iter().map(estimate).zip(0..).collect();
                ranked.sort_unstable();
                ranked
            });
            Box::new(Moves { all, ranked })
        })
    }
}

impl Move {
    /// The most general list that may follow.
    pub(super) fn rest(&self, branch: &mut Branch) -> Word {
        match self.ending {
            Ending::Closed => Word::NIL,
            Ending::Open { nonempty: false, .. } => branch.fresh(),
            Ending::Open { nonempty: true, .. } => branch.fresh_pair(),
        }
    }

    /// The pattern, with new variables, followed by `list`.
    pub(super) fn prepend(&self, branch: &mut Branch, letters: &Letters, list: Word) -> Word {
        let mut vars = [Word::NIL; LONGEST_BLOCK];
        vars[..self.vars].fill_with(|| branch.fresh());
        let word = |cell: &Cell| match *cell {
            Cell::Known(letter) => letters.word(letter),
            Cell::Unknown(var) => vars[var as usize],
        };
        branch.list(self.cells.iter().map(word), list)
    }
}

/// Groups the words of up to `length` elements by how the list goes on, and covers each group.
fn patterns(automaton: &Automaton, state: StateId, length: usize) -> Vec<Move> {
    let mut groups: BTreeMap<(usize, Ending), Vec<usize>> = BTreeMap::new();
    let mut pending = vec![(state, 0, 0)];
    while let Some((state, word, done)) = pending.pop() {
        for (letter, state) in automaton.machine.transitions(state) {
            let word = word | letter.index() << done;
            let mut add = |ending| groups.entry((done + 1, ending)).or_default().push(word);
            if takes_any_tail(automaton, state) {
                let may_end = may_end(automaton, letter) && automaton.machine.is_accepting(state);
                add(Ending::Open { state, nonempty: !may_end });
                continue;
            }
            if may_end(automaton, letter) && automaton.machine.is_accepting(state) {
                add(Ending::Closed);
            }
            if done + 1 < length {
                pending.push((state, word, done + 1));
            } else if automaton.machine.goes_on(state) {
                add(Ending::Open { state, nonempty: true });
            }
        }
    }
    let moves = groups.into_iter().flat_map(|((length, ending), words)| {
        let last = !matches!(ending, Ending::Open { state, .. } if !takes_any_tail(automaton, state));
        let way = move |(cells, vars)| Move { cells, vars, ending, last, costs: [0; 2] };
        let ground = |&letter: &usize| (vec![Cell::Known(SymbolId::new(letter))], 0);
        if automaton.is_numeric() { cover(words, length) } else { words.iter().map(ground).collect() }
            .into_iter()
            .map(way)
    });
    moves.collect()
}

/// Whether every list is accepted from this state, except perhaps the numeral of zero.
pub(super) fn takes_any_tail(automaton: &Automaton, state: StateId) -> bool {
    let next = |digit| automaton.machine.next(state, digit);
    accepts_everything(automaton, state)
        || automaton.is_numeric()
            && next(ZERO) == Some(state)
            && next(ONE).is_some_and(|on| accepts_everything(automaton, on))
}

fn accepts_everything(automaton: &Automaton, state: StateId) -> bool {
    let loops = automaton.machine.transitions(state).take_while(|&(_, target)| target == state);
    automaton.machine.is_accepting(state) && automaton.radix() > 0 && loops.count() == automaton.radix()
}

fn may_end(automaton: &Automaton, last: SymbolId) -> bool {
    !automaton.is_numeric() || last == ONE
}

fn distances(automaton: &Automaton) -> Vec<Cost> {
    let machine = &automaton.machine;
    let (mut sources, mut queue) = (vec![Vec::new(); machine.states()], VecDeque::new());
    for state in machine.state_ids() {
        for (letter, target) in machine.transitions(state) {
            sources[target.index()].push(state);
            if may_end(automaton, letter) && machine.is_accepting(target) {
                queue.push_back((state, 1));
            }
        }
    }
    let mut distances = vec![0; machine.states()];
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state.index()] == 0 {
            distances[state.index()] = distance;
            queue.extend(sources[state.index()].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}
