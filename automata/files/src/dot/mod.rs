//! Graphviz's DOT. `parse`, `arrows` and `text` find what Graphviz would draw. `automaton` reads that picture, with
//! `roles` for its nodes and `symbols` for its labels.

mod arrows;
mod automaton;
mod graph;
mod lexer;
mod parse;
mod repeats;
mod roles;
mod symbols;
mod text;

use kanren_automata_core::FileOptions;
use kanren_automata_core::diagnostic::Result;

use super::diagram::Diagram;
use lexer::{Kind, Lexer};

pub(super) fn read(text: &str, options: &FileOptions) -> Result<Diagram> {
    automaton::interpret(parse::parse(text)?, options.start.as_deref())
}

/// Whether the text starts as a graph does, and not as a table's row for a state named `graph`.
pub(super) fn recognizes(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let mut next = || lexer.token().map(|token| token.kind);
    matches!(next(), Ok(Kind::Reserved("strict" | "digraph" | "graph"))) && next() != Ok(Kind::Reserved(":"))
}
