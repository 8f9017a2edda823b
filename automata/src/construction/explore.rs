//! Builds a machine from a rule that gives each state's transitions.

use std::hash::Hash;

use super::graph::{self, Graph};
use super::minimize::minimize;
use super::numbering::Numbering;
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, SymbolId};

/// The minimal machine for all that `start` reaches.
/// `describe` lists a state's transitions, at most one for each symbol, and says whether the state accepts.
pub(crate) fn explore<S: Hash + Eq>(
    alphabet: Alphabet,
    start: S,
    mut describe: impl FnMut(&S, &mut Vec<(SymbolId, S)>) -> bool,
) -> Result<Machine> {
    let mut graph = Graph::new();
    let mut numbering = Numbering::new();
    numbering.number(start)?;
    graph::add_state(&mut graph, false)?;
    let mut row = Vec::new();
    let mut source = 0;
    while let Some(state) = numbering.states.get(source as usize) {
        graph[petgraph::graph::NodeIndex::from(source)] = describe(state, &mut row);
        while let Some((symbol, target)) = row.pop() {
            let target = numbering.number(target)?;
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
