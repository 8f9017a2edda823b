//! Covering a set of short binary words with disjoint patterns of constants and shared variables, greedily.

use std::collections::BTreeSet;

use kanren_automata::SymbolId;

use crate::relation::pattern::Cell;

/// The words have `length` digits, and are given as numbers with the first digit least significant. Returns each
/// pattern with its number of variables.
pub(super) fn cover(words: Vec<usize>, length: usize) -> Vec<(Vec<Cell>, usize)> {
    // A variable is the set of its positions. Narrow ones come first, as they leave room for more.
    let mut variables: Vec<usize> = (1..1 << length).collect();
    variables.sort_by_key(|positions| positions.count_ones());

    let mut left: BTreeSet<usize> = words.into_iter().collect();
    let mut patterns = Vec::new();
    let mut largest = usize::MAX;
    while let Some(&first) = left.first() {
        let mut best = (vec![first], Vec::new());
        for &base in &left {
            if best.0.len() >= largest {
                break;
            }
            let (mut members, mut chosen, mut used) = (vec![base], Vec::new(), base);
            for &variable in &variables {
                if used & variable == 0 && members.iter().all(|word| left.contains(&(word | variable))) {
                    members.extend(members.clone().into_iter().map(|word| word | variable));
                    chosen.push(variable);
                    used |= variable;
                }
            }
            if members.len() > best.0.len() {
                best = (members, chosen);
            }
        }
        let (members, chosen) = best;
        largest = members.len();
        members.iter().for_each(|word| _ = left.remove(word));
        let cell = |position: usize| match chosen.iter().position(|variable| variable >> position & 1 == 1) {
            Some(var) => Cell::Unknown(var as u32),
            None => Cell::Known(SymbolId::new(members[0] >> position & 1)),
        };
        patterns.push(((0..length).map(cell).collect(), chosen.len()));
    }
    patterns
}
