//! Minimization in O(m log n) for n states and m transitions, however partial the table.
//!
//! This is John Hopcroft's algorithm (1971), on the refinable partition of Antti Valmari and Petri Lehtinen (2008).
//! As they do, it removes dead states first, and never completes the table. A missing transition must then tell
//! states apart, so *both* initial blocks are splitters, where a complete table needs only one.

use petgraph::Direction::{Incoming, Outgoing};

use super::graph::{Graph, accepting_states, for_each_neighbor, live_states};
use crate::collections::CollectVec;
use crate::{Alphabet, Machine, StateId};

/// The splitters that are taken at once. One that is split meanwhile still serves, as its smaller part is queued.
const BATCH: usize = 64;

/// The minimal machine for a deterministic graph.
pub(super) fn minimize(alphabet: Alphabet, graph: &Graph, start: u32) -> Machine {
    let live = live_states(graph);
    if !live[start as usize] {
        return Machine::empty(alphabet);
    }
    let partition = equivalence_classes(graph, &live, alphabet.size());
    let class = |state: u32| StateId(partition.places[state as usize].block);
    Machine::numbered_from(alphabet, partition.blocks.len(), class(start), &|block, row| {
        let state = partition.members(block.index())[0];
        for_each_neighbor(graph, state, Outgoing, |symbol, target| {
            if live[target as usize] {
                row.push((symbol, class(target)));
            }
        });
        graph.raw_nodes()[state as usize].weight
    })
}

fn equivalence_classes(graph: &Graph, live: &[bool], symbols: usize) -> Partition {
    let mut partition = Partition::new(live);
    let mut splitters = vec![0];
    partition.split(&accepting_states(graph), &mut splitters);

    let mut sources_by_symbol = vec![Vec::new(); symbols];
    let sources_by_symbol = sources_by_symbol.as_mut_slice();
    let mut symbols_seen = Vec::new();
    let (mut targets, mut incoming) = (Vec::new(), Vec::new());
    while !splitters.is_empty() {
        // Each pass over a batch makes loads that do not wait for one another, which a large machine needs.
        targets.clear();
        for splitter in splitters.drain(splitters.len().saturating_sub(BATCH)..) {
            for &state in partition.members(splitter) {
                targets.push((splitter as u32, state));
            }
        }
        incoming.clear();
        for &(splitter, state) in &targets {
            for_each_neighbor(graph, state, Incoming, |symbol, source| incoming.push((splitter, symbol, source)));
        }
        incoming.retain(|&(_, _, source)| !partition.is_alone(source));
        for into_one in incoming.chunk_by(|one, other| one.0 == other.0) {
            for &(_, symbol, source) in into_one {
                let sources = &mut sources_by_symbol[symbol.0 as usize];
                if sources.is_empty() {
                    symbols_seen.push(symbol.0 as usize);
                }
                sources.push(source);
            }
            while let Some(symbol) = symbols_seen.pop() {
                partition.split(&sources_by_symbol[symbol], &mut splitters);
                sources_by_symbol[symbol].clear();
            }
        }
    }
    partition
}

/// The live states, arranged so that each block is a range of `states`.
struct Partition {
    states: Vec<u32>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Place {
    index: u32,
    block: u32,
}

/// `start..end`, of which `start..marked` are about to be split off.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

impl Partition {
    fn new(live: &[bool]) -> Partition {
        let states: Vec<u32> = (0..live.len() as u32).filter(|&state| live[state as usize]).collect_vec();
        let mut places = vec![Place { index: 0, block: 0 }; live.len()];
        for (index, &state) in states.iter().enumerate() {
            places[state as usize].index = index as u32;
        }
        let blocks = vec![Block { start: 0, marked: 0, end: states.len() as u32 }];
        Partition { states, places, blocks, touched: Vec::new() }
    }

    fn members(&self, block: usize) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block];
        &self.states[start as usize..end as usize]
    }

    fn is_alone(&self, state: u32) -> bool {
        self.members(self.places[state as usize].block as usize).len() == 1
    }

    /// Splits each block into its states that are among the distinct `chosen`, and the others.
    /// The smaller part becomes a new block and a splitter, which is what bounds the work.
    fn split(&mut self, chosen: &[u32], splitters: &mut Vec<usize>) {
        let (states, places) = (self.states.as_mut_slice(), self.places.as_mut_slice());
        let blocks = self.blocks.as_mut_slice();
        for &state in chosen {
            let place = places[state as usize];
            let block = &mut blocks[place.block as usize];
            if block.marked == block.start {
                self.touched.push(place.block);
            }
            let displaced = states[block.marked as usize];
            states[place.index as usize] = displaced;
            places[displaced as usize].index = place.index;
            states[block.marked as usize] = state;
            places[state as usize].index = block.marked;
            block.marked += 1;
        }
        while let Some(touched) = self.touched.pop() {
            let new = self.blocks.len();
            let block = &mut self.blocks[touched as usize];
            let Block { start, marked, end } = *block;
            if marked == end {
                block.marked = start;
                continue;
            }
            let (front, back) = (Block { start, marked: start, end: marked }, Block { start: marked, marked, end });
            let (smaller, larger) = if marked - start <= end - marked { (front, back) } else { (back, front) };
            *block = larger;
            for &state in &states[smaller.start as usize..smaller.end as usize] {
                places[state as usize].block = new as u32;
            }
            self.blocks.push(smaller);
            splitters.push(new);
        }
    }
}
