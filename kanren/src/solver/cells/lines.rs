//! Layered graphs during the search. A value stays only while some path of every line over its cell has it.
//!
//! Each layer keeps its live edges first, so that going back only restores a count.

use std::collections::VecDeque;
use std::ops::Range;

use super::assignment::{Assignment, Conflict, LayerId, Lit, Reason, values_in};
use super::explain::Explainer;
use super::graph::{Edge, Graph};
use crate::solver::meter::Meter;
use crate::solver::problem::CellId;

#[derive(Clone, Default)]
pub(super) struct Lines {
    lines: Vec<Line>,
    /// Each line's layers, and then one with no edges for its last node.
    layers: Vec<Layer>,
    edges: Vec<Edge>,
    /// For each layer, the number of its live edges, and then the set of its live nodes.
    state: Vec<u64>,
    /// What `state` held, and where each level of the search begins in that.
    trail: Vec<(u32, u64)>,
    levels: Vec<usize>,
    /// For each cell, the layers over it.
    watchers: Vec<Vec<LayerId>>,
    queue: VecDeque<u32>,
    /// Scratch space.
    nodes: Vec<u64>,
    values: Vec<u32>,
}

#[derive(Clone)]
struct Line {
    layers: Range<usize>,
    /// Holds every layer that is stale. The line is in the queue unless it is empty.
    stale: Range<usize>,
    /// Made when it is first needed.
    explainer: Option<Box<Explainer>>,
}

#[derive(Clone, Copy)]
struct Layer {
    line: u32,
    cell: CellId,
    first_edge: u32,
    /// The edges that are alive at the root.
    edges: u32,
    /// Where its part of `state` begins, and how many nodes come before it.
    state: u32,
    nodes: u32,
    is_stale: bool,
}

impl Lines {
    /// A line that does not `last` narrows its cells once.
    pub(super) fn add(&mut self, graph: &Graph, known: &Assignment, lasts: bool) {
        let (line, first) = (self.lines.len() as u32, self.layers.len());
        self.watchers.resize(known.cells(), Vec::new());
        for (place, &nodes) in graph.widths.iter().enumerate() {
            let edges = graph.layers.get(place).map_or(&[][..], Vec::as_slice);
            let cell = graph.cells[place.min(graph.cells.len() - 1)];
            if lasts && !edges.is_empty() {
                self.watchers[cell.index()].push(LayerId(self.layers.len() as u32));
            }
            self.layers.push(Layer {
                line,
                cell,
                first_edge: self.edges.len() as u32,
                edges: edges.len() as u32,
                state: self.state.len() as u32,
                nodes: nodes as u32,
                is_stale: !edges.is_empty(),
            });
            self.edges.extend_from_slice(edges);
            self.state.push(edges.len() as u64);
            self.state.extend((0..nodes).step_by(64).map(|done| u64::MAX >> 64usize.saturating_sub(nodes - done)));
        }
        let layers = first..first + graph.cells.len();
        self.lines.push(Line { layers: layers.clone(), stale: layers, explainer: None });
        self.queue.push_back(line);
    }

    /// The cell has lost a value, perhaps because of one of its layers.
    #[inline]
    pub(super) fn notify(&mut self, cell: CellId, cause: Option<LayerId>) {
        for &id in self.watchers.get(cell.index()).into_iter().flatten().filter(|&&id| Some(id) != cause) {
            let (place, layer) = (id.0 as usize, &mut self.layers[id.0 as usize]);
            let stale = &mut self.lines[layer.line as usize].stale;
            layer.is_stale = true;
            if stale.start >= stale.end {
                self.queue.push_back(layer.line);
                *stale = place..place + 1;
            } else {
                *stale = stale.start.min(place)..stale.end.max(place + 1);
            }
        }
    }

    /// Brings one stale line up to date, and returns whether there was one.
    pub(super) fn propagate(&mut self, known: &mut Assignment, meter: &mut Meter) -> Result<bool, Conflict> {
        let Some(&line) = self.queue.front() else { return Ok(false) };
        let (layers, mut stale) = (self.lines[line as usize].layers.clone(), self.lines[line as usize].stale.clone());
        // Until it is done, any layer may be stale.
        self.lines[line as usize].stale = layers.clone();
        let mut place = stale.start;
        while place < layers.end && (place < stale.end || self.layers[place].is_stale) {
            self.revise(place, known, meter)?;
            place += 1;
        }
        stale.end = place;
        while place > layers.start && (place > stale.start || self.layers[place - 1].is_stale) {
            place -= 1;
            self.revise(place, known, meter)?;
        }
        self.lines[line as usize].stale = 0..0;
        self.queue.pop_front();
        Ok(true)
    }

