//! The text on an edge.

use std::ops::RangeInclusive;

use kanren_automata::{Alphabet, Atom, SymbolId, Widened};

/// A label's lines are broken once they are this long.
const LINE_LENGTH: usize = 14;
/// So many letters or digits in a row are written as a class.
const SHORTEST_CLASS: usize = 4;

pub(super) struct Labels<'a> {
    widened: &'a Widened,
    /// For each symbol of the alphabet, its text, and the character that it is.
    symbols: Vec<(String, Option<char>)>,
}

impl<'a> Labels<'a> {
    pub(super) fn new(widened: &'a Widened) -> Labels<'a> {
        let symbol = |index| match widened.machine.alphabet() {
            Alphabet::Words(atoms) => (spelling(&atoms[index]), Atom::character(&atoms[index])),
            digits => {
                let text = digits.label(SymbolId::new(index)).replace(' ', "");
                let digit = text.parse().ok();
                (text, digit)
            }
        };
        Labels { widened, symbols: (0..widened.listed).map(symbol).collect() }
    }

    /// Whether some edge reads characters outside the alphabet.
    pub(super) fn has_unlisted(&self) -> bool {
        !self.widened.unlisted.is_empty()
    }

    /// The label for these symbols, which are in order. All its lines but the last end in a comma.
    pub(super) fn lines(&self, symbols: &[SymbolId]) -> Vec<String> {
        let (listed, unlisted) = symbols.split_at(symbols.partition_point(|it| it.index() < self.symbols.len()));
        let listed: Vec<_> = listed.iter().map(|symbol| &self.symbols[symbol.index()]).collect();
        let mut parts = Vec::new();
        if unlisted.is_empty() {
            for run in listed.chunk_by(|one, next| one.1.zip(next.1).is_some_and(is_next_of_its_kind)) {
                match run {
                    [(first, _), .., (last, _)] if run.len() >= SHORTEST_CLASS => {
                        parts.push(format!("[{first}-{last}]"))
                    }
                    _ => parts.extend(run.iter().map(|(text, _)| text.clone())),
                }
            }
        } else {
            let others = self.widened.unlisted.iter().filter(|(_, symbol)| unlisted.binary_search(symbol).is_ok());
            let characters = listed.iter().filter_map(|(_, character)| character.map(|it| it..=it));
            parts.push(class(characters.chain(others.map(|(characters, _)| characters.clone())).collect()));
            parts.extend(listed.iter().filter(|(_, character)| character.is_none()).map(|(text, _)| text.clone()));
        }
        broken(&parts)
    }
}

fn is_next_of_its_kind((one, next): (char, char)) -> bool {
    let are_alike = one.is_alphanumeric() && next.is_alphanumeric() && one.is_uppercase() == next.is_uppercase();
    are_alike && one as u32 + 1 == next as u32
}

/// Disjoint ranges as one class of a pattern, which is negated if they go on to the last character.
fn class(mut ranges: Vec<RangeInclusive<char>>) -> String {
    ranges.sort_unstable_by_key(|range| *range.start());
    // `inside` and `outside` are the longest ranges that are in the class, and that are not.
    let (mut inside, mut outside) = (Vec::<(char, char)>::new(), Vec::new());
    let mut unseen = '\0'..=char::MAX;
    for (first, last) in ranges.into_iter().map(RangeInclusive::into_inner) {
        let mut gap = *unseen.start()..first;
        outside.extend(gap.clone().next().zip(gap.clone().next_back()));
        match inside.last_mut() {
            Some((_, end)) if gap.next().is_none() => *end = last,
            _ => inside.push((first, last)),
        }
        unseen = last..=char::MAX;
        unseen.next();
    }
    let spell = |&(first, last): &(char, char)| match (first..=last).nth(2) {
        Some(_) => format!("{}-{}", escaped(first), escaped(last)),
        None => (first..=last).map(escaped).collect(),
    };
    match (unseen.is_empty(), outside.is_empty()) {
        (true, true) => r"[\s\S]".to_owned(),
        (true, false) => format!("[^{}]", String::from_iter(outside.iter().map(spell))),
        (false, _) => format!("[{}]", String::from_iter(inside.iter().map(spell))),
    }
}

fn escaped(character: char) -> String {
    match character {
        '[' | ']' | '^' | '-' => format!("\\{character}"),
        '"' | '\'' => character.to_string(),
        '\0' => r"\u{0}".to_owned(),
        _ => character.escape_debug().to_string(),
    }
}

fn broken(parts: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (place, part) in parts.iter().enumerate() {
        let comma = if place + 1 < parts.len() { "," } else { "" };
        match lines.last_mut() {
            Some(line) if line.chars().count() < LINE_LENGTH => line.extend([" ", part, comma]),
            _ => lines.push(format!("{part}{comma}")),
        }
    }
    lines
}

/// The bare name, or as a table quotes it if it would be invisible or pass for several symbols.
fn spelling(atom: &Atom) -> String {
    let Atom::Symbol(name) = atom else { return atom.to_string() };
    let is_tuple = name.starts_with('(') && name.ends_with(')');
    if is_tuple || name == "," || !name.contains(',') { visible(name) } else { atom.to_string() }
}

/// The bare name, or in quotes and with escapes if some of it would not show.
pub(super) fn visible(name: &str) -> String {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let is_clear = !name.is_empty() && name.trim() == name && !name.contains(is_unprintable);
    if is_clear { name.to_owned() } else { format!("{name:?}") }
}
