//! A machine as a table that reads back.

use std::fmt;
use std::ops::RangeInclusive;

use crate::collections::{CollectVec, PushAll, sort_by_key, sort_distinct};
use crate::diagnostic::comma_separated;
use crate::members::bundles;
use crate::open::{Columns, Open};
use crate::{Alphabet, Atom, Machine, StateId, SymbolId};

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(open) = self.open() {
            return open.fmt(f);
        }
        let alphabet = self.alphabet();
        match alphabet {
            Alphabet::Numerals(_) => {}
            Alphabet::Words(atoms) => writeln!(f, "alphabet {};", comma_separated(atoms))?,
            Alphabet::Digits { base, .. } => writeln!(f, "base {base};")?,
        }
        let labels = alphabet.symbols().map(|symbol| alphabet.label(symbol)).collect_vec();
        write_states(self, &|symbols| symbols.iter().map(|symbol| labels[symbol.index()].clone()).collect_vec(), f)
    }
}

impl fmt::Display for Open {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Columns { count, atoms, listed, runs } = &self.columns;
        // `..` is the column with the most characters that are not named, so that the fewest are written out.
        let mut sizes = vec![0; *count];
        for run in runs {
            sizes[run.column.index()] += if run.is_named { 0 } else { run.size() };
        }
        let most = sizes.iter().fold(1, |most, &size| size.max(most));
        let others = sizes.iter().rposition(|&size| size == most);

        let mut alphabet = with_ranges(&mut atoms.iter());
        alphabet.push("..".to_owned());
        writeln!(f, "alphabet {};", alphabet.join(", "))?;
        let written = || runs.iter().filter(|run| run.is_named || Some(run.column.index()) != others);
        for (statement, is_named) in [("except", true), ("unlisted", false)] {
            let own = written().filter(|run| run.is_named == is_named).map(|run| range(run.characters())).collect_vec();
            if !own.is_empty() {
                writeln!(f, "{statement} {};", own.join(", "))?;
            }
        }

        let (mut places, mut unlisted) = (vec![Vec::new(); *count], vec![Vec::new(); *count]);
        for (place, column) in listed.iter().enumerate() {
            places[column.index()].push(place);
        }
        for run in written() {
            unlisted[run.column.index()].push(range(run.characters()));
        }
        let labels = |columns: &[SymbolId]| {
            let (mut own, mut outside) = (Vec::new(), Vec::new());
            for column in columns {
                own.extend_from_slice(&places[column.index()]);
                outside.extend_from_slice(&unlisted[column.index()]);
            }
            sort_distinct(&mut own);
            let mut labels = with_ranges(&mut own.iter().map(|&place| &atoms[place]));
            labels.append(&mut outside);
            if columns.iter().any(|column| Some(column.index()) == others) {
                labels.push("..".to_owned());
            }
            labels
        };
        write_states(&self.table, &labels, f)
    }
}

/// `labels` gives the alternatives of an arm that reads these symbols.
fn write_states(
    machine: &Machine,
    labels: &dyn Fn(&[SymbolId]) -> Vec<String>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    writeln!(f, "start q0;")?;
    if machine.is_empty() {
        // A table needs a state, and only its tuples tell its arity.
        return match machine.alphabet().arity() {
            1 => writeln!(f, "q0: _ => q0;"),
            arity => writeln!(f, "q0: ({}) => q0;", comma_separated(vec!["_"; arity])),
        };
    }
    let name = |state: StateId| format!("q{}", state.index());
    let accepting = machine.accepting_states().into_iter();
    writeln!(f, "accept {};", comma_separated(accepting.map(name)))?;
    for state in machine.state_ids() {
        let mut arms = bundles(machine.row(state));
        if arms.is_empty() {
            continue;
        }
        sort_by_key(&mut arms, |arm| arm.symbols[0]);
        let arms = arms.iter().map(|arm| format!("{} => {}", labels(&arm.symbols).join(" | "), name(arm.target)));
        writeln!(f, "{}: {};", name(state), comma_separated(arms))?;
    }
    Ok(())
}

/// The atoms as a table writes them, with a range for three or more consecutive characters.
fn with_ranges(atoms: &mut dyn Iterator<Item = &Atom>) -> Vec<String> {
    let atoms = atoms.map(|atom| (atom, atom.character())).collect_vec();
    let mut labels = Vec::new();
    for run in atoms.chunk_by(|one, next| one.1.zip(next.1).is_some_and(|(one, next)| one as u32 + 1 == next as u32)) {
        match *run {
            [(_, Some(first)), _, .., (_, Some(last))] => labels.push(range(first..=last)),
            _ => labels.push_all(run.iter().map(|(atom, _)| atom.to_string())),
        }
    }
    labels
}

fn range(characters: RangeInclusive<char>) -> String {
    match characters.into_inner() {
        (first, last) if first == last => Atom::from(first).to_string(),
        (first, last) => format!("{:?}..={:?}", first.to_string(), last.to_string()),
    }
}
