//! What a user can say about a file that the file does not.

use std::fmt;

use super::Span;
use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, quoted, suggest};

/// How to read a file. Start from `FileOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileOptions {
    /// Needed by a file over 0 and 1 that does not state its digit order.
    pub read_as: Option<ReadAs>,
    /// The name of the state to start from, in place of any that the file marks.
    pub start: Option<String>,
    /// The number of parameters that a `.dfa` table must have. Other formats ignore it.
    pub arity: Option<usize>,
}

/// What a file's symbols stand for. It displays as the option's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadAs {
    /// Binary digits, least significant first.
    LsbFirst,
    /// Binary digits, most significant first.
    MsbFirst,
    /// The atoms of a word.
    Words,
}

impl ReadAs {
    pub(crate) fn order(self) -> Option<DigitOrder> {
        match self {
            ReadAs::LsbFirst => Some(DigitOrder::LsbFirst),
            ReadAs::MsbFirst => Some(DigitOrder::MsbFirst),
            ReadAs::Words => None,
        }
    }

    pub(crate) fn from_order(order: DigitOrder) -> ReadAs {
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

pub(crate) fn contradiction(span: &Span, stated: ReadAs, wanted: ReadAs) -> Diagnostic {
    let message = format!("the file states here that it reads `{stated}`, not `{wanted}`; leave out the option");
    Diagnostic::at(span, message)
}

pub(crate) fn unknown_start<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let advice = suggest(name, names, "give the `start` option the name of a state in the file");
    Diagnostic::new(format!("there is no state {} to start from; {advice}", quoted(name)))
}
