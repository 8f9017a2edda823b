//! A machine under construction.

use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::collections::CollectVec;
use crate::diagnostic::Result;
use crate::{SymbolId, limits};

/// States that say whether they accept, and transitions with their symbols.
pub(super) type Graph = DiGraph<bool, SymbolId>;

/// The label of a transition that reads nothing.
pub(super) const EMPTY_MOVE: SymbolId = SymbolId(u32::MAX);

#[inline(never)]
pub(super) fn add_state(graph: &mut Graph, accepting: bool) -> Result<u32> {
    limits::STATES.check(graph.node_count() + 1)?;
    Ok(graph.add_node(accepting).index() as u32)
}

pub(super) fn add_transition(graph: &mut Graph, source: u32, symbol: SymbolId, target: u32) -> Result<()> {
    if graph.edge_count() == limits::TRANSITIONS.maximum {
        return Err(limits::TRANSITIONS.exceeded());
    }
    graph.add_edge(NodeIndex::from(source), NodeIndex::from(target), symbol);
    Ok(())
}

/// Calls `visit` with the symbol and the other end of each transition out of, or into, a state.
pub(super) fn for_each_neighbor(graph: &Graph, state: u32, direction: Direction, mut visit: impl FnMut(SymbolId, u32)) {
    let edges = graph.raw_edges();
    let is_outgoing = direction == Direction::Outgoing;
    let mut next = graph.raw_nodes()[state as usize].next_edge(direction).index();
    while next < edges.len() {
        let edge = &edges[next];
        visit(edge.weight, if is_outgoing { edge.target() } else { edge.source() }.index() as u32);
        next = edge.next_edge(direction).index();
    }
}

/// For each state, whether transitions in this direction lead to it from one of `pending`.
pub(super) fn reached_from(graph: &Graph, mut pending: Vec<u32>, direction: Direction) -> Vec<bool> {
    let mut reached = vec![false; graph.node_count()];
    pending.retain(|&state| !std::mem::replace(&mut reached[state as usize], true));
    let marks = reached.as_mut_slice();
    // Breadth first, the loads for one state need not wait for those of the last.
    let mut done = 0;
    while let Some(&state) = pending.get(done) {
        done += 1;
        for_each_neighbor(graph, state, direction, |_, neighbor| {
            if !marks[neighbor as usize] {
                marks[neighbor as usize] = true;
                pending.push(neighbor);
            }
        });
    }
    reached
}

pub(super) fn accepting_states(graph: &Graph) -> Vec<u32> {
    let nodes = graph.raw_nodes();
    (0..nodes.len() as u32).filter(|&state| nodes[state as usize].weight).collect_vec()
}

/// For each state, whether it can reach an accepting one.
pub(super) fn live_states(graph: &Graph) -> Vec<bool> {
    reached_from(graph, accepting_states(graph), Direction::Incoming)
}
