//! A row of cells that an automaton accepts: Gilles Pesant's `regular` constraint (2004).
//!
//! A value stays only while some path of the layered graph has it. Each layer keeps its live edges first, so that going
//! back only restores a count.

mod bits;
mod explain;
mod graph;

use std::ops::Range;

use bits::{collect_set, has, insert, members};
use explain::Explainer;
use graph::Edge;
pub(crate) use graph::{Graph, Unroll};
use kanren_automata_core::collections::CollectVec;

use crate::kernel::{Domains, Hint, Past, Propagation, Propagator, Schedule, Trigger, Values};
use crate::literal::Literal;
use crate::meter::Meter;

/// # Invariants
/// - A live edge that has lost its source, its target or all its values is in a stale layer.
/// - The edges of a layer that are alive at the root come first in it, whatever their order.
#[derive(Default)]
pub(crate) struct Regular {
    cells: Vec<Values>,
    /// A layer for each cell, and then one with no edges for the last node.
    layers: Vec<Layer>,
    edges: Vec<Edge>,
    /// Holds every layer that is stale.
    stale: Range<usize>,
    /// Made when it is first needed.
    explainer: Option<Box<Explainer>>,
    /// Scratch space, for sets of nodes and of values.
    nodes: Vec<u64>,
    left: Vec<u32>,
    supported: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Layer {
    first_edge: u32,
    /// The edges that are alive at the root.
    edges: u32,
    /// Where its words are: the number of its live edges, and then the set of the live nodes before it.
    state: u32,
    nodes: u32,
    is_stale: bool,
}

impl Regular {
    /// The graph has a path.
    pub(crate) fn new(graph: Graph, domains: &mut Domains) -> Regular {
        let (mut layers, mut all) = (Vec::with_capacity(graph.widths.len()), Vec::new());
        for (place, &nodes) in graph.widths.iter().enumerate() {
            let edges = graph.layers.get(place).map_or(&[][..], Vec::as_slice);
            let state = domains.add_words(&[edges.len() as u64]) as u32;
            for word in 0..nodes.div_ceil(64) {
                domains.add_words(&[u64::MAX >> 64usize.saturating_sub(nodes - 64 * word)]);
            }
            let (first_edge, count) = (all.len() as u32, edges.len() as u32);
            layers.push(Layer { first_edge, edges: count, state, nodes: nodes as u32, is_stale: count > 0 });
            all.extend_from_slice(edges);
        }
        Regular { stale: 0..graph.cells.len(), cells: graph.cells, layers, edges: all, ..Regular::default() }
    }

    /// Drops a stale layer's dead edges, and then the nodes and values that have no edge left.
    #[inline]
    fn revise(&mut self, place: usize, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        if !std::mem::take(&mut self.layers[place].is_stale) {
            return Ok(());
        }
        let (layer, next) = (self.layers[place], self.layers[place + 1]);
        let count = domains.words()[layer.state as usize] as usize;
        collect_set(&self.cells[place].literals, |literal| !domains.is_false(literal), &mut self.left);
        let live = self.keep_live(layer, next, domains);
        meter.spend(8 + count + self.cells[place].literals.len());
        if live == 0 {
            return domains.infer(Literal::FALSE, Hint(place as u32));
        }
        if live < count {
            domains.write(layer.state as usize, live as u64);
            if domains.level() == 0 {
                self.layers[place].edges = live as u32;
            }
            let (sources, targets) = self.nodes.split_at(layer.nodes().len());
            if write_set(layer.nodes(), sources, domains) && place > 0 {
                self.layers[place - 1].is_stale = true;
            }
            if write_set(next.nodes(), targets, domains) && place + 1 < self.cells.len() {
                self.layers[place + 1].is_stale = true;
            }
        }
        for (word, (left, supported)) in self.left.iter().zip(&self.supported).enumerate() {
            for value in members(word, left & !supported) {
                domains.infer(!self.cells[place].literals[value], Hint(place as u32))?;
            }
        }
        Ok(())
    }

    /// Moves a layer's live edges to the front, and returns how many they are. Their sources and then their targets
    /// are left in `nodes`, and their values in `supported`.
    #[inline(always)]
    fn keep_live(&mut self, layer: Layer, next: Layer, domains: &Domains) -> usize {
        let words = domains.words();
        let edges = &mut self.edges[layer.first_edge as usize..][..words[layer.state as usize] as usize];
        let (sources, targets) = (&words[layer.nodes()], &words[next.nodes()]);
        self.nodes.clear();
        self.supported.clear();
        if let ([sources], [targets], [left]) = (sources, targets, &self.left[..]) {
            let (mut from, mut to, mut values) = (0, 0, 0);
            let live = partition(edges, |edge| {
                let is_live =
                    (sources >> (edge.source % 64) & targets >> (edge.target % 64) & 1 != 0) & (edge.mask & left != 0);
                from |= u64::from(is_live) << (edge.source % 64);
                to |= u64::from(is_live) << (edge.target % 64);
                values |= if is_live { edge.mask } else { 0 };
                is_live
            });
            self.nodes.extend_from_slice(&[from, to]);
            self.supported.push(values);
            return live;
        }
        self.nodes.resize(sources.len() + targets.len(), 0);
        self.supported.resize(self.left.len(), 0);
        let (from, to) = self.nodes.split_at_mut(sources.len());
        partition(edges, |edge| {
            let is_live = has(sources, edge.source)
                && has(targets, edge.target)
                && edge.mask & self.left[edge.word as usize] != 0;
            if is_live {
                insert(from, edge.source);
                insert(to, edge.target);
                self.supported[edge.word as usize] |= edge.mask;
            }
            is_live
        })
    }

