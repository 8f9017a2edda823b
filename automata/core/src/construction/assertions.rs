//! Anchors and word boundaries: moves that read nothing, but depend on the characters on both sides.
//!
//! They are removed by splitting each state by its context: the kind of character that came last, and the kinds that
//! the assertions since then allow next. That takes time in proportion to the machine, as there are few contexts.

use petgraph::Direction::Outgoing;
use petgraph::graph::NodeIndex;

use super::graph::{self, EMPTY_MOVE};
use super::nfa::Nfa;
use super::repeats::{Family, Replica};
use crate::StateId;
use crate::collections::{CollectVec, Numbering, sort_by_key};
use crate::diagnostic::Result;

/// What stands on one side of a position, as far as any assertion can tell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Neighbor {
    /// The position is at this end of the word.
    Nothing,
    LineFeed,
    CarriageReturn,
    WordCharacter,
    Other,
}

impl Neighbor {
    const ALL: [Neighbor; 5] =
        [Neighbor::Nothing, Neighbor::LineFeed, Neighbor::CarriageReturn, Neighbor::WordCharacter, Neighbor::Other];

    pub(crate) fn of(character: char) -> Neighbor {
        match character {
            '\n' => Neighbor::LineFeed,
            '\r' => Neighbor::CarriageReturn,
            '0'..='9' | 'A'..='Z' | '_' | 'a'..='z' => Neighbor::WordCharacter,
            _ => Neighbor::Other,
        }
    }
}

/// A set of neighbors, with a bit for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Neighbors(u8);

impl Neighbors {
    const ANY: Neighbors = Neighbors((1 << Neighbor::ALL.len()) - 1);

    fn has(self, neighbor: Neighbor) -> bool {
        self.0 >> neighbor as u8 & 1 == 1
    }
}

/// For each neighbor before a position, those that may come after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Assertion([Neighbors; Neighbor::ALL.len()]);

impl Assertion {
    pub(crate) fn new(holds: &dyn Fn(Neighbor, Neighbor) -> bool) -> Assertion {
        let mut allowed = [Neighbors(0); Neighbor::ALL.len()];
        for before in Neighbor::ALL {
            for after in Neighbor::ALL {
                allowed[before as usize].0 |= u8::from(holds(before, after)) << after as u8;
            }
        }
        Assertion(allowed)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    last: Neighbor,
    next: Neighbors,
}

/// The moves of a machine that are assertions, each between its source and its target.
#[derive(Default)]
pub(crate) struct Assertions(Vec<(StateId, Assertion, StateId)>);

impl Assertions {
    pub(crate) fn add(&mut self, source: StateId, assertion: Assertion, target: StateId) {
        self.0.push((source, assertion, target));
    }

    /// A machine for the language that `nfa` has with these moves. `neighbors` has the kind of each symbol.
    pub(crate) fn apply(mut self, mut nfa: Nfa, neighbors: &[Neighbor]) -> Result<Nfa> {
        if self.0.is_empty() {
            return Ok(nfa);
        }
        sort_by_key(&mut self.0, |&(source, ..)| source);
        sort_by_key(&mut nfa.replicas, |replica| replica.state);
        let remembered = Neighbor::ALL.iter().map(|&last| self.first_like(last)).collect_vec();
        let after = |last: Neighbor| Context { last: remembered[last as usize], next: Neighbors::ANY };

        let (mut split, mut states, mut moves) = (Nfa::default(), Numbering::default(), Vec::new());
        let number = |split: &mut Nfa, states: &mut Numbering<_>, state: StateId, context: Context| -> Result<_> {
            let number = StateId::new(states.number((state, context)));
            if number.index() == split.states() {
                split.add_state(nfa.graph[NodeIndex::from(state.0)] && context.next.has(Neighbor::Nothing))?;
                copy_replicas(&nfa, state, context, number, &mut split.replicas);
            }
            Ok(number)
        };
        for &start in &nfa.starts {
            let start = number(&mut split, &mut states, StateId(start), after(Neighbor::Nothing))?;
            split.add_start(start);
        }
        let mut source = 0;
        while let Some(&(state, context)) = states.keys().get(source) {
            graph::for_each_neighbor(&nfa.graph, state.0, Outgoing, |symbol, target| {
                if symbol == EMPTY_MOVE {
                    moves.push((None, StateId(target), context));
                } else if context.next.has(neighbors[symbol.index()]) {
                    moves.push((Some(symbol), StateId(target), after(neighbors[symbol.index()])));
                }
            });
            let later = &self.0[self.0.partition_point(|&(source, ..)| source < state)..];
            for &(_, Assertion(allowed), target) in &later[..later.partition_point(|&(source, ..)| source == state)] {
                let next = Neighbors(context.next.0 & allowed[context.last as usize].0);
                if next.0 != 0 {
                    moves.push((None, target, Context { next, ..context }));
                }
            }
            for (symbol, target, context) in moves.drain(..) {
                let target = number(&mut split, &mut states, target, context)?;
                split.add_transition(StateId::new(source), symbol, target)?;
            }
            source += 1;
        }
        Ok(split)
    }

    /// The first neighbor that no assertion here tells from this one, when it comes before a position.
    fn first_like(&self, last: Neighbor) -> Neighbor {
        let is_like = |other: &Neighbor| {
            self.0.iter().all(|(_, Assertion(allowed), _)| allowed[*other as usize] == allowed[last as usize])
        };
        Neighbor::ALL.into_iter().find(is_like).unwrap_or(last)
    }
}

/// Replicas can stand in for one another only within one context, so each has families of its own.
fn copy_replicas(nfa: &Nfa, state: StateId, context: Context, copy: StateId, copies: &mut Vec<Replica>) {
    let later = &nfa.replicas[nfa.replicas.partition_point(|replica| replica.state < state)..];
    let code = u64::from(u16::from_le_bytes([context.last as u8, context.next.0]));
    for &replica in &later[..later.partition_point(|replica| replica.state == state)] {
        copies.push(Replica { state: copy, family: Family(replica.family.0 << u16::BITS | code), ..replica });
    }
}
