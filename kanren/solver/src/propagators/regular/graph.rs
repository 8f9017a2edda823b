//! A machine unrolled over a row of cells: Gilles Pesant's layered graph (2004), before any search.

use kanren_automata_core::collections::CollectVec;
use rustc_hash::FxHashMap;

use super::bits::{BITS, members};
use crate::kernel::{Domains, Values};
use crate::literal::Literal;
use crate::meter::{Holding, Meter};
use crate::tuning;

/// Every path from the one first node to the one last node spells values that the machine accepts.
pub(crate) struct Graph {
    pub(super) cells: Vec<Values>,
    /// The edges of each layer, in the order of their sources.
    pub(super) layers: Vec<Vec<Edge>>,
    /// The number of nodes before each layer, and after the last.
    pub(super) widths: Vec<usize>,
}

/// The values that lead from one node to another, as far as they are in one word of the set of a cell's values.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) mask: u32,
    pub(super) word: u32,
    pub(super) source: u32,
    pub(super) target: u32,
}

/// A deterministic machine that reads a given number of cells.
pub(crate) trait Unroll {
    fn start(&self) -> u64;

    /// Shows each value that can be read, and the state that it leads to.
    fn moves(&self, layer: usize, state: u64, visit: impl FnMut(i64, u64));

    fn accepts(&self, state: u64) -> bool;
}

/// The nodes of one layer, numbered in order of discovery.
#[derive(Default)]
struct Nodes {
    states: Vec<u64>,
    /// For each small state, one more than its number, or 0.
    small: Vec<u32>,
    large: FxHashMap<u64, u32>,
}

impl Graph {
    /// The paths over the values that the cells have left.
    pub(crate) async fn unroll(
        machine: &impl Unroll,
        cells: Vec<Values>,
        domains: &Domains,
        meter: &mut Meter,
        mut holding: Holding,
    ) -> Graph {
        let mut graph = Graph { cells, layers: Vec::new(), widths: vec![1] };
        let (mut states, mut next) = (vec![machine.start()], Nodes::default());
        // For each target, its latest edge.
        let mut latest: Vec<usize> = Vec::new();
        for (layer, cell) in graph.cells.iter().enumerate() {
            let mut edges = Vec::<Edge>::with_capacity(2 * states.len());
            for (&state, source) in states.iter().zip(0..) {
                machine.moves(layer, state, |value, target| {
                    meter.spend(2);
                    let Some(place) = cell.place(value) else { return };
                    if domains.is_false(cell.literals[place]) {
                        return;
                    }
                    let (word, mask, target) = ((place / BITS) as u32, 1 << (place % BITS), next.number(target));
                    latest.resize(latest.len().max(target as usize + 1), 0);
                    match edges.get_mut(latest[target as usize]) {
                        Some(edge) if (edge.source, edge.target, edge.word) == (source, target, word) => {
                            edge.mask |= mask
                        }
                        _ => {
                            latest[target as usize] = edges.len();
                            edges.push(Edge { mask, word, source, target });
                        }
                    }
                });
                meter.yield_if_due().await;
            }
            next.take(&mut states);
            holding.set(holding.bytes() + size_of_val(&edges[..]));
            graph.layers.push(edges);
            graph.widths.push(states.len());
        }
        graph.trim(states.iter().map(|&state| machine.accepts(state)).collect_vec());
        graph
    }

    /// Drops the nodes that lead to none of the last ones that are `kept`.
    fn trim(&mut self, kept: Vec<bool>) {
        const DEAD: u32 = u32::MAX;
        let mut numbers = kept.iter().map(|&is_kept| if is_kept { 0 } else { DEAD }).collect_vec();
        let (mut sources, mut width) = (Vec::new(), usize::from(kept.contains(&true)));
        for (layer, edges) in self.layers.iter_mut().enumerate().rev() {
            self.widths[layer + 1] = std::mem::take(&mut width);
            sources.clear();
            sources.resize(self.widths[layer], DEAD);
            edges.retain_mut(|edge| {
                edge.target = numbers[edge.target as usize];
                let source = &mut sources[edge.source as usize];
                if edge.target != DEAD && *source == DEAD {
                    (*source, width) = (width as u32, width + 1);
                }
                edge.source = *source;
                edge.target != DEAD
            });
            std::mem::swap(&mut numbers, &mut sources);
        }
        self.widths[0] = width;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.widths[0] == 0
    }

    /// If there is just one cell, the literals of the values that it cannot have. That is all that the graph says.
    pub(crate) fn lost_values(&self) -> Option<Vec<Literal>> {
        let ([cell], [edges]) = (&self.cells[..], &self.layers[..]) else { return None };
        let mut is_lost = vec![true; cell.literals.len()];
        for edge in edges {
            for value in members(edge.word as usize, edge.mask) {
                is_lost[value] = false;
            }
        }
        Some((0..is_lost.len()).filter(|&value| is_lost[value]).map(|value| cell.literals[value]).collect_vec())
    }

    /// The paths that two graphs over the same cells share, unless those may be many. Search alone can take
    /// exponential time to find that two remainders clash.
    pub(crate) fn join(&self, other: &Graph, meter: &mut Meter) -> Option<Graph> {
        let mut graph = Graph { cells: self.cells.clone(), layers: Vec::new(), widths: vec![1] };
        let (mut states, mut next) = (vec![0], Nodes::default());
        for (layer, ours) in self.layers.iter().enumerate() {
            if states.len() > tuning::JOINED_WIDTH + self.widths[layer] + other.widths[layer] {
                return None;
            }
            let mut edges = Vec::new();
            for (&state, source) in states.iter().zip(0..) {
                for one in leaving(ours, (state >> 32) as u32) {
                    for two in leaving(&other.layers[layer], state as u32) {
                        let (mask, target) = (one.mask & two.mask, u64::from(one.target) << 32 | u64::from(two.target));
                        if one.word == two.word && mask != 0 {
                            edges.push(Edge { mask, word: one.word, source, target: next.number(target) });
                        }
                    }
                }
            }
            meter.spend(8 * edges.len());
            next.take(&mut states);
            graph.layers.push(edges);
            graph.widths.push(states.len());
        }
        graph.trim(vec![true; states.len()]);
        Some(graph)
    }
}

fn leaving(edges: &[Edge], source: u32) -> &[Edge] {
    let start = |source: u32| edges.partition_point(|edge| edge.source < source);
    &edges[start(source)..start(source + 1)]
}

impl Nodes {
    const SMALL: u64 = 1 << 16;

    #[inline]
    fn number(&mut self, state: u64) -> u32 {
        let number = if state < Nodes::SMALL {
            self.small.resize(self.small.len().max(state as usize + 1), 0);
            &mut self.small[state as usize]
        } else {
            self.large.entry(state).or_insert(0)
        };
        if *number == 0 {
            self.states.push(state);
            *number = self.states.len() as u32;
        }
        *number - 1
    }

    /// Moves the states out, and starts afresh.
    fn take(&mut self, states: &mut Vec<u64>) {
        for &state in &self.states {
            if state < Nodes::SMALL {
                self.small[state as usize] = 0;
            }
        }
        self.large.clear();
        states.clear();
        std::mem::swap(&mut self.states, states);
    }
}
