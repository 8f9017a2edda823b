//! The paths that the arguments allow through a machine, as a layer of places for each position.
//!
//! Equal layers, and equal steps between them, are stored once. So a long argument takes a few bytes a position.

use std::sync::Arc;

use kanren_automata::{StateId, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Columns, Memory};
use crate::relation::automaton::{Automaton, ZERO};

/// A lattice with more configurations than this goes back to remembering as little as it did at first.
const CONFIGURATION_LIMIT: usize = 1 << 18;

/// A state, and what the path to it must remember.
type Configuration = (StateId, Memory);

/// An index into a layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LayerId(u32);

#[derive(Clone, Copy)]
struct StepId(u32);

pub(super) struct Lattice {
    pub(super) columns: Columns,
    automaton: Arc<Automaton>,
    start: StateId,
    width: usize,
    /// The bits of memory at first and now. The latter is `None` once more has proved too costly.
    bits: (usize, Option<usize>),
    graph: Graph,
    /// For words, whether each place can finish at the length in hand: a row for each position, from the last back.
    finishes: Vec<bool>,
    rows: Vec<usize>,
    finishing_length: usize,
    /// The configurations since the last length that promised an answer.
    barren: FxHashSet<Configuration>,
}

#[derive(Default)]
struct Graph {
    layers: Vec<Arc<[Configuration]>>,
    layer_ids: FxHashMap<Arc<[Configuration]>, LayerId>,
    steps: Vec<Step>,
    step_ids: FxHashMap<(LayerId, Column), StepId>,
    /// The step from each position.
    positions: Vec<StepId>,
}

/// The edges between two layers, in the direction of the walk.
struct Step {
    next: LayerId,
    /// Those from place `i` are `edges[bounds[i]..bounds[i + 1]]`, sorted.
    bounds: Vec<u32>,
    edges: Vec<(SymbolId, Place)>,
}

impl Lattice {
    pub(super) fn new(automaton: Arc<Automaton>, start: StateId, columns: Columns, bits: usize) -> Lattice {
        let mut lattice = Lattice {
            width: columns.pattern.width(),
            columns,
            automaton,
            start,
            bits: (bits, Some(bits)),
            graph: Graph::default(),
            finishes: Vec::new(),
            rows: Vec::new(),
            finishing_length: usize::MAX,
            barren: FxHashSet::default(),
        };
        lattice.restart(bits);
        lattice
    }

    fn restart(&mut self, bits: usize) {
        self.columns.plan(bits);
        (self.graph, self.finishing_length) = (Graph::default(), usize::MAX);
        self.graph.layer(vec![(self.start, Memory::new())]);
        self.barren.clear();
    }

    /// Remembers this much sharing from now on, if that is more and there is more to remember.
    pub(super) fn remember(&mut self, bits: usize) {
        if !self.columns.is_exact() && self.bits.1.is_some_and(|now| bits > now) {
            self.bits.1 = Some(bits);
            self.restart(bits);
        }
    }

    /// The most cells in an argument.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether some argument can be longer than its cells.
    pub(super) fn is_open(&self) -> bool {
        self.columns.pattern.tails().next().is_some()
    }

    /// Whether no path gets as far as the lattice has been built.
    pub(super) fn is_stuck(&self) -> bool {
        self.layer(self.graph.positions.len()).is_empty()
    }

    /// Does a position's worth of work toward a walk of this length, and returns whether all is ready.
    pub(super) fn prepare(&mut self, length: usize) -> bool {
        if self.graph.positions.len() < length {
            self.extend();
            return false;
        }
        self.automaton.is_numeric() || self.mark_finishes(length)
    }

    fn extend(&mut self) {
        let position = self.graph.positions.len();
        let key = (self.graph.layer_at(position), self.columns.next(position));
        let step = self.graph.step_ids.get(&key).copied().unwrap_or_else(|| {
            let (step, id) = (self.step(key.0, &key.1), StepId(self.graph.steps.len() as u32));
            self.graph.steps.push(step);
            self.graph.step_ids.insert(key, id);
            id
        });
        self.graph.positions.push(step);
        if self.bits.1.is_some_and(|now| now > self.bits.0) && self.layer(position + 1).len() > CONFIGURATION_LIMIT {
            self.bits.1 = None;
            self.restart(self.bits.0);
        }
    }

