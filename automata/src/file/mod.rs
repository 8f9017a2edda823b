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
mod options;
mod source;
mod walnut;
mod xml;

pub use options::{FileOptions, ReadAs};
pub(crate) use options::{contradiction, other_base, unknown_start};
pub use source::SourceFile;

type Span = std::ops::Range<usize>;
