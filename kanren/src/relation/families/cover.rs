//! Covering a set of short binary words with disjoint patterns of constants and shared variables, greedily.

use kanren_automata::SymbolId;
use kanren_automata::partial::{CellId, Element};
use kanren_automata_core::collections::{CollectVec, sort_by_key};

/// The words have `length` digits, and are given as numbers with the first digit least significant. Returns each
/// pattern with its number of variables.
pub(super) fn cover(words: &[usize], length: usize) -> Vec<(Vec<Element<SymbolId>>, usize)> {
    // A variable is the set of its positions. Narrow ones come first, as they leave room for more.
    let mut variables = (1..1usize << length).collect_vec();
    sort_by_key(&mut variables, |positions| positions.count_ones());

    let mut is_left = vec![false; 1 << length];
    for &word in words {
        is_left[word] = true;
    }
    let mut patterns = Vec::new();
    let mut largest = usize::MAX;
    while let Some(first) = is_left.iter().position(|&is_left| is_left) {
        // The words of the best pattern so far, and its variables.
        let (mut best, mut best_variables) = (vec![first], Vec::new());
        for base in first..is_left.len() {
            if !is_left[base] || best.len() >= largest {
                continue;
            }
            let (mut members, mut chosen, mut used) = (vec![base], Vec::new(), base);
            for &variable in &variables {
                if used & variable == 0 && members.iter().all(|word| is_left[word | variable]) {
                    for member in 0..members.len() {
                        members.push(members[member] | variable);
                    }
                    chosen.push(variable);
                    used |= variable;
                }
            }
            if members.len() > best.len() {
                (best, best_variables) = (members, chosen);
            }
        }
        largest = best.len();
        for &word in &best {
            is_left[word] = false;
        }
        let cell = |position: usize| match best_variables.iter().position(|variable| variable >> position & 1 == 1) {
            Some(var) => Element::Cell(CellId(var as u32)),
            None => Element::Known(SymbolId::new(best[0] >> position & 1)),
        };
        patterns.push(((0..length).map(cell).collect_vec(), best_variables.len()));
    }
    patterns
}
