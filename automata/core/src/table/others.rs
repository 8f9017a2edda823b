//! The characters outside the alphabet, in a table whose `alphabet` has `..`.

use std::ops::RangeInclusive;

use super::parse::{Span, Table};
use crate::collections::{CollectVec, Map, PushAll, sort_by_key};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::open::{Columns, Run, pieces};
use crate::{Atom, SymbolId};

/// The symbols that follow those of the alphabet.
#[derive(Default)]
pub(super) struct Others {
    /// One for each entry of `unlisted`.
    pub(super) unlisted: Map<RangeInclusive<char>, SymbolId>,
    /// That of `..`, unless no character is left for it.
    pub(super) rest: Option<SymbolId>,
    /// That of all the characters in `except`, which no row reads.
    pub(super) excepted: Option<SymbolId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alphabet,
    Except,
    Unlisted,
}

impl Others {
    /// Adds their columns to those of the alphabet. They are numbered in the order of their first characters, as in
    /// the finished machine, so that the states keep their numbers too.
    pub(super) fn add(table: &Table, atoms: &[(Atom, Span)], columns: &mut Columns) -> Result<Others> {
        let listed = atoms.iter().filter_map(|(atom, span)| Some((atom.character()?, span)));
        let mut entries = listed.map(|(listed, span)| (listed..=listed, span, Place::Alphabet)).collect_vec();
        for (own, place) in [(&table.except, Place::Except), (&table.unlisted, Place::Unlisted)] {
            entries.push_all(own.iter().map(|(characters, span)| (characters.clone(), span, place)));
        }
        sort_by_key(&mut entries, |(characters, ..)| *characters.start());
        if let Some([(_, one, _), (shared, other, _)]) = entries.array_windows().find(|[a, b]| a.0.end() >= b.0.start())
        {
            let character = quoted(&Atom::from(*shared.start()).to_string());
            let message = format!("{character} is twice in `alphabet`, `except` and `unlisted`; remove one");
            return Err(Diagnostic::at(if one.start > other.start { one } else { other }, message));
        }

        let ranges = entries.iter().map(|entry| entry.0.clone()).collect_vec();
        let (mut others, mut entries) = (Others::default(), entries.iter().peekable());
        for piece in pieces(&ranges) {
            let place = entries.next_if(|(characters, ..)| *characters == piece).map(|&(.., place)| place);
            let new = SymbolId::new(columns.count);
            let column = match place {
                Some(Place::Alphabet) => continue,
                Some(Place::Except) => *others.excepted.get_or_insert(new),
                Some(Place::Unlisted) => *others.unlisted.get_or_insert_with(piece.clone(), || new),
                None => *others.rest.get_or_insert(new),
            };
            columns.count += usize::from(column == new);
            columns.runs.push(Run::new(piece, column, place == Some(Place::Except)));
        }
        Ok(others)
    }
}
