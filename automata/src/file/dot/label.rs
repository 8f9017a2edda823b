//! What the text on an edge means.

use super::graph::Value;
use crate::SymbolId;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::file::diagram::{Diagram, EMPTY_WORD, EMPTY_WORD_NAMES, Label};
use crate::file::entity;

/// How some tools spell an empty move in ASCII.
const EMPTY_WORD_MARKUP: [&str; 5] = ["@epsilon", "<eps>", "<epsilon>", "$epsilon$", "$varepsilon$"];

/// The label's alternatives, where `None` is an empty move.
pub(super) fn meaning(label: &Value, diagram: &mut Diagram) -> Result<Vec<Option<SymbolId>>> {
    let text = drawn(label)?;
    let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let mut warn =
        |reading: &str| diagram.warn(&label.span, format!("the label {} is read as {reading}", quoted(&label.text)));
    if lines.is_empty() {
        warn("an empty move; write `ε` to say so");
        return Ok(vec![None]);
    }
    if lines[..lines.len() - 1].iter().any(|line| !line.ends_with(',')) {
        warn("alternatives, one a line; put commas between them to say so");
    }
    let mut parts = Vec::new();
    for line in lines {
        check_not_transducer(line)?;
        parts.extend(alternatives(line));
    }
    if let Some(part) = parts.iter().find(|part| seems_like_notation(part)) {
        warn(&format!("having the one symbol {}; put commas between symbols, and write `ε` for none", quoted(part)));
    }
    let symbol = |part: &str| {
        let is_empty = EMPTY_WORD.contains(&part) || EMPTY_WORD_MARKUP.contains(&part);
        let symbol = tuple(part).unwrap_or_else(|| Label::spelled(part));
        (!is_empty).then(|| diagram.symbol(symbol, &label.span)).transpose()
    };
    parts.into_iter().map(symbol).collect()
}

/// The text that Graphviz draws, with `\n` between its lines.
fn drawn(label: &Value) -> Result<String> {
    let mut text = String::new();
    if label.is_html {
        let mut pieces = label.text.split('<');
        text += &pieces.next().unwrap_or_default().replace('\n', " ");
        for (tag, after) in pieces.filter_map(|piece| piece.split_once('>')) {
            let name = tag.split([' ', '/']).next().unwrap_or_default().to_ascii_lowercase();
            text.extend(matches!(name.as_str(), "br" | "td").then_some('\n'));
            text += &after.replace('\n', " ");
        }
    } else {
        let mut characters = label.text.chars();
        while let Some(character) = characters.next() {
            text.push(match (character == '\\').then(|| characters.next()).flatten() {
                Some('n' | 'l' | 'r') => '\n',
                Some('N' | 'G' | 'E' | 'T' | 'H' | 'L') => {
                    return Err(Diagnostic::new("this label takes its text from a name; write the symbol itself"));
                }
                escaped => escaped.unwrap_or(character),
            });
        }
    }
    entity::expand(&text).map_err(|name| Diagnostic::new(entity::unknown(name)))
}

fn check_not_transducer(line: &str) -> Result<()> {
    let is_between_texts = |text: &str, separator| {
        text.split_once(separator).is_some_and(|(before, after)| !before.trim().is_empty() && !after.trim().is_empty())
    };
    let has = |separator| line.split(',').any(|part| is_between_texts(part, separator));
    let kind = if has("/") {
        "an output, as in a Mealy machine (or a pushdown or Turing machine)"
    } else if has("->") || has("→") || has(";") && line.contains(',') {
        "a stack or tape action, as in a pushdown or Turing machine"
    } else {
        return Ok(());
    };
    let label = quoted(line);
    Err(Diagnostic::new(format!(
        "the label {label} has {kind}; only a finite automaton can be read, so keep just the input"
    )))
}

/// Splits a line at the commas that are outside brackets, and between adjacent tuples.
fn alternatives(line: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let (mut start, mut opener, mut closer) = (0, 0, 0);
    for (place, character) in line.char_indices() {
        match character {
            '(' | '[' if place >= closer => {
                // A bracket that is next to a comma, or has no partner before the next one, is a symbol itself.
                let rest = &line[place + 1..];
                let inside = &rest[..rest.find(['(', ')', '[', ']']).unwrap_or(rest.len())];
                if rest[inside.len()..].starts_with([')', ']']) && inside.split(',').all(|it| !it.trim().is_empty()) {
                    (opener, closer) = (place, place + 1 + inside.len());
                }
            }
            ')' | ']' if place == closer && opener < closer => {
                let is_tuple = line[start..opener].trim_end().is_empty() && tuple(&line[opener..=place]).is_some();
                if is_tuple && line[place + 1..].trim_start().starts_with(['(', '[']) {
                    parts.push(&line[opener..=place]);
                    start = place + 1;
                }
            }
            // A comma with nothing before it is a symbol itself.
            ',' if place >= closer && !line[start..place].trim_end().is_empty() => {
                parts.push(line[start..place].trim());
                start = place + 1;
            }
            _ => {}
        }
    }
    parts.extend(Some(line[start..].trim()).filter(|last| !last.is_empty()));
    parts
}

fn tuple(part: &str) -> Option<Label> {
    let inside = |open, close| part.strip_prefix(open)?.strip_suffix(close);
    let digits = inside('(', ')').or_else(|| inside('[', ']'))?.split(',');
    digits.map(|digit| digit.trim().parse().ok()).collect::<Option<_>>().map(Label::Digits)
}

/// Whether the author may have meant several symbols, or none.
fn seems_like_notation(part: &str) -> bool {
    let characters: Vec<_> = part.chars().take(6).collect();
    matches!(characters[..], [_, '-' | ' ' | '+' | ';', _] | [_, '.', '.', _] | ['[', _, '-', _, ']'] | ['Σ'])
        || part.len() > 2 && part.contains('|')
        || part.len() > 1 && (part.starts_with(',') || part.starts_with('{') != part.ends_with('}'))
        || EMPTY_WORD_NAMES.contains(&part)
}
