//! From classes of characters to a machine's symbols.

use std::ops::{Range, RangeInclusive};

use regex_syntax::hir::{ClassUnicode as Set, ClassUnicodeRange};

use super::classes::Sets;
use crate::collections::{CollectVec, Numbering, PushAll};
use crate::construction::Neighbor;
use crate::diagnostic::Result;
use crate::expression::{Expression, Symbols};
use crate::open::{Columns, Run, pieces};
use crate::{Atom, Machine, SymbolId, limits};

/// Where one kind of [`Neighbor`] ends and another begins.
const NEIGHBORS: [RangeInclusive<char>; 6] = ['\n'..='\n', '\r'..='\r', '0'..='9', 'A'..='Z', '_'..='_', 'a'..='z'];

/// The digits of the base that are in each class.
pub(super) fn digits(sets: &Sets, base: u32) -> Symbols {
    let has = |set: &Set, digit| {
        char::from_digit(digit, base).is_some_and(|c| set.iter().any(|range| characters(range).contains(&c)))
    };
    let digits_of = |set| (0..base).filter(|&digit| has(set, digit)).map(SymbolId).collect_vec();
    let neighbors = vec![Neighbor::WordCharacter; base as usize];
    Symbols { classes: sets.classes.iter().map(digits_of).collect_vec(), neighbors }
}

/// The machine over characters. It is built with a column for each group of them that the pattern does not tell
/// apart, so that `.` costs no more than one letter.
pub(super) fn words(expression: &Expression<'_>, sets: &Sets) -> Result<Machine> {
    let mut ranges = NEIGHBORS.to_vec();
    for set in sets.classes.iter().chain([&sets.named]) {
        ranges.push_all(set.iter().map(characters));
    }
    let pieces = Pieces(pieces(&ranges));
    let work = sets.classes.iter().map(|set| set.iter().map(|range| pieces.within(range).len()).sum());
    limits::PATTERN_PARTS.check(work.fold(0, usize::saturating_add))?;

    let (is_matched, is_named) = (pieces.marked(&sets.classes), pieces.marked(std::slice::from_ref(&sets.named)));
    let is_open = is_matched.iter().zip(&is_named).any(|(&is_matched, &is_named)| is_matched && !is_named);
    let has_assertions = expression.has(&|part| matches!(part, Expression::Assertion(_)));
    let neighbor =
        |piece: &RangeInclusive<char>| if has_assertions { Neighbor::of(*piece.start()) } else { Neighbor::Other };
    let groups = pieces.groups(&sets.classes);

    let (mut columns, mut symbols, mut numbers) = (Columns::default(), Symbols::default(), Numbering::default());
    let mut column_of_piece = vec![None; pieces.0.len()];
    for (place, piece) in pieces.0.iter().enumerate() {
        if !is_open && !is_matched[place] {
            continue;
        }
        let column = SymbolId::new(numbers.number((groups[place], neighbor(piece))));
        if column.index() == symbols.neighbors.len() {
            // A class has all of a column or none, so its first piece can speak for it.
            column_of_piece[place] = Some(column);
            symbols.neighbors.push(neighbor(piece));
        }
        let run = Run::new(piece.clone(), column, is_named[place]);
        if is_matched[place] && is_named[place] {
            limits::PATTERN_CHARACTERS.check(columns.atoms.len() + run.size())?;
            columns.atoms.push_all(run.characters().map(Atom::from));
            columns.listed.resize(columns.atoms.len(), column);
        } else {
            columns.runs.push(run);
        }
    }
    columns.count = numbers.len();
    let columns_of = |set| pieces.of(set).iter().filter_map(|&place| column_of_piece[place]).collect_vec();
    symbols.classes = sets.classes.iter().map(columns_of).collect_vec();
    let table = expression.machine(&symbols, &columns.alphabet())?;
    columns.machine(table)
}

/// All characters in order, in ranges that are wholly inside or outside of each set.
struct Pieces(Vec<RangeInclusive<char>>);

impl Pieces {
    fn within(&self, range: &ClassUnicodeRange) -> Range<usize> {
        let before = self.0.partition_point(|piece| *piece.start() < range.start());
        before..self.0.partition_point(|piece| *piece.start() <= range.end())
    }

    fn of(&self, set: &Set) -> Vec<usize> {
        let mut places = Vec::new();
        for range in set.ranges() {
            places.push_all(self.within(range));
        }
        places
    }

    /// For each piece, whether one of the sets has it.
    fn marked(&self, sets: &[Set]) -> Vec<bool> {
        let mut marks = vec![false; self.0.len()];
        for set in sets {
            for range in set.ranges() {
                marks[self.within(range)].fill(true);
            }
        }
        marks
    }

    /// A number for each piece, which two share if they are in the same sets.
    fn groups(&self, sets: &[Set]) -> Vec<u32> {
        let mut groups = vec![0; self.0.len()];
        // Each set moves its pieces to new groups, one for each group that they were in. For each group, this has the
        // last that was split from it.
        let mut moved = vec![0];
        for set in sets {
            let first_new = moved.len() as u32;
            for place in self.of(set) {
                let old = groups[place] as usize;
                if moved[old] < first_new {
                    moved[old] = moved.len() as u32;
                    moved.push(0);
                }
                groups[place] = moved[old];
            }
        }
        groups
    }
}

fn characters(range: &ClassUnicodeRange) -> RangeInclusive<char> {
    range.start()..=range.end()
}
