//! From classes of characters to a machine's symbols.

use regex_syntax::hir::{ClassUnicode as Set, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use crate::diagnostic::Result;
use crate::expression::Expression;
use crate::{Alphabet, Atom, Machine, SymbolId, limits};

/// The digits of the base that are in each set.
pub(super) fn digits(sets: &[Set], base: u32) -> Vec<Vec<SymbolId>> {
    let has = |set: &Set, digit| {
        char::from_digit(digit, base)
            .is_some_and(|c| set.iter().any(|range| (range.start()..=range.end()).contains(&c)))
    };
    sets.iter().map(|set| (0..base).filter(|&digit| has(set, digit)).map(SymbolId).collect()).collect()
}

/// The machine over the characters of the sets. It is built over blocks of characters that no set tells apart, so
/// that `.` costs no more than one letter, and each block is spelled out at the end.
pub(super) fn words(expression: &Expression<'_>, sets: &[Set]) -> Result<Machine> {
    let used = Set::new(sets.iter().flat_map(Set::iter).copied());
    limits::PATTERN_CHARACTERS.check(used.iter().map(ClassUnicodeRange::len).sum())?;
    limits::PATTERN_PARTS
        .check(sets.iter().flat_map(Set::iter).fold(0, |sum, range| range.len().saturating_add(sum)))?;
    let characters: Vec<char> = used.iter().flat_map(|range| range.start()..=range.end()).collect();
    let (blocks, classes) = partition(&characters, sets);

    let stand_ins = Alphabet::Words((0..blocks.len() as i64).map(Atom::Integer).collect());
    let coarse = expression.to_nfa(&classes)?.into_language(stand_ins)?;
    let alphabet = Alphabet::Words(characters.into_iter().map(Atom::from).collect());
    let Some(start) = coarse.start() else { return Ok(Machine::empty(alphabet)) };
    let spelled_out = |state| {
        let transitions = coarse.transitions(state);
        transitions.flat_map(|(block, target)| blocks[block.index()].iter().map(move |&symbol| (symbol, target)))
    };
    let widths = coarse.state_ids().flat_map(|state| coarse.transitions(state));
    limits::TRANSITIONS.check(widths.fold(0, |sum, (block, _)| blocks[block.index()].len().saturating_add(sum)))?;
    Ok(Machine::numbered_from(alphabet, coarse.states(), start, |state, row| {
        row.extend(spelled_out(state));
        coarse.is_accepting(state)
    }))
}

/// The symbols of each block, and the blocks of each set, in time proportional to the sizes of the sets.
fn partition(characters: &[char], sets: &[Set]) -> (Vec<Vec<SymbolId>>, Vec<Vec<SymbolId>>) {
    let places = |range: &ClassUnicodeRange| {
        characters.partition_point(|&c| c < range.start())..characters.partition_point(|&c| c <= range.end())
    };
    // Each set gives its members new colors, one for each color that they had.
    let (mut colors, mut last_color) = (vec![0u32; characters.len()], 0);
    for set in sets {
        let mut renamed = FxHashMap::default();
        for place in set.iter().flat_map(places) {
            colors[place] = *renamed.entry(colors[place]).or_insert_with(|| {
                last_color += 1;
                last_color
            });
        }
    }
    let (mut blocks, mut by_color) = (Vec::<Vec<SymbolId>>::new(), FxHashMap::default());
    for (place, color) in colors.iter().enumerate() {
        let block = *by_color.entry(color).or_insert_with(|| {
            blocks.push(Vec::new());
            SymbolId::new(blocks.len() - 1)
        });
        blocks[block.index()].push(SymbolId::new(place));
    }
    let blocks_of = |set: &Set| {
        let members = set.iter().flat_map(places).map(|place| (place, by_color[&colors[place]]));
        members.filter(|(place, block)| blocks[block.index()][0].index() == *place).map(|(_, block)| block).collect()
    };
    let classes = sets.iter().map(blocks_of).collect();
    (blocks, classes)
}
