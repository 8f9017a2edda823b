//! A machine as its source gives it: perhaps nondeterministic, and reading digits in either order.

use petgraph::Direction;
use petgraph::graph::NodeIndex;

use super::determinize::determinize;
use super::graph::{self, Graph};
use super::minimize::minimize;
use super::padding::DigitStrings;
use crate::diagnostic::{Diagnostic, Result};
use crate::{Alphabet, Machine, StateId, SymbolId};

/// The label of a transition that reads nothing.
pub(super) const EMPTY_MOVE: SymbolId = SymbolId(u32::MAX);

/// A nondeterministic machine with any number of starts.
#[derive(Default)]
pub(crate) struct Nfa {
    graph: Graph,
    starts: Vec<u32>,
}

/// Which end of a numeral a source reads first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DigitOrder {
    LsbFirst,
    MsbFirst,
}

impl Nfa {
    pub(crate) fn add_state(&mut self, accepting: bool) -> Result<StateId> {
        graph::add_state(&mut self.graph, accepting).map(StateId)
    }

    pub(crate) fn add_start(&mut self, state: StateId) {
        self.starts.push(state.0);
    }

    /// Adds a transition. With no symbol, it is an empty move.
    pub(crate) fn add_transition(&mut self, source: StateId, symbol: Option<SymbolId>, target: StateId) -> Result<()> {
        graph::add_transition(&mut self.graph, source.0, symbol.unwrap_or(EMPTY_MOVE), target.0)
    }

    /// Replaces each symbol with the one at its index.
    #[cfg(feature = "files")]
    pub(crate) fn relabel(&mut self, symbols: &[SymbolId]) {
        for symbol in self.graph.edge_weights_mut().filter(|symbol| **symbol != EMPTY_MOVE) {
            *symbol = symbols[symbol.index()];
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

    pub(crate) fn into_digit_strings(mut self, alphabet: Alphabet, order: DigitOrder) -> Result<DigitStrings> {
        if order == DigitOrder::LsbFirst {
            return Ok(DigitStrings::new(self.into_language(alphabet)?, order));
        }
        self.reverse();
        let machine = self.into_language(alphabet).map_err(|error| {
            let cause = "a machine that reads the most significant digit first is reversed, which can take \
                         exponentially many states";
            Diagnostic::new(format!("{cause}: {}", error.message()))
        })?;
        Ok(DigitStrings::new(machine, order))
    }

    /// The minimal machine for exactly the strings that this one accepts.
    pub(crate) fn into_language(self, alphabet: Alphabet) -> Result<Machine> {
        if let [start] = self.starts[..]
            && self.is_deterministic(alphabet.size())
        {
            return Ok(minimize(alphabet, &self.graph, start));
        }
        let dfa = determinize(self.graph, &self.starts, alphabet.size())?;
        Ok(minimize(alphabet, &dfa, 0))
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
        self.graph.node_weights_mut().for_each(|accepting| *accepting = false);
        for start in std::mem::replace(&mut self.starts, ends) {
            self.graph[NodeIndex::from(start)] = true;
        }
    }
}
