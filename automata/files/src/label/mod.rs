//! What authors write on a transition, in JFLAP and DOT alike.
//!
//! A label is alternatives with commas between them. Two things can make its reading unsure, and each format warns of
//! both. A *guess* is notation that could mean something else: `a-c` is read as a range, but may be one symbol. A
//! *doubt* is the opposite: `a|b` is kept as one symbol, but may be notation.

mod class;
mod doubt;
mod latex;
mod range;
mod split;

use std::fmt;

use doubt::EMPTY_WORD;
pub(super) use doubt::doubt;
use kanren_automata_core::collections::PushAll;
use kanren_automata_core::diagnostic::{Diagnostic, Result, comma_separated};
use kanren_automata_core::limits;
pub(super) use latex::is_command;
use range::Range;
pub(super) use range::canonical_integer;

/// How some tools spell it in ASCII.
const EMPTY_WORD_MARKUP: [&str; 7] =
    ["@epsilon", "<eps>", "<epsilon>", "$epsilon$", "$varepsilon$", r"$\epsilon$", r"$\varepsilon$"];

#[derive(Default)]
pub(super) struct Meaning {
    pub(super) choices: Vec<Choice>,
    /// What some notation was taken for, as in "is read as a range".
    pub(super) guess: Option<&'static str>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Choice {
    /// A move that reads nothing.
    Empty,
    /// One of a class or a range.
    Member(String),
    /// A digit for each of several numerals.
    Tuple(Vec<i64>),
    /// What is no notation that can be read.
    Text(String),
}

impl Choice {
    pub(super) fn text(&self) -> Option<&str> {
        if let Choice::Text(text) = self { Some(text) } else { None }
    }
}

/// The first choices, with commas between them: more than a message shows.
impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&comma_separated(self.choices.iter().take(20).map(|choice| match choice {
            Choice::Empty => "ε".to_owned(),
            Choice::Member(text) | Choice::Text(text) => text.clone(),
            Choice::Tuple(digits) => format!("({})", comma_separated(digits)),
        })))
    }
}

/// What `[0,1]` is. `(0,1)` is always a tuple.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    Tuple,
    Class,
}

pub(super) fn meaning(lines: &[&str], brackets: Brackets) -> Result<Meaning> {
    let mut meaning = Meaning::default();
    for line in lines {
        let is_markup = || split::alternatives(line).iter().any(|part| EMPTY_WORD_MARKUP.contains(part));
        let translated = latex::translate(line).filter(|_| !is_markup());
        let mut line = translated.as_deref().unwrap_or(line).trim();
        meaning.guess_if(translated.is_some(), "LaTeX");
        if let Some(members) = split::set_members(line) {
            meaning.guess_if(true, "a set of alternatives");
            line = members;
        }
        meaning.add_list(&split::alternatives(line), brackets)?;
    }
    Ok(meaning)
}

impl Meaning {
    fn add_list(&mut self, parts: &[&str], brackets: Brackets) -> Result<()> {
        limits::FILE_SYMBOLS.check(self.choices.len() + parts.len())?;
        let is_tuple =
            |part: &str, digits: &[i64]| brackets == Brackets::Tuple || part.starts_with('(') && digits.len() > 1;
        for (place, part) in parts.iter().enumerate() {
            if let Some(range) = Range::elided(parts, place).or_else(|| Range::written(part)) {
                self.guess_if(true, "a range");
                self.add_range(&range)?;
            } else if EMPTY_WORD.contains(part) || EMPTY_WORD_MARKUP.contains(part) {
                self.choices.push(Choice::Empty);
            } else if let Some(digits) = split::tuple(part).filter(|digits| is_tuple(part, digits)) {
                self.choices.push(Choice::Tuple(digits));
            } else if let Some(inside) = class::inside(part) {
                self.add_class(inside)?;
            } else {
                self.choices.push(Choice::Text((*part).to_owned()));
            }
        }
        Ok(())
    }

    fn add_class(&mut self, inside: &str) -> Result<()> {
        if inside.len() > 1 && inside.starts_with('^') {
            return Err(Diagnostic::new("a negated class needs an alphabet, and a file has none; list the symbols"));
        }
        if let Some(items) = class::listed(inside) {
            self.guess_if(true, "a list in brackets");
            return self.add_list(&items, Brackets::Class);
        }
        let ranges = class::ranges(inside)?;
        for &(low, high) in &ranges {
            self.add_range(&Range::characters(low, high))?;
        }
        self.guess_if(class::seems_like_numbers(&ranges), "single digits, and not as a range of numbers like `0..23`");
        self.guess_if(class::seems_like_one_symbol(inside, &ranges), "any one of its characters");
        Ok(())
    }

    fn add_range(&mut self, range: &Range) -> Result<()> {
        limits::FILE_SYMBOLS.check(self.choices.len().saturating_add(range.size()?))?;
        self.choices.push_all(range.members().map(Choice::Member));
        Ok(())
    }

    fn guess_if(&mut self, is_guess: bool, guess: &'static str) {
        self.guess = self.guess.or(is_guess.then_some(guess));
    }
}
