//! A table's alphabet, and the symbols that each of its patterns stands for.

use std::ops::RangeInclusive;

use super::others::Others;
use super::parse::{Arm, Atoms, Pattern, Span, Table};
use crate::collections::{CollectVec, Numbering, PushAll};
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::open::Columns;
use crate::{Alphabet, Atom, SymbolId, limits};

const NOT_OPEN: &str = "this is for a table that reads any character; end its `alphabet` with `..`";

pub(super) struct Symbols<'a> {
    /// What to build the table over.
    pub(super) alphabet: Alphabet,
    /// For words, what its symbols stand for.
    pub(super) columns: Option<Columns>,
    ids: Numbering<&'a Atom>,
    others: Others,
    is_open: bool,
}

impl<'a> Symbols<'a> {
    pub(super) fn of(table: &'a Table, arity: Option<usize>) -> Result<Symbols<'a>> {
        let (mut ids, is_open) = (Numbering::default(), table.is_open);
        if let Some((_, span)) = table.except.iter().chain(&table.unlisted).next().filter(|_| !is_open) {
            return Err(Diagnostic::at(span, NOT_OPEN));
        }
        let Some((atoms, keyword)) = &table.alphabet else {
            let alphabet = numerals(table, arity)?;
            return Ok(Symbols { alphabet, columns: None, ids, others: Others::default(), is_open });
        };
        if let Some((_, span)) = &table.order {
            return Err(Diagnostic::at(span, "words have no digit order; remove this or the `alphabet`"));
        }
        if let Some((_, span)) = &table.base {
            return Err(Diagnostic::at(span, "words have no base; remove this or the `alphabet`"));
        }
        if let Some(arity @ (0 | 2..)) = arity {
            let message = format!("a table with an `alphabet` has one parameter, not {arity}; declare just the word");
            return Err(Diagnostic::at(keyword, message));
        }
        for (atom, span) in atoms {
            if !ids.insert(atom) {
                let message = format!("{} is in the alphabet twice; remove one", quoted(&atom.to_string()));
                return Err(Diagnostic::at(span, message));
            }
        }
        let mut columns = Columns::one_each(atoms.iter().map(|(atom, _)| atom.clone()).collect_vec());
        let others = if is_open { Others::add(table, atoms, &mut columns)? } else { Others::default() };
        Ok(Symbols { alphabet: columns.alphabet(), columns: Some(columns), ids, others, is_open })
    }

    /// Whether a `_` may stand for the symbol.
    pub(super) fn is_readable(&self, symbol: SymbolId) -> bool {
        self.others.excepted != Some(symbol)
    }

    /// The symbol as the table writes it, or one of its range.
    pub(super) fn label(&self, symbol: SymbolId) -> String {
        match &self.columns {
            _ if self.others.rest == Some(symbol) => "..".to_owned(),
            Some(columns) => columns.examples(&[symbol])[0].to_string(),
            None => self.alphabet.label(symbol),
        }
    }

    pub(super) fn matching(&self, arm: &Arm) -> Result<Vec<SymbolId>> {
        let symbols = match (self.alphabet.base(), self.alphabet.arity(), &arm.pattern) {
            (.., Pattern::Others) if self.is_open => Ok(self.others.rest.as_slice().to_vec()),
            (.., Pattern::Others) => Err(Diagnostic::new(NOT_OPEN)),
            (Some(base), 1, Pattern::Atoms(atoms)) => {
                digits(atoms, base).map(|digits| digits.map(SymbolId).collect_vec())
            }
            (Some(base), tracks, Pattern::Tuple(places)) if places.len() == tracks => tuples(places, base),
            (Some(_), tracks, _) => Err(Diagnostic::new(format!(
                "this symbol has the wrong width for a relation of {tracks} {}; write one digit for each, as in `{}`",
                if tracks == 1 { "parameter" } else { "parameters" },
                self.alphabet.label(SymbolId(1))
            ))),
            (None, _, Pattern::Atoms(atoms)) => match atoms.characters().and_then(|it| self.others.unlisted.get(&it)) {
                Some(&unlisted) => Ok(vec![unlisted]),
                None => atoms.members().map(|atom| self.letter(&atom)).collect_results(),
            },
            (None, ..) => Err(Diagnostic::new("a tuple is for numerals; write one symbol of the `alphabet`")),
        };
        symbols.map_err(|error| error.or_at(&arm.span))
    }

    fn letter(&self, atom: &Atom) -> Result<SymbolId> {
        self.ids.find(atom).map(SymbolId::new).ok_or_else(|| {
            let labels =
                self.columns.as_ref().map_or(&[][..], |it| &it.atoms).iter().map(Atom::to_string).collect_vec();
            let label = atom.to_string();
            let advice = suggest(&label, &mut labels.iter().map(String::as_str), "add it to the `alphabet`");
            Diagnostic::new(format!("{} is outside the alphabet; {advice}", quoted(&label)))
        })
    }
}

fn numerals(table: &Table, arity: Option<usize>) -> Result<Alphabet> {
    let width = |arm: &Arm| match &arm.pattern {
        Pattern::Rest | Pattern::Others => None,
        Pattern::Atoms(_) => Some(1),
        Pattern::Tuple(places) => Some(places.len()),
    };
    let tracks = arity.or_else(|| table.arms.iter().find_map(width)).unwrap_or(1);
    limits::NUMERALS.check(tracks)?;
    if tracks == 0 {
        return Err(Diagnostic::new("a relation needs a parameter; add one"));
    }
    match &table.base {
        Some((base, span)) => Alphabet::of_numerals(*base, tracks).map_err(|error| error.or_at(span)),
        None => Ok(Alphabet::Numerals(tracks)),
    }
}

fn tuples(places: &[Option<(Atoms, Span)>], base: u32) -> Result<Vec<SymbolId>> {
    let (mut symbols, mut weight) = (vec![SymbolId::ZEROS], 1);
    for place in places {
        let digits = match place {
            Some((atoms, span)) => digits(atoms, base).map_err(|error| error.or_at(span))?,
            None => 0..=base - 1,
        };
        let lower = std::mem::take(&mut symbols);
        for digit in digits {
            symbols.push_all(lower.iter().map(|low| SymbolId(low.0 + digit * weight)));
        }
        weight *= base;
    }
    Ok(symbols)
}

pub(super) fn digits(atoms: &Atoms, base: u32) -> Result<RangeInclusive<u32>> {
    let digit = |atom: &Atom| {
        atom.digit(base).ok_or_else(|| {
            let atom = quoted(&atom.to_string());
            Diagnostic::new(match base {
                2 => format!(
                    "{atom} is outside the alphabet of numerals; \
                     write `0` or `1`, state another `base`, or declare an `alphabet` to read words"
                ),
                _ => format!("{atom} is not a digit in base {base}; write one from `0` to `{}`", base - 1),
            })
        })
    };
    match atoms {
        Atoms::One(atom) => digit(atom).map(|digit| digit..=digit),
        Atoms::Range(range) => Ok(digit(&Atom::Integer(*range.start()))?..=digit(&Atom::Integer(*range.end()))?),
        Atoms::Characters(_) => Err(Diagnostic::new("a range of digits is of integers; write it as in `10..=15`")),
    }
}
