//! From a SOURCE to its machine.

use std::io;
use std::path::Path;

use anyhow::{Result, bail};
use kanren_automata::{Diagnostic, FileOptions, ReadAs, Reading, SourceFile, read_formula};

use crate::arguments::SourceOptions;
use crate::report::Marked;

pub(crate) enum Source<'a> {
    File(SourceFile),
    Formula(&'a str),
}

/// Reads a command's one SOURCE, and prints its warnings.
pub(crate) fn read(file: Option<&Path>, options: &SourceOptions) -> Result<Reading> {
    let source = match (file, &options.formula) {
        (Some(path), None) => Source::File(open(path)?),
        (None, Some(formula)) => Source::Formula(formula),
        (None, None) => bail!("there is no SOURCE; give a file, `-` for standard input, or --where 'FORMULA'"),
        (Some(_), Some(_)) => bail!("there are two SOURCEs; give a file or --where 'FORMULA', not both"),
    };
    let reading = source.read(&file_options(options.read_as, options.start.as_ref()), &options.params)?;
    source.warn(&reading);
    Ok(reading)
}

pub(crate) fn open(path: &Path) -> Result<SourceFile> {
    if path == Path::new("-") {
        return Ok(SourceFile::from_reader("<stdin>", io::stdin().lock())?);
    }
    let is_formula = |text: &str| ["==", "!=", "<", ">"].iter().any(|operator| text.contains(operator));
    match SourceFile::open(path) {
        Err(error) if !path.exists() && is_formula(&path.to_string_lossy()) => {
            bail!("{error}; if this is a formula, put --where before it")
        }
        outcome => Ok(outcome?),
    }
}

pub(crate) fn file_options(read_as: Option<ReadAs>, start: Option<&String>) -> FileOptions {
    let mut options = FileOptions::default();
    (options.read_as, options.start) = (read_as, start.cloned());
    options
}

impl Source<'_> {
    /// A file takes the options. A formula takes the parameters, or its own names if there are none.
    pub(crate) fn read(&self, options: &FileOptions, parameters: &[String]) -> Result<Reading, Marked> {
        let names: Vec<&str> = parameters.iter().map(String::as_str).collect();
        let outcome = match self {
            Source::File(file) => file.read(options),
            Source::Formula(formula) => read_formula(formula, (!names.is_empty()).then_some(&names)),
        };
        outcome.map_err(|error| self.mark(&error))
    }

    pub(crate) fn warn(&self, reading: &Reading) {
        reading.warnings.iter().for_each(|warning| self.mark(warning).warn());
    }

    fn mark(&self, diagnostic: &Diagnostic) -> Marked {
        match self {
            Source::File(file) => Marked::diagnostic(diagnostic, file.name(), file.text()),
            Source::Formula(formula) => Marked::diagnostic(diagnostic, "--where", formula),
        }
    }
}