    fn step(&mut self, layer: LayerId, column: &Column) -> Step {
        let sources = self.graph.layers[layer.0 as usize].clone();
        let mut arrivals: Vec<(Configuration, SymbolId, Place)> = Vec::new();
        for ((state, memory), source) in sources.iter().zip(0..) {
            for (symbol, target) in self.automaton.machine.transitions(*state) {
                let memory = self.columns.pass(column, memory, symbol);
                arrivals.extend(memory.map(|memory| ((target, memory), symbol, Place(source))));
            }
        }
        arrivals.sort_unstable();
        let backwards = self.automaton.is_numeric();
        let (mut targets, mut edges) = (Vec::new(), Vec::new());
        for (configuration, symbol, source) in arrivals {
            if targets.last() != Some(&configuration) {
                targets.push(configuration);
            }
            let target = Place(targets.len() as u32 - 1);
            edges.push(if backwards { (target, symbol, source) } else { (source, symbol, target) });
        }
        edges.sort_unstable();
        let places = if backwards { targets.len() } else { sources.len() } as u32;
        Step {
            bounds: (0..=places).map(|place| edges.partition_point(|edge| edge.0.0 < place) as u32).collect(),
            edges: edges.into_iter().map(|(_, symbol, place)| (symbol, place)).collect(),
            next: self.graph.layer(targets),
        }
    }

    fn mark_finishes(&mut self, length: usize) -> bool {
        let row: Vec<bool> = if self.finishing_length != length {
            (self.finishing_length, self.finishes, self.rows) = (length, Vec::new(), Vec::new());
            self.layer(length).iter().map(|configuration| self.accepts(configuration)).collect()
        } else if self.rows.len() <= length && self.finishes[self.rows[self.rows.len() - 1]..].contains(&true) {
            let position = length - self.rows.len();
            (0..self.layer(position).len() as u32)
                .map(|place| self.ways(position, Place(place)).next().is_some())
                .collect()
        } else {
            return true;
        };
        self.rows.push(self.finishes.len());
        self.finishes.extend(row);
        false
    }

    /// The places where a walk of this length can begin.
    pub(super) fn entrances(&self, length: usize) -> Vec<Place> {
        if !self.automaton.is_numeric() {
            return Vec::from_iter(self.rows.get(length).filter(|&&row| self.finishes[row]).map(|_| Place(0)));
        }
        let places = self.layer(length).iter().zip(0..);
        places.filter(|(configuration, _)| self.accepts(configuration)).map(|(_, place)| Place(place)).collect()
    }

    /// The symbols that a walk at `place` can take at `position` and still finish, and where each leads.
    #[inline]
    pub(super) fn ways(&self, position: usize, Place(place): Place) -> impl Iterator<Item = (SymbolId, Place)> {
        let step = &self.graph.steps[self.graph.positions[position].0 as usize];
        let edges = &step.edges[step.bounds[place as usize] as usize..step.bounds[place as usize + 1] as usize];
        let row = (!self.rows.is_empty()).then(|| self.rows[self.finishing_length - position - 1]);
        edges.iter().copied().filter(move |(_, next)| row.is_none_or(|row| self.finishes[row + next.0 as usize]))
    }

    /// Whether this length and all later ones are sure to have no answer. It must be asked for each length in turn.
    ///
    /// Past the cells every column is alike. So once lengths without promise stop bringing new configurations, no
    /// later one can differ from them.
    pub(super) fn is_exhausted(&mut self, length: usize, promising: bool) -> bool {
        let (known, layer) = (self.barren.len(), self.graph.layer_at(length));
        if promising {
            self.barren.clear();
            return false;
        }
        self.barren.extend(self.graph.layers[layer.0 as usize].iter().cloned());
        self.barren.len() == known
    }

    fn accepts(&self, (state, memory): &Configuration) -> bool {
        self.automaton.machine.is_accepting(*state) && memory.iter().all(|&entry| entry == ZERO)
    }

    fn layer(&self, position: usize) -> &[Configuration] {
        &self.graph.layers[self.graph.layer_at(position).0 as usize]
    }
}

impl Graph {
    fn layer(&mut self, configurations: Vec<Configuration>) -> LayerId {
        *self.layer_ids.entry(configurations.into()).or_insert_with_key(|layer| {
            self.layers.push(layer.clone());
            LayerId(self.layers.len() as u32 - 1)
        })
    }

    fn layer_at(&self, position: usize) -> LayerId {
        position.checked_sub(1).map_or(LayerId(0), |before| self.steps[self.positions[before].0 as usize].next)
    }
}
