//! An answer as a line of output.

use std::io::{self, Write};

use kanren::{Answer, Term};
use kanren_automata::Alphabet;
use serde_json::{Value, json};

/// The parts with spaces between them, each as an ARG is written, and then any constraints.
pub(super) fn plain(answer: &Answer, alphabet: &Alphabet, out: &mut impl Write) -> io::Result<()> {
    let mut parts: Vec<_> =
        answer.parts().iter().map(|part| decimal(part, alphabet).unwrap_or_else(|| spelled(part))).collect();
    if !answer.constraints().is_empty() {
        parts.push("where".to_owned());
        parts.extend(answer.constraints().iter().map(Term::to_string));
    }
    writeln!(out, "{}", parts.join(" "))
}

/// An array of the numbers, or of a word's symbols. A part that is not ground is an object in it.
pub(super) fn json(answer: &Answer, alphabet: &Alphabet, out: &mut impl Write) -> io::Result<()> {
    if let (Alphabet::Words(_), true, Ok(word)) = (alphabet, answer.is_ground(), answer.to_vec()) {
        let name = |letter: &Term| letter.to_symbol().map_or_else(|_| letter.to_string(), str::to_owned);
        return writeln!(out, "{}", Value::from_iter(word.iter().map(name)));
    }
    let open = |part: &Term| {
        let constraints: Vec<_> = answer.constraints().iter().map(Term::to_string).collect();
        json!({ "term": part.to_string(), "where": constraints }).to_string()
    };
    let parts: Vec<_> =
        answer.parts().iter().map(|part| decimal(part, alphabet).unwrap_or_else(|| open(part))).collect();
    writeln!(out, "[{}]", parts.join(","))
}

/// The symbol `_` is written as a string, since in an ARG it would be an unknown.
fn spelled(part: &Term) -> String {
    let quoted = |letter: Term| if letter.to_symbol() == Ok("_") { "_".into() } else { letter };
    part.to_vec().map_or_else(|_| part.clone(), |word| word.into_iter().map(quoted).collect()).to_string()
}

fn decimal(part: &Term, alphabet: &Alphabet) -> Option<String> {
    if !(matches!(alphabet, Alphabet::Numerals(_)) && part.is_ground()) {
        return None;
    }
    part.to_u64().map(|small| small.to_string()).or_else(|_| part.to_biguint().map(|large| large.to_string())).ok()
}
