//! `dfarel equiv`.

use std::io::{ErrorKind, Write};

use anyhow::{Result, anyhow, ensure};
use kanren::Term;
use kanren_automata::{Reading, Value};
use kanren_automata_core::diagnostic::printable;

use crate::Verdict;
use crate::arguments::Equiv;
use crate::source::{Source, file_options, open};

pub(crate) fn run(equiv: &Equiv, out: &mut impl Write) -> Result<Verdict> {
    let sources = sources(equiv)?;
    let readings = match &sources {
        [Source::Formula(_), Source::Formula(_)] => read_by_name(&sources, equiv)?,
        _ => read_with_options(&sources, equiv)?,
    };
    sources.iter().zip(&readings).for_each(|(source, reading)| source.warn(reading));
    let [first, second] = readings.each_ref().map(|reading| &reading.machine);
    let are_alike = first.alphabet().base().is_some() == second.alphabet().base().is_some();
    let advice =
        if are_alike { "" } else { ". To read a pattern or a file as numerals, add `--as msb_first --base N`" };
    let Some(value) = first.counterexample(second).map_err(|error| anyhow!("{error}{advice}"))? else {
        writeln!(out, "equal")?;
        return Ok(Verdict::Yes);
    };
    let inside = usize::from(second.accepts(&value));
    let (value, names) = (describe(&value, &readings), [inside, 1 - inside].map(|side| name(&sources[side])));
    match writeln!(out, "not equal: {value} is in {} but not in {}", names[0], names[1]) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Verdict::No),
    }
}

/// Files come first, then patterns, then formulas. A path that is given twice is read once, since it may be a pipe.
fn sources(equiv: &Equiv) -> Result<[Source<'_>; 2]> {
    let (files, readers) = (equiv.files.len(), equiv.files.len() + equiv.regexes.len());
    let given = readers + equiv.formulas.len();
    ensure!(
        given == 2,
        "equiv takes two SOURCEs, not {given}; each is a file, `-`, --where 'FORMULA' or --regex 'PATTERN'"
    );
    ensure!(equiv.read_as.len() <= readers, "--as is for files and patterns; give it at most once for each");
    ensure!(equiv.start.len() <= files, "--start is for files; give it at most once for each");
    ensure!(equiv.base.len() <= readers.max(1), "give --base once, or once for each file and pattern");
    let mut sources = Vec::new();
    for path in &equiv.files {
        let file = match sources.first() {
            Some(Source::File(first)) if *path == equiv.files[0] => first.clone(),
            _ => open(path)?,
        };
        sources.push(Source::File(file));
    }
    sources.extend(equiv.regexes.iter().map(|pattern| Source::Regex(pattern)));
    sources.extend(equiv.formulas.iter().map(|formula| Source::Formula(formula)));
    Ok(sources.try_into().ok().expect("two were given"))
}

/// Formulas that have a name in common are both read over all their names. Others are compared by position.
fn read_by_name(sources: &[Source<'_>; 2], equiv: &Equiv) -> Result<[Reading; 2]> {
    let (parameters, options) = (&equiv.params, file_options(None, None, equiv.base.first().copied()));
    let read = |side: usize, names: &[String]| sources[side].read(&options, names);
    let (first, second) = (read(0, parameters)?, read(1, parameters)?);
    let new: Vec<_> = second.parameters.iter().filter(|name| !first.parameters.contains(name)).cloned().collect();
    if first.parameters == second.parameters || new == second.parameters {
        return Ok([first, second]);
    }
    let names = [first.parameters.clone(), new].concat();
    Ok([if names == first.parameters { first } else { read(0, &names)? }, read(1, &names)?])
}

/// An option that is given once for both sides must fit one of them. The other may go without it, if it is a file.
fn read_with_options(sources: &[Source<'_>; 2], equiv: &Equiv) -> Result<[Reading; 2]> {
    fn own<T>(values: &[T], side: usize, is_used: bool) -> Option<&T> {
        values.get(side).or(values.first()).filter(|_| is_used)
    }
    let is_file = |side: usize| matches!(sources[side], Source::File(_));
    let read = |side: usize, [with_reading, with_start, with_base]: [bool; 3]| {
        let (read_as, base) = (own(&equiv.read_as, side, with_reading), own(&equiv.base, side, with_base));
        let start = own(&equiv.start, side, with_start && is_file(side));
        sources[side].read(&file_options(read_as.copied(), start, base.copied()), &[])
    };
    if let [_, formula @ Source::Formula(_)] = sources {
        let first = read(0, [true; 3])?;
        let second = formula.read(&file_options(None, None, first.machine.alphabet().base()), &equiv.params)?;
        return Ok([first, second]);
    }
    let is_shared = [equiv.read_as.len() == 1, equiv.start.len() == 1 && is_file(1), equiv.base.len() == 1];
    // Each choice of the options to go without, as the bits of a number. Only one that both sides share is dropped.
    let fewer = (1..8).map(|dropped| [0, 1, 2].map(|option| !is_shared[option] || dropped >> option & 1 == 0));
    let retry =
        |side, error| fewer.clone().filter(|_| is_file(side)).find_map(|used| read(side, used).ok()).ok_or(error);
    Ok(match (read(0, [true; 3]), read(1, [true; 3])) {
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
        Source::Formula(text) | Source::Regex(text) => format!("`{}`", printable(text)),
    }
}
