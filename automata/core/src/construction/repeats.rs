//! Keeps the subset construction from blowing up on counted repetitions.
//!
//! After `a1a2` the machine for `.*a.{0,17}` is in two copies of the dot: one with 16 more to go at most, and one with
//! 14. Whatever the second goes on to accept, so does the first. Without the second there are 18 sets of such states,
//! and with it 2^18. So a state is left out of a set when others in it *subsume* it in this way.

use crate::collections::{CollectVec, Numbering, sort_in_place};
use crate::{Machine, StateId};

/// A state in one copy of a repeated part.
#[derive(Clone, Copy)]
pub(crate) struct Replica {
    pub(crate) state: StateId,
    pub(crate) family: Family,
    /// How many more copies must follow this one, and how many may.
    pub(crate) least: u32,
    pub(crate) most: u32,
}

/// The states at the same place in all the copies of one repetition. They differ only in how many copies follow.
/// The families of an inner repetition are numbered before those of an outer one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Family(pub(crate) u64);

impl Replica {
    /// The replicas of a finished machine that ends in a counted class, as that of `x.{1,64}` does. `families` is the
    /// number of those in use.
    pub(crate) fn in_chains(machine: &Machine, families: &mut u64) -> Vec<Replica> {
        let (mut chained, mut by_class) = (vec![None::<Replica>; machine.states()], Numbering::default());
        // Along a chain, each state has a higher number than the one before, unless there is a shorter way to it.
        for state in (0..machine.states()).rev().map(StateId::new) {
            let row = machine.row(state);
            let Some(&(_, next)) = row.first().filter(|first| row.iter().all(|other| other.1 == first.1)) else {
                continue;
            };
            let class = row.iter().map(|&(symbol, _)| symbol).collect_vec();
            let family = Family(*families + by_class.number(class) as u64);
            let counts = match chained[next.index()].filter(|later| later.family == family) {
                _ if machine.row(next).is_empty() => Some((0, 0)),
                Some(later) if !machine.is_accepting(next) => Some((later.least + 1, later.most + 1)),
                Some(later) if later.least == 0 => Some((0, later.most + 1)),
                _ => None,
            };
            chained[state.index()] = counts.map(|(least, most)| Replica { state, family, least, most });
        }
        *families += by_class.len() as u64;
        chained.iter().filter_map(|&replica| replica).collect_vec()
    }
}

/// Takes out of a set each state whose counts the others of its family cover between them.
///
/// The set is the states whose stamp is `present`, which is not 0. A state of nested repetitions has a family in each,
/// and once it is gone it covers nothing in the others.
pub(super) fn remove_covered(replicas: &mut [Replica], stamps: &mut [u32], present: u32) {
    let key = |replica: &Replica| (replica.family, replica.least, u32::MAX - replica.most);
    sort_in_place(replicas, |one, other| key(one) < key(other));
    // Both ends of the counts rise along `kept`.
    let mut kept: Vec<Replica> = Vec::new();
    for family in replicas.chunk_by(|one, other| one.family == other.family) {
        if family.len() == 1 {
            continue;
        }
        kept.clear();
        for replica in family {
            if stamps[replica.state.index()] != present {
                continue;
            }
            if kept.last().is_some_and(|last| last.most >= replica.most) {
                stamps[replica.state.index()] = 0;
                continue;
            }
            while let [.., before, last] = kept[..]
                && before.most + 1 >= replica.least
            {
                stamps[last.state.index()] = 0;
                kept.pop();
            }
            kept.push(*replica);
        }
    }
}

#[test]
fn only_what_is_covered_is_removed() {
    let counts = [(0, 3), (0, 5), (2, 7), (6, 11), (13, 18), (14, 19)];
    let replica = |(place, (least, most))| Replica { state: StateId::new(place), family: Family(0), least, most };
    let mut stamps = [1; 6];
    remove_covered(&mut Vec::from_iter(counts.into_iter().enumerate().map(replica)), &mut stamps, 1);
    assert_eq!(stamps, [0, 1, 0, 1, 1, 1]);
}