    fn root_edges(&self, layer: &Layer) -> &[Edge] {
        &self.edges[layer.first_edge as usize..][..layer.edges as usize]
    }
}

impl Propagator for Regular {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        (0..self.cells.len()).map(|place| (Trigger::Removed(self.cells[place].var), Hint(place as u32))).collect_vec()
    }

    fn schedule(&self) -> Schedule {
        Schedule::Incremental
    }

    #[inline]
    fn notify(&mut self, hint: Hint) {
        let (place, Range { start, end }) = (hint.index(), self.stale.clone());
        self.layers[place].is_stale = true;
        self.stale = if start < end { start.min(place)..end.max(place + 1) } else { place..place + 1 };
    }

    /// A dead node kills edges both ways, so it goes forward and then back.
    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        // Until it is done, any layer may be stale.
        let Range { start, end } = std::mem::replace(&mut self.stale, 0..self.cells.len());
        let mut place = start;
        while place < self.cells.len() && (place < end || self.layers[place].is_stale) {
            self.revise(place, domains, meter)?;
            place += 1;
        }
        while place > 0 && (place > start || self.layers[place - 1].is_stale) {
            place -= 1;
            self.revise(place, domains, meter)?;
        }
        self.stale = 0..0;
        Ok(())
    }

    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        let known = self.explainer.take();
        let layers = || self.layers[..self.cells.len()].iter().map(|layer| (layer.nodes, self.root_edges(layer)));
        let mut explainer = known.unwrap_or_else(|| Box::new(Explainer::new(layers())));
        let value = self.cells[hint.index()].literals.iter().position(|&value| value == !literal);
        explainer.explain(&self.cells, value.map(|value| (hint.index(), value)), past, causes, meter);
        self.explainer = Some(explainer);
    }

    /// No path is left.
    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let mut reached = vec![true];
        for (cell, pair) in self.cells.iter().zip(self.layers.windows(2)) {
            let literals = &cell.literals;
            let chosen = (0..literals.len()).filter(|&value| hypothesis.holds(literals[value])).collect_vec();
            let is_allowed = |value: usize| !hypothesis.holds(!literals[value]) && chosen.iter().all(|&it| it == value);
            let mut next = vec![false; pair[1].nodes as usize];
            for edge in self.root_edges(&pair[0]).iter().filter(|edge| reached[edge.source as usize]) {
                next[edge.target as usize] |= members(edge.word as usize, edge.mask).any(is_allowed);
            }
            reached = next;
        }
        !reached.contains(&true)
    }

    /// With the explainer, which has each edge twice more.
    fn bytes(&self) -> usize {
        3 * size_of_val(&self.edges[..]) + 128 * self.layers.len()
    }
}

impl Layer {
    #[inline]
    fn nodes(&self) -> Range<usize> {
        self.state as usize + 1..(self.state + 1 + self.nodes.div_ceil(64)) as usize
    }
}

/// Returns whether the set has changed.
#[inline]
fn write_set(places: Range<usize>, set: &[u64], domains: &mut Domains) -> bool {
    places.zip(set).fold(false, |has_changed, (place, &word)| has_changed | domains.write(place, word))
}

/// Moves the edges that are kept to the front, and returns how many they are.
#[inline(always)]
fn partition(edges: &mut [Edge], mut keep: impl FnMut(&Edge) -> bool) -> usize {
    let mut kept = 0;
    for place in 0..edges.len() {
        let is_kept = keep(&edges[place]);
        edges.swap(kept, place);
        kept += usize::from(is_kept);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::testing::{check, encoded};
    use crate::meter::finish;

    /// For each state and each value from -4 on, the next state. State 0 is the start, and the odd ones reject.
    struct Table(Vec<Vec<Option<u64>>>);

    impl Unroll for Table {
        fn start(&self) -> u64 {
            0
        }

        fn moves(&self, _: usize, state: u64, mut visit: impl FnMut(i64, u64)) {
            (-4..).zip(&self.0[state as usize]).for_each(|(value, next)| next.iter().for_each(|&it| visit(value, it)));
        }

        fn accepts(&self, state: u64) -> bool {
            state.is_multiple_of(2)
        }
    }

    #[test]
    fn it_agrees_with_running_the_machine() {
        check(400, |rng, kernel, vars| {
            let cells = Vec::from_iter(vars.iter().map(|&var| encoded(kernel, var)));
            let mut rows = Vec::new();
            for _ in 0..2 {
                let mut moves = || Vec::from_iter((0..9).map(|_| (rng.u8(..8) > 0).then(|| rng.u64(..3))));
                let table = Table(vec![moves(), moves(), moves()]);
                // A cell may stand twice in a row.
                let places = Vec::from_iter((0..5).map(|_| rng.usize(..vars.len())));
                let (row, holding) = (places.iter().map(|&it| cells[it].clone()).collect(), kernel.memory().holding());
                let graph = finish(Graph::unroll(&table, row, &kernel.domains, &mut kernel.meter, holding));
                if graph.is_empty() {
                    kernel.require(Literal::FALSE);
                } else {
                    let regular = Regular::new(graph, &mut kernel.domains);
                    kernel.post(Box::new(regular));
                }
                rows.push((table, places));
            }
            Box::new(move |values| {
                rows.iter().all(|(table, places)| {
                    let next = |state: u64, &place: &usize| table.0[state as usize][(values[place] + 4) as usize];
                    places.iter().try_fold(0, next).is_some_and(|state| table.accepts(state))
                })
            })
        });
    }
}
