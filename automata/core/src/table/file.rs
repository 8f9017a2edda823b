//! A table in a `.dfa` file, to which a file's options apply.

use super::parse::{OPTIONS, Pattern, Table};
use super::symbols::digits;
use super::{build, parse};
use crate::diagnostic::{Diagnostic, Result};
use crate::options::{contradiction, other_base, unknown_start};
use crate::{Atom, FileOptions, ReadAs, Reading, StateId};

/// Reads a table with these options. Its diagnostics are not yet [located](crate::reading::locate).
pub fn read_file(text: &str, options: &FileOptions) -> Result<Reading> {
    let mut table = parse::parse(text)?;
    if let Some(name) = &options.start {
        let names = || table.states.iter().map(|state| &*state.name);
        let start = names().position(|known| known == name).ok_or_else(|| unknown_start(name, &mut names()))?;
        table.start = Some(StateId::new(start));
    }
    if let Some(base) = options.base {
        apply_base(base, &mut table)?;
    }
    if let Some(read_as) = options.read_as {
        apply(read_as, &mut table)?;
    }
    // A file has no declaration around it to take the blame for a missing start.
    let blamed = table.states.first().filter(|_| table.start.is_none());
    build::build(&table, options.arity).map_err(|error| match blamed {
        Some(state) => error.or_at(&state.span),
        None => error,
    })
}

/// Whether the text is a table, or has a statement that shows it to be meant as one. A `;` alone does not, since
/// spreadsheets put those between their fields.
pub fn recognizes(text: &str) -> bool {
    let is_row = |part: &str| part.split_once(':').is_some_and(|(_, arms)| arms.contains("=>"));
    let is_option = |part: &str| part.split_whitespace().next().is_some_and(|word| OPTIONS.contains(&word));
    // A heading may be `start state;`, but a line of fields does not end with its separator.
    let is_statement = |line: &str| is_row(line) || line.trim_end().ends_with(';') && is_option(line);
    text.lines().any(is_statement) || text.contains(';') && parse::parse(text).is_ok()
}

fn apply_base(base: u32, table: &mut Table) -> Result<()> {
    match (&table.alphabet, &table.base) {
        (Some((_, span)), _) => return Err(contradiction(span, ReadAs::Words, format_args!("base {base}"))),
        (None, Some((stated, span))) if *stated != base => return Err(other_base(span, *stated, base)),
        (None, Some(_)) => {}
        (None, None) => table.base = Some((base, 0..0)),
    }
    Ok(())
}

/// An option may supply what the table leaves unsaid, but not overrule it.
fn apply(read_as: ReadAs, table: &mut Table) -> Result<()> {
    match (&table.alphabet, &table.order, read_as.order()) {
        (Some(_), _, None) => {}
        (Some((_, span)), _, Some(_)) => return Err(contradiction(span, ReadAs::Words, read_as)),
        (None, Some((stated, span)), wanted) if wanted != Some(*stated) => {
            return Err(contradiction(span, ReadAs::from_order(*stated), read_as));
        }
        (None, _, Some(order)) => table.order = Some((order, 0..0)),
        (None, _, None) => {
            if let Some((base, span)) = &table.base {
                return Err(contradiction(span, format_args!("base {base}"), read_as));
            }
            let is_digit = |pattern: &Pattern| match pattern {
                Pattern::Rest => true,
                Pattern::Atoms(atoms) => digits(atoms, 2).is_ok(),
                Pattern::Tuple(_) | Pattern::Others => false,
            };
            if let Some(arm) = table.arms.iter().find(|arm| !is_digit(&arm.pattern)) {
                let message = "a table of words over more than `0` and `1` must list its symbols; add an `alphabet`";
                return Err(Diagnostic::at(&arm.span, message));
            }
            table.alphabet = Some((vec![(Atom::Integer(0), 0..0), (Atom::Integer(1), 0..0)], 0..0));
        }
    }
    Ok(())
}
