//! Walnut's text format: a header with a token for each track, then each state with its output and transitions.
//!
//! The syntax is that of `ParseMethods` in Walnut, and a comment may also end a line.

mod header;

use header::{Track, integer};
use kanren_automata_core::collections::{CollectVec, Map};
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::{FileOptions, ReadAs, StateId, SymbolId, limits};

use super::diagram::{Diagram, Label, Marks, Name};
use crate::Span;

/// Whether the text begins with a header. Any word can name a number system, so then a state must follow.
pub(super) fn recognizes(text: &str) -> bool {
    let mut contents = lines(text).map(|(line, _)| line);
    let Some(first) = contents.next().filter(|first| !first.contains([';', ':'])) else { return false };
    let is_state = |line| {
        let entries = entries(line).take(3).collect_vec();
        entries.len() == 2 && entries.iter().all(|entry| integer(entry, "").is_ok())
    };
    let is_transducer_state = |line: &str| line.parse::<u32>().is_ok();
    ["msd", "lsd", "{"].iter().any(|start| first.starts_with(start))
        || matches!(first, "true" | "false")
        || header::tracks(first).is_ok()
            && contents.next().is_some_and(|second| is_state(second) || is_transducer_state(second))
            && contents.all(|line| !line.contains(';'))
}

pub(super) fn read(text: &str, options: &FileOptions) -> Result<Diagram> {
    let (header, header_span) = lines(text).next().unwrap_or_default();
    let mut diagram =
        Diagram::new(Marks { start: "list one", accepting: "a state whose output is not 0" }, header_span.clone());
    let tracks = header::tracks(header).map_err(|error| error.or_at(&header_span))?;
    let has_output = |line: &str| line.split_once("->").is_some_and(|(_, targets)| targets.contains('/'));
    if let Some((_, span)) = lines(text).find(|(line, _)| has_output(line)) {
        let message = "an output on a transition makes a transducer (a Mealy machine); \
                       only a finite automaton can be read, so give the outputs to the states";
        return Err(Diagnostic::at(&span, message));
    }
    if options.read_as != Some(ReadAs::Words) {
        let numerals = header::numerals(&tracks, options.base, &header_span);
        let (alphabet, order) = numerals.map_err(|error| error.or_at(&header_span))?;
        diagram.order = order.map(|order| (order, header_span.clone()));
        diagram.numerals = Some(alphabet);
    }

    let mut reader =
        Reader { diagram, tracks, states: Map::default(), inputs: Map::default(), has_other_outputs: false };
    for (line, span) in lines(text).skip(1).filter(|(line, _)| !line.contains("->")) {
        reader.add_state(line, &span).map_err(|error| error.or_at(&span))?;
    }
    if reader.states.is_empty() {
        return Err(Diagnostic::at(&header_span, "the file is truncated: no state follows the header; list the start"));
    }
    reader.diagram.add_start(StateId::new(0), &header_span);
    let mut listed = 0;
    for (line, span) in lines(text).skip(1) {
        match line.split_once("->") {
            None => listed += 1,
            Some(_) if listed == 0 => {
                return Err(Diagnostic::at(
                    &span,
                    "this transition has no state; put one and its output above, as `0 1`",
                ));
            }
            Some((input, targets)) => {
                reader
                    .add_transitions(StateId::new(listed - 1), input, targets, &span)
                    .map_err(|error| error.or_at(&span))?;
            }
        }
    }
    Ok(reader.diagram)
}

/// The lines that hold something, without comments and surrounding blanks.
fn lines(text: &str) -> impl Iterator<Item = (&str, Span)> {
    let mut next = 0;
    text.split_inclusive('\n').filter_map(move |line| {
        let start = next + line.len() - line.trim_start().len();
        next += line.len();
        let content = line.split('#').next().unwrap_or_default().trim();
        (!content.is_empty()).then(|| (content, start..start + content.len()))
    })
}

/// The integers and wildcards in a text, and any other words. Only digits need a blank between them.
fn entries(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let after = match rest.chars().next()? {
            '*' => &rest[1..],
            first => {
                let unsigned = if matches!(first, '+' | '-') { rest[1..].trim_start() } else { rest };
                unsigned.trim_start_matches(|c: char| !c.is_whitespace() && !matches!(c, '+' | '-' | '*'))
            }
        };
        let entry = &rest[..rest.len() - after.len()];
        rest = after;
        Some(entry)
    })
}

struct Reader<'a> {
    diagram: Diagram,
    tracks: Vec<Track<'a>>,
    states: Map<i64, StateId>,
    /// The symbols of each left side seen so far.
    inputs: Map<&'a str, Vec<SymbolId>>,
    has_other_outputs: bool,
}

impl<'a> Reader<'a> {
    fn add_state(&mut self, line: &str, span: &Span) -> Result<()> {
        let mut words = entries(line);
        let (Some(number), Some(output), None) = (words.next(), words.next(), words.next()) else {
            let expected = "a state and its output, like `0 1`, or a transition, like `1 -> 0`";
            return Err(Diagnostic::new(format!("this line is malformed or truncated; write {expected}")));
        };
        let (number, output) = (integer(number, "a state's number")?, integer(output, "a state's output")?);
        if !matches!(output, 0 | 1) && !std::mem::replace(&mut self.has_other_outputs, true) {
            let message = format!(
                "this state's output is {output}, and all outputs but 0 are merged into accepting; \
                 to choose, give the accepting states 1 and the others 0"
            );
            self.diagram.warn(span, message);
        }
        let state = self.diagram.add_state(Name::new(number.to_string(), None), output != 0)?;
        match self.states.insert(number, state) {
            Some(_) => Err(Diagnostic::new(format!("state {number} is listed twice; merge the two"))),
            None => Ok(()),
        }
    }

    fn add_transitions(&mut self, source: StateId, input: &'a str, targets: &str, span: &Span) -> Result<()> {
        if targets.trim().is_empty() {
            return Err(Diagnostic::new("this transition is truncated; add its target"));
        }
        if !self.inputs.contains_key(input) {
            let symbols = self.symbols(input, span)?;
            self.inputs.insert(input, symbols);
        }
        for target in targets.split_whitespace() {
            let unlisted = || {
                Diagnostic::new(format!(
                    "state {} is never listed; add it, if the file is not truncated",
                    quoted(target)
                ))
            };
            let target = *self.states.get(&integer(target, "a state's number")?).ok_or_else(unlisted)?;
            self.inputs[input].iter().try_for_each(|&symbol| self.diagram.add_path(source, &[symbol], target))?;
        }
        Ok(())
    }

    fn symbols(&mut self, input: &str, span: &Span) -> Result<Vec<SymbolId>> {
        let (found, expected) = (entries(input).count(), self.tracks.len());
        if found != expected {
            let message = format!("this input has width {found}, but the header {expected}; give each track one digit");
            return Err(Diagnostic::new(message));
        }
        let mut tuples = vec![Vec::new()];
        for (entry, track) in entries(input).zip(&self.tracks) {
            let digits = track.matching(entry)?;
            limits::FILE_SYMBOLS.check(tuples.len().saturating_mul(digits.len()))?;
            tuples = tuples
                .iter()
                .flat_map(|tuple| digits.iter().map(|&digit| [&tuple[..], &[digit]].concat()))
                .collect_vec();
        }
        tuples.into_iter().map(|tuple| self.diagram.symbol(Label::Digits(tuple), span)).collect_results()
    }
}
