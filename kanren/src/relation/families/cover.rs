//! Covering a set of short words with disjoint patterns of constants and shared variables, greedily.

use std::collections::BTreeSet;

use kanren_automata::SymbolId;

use crate::relation::pattern::Cell;

/// A set of positions.
type Mask = u32;

/// The words have `length` letters, and are given as numbers in base `radix` with the first letter least significant.
/// Returns each pattern with its number of variables.
pub(super) fn cover(words: Vec<usize>, length: usize, radix: usize) -> Vec<(Vec<Cell>, usize)> {
    let letter = |word: usize, position: usize| word / radix.pow(position as u32) % radix;
    let positions = |mask: Mask| (0..length).filter(move |position| mask >> position & 1 == 1);
    // Narrow variables come first, as they leave room for more. Each comes with what raising it by one adds to a word.
    let mut variables: Vec<(Mask, usize)> = (1..if radix > 1 { 1 << length } else { 1 })
        .map(|mask| (mask, positions(mask).map(|position| radix.pow(position as u32)).sum()))
        .collect();
    variables.sort_by_key(|(mask, _)| mask.count_ones());

    let mut left: BTreeSet<usize> = words.into_iter().collect();
    let mut patterns = Vec::new();
    let mut largest = usize::MAX;
    while let Some(&first) = left.first() {
        let mut best = (vec![first], Vec::new());
        for &base in &left {
            if best.0.len() >= largest {
                break;
            }
            let mut used: Mask = (0..length).filter(|&position| letter(base, position) != 0).map(|p| 1 << p).sum();
            let (mut members, mut masks) = (vec![base], Vec::new());
            for &(mask, unit) in &variables {
                let raised = || (1..radix).flat_map(|value| members.iter().map(move |word| word + value * unit));
                if used & mask == 0 && raised().all(|word| left.contains(&word)) {
                    members.extend(raised().collect::<Vec<_>>());
                    masks.push(mask);
                    used |= mask;
                }
            }
            if members.len() > best.0.len() {
                best = (members, masks);
            }
        }
        let (members, masks) = best;
        largest = members.len();
        members.iter().for_each(|word| _ = left.remove(word));
        let cell = |position: usize| match masks.iter().position(|mask| mask >> position & 1 == 1) {
            Some(var) => Cell::Unknown(var as u32),
            None => Cell::Known(SymbolId::new(letter(members[0], position))),
        };
        patterns.push(((0..length).map(cell).collect(), masks.len()));
    }
    patterns
}
