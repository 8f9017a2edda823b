//! The subset construction of Michael Rabin and Dana Scott (1959), with empty moves.
//! It takes time in proportion to the transitions that it follows, which a limit bounds.

use petgraph::Direction::Outgoing;
use petgraph::graph::NodeIndex;

use super::graph::{self, EMPTY_MOVE, Graph};
use super::repeats::{Replica, remove_covered};
use crate::collections::{CollectVec, HashIndex, scramble};
use crate::diagnostic::Result;
use crate::{SymbolId, limits};

/// A deterministic graph, with state 0 as its start, for what `nfa` accepts from `starts`.
pub(super) fn determinize(nfa: Graph, starts: &[u32], replicas: &[Replica], symbols: usize) -> Result<Graph> {
    let mut states = live_part(nfa);
    replicas.iter().for_each(|&replica| states[replica.state.index()].replicas.push(replica));
    let mut subsets = Subsets::new(&states);
    subsets.number(starts)?;

    let mut targets_by_symbol = vec![Vec::new(); symbols];
    let targets_by_symbol = targets_by_symbol.as_mut_slice();
    let mut symbols_seen = Vec::new();
    let mut source = 0;
    while source < subsets.members.len() {
        for &member in &subsets.members[source] {
            let mut moves = subsets.states[member as usize].moves.as_slice();
            subsets.steps += moves.len();
            while let [(symbol, target), rest @ ..] = moves {
                let gathered = &mut targets_by_symbol[symbol.0 as usize];
                if gathered.is_empty() {
                    symbols_seen.push(*symbol);
                }
                gathered.push(*target);
                moves = rest;
            }
        }
        while let Some(symbol) = symbols_seen.pop() {
            let targets = &mut targets_by_symbol[symbol.0 as usize];
            let target = subsets.number(targets)?;
            graph::add_transition(&mut subsets.dfa, source as u32, symbol, target)?;
            targets.clear();
        }
        source += 1;
    }
    Ok(subsets.dfa)
}

struct State {
    accepting: bool,
    /// A set's hash is the sum of its members' keys, whatever their order.
    key: u64,
    moves: Vec<(SymbolId, u32)>,
    empty_moves: Vec<u32>,
    replicas: Vec<Replica>,
}

/// The states, without moves to dead ones: those would make equivalent subsets look different.
fn live_part(nfa: Graph) -> Vec<State> {
    let live = graph::live_states(&nfa);
    let describe = |state: u32| {
        let (mut moves, mut empty_moves) = (Vec::new(), Vec::new());
        graph::for_each_neighbor(&nfa, state, Outgoing, |symbol, target| match symbol {
            _ if !live[target as usize] => {}
            EMPTY_MOVE => empty_moves.push(target),
            _ => moves.push((symbol, target)),
        });
        State {
            accepting: nfa[NodeIndex::from(state)],
            key: scramble(state.into()),
            moves,
            empty_moves,
            replicas: Vec::new(),
        }
    };
    (0..nfa.node_count() as u32).map(describe).collect_vec()
}

/// The sets of states found so far, each a state of `dfa`.
struct Subsets<'a> {
    states: &'a [State],
    dfa: Graph,
    members: Vec<Box<[u32]>>,
    index: HashIndex,
    steps: usize,
    /// The set being looked up is at the front of `closure`. Its states are those whose stamp is `stamp`.
    closure: Vec<u32>,
    stamps: Vec<u32>,
    stamp: u32,
    /// Those of the set being looked up.
    replicas: Vec<Replica>,
}

impl<'a> Subsets<'a> {
    fn new(states: &'a [State]) -> Subsets<'a> {
        let (closure, stamps) = (vec![0; states.len()], vec![0; states.len()]);
        let (dfa, index) = (Graph::new(), HashIndex::default());
        Subsets { states, dfa, members: Vec::new(), index, steps: 0, closure, stamps, stamp: 0, replicas: Vec::new() }
    }

    /// The number of the set of these states and all that their empty moves reach, less any that add nothing.
    fn number(&mut self, seeds: &[u32]) -> Result<u32> {
        self.stamp += 1;
        let (stamp, stamps, closure) = (self.stamp, self.stamps.as_mut_slice(), self.closure.as_mut_slice());
        let (mut size, mut visited, mut hash, mut accepting) = (0, 0, 0u64, false);
        let mut found = seeds;
        loop {
            while let [state, rest @ ..] = found {
                if stamps[*state as usize] != stamp {
                    stamps[*state as usize] = stamp;
                    closure[size] = *state;
                    size += 1;
                }
                found = rest;
            }
            if visited == size {
                break;
            }
            let state = &self.states[closure[visited] as usize];
            hash = hash.wrapping_add(state.key);
            accepting |= state.accepting;
            found = state.empty_moves.as_slice();
            self.steps += found.len();
            if !state.replicas.is_empty() {
                self.replicas.extend_from_slice(&state.replicas);
            }
            visited += 1;
        }
        if self.replicas.len() > 1 {
            remove_covered(&mut self.replicas, stamps, stamp);
            (size, hash) = (0, 0);
            for place in 0..visited {
                let state = closure[place];
                if stamps[state as usize] == stamp {
                    (closure[size], hash) = (state, hash.wrapping_add(self.states[state as usize].key));
                    size += 1;
                }
            }
        }
        self.replicas.clear();
        limits::SUBSET_STEPS.check(self.steps)?;

        let members = self.members.as_slice();
        let number = self.index.number(hash, &|number: usize| {
            members[number].len() == size && members[number].iter().all(|&state| stamps[state as usize] == stamp)
        });
        if number == members.len() {
            self.members.push(closure[..size].into());
            graph::add_state(&mut self.dfa, accepting)?;
        }
        Ok(number as u32)
    }
}
