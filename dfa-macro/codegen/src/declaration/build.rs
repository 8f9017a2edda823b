//! From declarations to their machines.

use std::path::PathBuf;

use kanren_automata::{Answers, Diagnostic, Machine, Reading, read_regex, read_table};
use kanren_automata_core::collections::{CollectVec, Map};
use kanren_automata_files::SourceFile;
use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use super::built::{Body, Built, answers};
use super::call::Kind;
use super::parse::{Declaration, Signature, Source};
use super::string::Constant;
use super::{alphabet, formula};
use crate::text::Text;

/// Builds each declaration after those that it calls. One that calls a faulty one has the same error, which the
/// compiler then shows once.
pub(crate) fn build_all(root: &TokenStream, declarations: &[Declaration]) -> Vec<Result<Built>> {
    let places: Map<String, usize> =
        declarations.iter().map(|it| it.signature.name.unraw().to_string()).zip(0..).collect();
    let calls = declarations.iter().map(|declaration| {
        declaration.calls().into_iter().filter_map(|(name, span)| Some((*places.get(&name)?, name, span))).collect_vec()
    });
    let calls: Vec<Vec<(usize, String, Span)>> = calls.collect_vec();
    let mut done: Vec<Option<Result<Built>>> = declarations.iter().map(|_| None).collect_vec();
    for first in 0..declarations.len() {
        let mut path = if done[first].is_none() { vec![first] } else { Vec::new() };
        while let Some(&place) = path.last() {
            let outcome = match calls[place].iter().find(|(callee, ..)| done[*callee].is_none()) {
                Some((callee, name, span)) if path.contains(callee) => {
                    let message = format!(
                        "this call of `{name}` leads back here, and a formula cannot recur; write the recursion with \
                         `defrel!`"
                    );
                    Err(Error::new(*span, message))
                }
                Some((callee, ..)) => {
                    path.push(*callee);
                    continue;
                }
                None => {
                    let callees = calls[place].iter().filter_map(|(callee, name, span)| {
                        let outcome = done[*callee].as_ref()?.as_ref().map_err(Error::clone);
                        Some(outcome.map(|built| (name.as_str(), *span, built)))
                    });
                    callees.collect_results().and_then(|callees| build(root, &declarations[place], &callees))
                }
            };
            done[place] = Some(outcome);
            path.pop();
        }
    }
    done.into_iter().try_collect_vec().expect("each has been built")
}

fn build(
    root: &TokenStream,
    Declaration { signature, source }: &Declaration,
    callees: &[(&str, Span, &Built)],
) -> Result<Built> {
    let (name, arity, source) = (&signature.name, signature.parameters.len(), source.as_ref().map_err(Error::clone)?);
    let mut way = asked_way(signature)?;
    let (mut file, mut checks) = (None, TokenStream::new());
    let variables = if let Source::Call(call) = source { call.variables.clone() } else { Vec::new() };
    let (machine, warnings) = match source {
        Source::Formula(tokens, end) => {
            return formula::build(signature, &Text::new(tokens.clone(), *end, true), way, callees);
        }
        _ if let Some(typed) = signature.types.iter().flatten().next() => {
            return Err(Error::new_spanned(
                typed,
                "only a formula has typed parameters; here each is just a name, as in `(x, y)`",
            ));
        }
        Source::Table(tokens, end) => {
            let plain;
            (plain, checks) = alphabet::split_off_enum(root, tokens)?;
            let table = Text::new(plain, *end, false);
            located(read_table(&table.text, Some(arity)), |fault| table.locate(fault, name.span()))?
        }
        Source::Call(call) if call.kind == Kind::Regex => {
            if let Some(second) = signature.parameters.get(1) {
                return Err(Error::new(second.span(), "a pattern describes one parameter; remove the others"));
            }
            way.get_or_insert((Answers::Ascending, name.span()));
            located(read_regex(&call.subject.value, &call.options), |fault| call.subject.locate(fault))?
        }
        Source::Call(call) => {
            let (path, mut options) = (&call.subject, call.options.clone());
            options.arity = Some(arity);
            let whole = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&path.value);
            file = std::path::absolute(&whole).ok();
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
    Ok(Built { body: Body::Machine(machine, None), answers, warnings, checks, file, variables })
}

/// The machine and its warnings, or the error, each at its place among the user's tokens.
fn located(
    reading: std::result::Result<Reading, Diagnostic>,
    locate: impl Fn(&Diagnostic) -> Error,
) -> Result<(Machine, Vec<Error>)> {
    let Reading { machine, warnings, .. } = reading.map_err(|error| locate(&error))?;
    Ok((machine, warnings.iter().map(locate).collect_vec()))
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
fn asked_way(signature: &Signature) -> Result<Option<(Answers, Span)>> {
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
