//! The patterns that a list accepted from a state can begin with.

use std::sync::OnceLock;

use kanren_automata::partial::Element;
use kanren_automata::{StateId, SymbolId};
use kanren_automata_core::collections::{CollectVec, Map, sort_by_key};

use super::cover::cover;
use crate::engine::extend::{Branch, Word};
use crate::relation::automaton::{Automaton, Letters, ONE, ZERO};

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
    pub(super) cells: Vec<Element<SymbolId>>,
    pub(super) vars: usize,
    pub(super) ending: Ending,
    /// Whether it completes a family: the list ends, or any tail will do.
    pub(super) last: bool,
    /// By length alone, and with the discount.
    pub(super) costs: [Cost; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Ending {
    Closed,
    Open { state: StateId, nonempty: bool },
}

impl Blocks {
    /// Chooses the length of block that needs the fewest patterns for each digit. A fresh element would not stand
    /// for the atoms of an alphabet, so words go an element at a time, and those stay ground.
    pub(super) fn new(automaton: &Automaton) -> Blocks {
        let states = automaton.machine.states();
        let (mut length, mut growth, mut richness) = (1, f64::INFINITY, 0.0);
        for candidate in 1..=if automaton.is_numeric() { LONGEST_BLOCK } else { 0 } {
            let mut moves = Vec::new();
            for state in (0..states).step_by(states.div_ceil(SAMPLE)) {
                moves.append(&mut patterns(automaton, StateId::new(state), candidate));
            }
            // Only the patterns that go on count, unless there are none.
            let all_end = moves.iter().all(|way| way.last);
            let (mut count, mut words, mut most_vars) = (0, 0, 0);
            for way in &moves {
                if !way.last || all_end {
                    (count, words) = (count + 1, words + (1 << way.vars));
                }
                if !way.last {
                    most_vars = most_vars.max(way.vars);
                }
            }
            let ratio = (f64::from(count.max(1)) / f64::from(words.max(1))).powf(1.0 / candidate as f64);
            if ratio < growth * WORTHWHILE {
                (length, growth, richness) = (candidate, ratio, most_vars as f64 / candidate as f64);
            }
        }
        Blocks {
            length,
            discount: if richness > 0.0 { (DISCOUNT * ELEMENT as f64 / richness) as Cost } else { 0 },
            distances: distances(automaton),
            moves: (0..states).map(|_| OnceLock::new()).collect_vec(),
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
            let rank = |order: usize| {
                let estimate = |way: &Move| match way.ending {
                    Ending::Open { state, .. } if !way.last => {
                        way.costs[order] + ELEMENT * self.distances[state.index()]
                    }
                    _ => way.costs[order],
                };
                let mut ranked = (0..all.len()).map(|index| (estimate(&all[index]), index as u32)).collect_vec();
                sort_by_key(&mut ranked, |&(cost, _)| cost);
                ranked
            };
            Box::new(Moves { ranked: [rank(0), rank(1)], all })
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
        let word = |cell: &Element<SymbolId>| match *cell {
            Element::Known(letter) => letters.word(letter),
            Element::Cell(var) => vars[var.index()],
        };
        branch.list(self.cells.iter().map(word), list)
    }
}

/// Groups the words of up to `length` elements by how the list goes on, and covers each group.
fn patterns(automaton: &Automaton, state: StateId, length: usize) -> Vec<Move> {
    let mut groups = Map::default();
    let mut pending = vec![(state, 0, 0)];
    while let Some((state, word, done)) = pending.pop() {
        for (letter, state) in automaton.machine.transitions(state) {
            let word = word | letter.index() << done;
            let mut add = |ending| groups.get_or_insert_with((done + 1, ending), Vec::new).push(word);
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
    let (mut groups, mut moves) = (groups.iter().collect_vec(), Vec::new());
    sort_by_key(&mut groups, |&(key, _)| key);
    for (&(length, ending), words) in groups {
        let last = !matches!(ending, Ending::Open { state, .. } if !takes_any_tail(automaton, state));
        let ground = |&letter: &usize| (vec![Element::Known(SymbolId::new(letter))], 0);
        let patterns =
            if automaton.is_numeric() { cover(words, length) } else { words.iter().map(ground).collect_vec() };
        for (cells, vars) in patterns {
            moves.push(Move { cells, vars, ending, last, costs: [0; 2] });
        }
    }
    moves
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
    let loops = |letter| automaton.machine.next(state, SymbolId::new(letter)) == Some(state);
    automaton.machine.is_accepting(state) && automaton.radix() > 0 && (0..automaton.radix()).all(loops)
}

fn may_end(automaton: &Automaton, last: SymbolId) -> bool {
    !automaton.is_numeric() || last == ONE
}

fn distances(automaton: &Automaton) -> Vec<Cost> {
    let machine = &automaton.machine;
    let (mut sources, mut queue) = (vec![Vec::new(); machine.states()], Vec::new());
    for state in machine.state_ids() {
        for (letter, target) in machine.transitions(state) {
            sources[target.index()].push(state);
            if may_end(automaton, letter) && machine.is_accepting(target) {
                queue.push((state, 1));
            }
        }
    }
    let (mut distances, mut visited) = (vec![0; machine.states()], 0);
    while let Some(&(state, distance)) = queue.get(visited) {
        visited += 1;
        if distances[state.index()] == 0 {
            distances[state.index()] = distance;
            for &source in &sources[state.index()] {
                queue.push((source, distance + 1));
            }
        }
    }
    distances
}
