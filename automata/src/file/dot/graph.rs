//! A DOT graph, with only the attributes that bear on what automaton it draws.

use std::rc::Rc;

use crate::file::Span;

#[derive(Default)]
pub(super) struct Graph {
    /// Its first keyword.
    pub(super) span: Span,
    pub(super) name: Option<Value>,
    /// A strict graph draws one edge where several have the same ends.
    pub(super) is_strict: bool,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// The attributes and span of each statement that makes edges.
    pub(super) statements: Vec<(Attributes, Span)>,
}

pub(super) struct Node {
    pub(super) id: Value,
    pub(super) attributes: Attributes,
}

/// Indices into a graph's nodes and statements.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) tail: u32,
    pub(super) head: u32,
    pub(super) statement: u32,
}

/// What DOT calls an ID.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) text: String,
    pub(super) is_html: bool,
    pub(super) span: Span,
}

const NAMES: [&str; 8] = ["label", "xlabel", "taillabel", "headlabel", "shape", "style", "peripheries", "dir"];

/// A value for some of `NAMES`. Defaults are copied to each node and edge, so the values are shared.
#[derive(Clone, Default)]
pub(super) struct Attributes([Option<Rc<Value>>; NAMES.len()]);

impl Attributes {
    pub(super) fn set(&mut self, name: &str, value: Value) {
        if let Some(place) = NAMES.iter().position(|known| *known == name) {
            self.0[place] = Some(Rc::new(Value { text: value.text.trim().to_owned(), ..value }));
        }
    }

    pub(super) fn overlay(&mut self, newer: &Attributes) {
        for (own, newer) in self.0.iter_mut().zip(&newer.0).filter(|(_, newer)| newer.is_some()) {
            own.clone_from(newer);
        }
    }

    /// The label, or failing one with text, any other text that is drawn beside an edge.
    pub(super) fn label(&self) -> Option<&Value> {
        self.0[..4].iter().flatten().find(|value| !value.text.is_empty()).or(self.0[0].as_ref()).map(Rc::as_ref)
    }

    /// The value of an attribute that is a word or a few. It is empty if the attribute is not set.
    pub(super) fn word(&self, name: &str) -> String {
        const LONGEST: usize = 100;
        let value = NAMES.iter().zip(&self.0).find(|(known, _)| **known == name).and_then(|(_, value)| value.as_ref());
        value.map_or("", |value| &value.text[..value.text.floor_char_boundary(LONGEST)]).to_ascii_lowercase()
    }

    pub(super) fn is_invisible(&self) -> bool {
        self.word("style").contains("invis")
    }
}
