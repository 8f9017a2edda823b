//! A machine as its source gives it: perhaps nondeterministic, and reading digits in either order.

use petgraph::Direction;
use petgraph::graph::NodeIndex;

use super::determinize::determinize;
use super::graph::{self, EMPTY_MOVE, Graph};
use super::minimize::minimize;
use super::padding::{DigitOrder, DigitStrings};
use super::repeats::Replica;
use crate::collections::sort_in_place;
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, StateId, SymbolId};

/// A nondeterministic machine with any number of starts.
#[derive(Clone, Default)]
pub struct Nfa {
    pub(super) graph: Graph,
    pub(super) starts: Vec<u32>,
    /// What is known of the states that come from repetitions.
    pub(crate) replicas: Vec<Replica>,
}

impl Nfa {
    /// The machine with its arrows turned around.
    pub(crate) fn reversal_of(machine: &Machine) -> Result<Nfa> {
        let mut nfa = Nfa::default();
        for state in machine.state_ids() {
            nfa.add_state(Some(state) == machine.start())?;
        }
        for state in machine.state_ids() {
            if machine.is_accepting(state) {
                nfa.add_start(state);
            }
            for (symbol, target) in machine.transitions(state) {
                nfa.add_transition(target, Some(symbol), state)?;
            }
        }
        Ok(nfa)
    }

    pub(crate) fn states(&self) -> usize {
        self.graph.node_count()
    }

    /// Adds a state, unless that goes past the limit.
    pub fn add_state(&mut self, accepting: bool) -> Result<StateId> {
        graph::add_state(&mut self.graph, accepting).map(StateId)
    }

    /// Makes a state one of the starts.
    pub fn add_start(&mut self, state: StateId) {
        self.starts.push(state.0);
    }

    /// Adds a transition. With no symbol, it is an empty move.
    pub fn add_transition(&mut self, source: StateId, symbol: Option<SymbolId>, target: StateId) -> Result<()> {
        graph::add_transition(&mut self.graph, source.0, symbol.unwrap_or(EMPTY_MOVE), target.0)
    }

    /// Replaces each symbol with the one at its index.
    pub fn relabel(&mut self, symbols: &[SymbolId]) {
        for symbol in self.graph.edge_weights_mut() {
            if *symbol != EMPTY_MOVE {
                *symbol = symbols[symbol.index()];
            }
        }
    }

    /// For each state, whether a start leads to it.
    pub(crate) fn reachable(&self) -> Vec<bool> {
        graph::reached_from(&self.graph, self.starts.clone(), Direction::Outgoing)
    }

    /// The machine for the relation that this one stands for as a source. `order` matters only for numerals.
    pub(crate) fn into_relation(self, alphabet: Alphabet, order: DigitOrder) -> Result<Machine> {
        match alphabet {
            Alphabet::Words(_) => self.into_language(alphabet),
            _ => self.into_digit_strings(alphabet, order)?.into_relation(),
        }
    }

    /// The strings of digits that it accepts, before high zeros are dealt with.
    pub fn into_digit_strings(mut self, alphabet: Alphabet, order: DigitOrder) -> Result<DigitStrings> {
        if order == DigitOrder::MsbFirst {
            self.reverse();
        }
        let machine = self.into_language(alphabet).map_err(|error| order.explain(error))?;
        Ok(DigitStrings::new(machine, order))
    }

    /// The minimal machine for exactly the strings that this one accepts.
    pub fn into_language(self, alphabet: Alphabet) -> Result<Machine> {
        if let [start] = self.starts[..]
            && self.is_deterministic(alphabet.size())
        {
            return Ok(minimize(alphabet, &self.graph, start));
        }
        let dfa = determinize(self.graph, &self.starts, &self.replicas, alphabet.size())?;
        Ok(minimize(alphabet, &dfa, 0))
    }

    /// Like `into_language`, by Janusz Brzozowski's method (1962): the subset construction backwards, and then
    /// forwards. The second makes no more states than the minimal machine has, but the first may.
    pub(crate) fn into_language_by_reversal(mut self, alphabet: Alphabet) -> Result<Machine> {
        self.reverse();
        Nfa::reversal_of(&self.into_language(alphabet.clone())?)?.into_language(alphabet)
    }

    /// A copy to call [`Nfa::states_of`] on later, unless it is too large for its states to be drawn.
    pub fn copy_to_compare(&self) -> Option<Nfa> {
        const MOST_TRANSITIONS: usize = 1 << 18;
        (self.graph.edge_count() <= MOST_TRANSITIONS).then(|| self.clone())
    }

    /// Which state here each of the machine's is, if the two have the same diagram. States that are dead, or that no
    /// start leads to, do not count.
    pub fn states_of(&self, machine: &Machine) -> Option<Vec<StateId>> {
        let start = *self.starts.first().filter(|&first| self.starts.iter().all(|start| start == first))?;
        let (live, mut numbers) = (graph::live_states(&self.graph), vec![None; self.states()]);
        numbers[start as usize] = Some(machine.start()?);
        let (mut own, mut row) = (vec![StateId(start)], Vec::new());
        for state in machine.state_ids() {
            let StateId(source) = own[state.index()];
            row.clear();
            graph::for_each_neighbor(&self.graph, source, Direction::Outgoing, |symbol, target| {
                if live[target as usize] {
                    row.push((symbol, StateId(target)));
                }
            });
            sort_in_place(&mut row, PartialOrd::lt);
            row.dedup();
            for (_, target) in &mut row {
                *target = *numbers[target.index()].get_or_insert_with(|| {
                    own.push(*target);
                    StateId::new(own.len() - 1)
                });
            }
            if row != machine.row(state) || self.graph[NodeIndex::from(source)] != machine.is_accepting(state) {
                return None;
            }
        }
        Some(own)
    }

    fn is_deterministic(&self, symbols: usize) -> bool {
        let (mut last_source, mut deterministic) = (vec![u32::MAX; symbols], true);
        for state in 0..self.graph.node_count() as u32 {
            graph::for_each_neighbor(&self.graph, state, Direction::Outgoing, |symbol, _| {
                deterministic &=
                    symbol != EMPTY_MOVE && std::mem::replace(&mut last_source[symbol.index()], state) != state;
            });
        }
        deterministic
    }

    fn reverse(&mut self) {
        let ends = graph::accepting_states(&self.graph);
        self.graph.reverse();
        self.replicas.clear();
        for &end in &ends {
            self.graph[NodeIndex::from(end)] = false;
        }
        for start in std::mem::replace(&mut self.starts, ends) {
            self.graph[NodeIndex::from(start)] = true;
        }
    }
}
