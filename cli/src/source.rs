//! From a SOURCE to its machine.

use std::io;
use std::path::Path;

use anyhow::{Result, bail};
use kanren_automata::{Diagnostic, FileOptions, ReadAs, Reading, SourceFile, read_formula_in_base, read_regex};

use crate::arguments::SourceOptions;
use crate::report::Marked;

pub(crate) enum Source<'a> {
    File(SourceFile),
    Formula(&'a str),
    Regex(&'a str),
}

/// Reads a command's one SOURCE, and prints its warnings.
pub(crate) fn read(file: Option<&Path>, options: &SourceOptions) -> Result<Reading> {
    choose(file, options)?.read_and_warn(options)
}

pub(crate) fn choose<'a>(file: Option<&Path>, options: &'a SourceOptions) -> Result<Source<'a>> {
    const KINDS: &str = "a file, `-` for standard input, --where 'FORMULA' or --regex 'PATTERN'";
    Ok(match (file, &options.formula, &options.regex) {
        (Some(path), None, None) => Source::File(open(path)?),
        (None, Some(formula), None) => Source::Formula(formula),
        (None, None, Some(pattern)) => Source::Regex(pattern),
        (None, None, None) => bail!("there is no SOURCE; give {KINDS}"),
        _ => bail!("there are two SOURCEs; give just one of {KINDS}"),
    })
}

impl SourceOptions {
    /// Whether a flag stands in place of a file.
    pub(crate) fn is_inline(&self) -> bool {
        self.formula.is_some() || self.regex.is_some()
    }
}

pub(crate) fn open(path: &Path) -> Result<SourceFile> {
    if path == Path::new("-") {
        return Ok(SourceFile::from_reader("<stdin>", io::stdin().lock())?);
    }
    let has_any = |signs: &[&str]| !path.exists() && signs.iter().any(|sign| path.to_string_lossy().contains(sign));
    match SourceFile::open(path) {
        Err(error) if has_any(&["==", "!=", "<", ">"]) => bail!("{error}; if this is a formula, put --where before it"),
        Err(error) if has_any(&["[", "{", "|", "*", "+", "?"]) => {
            bail!("{error}; if this is a regex, put --regex before it")
        }
        outcome => Ok(outcome?),
    }
}

pub(crate) fn file_options(read_as: Option<ReadAs>, start: Option<&String>, base: Option<u32>) -> FileOptions {
    let mut options = FileOptions::default();
    (options.read_as, options.start, options.base) = (read_as, start.cloned(), base);
    options
}

impl Source<'_> {
    /// A file or pattern takes the options. A formula takes their base, and the parameters or else its own names.
    pub(crate) fn read(&self, options: &FileOptions, parameters: &[String]) -> Result<Reading, Marked> {
        let names: Vec<&str> = parameters.iter().map(String::as_str).collect();
        let outcome = match self {
            Source::File(file) => file.read(options),
            Source::Formula(formula) => {
                read_formula_in_base(formula, (!names.is_empty()).then_some(&names), options.base.unwrap_or(2))
            }
            Source::Regex(pattern) => read_regex(pattern, options),
        };
        outcome.map_err(|error| self.mark(&error))
    }

    pub(crate) fn read_and_warn(&self, options: &SourceOptions) -> Result<Reading> {
        let reading =
            self.read(&file_options(options.read_as, options.start.as_ref(), options.base), &options.params)?;
        self.warn(&reading);
        Ok(reading)
    }

    /// What reading a formula's machine would have said.
    pub(crate) fn warn_of_nothing(&self) {
        if let Source::Formula(text) = self {
            let message = "this formula accepts nothing; no natural numbers satisfy it, so loosen it";
            Marked::new(message, "--where", text, 0..text.len()).warn();
        }
    }

    pub(crate) fn warn(&self, reading: &Reading) {
        reading.warnings.iter().for_each(|warning| self.mark(warning).warn());
    }

    pub(crate) fn mark(&self, diagnostic: &Diagnostic) -> Marked {
        let Some(span) = diagnostic.span() else { return Marked::plain(diagnostic) };
        let (origin, text) = match self {
            Source::File(file) => (file.name(), file.text()),
            Source::Formula(formula) => ("--where", *formula),
            Source::Regex(pattern) => ("--regex", *pattern),
        };
        Marked::new(diagnostic.message(), origin, text, span)
    }
}
