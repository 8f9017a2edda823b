//! The strings that a label's author meant, with a warning wherever JFLAP itself reads others.

use kanren_automata_core::collections::{CollectVec, Numbering};
use kanren_automata_core::diagnostic::{Result, quoted};
use kanren_automata_core::{SymbolId, limits};

use crate::Span;
use crate::diagram::{Diagram, Label};
use crate::label::{self, Brackets, Choice, Meaning};

pub(super) fn strings(
    label: &str,
    long_symbols: &Numbering<&str>,
    span: &Span,
    diagram: &mut Diagram,
) -> Result<Vec<Vec<SymbolId>>> {
    let is_declared = |text: &str| text.split_whitespace().any(|word| long_symbols.contains(word));
    let literal = Meaning { choices: vec![Choice::Text(label.to_owned())], guess: None };
    // Commas separate only where there is something on both sides, and blanks count unless they are around a comma.
    let is_literal = label.split(',').any(|part| part.trim().is_empty()) && !label.starts_with('[')
        || is_declared(label) && !label.contains(',');
    let meaning = match (!is_literal).then(|| label::meaning(&[label], Brackets::Class)).transpose()? {
        Some(meaning) if !matches!(meaning.choices[..], [Choice::Text(_)]) => meaning,
        _ => literal,
    };
    if let Some(warning) = warning(label, &meaning).filter(|_| !is_declared(label) || meaning.choices.len() > 1) {
        diagram.warn(span, warning);
    }
    let mut symbol = |label| diagram.symbol(label, span);
    let string = |choice| match choice {
        Choice::Empty => Ok(Vec::new()),
        Choice::Tuple(digits) => Ok(vec![symbol(Label::Digits(digits))?]),
        Choice::Member(text) | Choice::Text(text) if is_declared(&text) => {
            text.split_whitespace().map(Label::spelled).map(&mut symbol).collect_results()
        }
        Choice::Member(text) | Choice::Text(text) => {
            limits::STATES.check(text.chars().count())?;
            text.chars().map(|character| symbol(Label::spelled(&character.to_string()))).collect_results()
        }
    };
    meaning.choices.into_iter().map(string).collect_results()
}

fn warning(label: &str, meaning: &Meaning) -> Option<String> {
    let is_literal = matches!(meaning.choices[..], [Choice::Text(_)]);
    // After a `[`, JFLAP takes the first character and the third for the ends of a range, and ignores all else.
    let theirs = match label.split_once('[').map(|(_, after)| (after.chars().next(), after.chars().nth(2))) {
        None if is_literal => return literal_warning(label),
        None => "reads it literally".to_owned(),
        Some((Some(first), Some(last))) => {
            let is_same = meaning.choices.len() == (first..=last).count()
                && (first..=last).zip(&meaning.choices).all(|(theirs, ours)| match ours {
                    Choice::Member(text) | Choice::Text(text) => text.parse() == Ok(theirs),
                    _ => false,
                });
            if is_same {
                return None;
            }
            format!("reads it as the one range from {} to {}", quoted(&first.to_string()), quoted(&last.to_string()))
        }
        Some(_) => "takes any `[` for the start of a range".to_owned(),
    };
    let ours = match &meaning.choices[..] {
        [Choice::Text(_)] => "one character after another".to_owned(),
        [Choice::Empty] => "as a lambda move".to_owned(),
        [Choice::Tuple(_)] => "as a tuple".to_owned(),
        _ => format!("as {}, {}", meaning.guess.unwrap_or("alternatives"), quoted(&meaning.to_string())),
    };
    let advice = "to make both agree, draw one transition for each symbol, and leave a lambda move's label empty";
    Some(format!("{} is read {ours}, though JFLAP {theirs}; {advice}", quoted(label)))
}

/// Whether the author may have meant a regular expression or the like, and not this very string.
fn literal_warning(label: &str) -> Option<String> {
    let has_signs = label.chars().count() > 1 && label.contains(['*', '+', '|', '(', '-', ',', ';', '/', ' ']);
    let reading = if label.chars().count() > 1 { "one character after another" } else { "as a symbol" };
    (has_signs || label::doubt(label).is_some()).then(|| {
        let advice = "if it means something else, draw a transition for each string, with an empty label for lambda";
        format!("{} is read {reading}, as in JFLAP; {advice}", quoted(label))
    })
}
