//! `dfarel equiv`.

use std::io::{ErrorKind, Write};

use anyhow::{Result, bail, ensure};
use kanren::Term;
use kanren_automata::{FileOptions, Reading, Value};

use crate::Verdict;
use crate::arguments::Equiv;
use crate::report::printable;
use crate::source::{Source, file_options, open};

pub(crate) fn run(equiv: &Equiv, out: &mut impl Write) -> Result<Verdict> {
    let sources = sources(equiv)?;
    let readings = match &sources {
        [Source::Formula(_), Source::Formula(_)] => read_by_name(&sources, &equiv.params)?,
        _ => read_with_options(&sources, equiv)?,
    };
    sources.iter().zip(&readings).for_each(|(source, reading)| source.warn(reading));
    let Some(value) = readings[0].machine.counterexample(&readings[1].machine)? else {
        writeln!(out, "equal")?;
        return Ok(Verdict::Yes);
    };
    let inside = usize::from(readings[1].machine.accepts(&value));
    let (value, names) = (describe(&value, &readings), [inside, 1 - inside].map(|side| name(&sources[side])));
    match writeln!(out, "not equal: {value} is in {} but not in {}", names[0], names[1]) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Verdict::No),
    }
}

/// The files come first. A path that is given twice is read once, since it may be a pipe.
fn sources(equiv: &Equiv) -> Result<[Source<'_>; 2]> {
    let (files, given) = (equiv.files.len(), equiv.files.len() + equiv.formulas.len());
    for (option, count) in [("--as", equiv.read_as.len()), ("--start", equiv.start.len())] {
        ensure!(count <= files || given != 2, "{option} is for files; give it at most once for each");
    }
    Ok(match (&equiv.files[..], &equiv.formulas[..]) {
        ([first, second], []) => {
            let file = open(first)?;
            let other = if first == second { file.clone() } else { open(second)? };
            [Source::File(file), Source::File(other)]
        }
        ([file], [formula]) => [Source::File(open(file)?), Source::Formula(formula)],
        ([], [first, second]) => [Source::Formula(first), Source::Formula(second)],
        _ => bail!("equiv takes two SOURCEs, not {given}; each is a file, `-` or --where 'FORMULA'"),
    })
}

/// Formulas that have a name in common are both read over all their names. Others are compared by position.
fn read_by_name(sources: &[Source<'_>; 2], parameters: &[String]) -> Result<[Reading; 2]> {
    let read = |side: usize, names: &[String]| sources[side].read(&FileOptions::default(), names);
    let (first, second) = (read(0, parameters)?, read(1, parameters)?);
    let new: Vec<_> = second.parameters.iter().filter(|name| !first.parameters.contains(name)).cloned().collect();
    if first.parameters == second.parameters || new == second.parameters {
        return Ok([first, second]);
    }
    let names = [first.parameters.clone(), new].concat();
    Ok([if names == first.parameters { first } else { read(0, &names)? }, read(1, &names)?])
}

/// An option that is given once for two files must fit one of them. The other may go without it.
fn read_with_options(sources: &[Source<'_>; 2], equiv: &Equiv) -> Result<[Reading; 2]> {
    let read = |side: usize, with_reading: bool, with_start: bool| {
        let read_as = equiv.read_as.get(side).or(equiv.read_as.first()).filter(|_| with_reading);
        let start = equiv.start.get(side).or(equiv.start.first()).filter(|_| with_start);
        sources[side].read(&file_options(read_as.copied(), start), &equiv.params)
    };
    let is_shared = |count: usize| count == 1 && equiv.files.len() == 2;
    let fewer: Vec<_> = [(false, true), (true, false), (false, false)]
        .into_iter()
        .filter(|&(reading, start)| {
            (reading || is_shared(equiv.read_as.len())) && (start || is_shared(equiv.start.len()))
        })
        .collect();
    let retry = |side, error| fewer.iter().find_map(|&(reading, start)| read(side, reading, start).ok()).ok_or(error);
    Ok(match (read(0, true, true), read(1, true, true)) {
        (Ok(first), second) => [first, second.or_else(|error| retry(1, error))?],
        (Err(error), Ok(second)) => [retry(0, error)?, second],
        (Err(error), Err(_)) => return Err(error.into()),
    })
}

/// A word as `query` takes it, and numbers by name where the formulas agree on their names.
fn describe(value: &Value, [first, second]: &[Reading; 2]) -> String {
    let has_names = first.parameters == second.parameters || first.parameters.is_empty();
    match value {
        Value::Word(atoms) => Term::from_iter(atoms).to_string(),
        Value::Numbers(numbers) if has_names && !second.parameters.is_empty() => {
            let named = second.parameters.iter().zip(numbers).map(|(name, number)| format!("{name} = {number}"));
            named.collect::<Vec<_>>().join(", ")
        }
        _ => value.to_string(),
    }
}

fn name(source: &Source<'_>) -> String {
    match source {
        Source::File(file) => printable(file.name()),
        Source::Formula(formula) => format!("`{}`", printable(formula)),
    }
}
