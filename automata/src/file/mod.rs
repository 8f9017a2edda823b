//! Machines in files.
//!
//! `decode` turns bytes into text. The reader of each foreign format fills a `Diagram`, which applies the options and
//! makes the machine. JFLAP and DOT share `label`.

mod decode;
mod diagram;
mod dot;
mod entity;
mod jflap;
mod label;
mod mismatch;
mod source;
mod walnut;
mod xml;

pub(crate) use mismatch::{contradiction, other_base, unknown_start};
pub use source::SourceFile;

pub(crate) use crate::{FileOptions, ReadAs};

type Span = std::ops::Range<usize>;
