//! What a user can say about a file or a pattern that its text does not.

use std::fmt;
use std::ops::Range;

use crate::alphabet::check_base;
use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};

/// How to read a file or a pattern. Start from `FileOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileOptions {
    /// Needed by a file over 0 and 1 that does not state its digit order.
    pub read_as: Option<ReadAs>,
    /// The name of the state to start from, in place of any that the file marks.
    pub start: Option<String>,
    /// The number of parameters that a `.dfa` table must have. Other formats ignore it.
    pub arity: Option<usize>,
    /// The base of the file's digits, from 2 to 36. Without it, numerals are binary unless the file states a base.
    pub base: Option<u32>,
}

impl FileOptions {
    /// Refuses what is wrong whatever the file.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        match (self.base, self.read_as) {
            (Some(_), Some(ReadAs::Words)) => Err(Diagnostic::new("words have no base; leave out `base` or `words`")),
            (base, _) => base.map_or(Ok(()), check_base),
        }
    }
}

/// What a file's symbols stand for. It displays as the option's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadAs {
    /// Digits, least significant first.
    LsbFirst,
    /// Digits, most significant first.
    MsbFirst,
    /// The atoms of a word.
    Words,
}

impl ReadAs {
    #[doc(hidden)]
    pub fn order(self) -> Option<DigitOrder> {
        match self {
            ReadAs::LsbFirst => Some(DigitOrder::LsbFirst),
            ReadAs::MsbFirst => Some(DigitOrder::MsbFirst),
            ReadAs::Words => None,
        }
    }

    #[doc(hidden)]
    pub fn from_order(order: DigitOrder) -> ReadAs {
        match order {
            DigitOrder::LsbFirst => ReadAs::LsbFirst,
            DigitOrder::MsbFirst => ReadAs::MsbFirst,
        }
    }
}

impl fmt::Display for ReadAs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            ReadAs::LsbFirst => "lsb_first",
            ReadAs::MsbFirst => "msb_first",
            ReadAs::Words => "words",
        })
    }
}

/// The error for an option that differs from what the file states at `span`.
pub fn contradiction(span: &Range<usize>, stated: impl fmt::Display, wanted: impl fmt::Display) -> Diagnostic {
    let message = format!("the file states here that it reads `{stated}`, not `{wanted}`; leave out the option");
    Diagnostic::at(span, message)
}

/// Likewise, for the base.
pub fn other_base(span: &Range<usize>, stated: u32, wanted: u32) -> Diagnostic {
    contradiction(span, format_args!("base {stated}"), format_args!("base {wanted}"))
}

/// The error for a `start` option that is none of the file's names.
pub fn unknown_start(name: &str, names: &mut dyn Iterator<Item = &str>) -> Diagnostic {
    let advice = suggest(name, names, "give the `start` option the name of a state in the file");
    Diagnostic::new(format!("there is no state {} to start from; {advice}", quoted(name)))
}
