//! An answer as a line of output.

use std::io::{self, Write};

use kanren::Term;
use kanren_automata_core::diagnostic::printable;
use serde_json::{Value, json};

/// What the parts of an answer are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Numerals,
    Word,
    /// A word that is read and written as a string.
    Text,
}

pub(super) struct Printer {
    pub(super) kind: Kind,
    pub(super) json: bool,
}

impl Printer {
    pub(super) fn print(&self, parts: &[Term], constraints: &[Term], out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", if self.json { self.json(parts, constraints) } else { self.plain(parts, constraints) })
    }

    /// The parts with spaces between them, each as an ARG is written, and then any constraints.
    fn plain(&self, parts: &[Term], constraints: &[Term]) -> String {
        let show =
            |part| self.decimal(part).or_else(|| Some(printable(&self.text(part)?))).unwrap_or_else(|| spelled(part));
        let mut parts: Vec<_> = parts.iter().map(show).collect();
        if !constraints.is_empty() {
            parts.push("where".to_owned());
            parts.extend(constraints.iter().map(Term::to_string));
        }
        parts.join(" ")
    }

    /// Text as a string, or an array of the numbers or of a word's symbols. A part that is not ground is an object.
    fn json(&self, parts: &[Term], constraints: &[Term]) -> String {
        if let Some(text) = self.text(&parts[0]) {
            return Value::from(text).to_string();
        }
        if self.kind == Kind::Word
            && parts[0].is_ground()
            && let Ok(word) = parts[0].to_vec()
        {
            let name = |letter: &Term| letter.to_symbol().map_or_else(|_| letter.to_string(), str::to_owned);
            return Value::from_iter(word.iter().map(name)).to_string();
        }
        let open = |part: &Term| {
            let constraints: Vec<_> = constraints.iter().map(Term::to_string).collect();
            json!({ "term": part.to_string(), "where": constraints }).to_string()
        };
        let parts: Vec<_> = parts.iter().map(|part| self.decimal(part).unwrap_or_else(|| open(part))).collect();
        format!("[{}]", parts.join(","))
    }

    fn text(&self, part: &Term) -> Option<String> {
        (self.kind == Kind::Text).then(|| part.to_text().ok())?
    }

    fn decimal(&self, part: &Term) -> Option<String> {
        if !(self.kind == Kind::Numerals && part.is_ground()) {
            return None;
        }
        part.to_u64().map(|small| small.to_string()).or_else(|_| part.to_biguint().map(|large| large.to_string())).ok()
    }
}

/// The symbol `_` is written as a string, since in an ARG it would be an unknown.
fn spelled(part: &Term) -> String {
    let quoted = |letter: Term| if letter.to_symbol() == Ok("_") { "_".into() } else { letter };
    part.to_vec().map_or_else(|_| part.clone(), |word| word.into_iter().map(quoted).collect()).to_string()
}
