//! The paths that the arguments allow through a machine, as a layer of places for each position.
//!
//! Equal layers, and equal steps between them, are stored once. So a long argument takes a few bytes a position.

use std::sync::Arc;

use kanren_automata::{StateId, SymbolId};
use kanren_automata_core::collections::{CollectVec, Numbering, sort_in_place};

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
    /// The bits of memory at first, and now. That is `None` once more has proved too costly.
    first_bits: usize,
    bits: Option<usize>,
    graph: Graph,
    /// For words, whether each place can finish at the length in hand: a row for each position, from the last back.
    finishes: Vec<bool>,
    rows: Vec<usize>,
    finishing_length: usize,
    /// The configurations since the last length that promised an answer.
    barren: Numbering<Configuration>,
}

#[derive(Default)]
struct Graph {
    layers: Numbering<Vec<Configuration>>,
    steps: Vec<Step>,
    /// What each step goes from, and over.
    origins: Numbering<(LayerId, Column)>,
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
            first_bits: bits,
            bits: Some(bits),
            graph: Graph::default(),
            finishes: Vec::new(),
            rows: Vec::new(),
            finishing_length: usize::MAX,
            barren: Numbering::default(),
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
        if !self.columns.is_exact() && self.bits.is_some_and(|now| bits > now) {
            self.bits = Some(bits);
            self.restart(bits);
        }
    }

    /// The most cells in an argument.
    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether some argument can be longer than its cells.
    pub(super) fn is_open(&self) -> bool {
        !self.columns.pattern.tails.is_empty()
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
        let origin = self.graph.origins.number((self.graph.layer_at(position), self.columns.next(position)));
        if origin == self.graph.steps.len() {
            let step = self.step(origin);
            self.graph.steps.push(step);
        }
        self.graph.positions.push(StepId(origin as u32));
        if self.bits.is_some_and(|now| now > self.first_bits) && self.layer(position + 1).len() > CONFIGURATION_LIMIT {
            self.bits = None;
            self.restart(self.first_bits);
        }
    }

    fn step(&mut self, origin: usize) -> Step {
        let (layer, column) = &self.graph.origins.keys()[origin];
        let sources = &self.graph.layers.keys()[layer.0 as usize];
        let mut arrivals: Vec<(Configuration, SymbolId, Place)> = Vec::new();
        for (source, (state, memory)) in sources.iter().enumerate() {
            for (symbol, target) in self.automaton.machine.transitions(*state) {
                if let Some(memory) = self.columns.pass(column, memory, symbol) {
                    arrivals.push(((target, memory), symbol, Place(source as u32)));
                }
            }
        }
        sort_in_place(&mut arrivals, PartialOrd::lt);
        let backwards = self.automaton.is_numeric();
        let (mut targets, mut edges) = (Vec::new(), Vec::with_capacity(arrivals.len()));
        for (configuration, symbol, source) in arrivals {
            if targets.last() != Some(&configuration) {
                targets.push(configuration);
            }
            let target = Place(targets.len() as u32 - 1);
            edges.push(if backwards { (target, symbol, source) } else { (source, symbol, target) });
        }
        sort_in_place(&mut edges, PartialOrd::lt);
        let places = if backwards { targets.len() } else { sources.len() } as u32;
        Step {
            bounds: (0..places + 1)
                .map(|place| edges.partition_point(|&(from, ..)| from < Place(place)) as u32)
                .collect_vec(),
            edges: edges.iter().map(|&(_, symbol, to)| (symbol, to)).collect_vec(),
            next: self.graph.layer(targets),
        }
    }

    fn mark_finishes(&mut self, length: usize) -> bool {
        let row: Vec<bool> = if self.finishing_length != length {
            (self.finishing_length, self.finishes, self.rows) = (length, Vec::new(), Vec::new());
            self.layer(length).iter().map(|configuration| self.accepts(configuration)).collect_vec()
        } else if self.rows.len() <= length && self.finishes[self.rows[self.rows.len() - 1]..].contains(&true) {
            let position = length - self.rows.len();
            (0..self.layer(position).len() as u32)
                .map(|place| self.ways(position, Place(place)).next().is_some())
                .collect_vec()
        } else {
            return true;
        };
        self.rows.push(self.finishes.len());
        self.finishes.extend_from_slice(&row);
        false
    }

    /// The places where a walk of this length can begin.
    pub(super) fn entrances(&self, length: usize) -> Vec<Place> {
        let mut places = Vec::new();
        if self.automaton.is_numeric() {
            for (place, configuration) in self.layer(length).iter().enumerate() {
                if self.accepts(configuration) {
                    places.push(Place(place as u32));
                }
            }
        } else if self.rows.get(length).is_some_and(|&row| self.finishes[row]) {
            places.push(Place(0));
        }
        places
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
        for configuration in &self.graph.layers.keys()[layer.0 as usize] {
            self.barren.insert(configuration.clone());
        }
        self.barren.len() == known
    }

    fn accepts(&self, (state, memory): &Configuration) -> bool {
        self.automaton.machine.is_accepting(*state) && memory.iter().all(|&entry| entry == ZERO)
    }

    fn layer(&self, position: usize) -> &[Configuration] {
        &self.graph.layers.keys()[self.graph.layer_at(position).0 as usize]
    }
}

impl Graph {
    fn layer(&mut self, configurations: Vec<Configuration>) -> LayerId {
        LayerId(self.layers.number(configurations) as u32)
    }

    fn layer_at(&self, position: usize) -> LayerId {
        position.checked_sub(1).map_or(LayerId(0), |before| self.steps[self.positions[before].0 as usize].next)
    }
}
