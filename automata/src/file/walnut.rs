//! Walnut's text format: a header with a token for each track, then each state with its output and transitions.

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Label, Marks};
use super::{ReadAs, Span};
use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::{StateId, SymbolId, limits};

/// Whether the first line looks like a header.
pub(super) fn recognizes(text: &str) -> bool {
    lines(text).next().is_some_and(|(line, _)| {
        let is_header = ["msd", "lsd", "{"].iter().any(|start| line.starts_with(start));
        is_header && !line.contains([';', ':']) || matches!(line, "true" | "false")
    })
}

pub(super) fn read(text: &str, read_as: Option<ReadAs>) -> Result<Diagram> {
    let (header, header_span) = lines(text).next().unwrap_or_default();
    let mut diagram =
        Diagram::new(Marks { start: "list one", accepting: "a state whose output is not 0" }, header_span.clone());
    let tracks = tracks(header).map_err(|error| error.or_at(&header_span))?;
    if read_as != Some(ReadAs::Words) {
        let order = binary_order(&tracks).map_err(|error| error.or_at(&header_span))?;
        diagram.order = order.map(|order| (order, header_span.clone()));
        diagram.tracks = Some(tracks.len());
    }

    let mut reader = Reader { diagram, tracks, states: FxHashMap::default(), inputs: FxHashMap::default() };
    for (line, span) in lines(text).skip(1).filter(|(line, _)| !line.contains("->")) {
        reader.add_state(line).map_err(|error| error.or_at(&span))?;
    }
    if reader.states.is_empty() {
        return Err(Diagnostic::at(&header_span, "the file is truncated: no state follows the header; list the start"));
    }
    reader.diagram.add_start(StateId(0));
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
                    .add_transitions(StateId(listed - 1), input, targets, &span)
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

struct Track<'a> {
    token: &'a str,
    order: Option<DigitOrder>,
    /// Sorted. `None` for a numeration system that another file defines.
    digits: Option<Vec<i64>>,
    is_binary: bool,
}

fn tracks(header: &str) -> Result<Vec<Track<'_>>> {
    if matches!(header, "true" | "false") {
        let message = format!("this is Walnut's constant `{header}`, which has no parameter; keep a variable free");
        return Err(Diagnostic::new(message));
    }
    let (mut tracks, mut rest) = (Vec::new(), header);
    while !rest.is_empty() {
        let length = if rest.starts_with('{') {
            rest.find('}').ok_or_else(|| Diagnostic::new("this set of digits is never closed; add `}`"))? + 1
        } else {
            rest.find(|c: char| c.is_whitespace() || c == '{').unwrap_or(rest.len())
        };
        tracks.push(Track::spelled(&rest[..length])?);
        limits::NUMERALS.check(tracks.len())?;
        rest = rest[length..].trim_start();
    }
    Ok(tracks)
}

impl Track<'_> {
    fn spelled(token: &str) -> Result<Track<'_>> {
        if let Some(set) = token.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            let mut digits =
                set.split(',').map(|digit| integer(digit.trim(), "a digit")).collect::<Result<Vec<_>>>()?;
            digits.sort_unstable();
            digits.dedup();
            let is_binary = digits.iter().all(|digit| matches!(digit, 0 | 1));
            return Ok(Track { token, order: None, digits: Some(digits), is_binary });
        }
        let (order, system) = match token.split_at_checked(3) {
            Some(("lsd", system)) => (DigitOrder::LsbFirst, system),
            Some(("msd", system)) => (DigitOrder::MsbFirst, system),
            _ => {
                let message = format!("{} is not a track; write `msd_2`, `lsd_2` or `{{0,1}}`", quoted(token));
                return Err(Diagnostic::new(message));
            }
        };
        let base = if system.is_empty() { Some(2) } else { system.trim_start_matches('_').parse::<u32>().ok() };
        let digits =
            base.filter(|&base| base as usize <= limits::FILE_SYMBOLS.maximum).map(|base| (0..base.into()).collect());
        Ok(Track { token, order: Some(order), digits, is_binary: base == Some(2) })
    }

    /// The digits that a transition's entry for this track stands for.
    fn matching(&self, entry: &str) -> Result<Vec<i64>> {
        let track = quoted(self.token);
        if entry == "*" {
            let unknown =
                || Diagnostic::new(format!("the digits of {track} are not known here; list them in place of `*`"));
            return self.digits.clone().ok_or_else(unknown);
        }
        let digit = integer(entry, "a digit or `*`")?;
        if self.digits.as_ref().is_some_and(|digits| digits.binary_search(&digit).is_err()) {
            return Err(Diagnostic::new(format!("`{digit}` is not a digit of {track}; mend it or the header")));
        }
        Ok(vec![digit])
    }
}

