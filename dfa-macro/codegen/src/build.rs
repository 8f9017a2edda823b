//! From a declaration to its machine.

use std::path::PathBuf;

use kanren_automata::{
    Alphabet, Answers, Diagnostic, Machine, Reading, SourceFile, read_formula, read_regex, read_table,
};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use crate::parse::{Signature, Source};
use crate::string::Constant;
use crate::text::Text;

/// Everything that the expansion needs, with no fault left in it.
pub(crate) struct Built {
    pub(crate) machine: Machine,
    pub(crate) answers: Answers,
    pub(crate) warnings: Vec<Error>,
    /// The file whose change must rebuild the crate.
    pub(crate) file: Option<PathBuf>,
    /// Likewise, the environment variables.
    pub(crate) variables: Vec<String>,
}

pub(crate) fn build(signature: &Signature, source: &Source) -> Result<Built> {
    let (name, arity) = (&signature.name, signature.parameters.len());
    let mut way = asked_way(signature)?;
    let (mut file, mut variables) = (None, Vec::new());
    let (machine, warnings) = match source {
        Source::Table(tokens, end) => {
            let table = Text::new(tokens.clone(), *end, false);
            located(read_table(&table.text, Some(arity)), |fault| table.locate(fault, name.span()))?
        }
        Source::Formula(tokens, end) => {
            let formula = Text::new(tokens.clone(), *end, true);
            let names: Vec<String> = signature.parameters.iter().map(|name| name.unraw().to_string()).collect();
            let reading = read_formula(&formula.text, Some(&Vec::from_iter(names.iter().map(String::as_str))));
            located(reading, |fault| formula.locate(fault, name.span()))?
        }
        Source::Regex(call) => {
            if let Some(second) = signature.parameters.get(1) {
                return Err(Error::new(second.span(), "a pattern describes one parameter; remove the others"));
            }
            variables.clone_from(&call.variables);
            way.get_or_insert((Answers::Ascending, name.span()));
            located(read_regex(&call.subject.value, &call.options), |fault| call.subject.locate(fault))?
        }
        Source::File(call) => {
            let (path, mut options) = (&call.subject, call.options.clone());
            options.arity = Some(arity);
            let whole = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&path.value);
            (file, variables) = (std::path::absolute(&whole).ok(), call.variables.clone());
            located(open(&whole, path)?.read(&options), |fault| Error::new(path.span, fault))?
        }
    };
    let tracks = machine.alphabet().arity();
    if tracks != arity {
        let plural = if tracks == 1 { "" } else { "s" };
        let message =
            format!("this file's machine needs {tracks} parameter{plural}; give `{name}` that many, not {arity}");
        return Err(Error::new(name.span(), message));
    }
    let answers = answers(way, machine.alphabet())?;
    Ok(Built { machine, answers, warnings, file, variables })
}

/// The machine and its warnings, or the error, each at its place among the user's tokens.
fn located(
    reading: std::result::Result<Reading, Diagnostic>,
    locate: impl Fn(&Diagnostic) -> Error,
) -> Result<(Machine, Vec<Error>)> {
    let Reading { machine, warnings, .. } = reading.map_err(|error| locate(&error))?;
    Ok((machine, warnings.iter().map(locate).collect()))
}

/// Messages name the file as the user wrote it, so that they are the same on every computer.
fn open(file: &std::path::Path, path: &Constant) -> Result<SourceFile> {
    let name = &path.value;
    let opened = std::fs::File::open(file).map_err(|error| {
        Error::new(path.span, format!("cannot open `{name}`: {error}; the path starts from the crate's Cargo.toml"))
    })?;
    SourceFile::from_reader(name, opened).map_err(|error| Error::new(path.span, error))
}

/// The way that `#[answers(..)]` names, and where.
pub(crate) fn asked_way(signature: &Signature) -> Result<Option<(Answers, Span)>> {
    let attribute = match &signature.answers[..] {
        [] => return Ok(None),
        [attribute] => attribute,
        [_, second, ..] => return Err(Error::new_spanned(second, "a relation has one way to answer; remove this one")),
    };
    let usage =
        |_| Error::new_spanned(attribute, format!("write `#[answers(WAY)]`, where WAY is {}", Answers::names()));
    let name: Ident = attribute.parse_args().map_err(usage)?;
    let way = name.to_string().parse().map_err(|error| Error::new(name.span(), error))?;
    Ok(Some((way, name.span())))
}

pub(crate) fn answers(asked: Option<(Answers, Span)>, alphabet: &Alphabet) -> Result<Answers> {
    match asked {
        Some((way, span)) => way.check(alphabet).map_err(|error| Error::new(span, error)),
        None => Ok(Answers::default_for(alphabet)),
    }
}
