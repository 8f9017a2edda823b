//! Machines from regular expressions, in the syntax of the `regex` crate.
//!
//! `regex-syntax` parses a pattern, and `translate` makes an `Expression` of it over classes of characters. `symbols`
//! says what the classes read: the digits of a numeral, or the atoms of a word.

mod classes;
mod symbols;
mod translate;

use std::ops::Range;

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{ErrorKind, Span};

use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, Result};
use crate::reading::{self, Reading};
use crate::{Alphabet, Atom, Machine, limits};

impl Machine {
    /// The machine for the words that a regular expression matches from end to end.
    ///
    /// The syntax is the `regex` crate's. `\d`, `\w` and `\s` are ASCII. `.` and negated classes range over printable
    /// ASCII and the characters that the pattern names. The alphabet is the characters that some part of the pattern
    /// matches, in code point order, each as [`Atom::from`] makes it.
    ///
    /// ```
    /// use kanren_automata::Machine;
    ///
    /// let plates = Machine::from_regex(r"[A-Z]{2}-\d{3}")?;
    /// assert_eq!(plates.count(), Some(676_000u32.into()));
    /// # Ok::<(), kanren_automata::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// If the pattern has a mistake, uses what is not regular or not supported, or goes past a limit.
    pub fn from_regex(pattern: &str) -> Result<Machine> {
        reading::locate(read(pattern, None), None, pattern).map(|reading| reading.machine)
    }
}

/// Reads a regular expression with a file's options. It stands for words, unless they give a digit order.
///
/// ```
/// use kanren_automata::{FileOptions, ReadAs, read_formula_in_base, read_regex};
///
/// let mut options = FileOptions::default();
/// (options.read_as, options.base) = (Some(ReadAs::MsbFirst), Some(10));
/// assert_eq!(read_regex(r"\d*[05]", &options)?.machine, read_formula_in_base("n % 5 == 0", None, 10)?.machine);
/// # Ok::<(), kanren_automata::Diagnostic>(())
/// ```
///
/// # Errors
/// As for [`Machine::from_regex`], or if the options do not suit the pattern.
pub fn read_regex(pattern: &str, options: &crate::FileOptions) -> Result<Reading> {
    options.check()?;
    if options.start.is_some() {
        return Err(Diagnostic::new("a pattern has no states to start from; leave out `start`"));
    }
    let order = options.read_as.and_then(crate::ReadAs::order);
    if order.is_none() && options.base.is_some() {
        let message =
            "the digit order of this pattern is not stated; read it as `msb_first` (as written) or `lsb_first`";
        return Err(Diagnostic::new(message));
    }
    reading::locate(read(pattern, order.map(|order| (order, options.base))), None, pattern)
}

/// `numerals` is the digit order and any stated base, unless the pattern stands for words.
fn read(pattern: &str, numerals: Option<(DigitOrder, Option<u32>)>) -> Result<Reading> {
    limits::PATTERN_MEBIBYTES.check(pattern.len().div_ceil(1 << 20))?;
    let tree = ParserBuilder::new().nest_limit(limits::NESTING.maximum as u32).build().parse(pattern);
    let tree = tree.map_err(|error| syntax_error(error.kind()).or_at(&bytes(error.span())))?;
    let base = numerals.map(|(_, base)| base.unwrap_or(2));
    let (expression, classes) = translate::translate(&tree, base)?;
    let mut warnings = Vec::new();
    if let (Some((_, None)), Some(at)) = (numerals, &classes.first_decimal) {
        warnings.push(Diagnostic::at(at, "numerals are binary here, so this is only 0 or 1; state the `base`"));
    }
    let machine = match numerals.zip(base) {
        Some(((order, _), base)) => expression
            .to_nfa(&symbols::digits(&classes.finish()?, base))
            .and_then(|nfa| nfa.into_relation(Alphabet::of_numerals(base, 1)?, order)),
        None => symbols::words(&expression, &classes.finish()?),
    };
    let machine = machine.map_err(|error| error.or_at(&(0..pattern.len())))?;
    let advice = if base.is_some() { "let it match a numeral without high zeros" } else { "a class in it is empty" };
    let states = machine.states();
    Ok(Reading::new(machine, states, warnings, advice))
}

fn syntax_error(kind: &ErrorKind) -> Diagnostic {
    Diagnostic::new(match kind {
        ErrorKind::NestLimitExceeded(_) => return limits::NESTING.exceeded(),
        ErrorKind::UnsupportedBackreference => "a backreference is not regular; write out what it may repeat".into(),
        ErrorKind::UnsupportedLookAround => {
            "look-around is not supported; intersect two patterns, or call both relations on one word".into()
        }
        other => other.to_string(),
    })
}

fn bytes(span: &Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

/// A character of text, as a file's label would be read: `0` to `9` are integers, and any other is a symbol.
impl From<char> for Atom {
    fn from(character: char) -> Atom {
        character.to_digit(10).map_or_else(|| Atom::Symbol(character.into()), |digit| Atom::Integer(digit.into()))
    }
}