/// The one order that the tracks state, if they all hold binary numerals.
fn binary_order(tracks: &[Track<'_>]) -> Result<Option<DigitOrder>> {
    if let Some(track) = tracks.iter().find(|track| !track.is_binary) {
        return Err(Diagnostic::new(format!(
            "the track {} is not binary (base 2), as numerals are; convert it in Walnut, or read the file as `words`",
            quoted(track.token)
        )));
    }
    let mut orders = tracks.iter().filter_map(|track| track.order);
    let first = orders.next();
    if orders.any(|order| Some(order) != first) {
        return Err(Diagnostic::new("the header mixes the digit orders `msd` and `lsd`; give all tracks the same one"));
    }
    Ok(first)
}

struct Reader<'a> {
    diagram: Diagram,
    tracks: Vec<Track<'a>>,
    states: FxHashMap<i64, StateId>,
    /// The symbols of each left side seen so far.
    inputs: FxHashMap<&'a str, Vec<SymbolId>>,
}

impl<'a> Reader<'a> {
    fn add_state(&mut self, line: &str) -> Result<()> {
        let mut words = line.split_whitespace();
        let (Some(number), Some(output), None) = (words.next(), words.next(), words.next()) else {
            let expected = "a state and its output, like `0 1`, or a transition, like `1 -> 0`";
            return Err(Diagnostic::new(format!("this line is malformed or truncated; write {expected}")));
        };
        let (number, output) = (integer(number, "a state's number")?, integer(output, "a state's output")?);
        let state = self.diagram.add_state((number.to_string(), None), output != 0)?;
        match self.states.insert(number, state) {
            Some(_) => Err(Diagnostic::new(format!("state {number} is listed twice; merge the two"))),
            None => Ok(()),
        }
    }

    fn add_transitions(&mut self, source: StateId, input: &'a str, targets: &str, span: &Span) -> Result<()> {
        if targets.contains('/') {
            return Err(Diagnostic::new("an output on a transition makes a transducer (a Mealy machine); remove it"));
        }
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
        let (found, expected) = (input.split_whitespace().count(), self.tracks.len());
        if found != expected {
            let message = format!("this input has width {found}, but the header {expected}; give each track one digit");
            return Err(Diagnostic::new(message));
        }
        let mut tuples = vec![Vec::new()];
        for (entry, track) in input.split_whitespace().zip(&self.tracks) {
            let digits = track.matching(entry)?;
            limits::FILE_SYMBOLS.check(tuples.len().saturating_mul(digits.len()))?;
            tuples =
                tuples.iter().flat_map(|tuple| digits.iter().map(|&digit| [&tuple[..], &[digit]].concat())).collect();
        }
        tuples.into_iter().map(|tuple| self.diagram.symbol(Label::Digits(tuple), span)).collect()
    }
}

fn integer(text: &str, wanted: &str) -> Result<i64> {
    text.parse().map_err(|_| Diagnostic::new(format!("expected {wanted}, found {}; write an integer", quoted(text))))
}
