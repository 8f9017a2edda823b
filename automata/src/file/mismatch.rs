//! The errors for options that do not suit their file.

use std::fmt;

use super::Span;
use crate::diagnostic::{Diagnostic, quoted, suggest};

pub(crate) fn contradiction(span: &Span, stated: impl fmt::Display, wanted: impl fmt::Display) -> Diagnostic {
    let message = format!("the file states here that it reads `{stated}`, not `{wanted}`; leave out the option");
    Diagnostic::at(span, message)
}

pub(crate) fn other_base(span: &Span, stated: u32, wanted: u32) -> Diagnostic {
    contradiction(span, format_args!("base {stated}"), format_args!("base {wanted}"))
}

pub(crate) fn unknown_start<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let advice = suggest(name, names, "give the `start` option the name of a state in the file");
    Diagnostic::new(format!("there is no state {} to start from; {advice}", quoted(name)))
}
