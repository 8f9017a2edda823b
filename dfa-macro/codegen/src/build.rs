//! From a declaration to its machine.

use std::path::PathBuf;

use kanren_automata::{Diagnostic, FileOptions, Machine, Reading, SourceFile, read_formula, read_table};
use syn::ext::IdentExt;
use syn::{Error, Ident, LitStr, Result};

use crate::parse::{Signature, Source};
use crate::text::Text;

/// Everything that the expansion needs, with no fault left in it.
pub(crate) struct Built {
    pub(crate) machine: Machine,
    pub(crate) answers: Answers,
    pub(crate) warnings: Vec<Error>,
    /// The file whose change must rebuild the crate.
    pub(crate) file: Option<PathBuf>,
}

/// The variants of `kanren::Answers`, by the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answers {
    Clauses,
    Ascending,
    Families,
    Deferred,
}

pub(crate) fn build(signature: &Signature, source: &Source) -> Result<Built> {
    let (name, arity) = (&signature.name, signature.parameters.len());
    let answers = answers(signature)?;
    let finish = |reading: std::result::Result<Reading, Diagnostic>, locate: &dyn Fn(&Diagnostic) -> Error, file| {
        let Reading { machine, warnings, .. } = reading.map_err(|error| locate(&error))?;
        Ok::<_, Error>(Built { machine, answers, warnings: warnings.iter().map(locate).collect(), file })
    };
    let built = match source {
        Source::Table(tokens, end) => {
            let table = Text::new(tokens.clone(), *end, false);
            finish(read_table(&table.text, Some(arity)), &|fault| table.locate(fault, name.span()), None)?
        }
        Source::Formula(tokens, end) => {
            let formula = Text::new(tokens.clone(), *end, true);
            let names: Vec<String> = signature.parameters.iter().map(|name| name.unraw().to_string()).collect();
            let reading = read_formula(&formula.text, Some(&Vec::from_iter(names.iter().map(String::as_str))));
            finish(reading, &|fault| formula.locate(fault, name.span()), None)?
        }
        Source::File(path, options) => {
            let mut options: FileOptions = options.clone();
            options.arity = Some(arity);
            let file = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path.value());
            let reading = open(&file, path)?.read(&options);
            finish(reading, &|fault| Error::new(path.span(), fault), std::path::absolute(file).ok())?
        }
    };
    match built.machine.alphabet().arity() {
        tracks if tracks == arity => Ok(built),
        tracks => {
            let plural = if tracks == 1 { "" } else { "s" };
            let message =
                format!("this file's machine needs {tracks} parameter{plural}; give `{name}` that many, not {arity}");
            Err(Error::new(name.span(), message))
        }
    }
}

/// Messages name the file as the user wrote it, so that they are the same on every computer.
fn open(file: &std::path::Path, path: &LitStr) -> Result<SourceFile> {
    let name = path.value();
    let opened = std::fs::File::open(file).map_err(|error| {
        Error::new(path.span(), format!("cannot open `{name}`: {error}; the path starts from the crate's Cargo.toml"))
    })?;
    SourceFile::from_reader(&name, opened).map_err(|error| Error::new(path.span(), error))
}

pub(crate) fn answers(signature: &Signature) -> Result<Answers> {
    const WAYS: &str = "`clauses`, `ascending`, `families` or `deferred`";
    let arity = signature.parameters.len();
    let attribute = match &signature.answers[..] {
        [] => return Ok(if arity == 1 { Answers::Clauses } else { Answers::Ascending }),
        [attribute] => attribute,
        [_, second, ..] => return Err(Error::new_spanned(second, "a relation has one way to answer; remove this one")),
    };
    let usage = |_| Error::new_spanned(attribute, format!("write `#[answers(WAY)]`, where WAY is {WAYS}"));
    let way: Ident = attribute.parse_args().map_err(usage)?;
    let message = match way.to_string().as_str() {
        "clauses" => return Ok(Answers::Clauses),
        "ascending" => return Ok(Answers::Ascending),
        "families" if arity == 1 => return Ok(Answers::Families),
        "deferred" if arity == 1 => return Ok(Answers::Deferred),
        "families" | "deferred" => {
            format!("`{way}` needs a relation of one parameter, and this one has {arity}; use `ascending` or `clauses`")
        }
        _ => format!("`{way}` is no way to answer; use {WAYS}"),
    };
    Err(Error::new(way.span(), message))
}
