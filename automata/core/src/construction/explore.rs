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
    numbering.state(start)?;
    graph::add_state(&mut graph, false)?;
    let mut row = Vec::new();
    let mut source = 0;
    while let Some(state) = numbering.keys().get(source as usize) {
        graph[petgraph::graph::NodeIndex::from(source)] = describe(state, &mut row);
        while let Some((symbol, target)) = row.pop() {
            let target = numbering.state(target)?;
            if target as usize == graph.node_count() {
                graph::add_state(&mut graph, false)?;
            }
            graph::add_transition(&mut graph, source, symbol, target)?;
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
    numbering.state(start)?;
    let (mut row, mut numbered) = (Vec::new(), Vec::new());
    let (mut source, mut transitions) = (0, 0);
    while let Some(state) = numbering.keys().get(source) {
        let accepting = describe(state, &mut row);
        transitions += row.len();
        limits::TRANSITIONS.check(transitions)?;
        numbered.clear();
        for (symbol, target) in row.drain(..) {
            numbered.push((symbol, StateId(numbering.state(target)?)));
        }
        rows.push(accepting, &numbered);
        source += 1;
    }
    Ok(rows.finish())
}
