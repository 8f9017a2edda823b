//! Why a term could not be read.

use std::fmt;

use super::Term;

/// Why a term is not the Rust value that was asked for, and where in a larger term it stands.
///
/// It displays as `at Apply.1 > Lambda.name: 5 is not a string: ...`, with the outermost place first. The middle of a
/// very long path is left out.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConversionError {
    message: String,
    /// With the innermost place first.
    path: Vec<String>,
}

impl ConversionError {
    /// The error "`term` is not `wanted`: `reason`", for an impl of [`FromTerm`](crate::FromTerm). A long term is cut
    /// short.
    #[cold]
    pub fn new(term: &Term, wanted: impl fmt::Display, reason: impl fmt::Display) -> ConversionError {
        ConversionError { message: format!("{} is not {wanted}: {reason}", term.excerpt()), path: Vec::new() }
    }

    /// The same error, as the term around the faulty one reports it. `place` goes at the front of the path.
    #[must_use]
    pub fn at(mut self, place: impl Into<String>) -> ConversionError {
        self.path.push(place.into());
        self
    }
}

impl fmt::Display for ConversionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_AT_EACH_END: usize = 8;
        let hidden = self.path.len().saturating_sub(2 * SHOWN_AT_EACH_END);
        for (depth, place) in self.path.iter().rev().enumerate() {
            match depth {
                0 => write!(f, "at {place}")?,
                SHOWN_AT_EACH_END if hidden > 1 => write!(f, " > ({hidden} more)")?,
                SHOWN_AT_EACH_END.. if hidden > 1 && depth < SHOWN_AT_EACH_END + hidden => {}
                _ => write!(f, " > {place}")?,
            }
        }
        write!(f, "{}{}", if self.path.is_empty() { "" } else { ": " }, self.message)
    }
}

/// As it displays, since this is what `?` prints from `main`.
impl fmt::Debug for ConversionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ConversionError {}
