//! Machines in files. Use them through the feature `files` of `kanren-automata`.
//!
//! `decode` turns bytes into text. The reader of each foreign format fills a `Diagram`, which applies the options and
//! makes the machine. JFLAP and DOT share `label`.

mod decode;
mod diagram;
mod dot;
mod entity;
mod jflap;
mod label;
mod source;
mod walnut;
mod xml;

pub use source::SourceFile;

type Span = std::ops::Range<usize>;
