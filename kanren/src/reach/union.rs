//! The size of a union of patterns over bits.
//!
//! A set of patterns is split on a column, into those with 0 there and those with 1, and equal sets that arise on the
//! way are counted once. Small sets go by inclusion and exclusion. The problem is #P-hard, so the work has a limit.

use kanren_automata_core::collections::{CollectVec, Map, sort_distinct};
use num_bigint::{BigInt, BigUint};

/// The largest set that is counted by inclusion and exclusion.
const FEW: usize = 6;
/// The limit on work: the bits that may be handled, and how many more for each bit of the patterns.
const WORK: usize = 1 << 27;
const WORK_PER_BIT: usize = 256;

/// 0, 1 or a variable. A pattern numbers its variables in order of appearance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(u32);

type Pattern = Vec<Bit>;

/// The sets that remain, by the length of their patterns, with the number of ways to come to each.
type Sets = Vec<Map<Vec<Pattern>, BigUint>>;

pub(super) struct Counter {
    work_left: usize,
}

impl Bit {
    pub(super) const ZERO: Bit = Bit(0);
    pub(super) const ONE: Bit = Bit(1);

    pub(super) fn var(number: usize) -> Bit {
        Bit(number as u32 + 2)
    }

    fn is_var(self) -> bool {
        self > Bit::ONE
    }
}

impl Counter {
    pub(super) fn new<'a>(patterns: impl Iterator<Item = &'a Pattern>) -> Counter {
        Counter { work_left: WORK + WORK_PER_BIT * patterns.map(Vec::len).sum::<usize>() }
    }

    /// The words that match any of the patterns, which have one length. `None` if that is too much work.
    #[inline]
    pub(super) fn count(&mut self, patterns: Vec<Pattern>) -> Option<BigUint> {
        let mut total = BigUint::ZERO;
        let mut sets = Sets::new();
        add(&mut sets, patterns, &1u8.into());
        while let Some(level) = sets.pop() {
            let length = sets.len();
            for (set, ways) in level.iter() {
                if set.iter().all(|pattern| pattern.iter().all(|bit| !bit.is_var())) {
                    total += ways * set.len();
                    continue;
                }
                self.work_left = self.work_left.checked_sub(length * set.len())?;
                if set.len() <= FEW {
                    total += ways * include_and_exclude(set, None).magnitude();
                    continue;
                }
                let agreed: Vec<bool> = (0..length)
                    .map(|column| {
                        !set[0][column].is_var() && set.iter().all(|pattern| pattern[column] == set[0][column])
                    })
                    .collect_vec();
                let has_constant =
                    |&column: &usize| !agreed[column] && set.iter().any(|pattern| !pattern[column].is_var());
                let column = (0..length).find(has_constant).or_else(|| agreed.iter().position(|agreed| !agreed))?;
                for value in [Bit::ZERO, Bit::ONE] {
                    let matching = set.iter().filter(|pattern| pattern[column] == value || pattern[column].is_var());
                    let rest = |pattern: &Pattern| {
                        let others = (0..length).filter(|&other| other != column && !agreed[other]);
                        renumber(
                            others.map(|other| if pattern[other] == pattern[column] { value } else { pattern[other] }),
                        )
                    };
                    add(&mut sets, matching.map(rest).collect_vec(), ways);
                }
            }
        }
        Some(total)
    }
}

#[inline]
fn add(sets: &mut Sets, mut set: Vec<Pattern>, ways: &BigUint) {
    sort_distinct(&mut set);
    if let Some(length) = set.first().map(Vec::len) {
        while sets.len() <= length {
            sets.push(Map::default());
        }
        *sets[length].get_or_insert_with(set, BigUint::default) += ways;
    }
}

/// The words that match `within`, if it is given, and any of `patterns`.
#[inline]
fn include_and_exclude(patterns: &[Pattern], within: Option<&Pattern>) -> BigInt {
    let mut total = BigInt::ZERO;
    for (index, pattern) in patterns.iter().enumerate() {
        let Some(both) = within.map_or_else(|| Some(pattern.clone()), |within| meet(within, pattern)) else { continue };
        let vars = both.iter().fold(0, |vars, bit| bit.0.saturating_sub(1).max(vars));
        total += &(BigInt::from(1) << vars);
        total -= &include_and_exclude(&patterns[index + 1..], Some(&both));
    }
    total
}

/// The pattern of the words that match both, by union and find.
#[inline]
fn meet(left: &Pattern, right: &Pattern) -> Option<Pattern> {
    let mut parents: Vec<usize> = (0..2 + 2 * left.len()).collect_vec();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    for (ours, theirs) in left.iter().zip(right) {
        let theirs = theirs.0 as usize + if theirs.is_var() { left.len() } else { 0 };
        let (ours, theirs) = (root(&mut parents, ours.0 as usize), root(&mut parents, theirs));
        if (ours.min(theirs), ours.max(theirs)) == (0, 1) {
            return None;
        }
        parents[ours.max(theirs)] = ours.min(theirs);
    }
    Some(renumber(left.iter().map(|bit| Bit(root(&mut parents, bit.0 as usize) as u32))))
}

fn renumber(bits: impl Iterator<Item = Bit>) -> Pattern {
    let (mut names, mut count) = (vec![Some(Bit::ZERO), Some(Bit::ONE)], 0);
    let rename = |Bit(old): Bit| {
        names.resize(names.len().max(old as usize + 1), None);
        *names[old as usize].get_or_insert_with(|| {
            count += 1;
            Bit::var(count - 1)
        })
    };
    bits.map(rename).collect_vec()
}
