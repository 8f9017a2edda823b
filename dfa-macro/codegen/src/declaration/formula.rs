//! A declared formula: the relations that it calls, and whether it gets a machine.

use kanren_automata::{Alphabet, Answers, Callee, Diagnostic, ParsedFormula};
use kanren_automata_core::collections::{CollectVec, Map};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Error, Result};

use super::built::{Body, Built, Called, answers};
use super::parse::Signature;
use crate::text::Text;
use crate::written::Written;

/// `way` is the one that the declaration asks for. `named` has the declarations that the text calls.
pub(crate) fn build(
    signature: &Signature,
    text: &Text,
    way: Option<(Answers, Span)>,
    named: &[(&str, Span, &Built)],
) -> Result<Built> {
    let locate = |fault: &Diagnostic| text.locate(fault, signature.name.span());
    let callees = callees(named)?;
    let names = signature.parameters.iter().map(|name| name.unraw().to_string()).collect_vec();
    let typed = (0..signature.types.len()).filter(|&place| signature.types[place].is_some()).collect_vec();
    let written = Written { text: text.text.clone(), names, typed };
    let formula = parse(&written, &callees).map_err(|error| locate(&error))?;
    let why_no_machine = match written.typed.is_empty().then(|| formula.read(2)) {
        Some(Ok(reading)) => {
            let answers = answers(way, reading.machine.alphabet())?;
            let body =
                Body::Machine(reading.machine, (formula.is_conjunction() && callees.is_empty()).then_some(written));
            return Ok(Built::new(body, answers, reading.warnings.iter().map(locate).collect_vec()));
        }
        Some(Err(limit)) => {
            formula.comparisons().map_err(|error| locate(&error))?;
            limit.message().split(';').next().unwrap_or_default().to_owned()
        }
        None => "it has a typed parameter".to_owned(),
    };
    let (way, span) = way.unwrap_or((Answers::Ascending, signature.name.span()));
    let answers = way
        .check_without_table()
        .map_err(|error| Error::new(span, format!("{error}. It has none because {why_no_machine}")))?;
    Ok(Built::new(Body::Formula(written, callees), answers, formula.warnings().iter().map(locate).collect_vec()))
}

/// Those that are named, and those that they call in turn.
fn callees(named: &[(&str, Span, &Built)]) -> Result<Map<String, Called>> {
    let mut callees = Map::default();
    for (name, span, built) in named {
        let called = match &built.body {
            Body::Machine(machine, _) if matches!(machine.alphabet(), Alphabet::Numerals(_)) => {
                Called::Table(machine.encode())
            }
            Body::Machine(machine, _) => {
                let reads = machine.alphabet().base().map_or("words".to_owned(), |base| format!("base {base}"));
                let message = format!(
                    "`{name}` reads {reads}, and a formula calls only relations on binary numerals; conjoin it as a \
                     goal, with `solve!`"
                );
                return Err(Error::new(*span, message));
            }
            Body::Formula(written, its_own) => {
                its_own.iter().for_each(|(name, called)| _ = callees.insert(name.clone(), called.clone()));
                Called::Formula(written.clone())
            }
        };
        callees.insert(name.to_string(), called);
    }
    Ok(callees)
}

fn parse(written: &Written, callees: &Map<String, Called>) -> std::result::Result<ParsedFormula, Diagnostic> {
    let theirs = callees
        .values()
        .iter()
        .map(|called| if let Called::Formula(written) = called { written.names() } else { Vec::new() });
    let theirs: Vec<Vec<&str>> = theirs.collect_vec();
    let callees = callees.iter().zip(&theirs).map(|((name, called), names)| match called {
        Called::Table(bytes) => (name.as_str(), Callee::Table(bytes)),
        Called::Formula(written) => (name.as_str(), Callee::Formula(written.source(names))),
    });
    ParsedFormula::parse(&written.source(&written.names()), &callees.collect_vec(), None)
}
