//! Graphviz's DOT. `parse` finds the graph that Graphviz would draw, and `automaton` reads that picture.

mod automaton;
mod graph;
mod label;
mod lexer;
mod parse;

use super::diagram::Diagram;
use crate::diagnostic::Result;
use lexer::{Keyword, Kind, Lexer};

pub(super) fn read(text: &str) -> Result<Diagram> {
    automaton::interpret(&parse::parse(text)?)
}

/// Whether the text starts as a graph does, and not as a table's row for a state named `graph`.
pub(super) fn recognizes(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let mut next = || lexer.token().map(|token| token.kind);
    matches!(next(), Ok(Kind::Keyword(Keyword::Strict | Keyword::Digraph | Keyword::Graph)))
        && next() != Ok(Kind::Punctuation(":"))
}
