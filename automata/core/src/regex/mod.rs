//! Machines from regular expressions, in the syntax of the `regex` crate.
//!
//! `tree` parses a pattern, and `translate` makes an `Expression` of it over classes of characters. `symbols` says
//! what the classes read: the digits of a numeral, or the atoms of a word.

mod classes;
mod symbols;
mod translate;
mod tree;

use classes::Sets;
use tree::Tree;

use crate::construction::{DigitOrder, DigitStrings};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::expression::Expression;
use crate::reading::{self, Reading};
use crate::{Alphabet, FileOptions, Machine, ReadAs, Value};

impl Machine {
    /// The machine for the words that a regular expression matches from end to end.
    ///
    /// The syntax is the `regex` crate's, and `\d`, `\w`, `\s` and `\b` are ASCII. `.` and negated classes match
    /// characters of any script. The alphabet, from which words are listed and counted, has only printable ASCII and
    /// the characters that the pattern names: those that some part of it matches, in code point order, each as
    /// [`Atom::from`](crate::Atom::from) makes it.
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
        Ok(read_regex(pattern, &FileOptions::default())?.machine)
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
pub fn read_regex(pattern: &str, options: &FileOptions) -> Result<Reading> {
    options.check()?;
    if options.start.is_some() {
        return Err(Diagnostic::new("a pattern has no states to start from; leave out `start`"));
    }
    let order = options.read_as.and_then(ReadAs::order);
    if order.is_none() && options.base.is_some() {
        let message =
            "the digit order of this pattern is not stated; read it as `msb_first` (as written) or `lsb_first`";
        return Err(Diagnostic::new(message));
    }
    reading::locate(read(pattern, order, options.base), None, pattern)
}

/// Without a digit order, the pattern stands for words.
fn read(pattern: &str, order: Option<DigitOrder>, stated_base: Option<u32>) -> Result<Reading> {
    let base = order.map(|_| stated_base.unwrap_or(2));
    let is_reversed = order == Some(DigitOrder::MsbFirst);
    let (expression, classes) = translate::translate(&Tree::parse(pattern)?.0, base, is_reversed)?;
    let (whole, mut warnings) = (0..pattern.len(), Vec::new());
    if let (Some(_), None, Some(at)) = (order, stated_base, &classes.first_decimal) {
        warnings.push(Diagnostic::at(at, "numerals are binary here, so this is only 0 or 1; state the `base`"));
    }
    let sets = classes.finish()?;
    let machine = match order.zip(base) {
        Some((order, base)) => digit_strings(&expression, &sets, base, order).and_then(|strings| {
            if let Some(value) = strings.only_with_padding() {
                warnings.push(high_zeros(&value).or_at(&whole));
            }
            strings.into_relation()
        }),
        None => symbols::words(&expression, &sets),
    };
    let machine = machine.map_err(|error| error.or_at(&whole))?;
    let advice = match base {
        Some(_) => "let it match a numeral without high zeros",
        None => "a class in it is empty, or an anchor or boundary can never hold",
    };
    let states = machine.whole_table().states();
    Ok(Reading::new(machine, states, warnings, advice))
}

/// The expression reads the least significant digit first, whatever the order of its pattern.
fn digit_strings(expression: &Expression<'_>, sets: &Sets, base: u32, order: DigitOrder) -> Result<DigitStrings> {
    let machine = expression.machine(&symbols::digits(sets, base), &Alphabet::of_numerals(base, 1)?);
    Ok(DigitStrings::new(machine.map_err(|error| order.explain(error))?, order))
}

fn high_zeros(value: &Value) -> Diagnostic {
    Diagnostic::new(format!(
        "the number {} matches only with high zeros, which a numeral does not have, so it is not in the relation; \
         make the zeros optional, as in `0?[1-9]`, or read the pattern as `words`",
        quoted(&value.to_string())
    ))
}
