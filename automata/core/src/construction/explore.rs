//! Builds a machine from a rule that gives each state's transitions.

use std::hash::Hash;

use super::graph::{self, Graph};
use super::minimize::minimize;
use crate::collections::Numbering;
use crate::diagnostic::Result;
use crate::machine::Rows;
use crate::{Alphabet, Machine, StateId, SymbolId, limits};

/// The minimal machine for all that `start` reaches.
/// `describe` lists a state's transitions, at most one for each symbol, and says whether the state accepts.
pub(crate) fn explore<S: Hash + Eq>(
    alphabet: Alphabet,
    start: S,
    mut describe: impl FnMut(&S, &mut Vec<(SymbolId, S)>) -> bool,
) -> Result<Machine> {
    let mut graph = Graph::new();
    let mut numbering = Numbering::default();
    numbering.number(start);
    graph::add_state(&mut graph, false)?;
    let mut row = Vec::new();
    let mut source = 0;
    while let Some(state) = numbering.keys().get(source as usize) {
        graph[petgraph::graph::NodeIndex::from(source)] = describe(state, &mut row);
        while let Some((symbol, target)) = row.pop() {
            let target = numbering.number(target);
            if target == graph.node_count() {
                graph::add_state(&mut graph, false)?;
            }
            graph::add_transition(&mut graph, source, symbol, target as u32)?;
        }
        source += 1;
    }
    drop(numbering);
    Ok(minimize(alphabet, &graph, 0))
}

/// Like `explore`, for states that are known to be live and inequivalent, with transitions listed in symbol order.
pub(crate) fn explore_minimal<S: Hash + Eq>(
    alphabet: Alphabet,
    start: S,
    mut describe: impl FnMut(&S, &mut Vec<(SymbolId, S)>) -> bool,
) -> Result<Machine> {
    let mut rows = Rows::new(alphabet);
    let mut numbering = Numbering::default();
    numbering.number(start);
    let (mut row, mut numbered) = (Vec::new(), Vec::new());
    let (mut source, mut transitions) = (0, 0);
    while let Some(state) = numbering.keys().get(source) {
        let accepting = describe(state, &mut row);
        transitions += row.len();
        limits::TRANSITIONS.check(transitions)?;
        numbered.clear();
        for (symbol, target) in row.drain(..) {
            numbered.push((symbol, StateId::new(numbering.number(target))));
        }
        limits::STATES.check(numbering.len())?;
        rows.push(accepting, &numbered);
        source += 1;
    }
    Ok(rows.finish())
}

/// The symbols that lead from the start to a state. `arrivals` has the source and symbol of the transition by which a
/// search found each state, and `None` for the start.
pub(super) fn path_to(mut state: usize, arrivals: &[Option<(usize, SymbolId)>]) -> Vec<SymbolId> {
    let mut symbols = Vec::new();
    while let Some((source, symbol)) = arrivals[state] {
        symbols.push(symbol);
        state = source;
    }
    symbols.reverse();
    symbols
}