    /// Drops a stale layer's dead edges, and then the nodes and values that have no edge left.
    #[inline]
    fn revise(&mut self, place: usize, known: &mut Assignment, meter: &mut Meter) -> Result<(), Conflict> {
        if !std::mem::take(&mut self.layers[place].is_stale) {
            return Ok(());
        }
        let (layer, next, id) = (self.layers[place], self.layers[place + 1], LayerId(place as u32));
        let (count, words) = (self.state[layer.state as usize] as usize, known.words(layer.cell));
        let edges = &mut self.edges[layer.first_edge as usize..][..count];
        let (sources, targets, domain) =
            (&self.state[layer.nodes()], &self.state[next.nodes()], &known.domains[words.clone()]);
        self.nodes.clear();
        self.values.clear();
        let live = if let ([sources], [targets], [domain]) = (sources, targets, domain) {
            let (mut from, mut to, mut values) = (0, 0, 0);
            let live = partition(edges, |edge| {
                let is_live = (sources >> (edge.source % 64) & targets >> (edge.target % 64) & 1 != 0)
                    & (edge.mask & domain != 0);
                from |= u64::from(is_live) << (edge.source % 64);
                to |= u64::from(is_live) << (edge.target % 64);
                values |= if is_live { edge.mask } else { 0 };
                is_live
            });
            self.nodes.extend([from, to]);
            self.values.push(values);
            live
        } else {
            self.nodes.resize(sources.len() + targets.len(), 0);
            self.values.resize(domain.len(), 0);
            let (from, to) = self.nodes.split_at_mut(sources.len());
            partition(edges, |edge| {
                let is_live = has(sources, edge.source)
                    && has(targets, edge.target)
                    && edge.mask & domain[edge.word as usize] != 0;
                if is_live {
                    insert(from, edge.source);
                    insert(to, edge.target);
                    self.values[edge.word as usize] |= edge.mask;
                }
                is_live
            })
        };
        meter.spend(8 + count);
        if live == 0 {
            return Err(Conflict::NoPath(id));
        }
        if live < count {
            self.write(layer.state as usize, live as u64);
            if self.levels.is_empty() {
                self.layers[place].edges = live as u32;
            }
            let line = &self.lines[layer.line as usize].layers;
            let (has_earlier, has_later) = (place > line.start, place + 1 < line.end);
            if self.write_nodes(layer.nodes(), 0) && has_earlier {
                self.layers[place - 1].is_stale = true;
            }
            if self.write_nodes(next.nodes(), layer.nodes().len()) && has_later {
                self.layers[place + 1].is_stale = true;
            }
        }
        for (word, (place, supported)) in words.zip(&self.values).enumerate() {
            for value in values_in(word, known.domains[place] & !supported) {
                known.set(!known.literals(layer.cell)[value], Reason::Layer(id))?;
            }
        }
        Ok(())
    }

    /// Copies a set from the scratch space, and returns whether it has changed.
    #[inline]
    fn write_nodes(&mut self, places: Range<usize>, offset: usize) -> bool {
        places.zip(offset..).fold(false, |changed, (place, from)| changed | self.write(place, self.nodes[from]))
    }

    #[inline]
    fn write(&mut self, place: usize, word: u64) -> bool {
        let old = std::mem::replace(&mut self.state[place], word);
        if old != word && !self.levels.is_empty() {
            self.trail.push((place as u32, old));
        }
        old != word
    }

    pub(super) fn begin_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.trail.drain(self.levels[level]..).rev().for_each(|(place, old)| self.state[place as usize] = old);
        self.levels.truncate(level);
        for line in self.queue.drain(..) {
            let stale = std::mem::take(&mut self.lines[line as usize].stale);
            self.layers[stale].iter_mut().for_each(|layer| layer.is_stale = false);
        }
    }

    /// Adds false literals that leave the layer's line no path, or none that agrees with the false literal `denied`.
    pub(super) fn explain(
        &mut self,
        id: LayerId,
        denied: Option<Lit>,
        known: &Assignment,
        into: &mut Vec<Lit>,
        meter: &mut Meter,
    ) {
        let Line { layers, explainer, .. } = &mut self.lines[self.layers[id.0 as usize].line as usize];
        let explainer = explainer.get_or_insert_with(|| {
            let edges = |layer: &Layer| &self.edges[layer.first_edge as usize..][..layer.edges as usize];
            let parts = self.layers[layers.clone()].iter().map(|layer| (layer.cell, layer.nodes, edges(layer)));
            meter.hold(2 * parts.clone().map(|(_, _, edges)| size_of_val(edges)).sum::<usize>());
            Box::new(Explainer::new(parts))
        });
        explainer.explain(denied.map(|lit| (id.0 as usize - layers.start, lit)), known, into, meter);
    }
}

impl Layer {
    #[inline]
    fn nodes(&self) -> Range<usize> {
        self.state as usize + 1..(self.state + 1 + self.nodes.div_ceil(64)) as usize
    }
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

#[inline(always)]
fn has(set: &[u64], node: u32) -> bool {
    set[node as usize / 64] >> (node % 64) & 1 == 1
}

#[inline(always)]
fn insert(set: &mut [u64], node: u32) {
    set[node as usize / 64] |= 1 << (node % 64);
}
