//! The symbols that the label of an edge stands for.

use kanren_automata_core::SymbolId;
use kanren_automata_core::collections::CollectVec;
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};

use super::graph::Value;
use super::text::{Drawn, drawn};
use crate::diagram::{Diagram, Label};
use crate::label::{self, Brackets, Choice};

/// The label's alternatives, where `None` is an empty move.
pub(super) fn symbols(label: &Value, diagram: &mut Diagram) -> Result<Vec<Option<SymbolId>>> {
    let Drawn { text, lost_escape } = drawn(label, None)?;
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect_vec();
    let mut warn =
        |reading: &str| diagram.warn(&label.span, format!("the label {} is read as {reading}", quoted(&label.text)));
    if lines.is_empty() {
        warn("an empty move; write `ε` to say so");
        return Ok(vec![None]);
    }
    let meaning = label::meaning(&lines, Brackets::Tuple)?;
    let texts = meaning.choices.iter().filter_map(Choice::text).collect_vec();
    check_not_transducer(&label.text, &texts, meaning.choices.len() > lines.len())?;
    if lines[..lines.len() - 1].iter().any(|line| !line.ends_with(',')) {
        warn("alternatives, one a line; put commas between them to say so");
    }
    if let Some(guess) = meaning.guess {
        warn(&format!("{guess}, {}; write that to say so", quoted(&meaning.to_string())));
    }
    if let Some((text, doubt)) = texts.iter().find_map(|text| Some((text, label::doubt(text)?))) {
        warn(&format!("having the one symbol {}, though that looks like {doubt}", quoted(text)));
    } else if let Some(letter) = lost_escape {
        warn(&format!("Graphviz draws it, which takes `\\{letter}` for an escape; write the symbols themselves"));
    }
    let symbol = |choice| match choice {
        Choice::Empty => Ok(None),
        Choice::Member(text) | Choice::Text(text) => diagram.symbol(Label::spelled(&text), &label.span).map(Some),
        Choice::Tuple(digits) => diagram.symbol(Label::Digits(digits), &label.span).map(Some),
    };
    meaning.choices.into_iter().map(symbol).collect_results()
}

fn check_not_transducer(label: &str, texts: &[&str], has_commas: bool) -> Result<()> {
    let has = |separator| texts.iter().any(|text| is_between_texts(text, separator));
    let kind = if has("/") {
        "an output, as in a Mealy machine (or a pushdown or Turing machine)"
    } else if has("->") || has("→") || has(";") && has_commas {
        "a stack or tape action, as in a pushdown or Turing machine"
    } else {
        return Ok(());
    };
    let label = quoted(label);
    Err(Diagnostic::new(format!(
        "the label {label} has {kind}; only a finite automaton can be read, so keep just the input"
    )))
}

pub(super) fn is_between_texts(text: &str, separator: &str) -> bool {
    text.split_once(separator).is_some_and(|(before, after)| !before.trim().is_empty() && !after.trim().is_empty())
}
