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
    pub(super) statements: Vec<Statement>,
}

impl Graph {
    pub(super) fn statement(&self, edge: Edge) -> &Statement {
        &self.statements[edge.statement as usize]
    }
}

/// A statement that makes edges.
pub(super) struct Statement {
    /// The defaults, overlaid with its own.
    pub(super) attributes: Attributes,
    pub(super) own: Attributes,
    pub(super) span: Span,
}

impl Statement {
    /// The label, unless it is blank.
    pub(super) fn label(&self) -> Option<&Value> {
        self.attributes.label().filter(|label| !label.text.is_empty())
    }
}

pub(super) struct Node {
    pub(super) id: Value,
    pub(super) attributes: Attributes,
}

impl Node {
    pub(super) fn is_accepting(&self) -> bool {
        match self.attributes.word("peripheries").parse::<f32>() {
            Ok(peripheries) => peripheries >= 2.0,
            Err(_) => matches!(&*self.attributes.word("shape"), "doublecircle" | "doubleoctagon" | "tripleoctagon"),
        }
    }

    /// Whether it is drawn as a point, or not at all.
    pub(super) fn is_hidden(&self) -> bool {
        self.attributes.word("shape") == "point" || self.attributes.is_invisible()
    }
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

const NAMES: [&str; 11] = [
    "label",
    "xlabel",
    "taillabel",
    "headlabel",
    "shape",
    "style",
    "peripheries",
    "dir",
    "arrowhead",
    "arrowtail",
    "key",
];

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

    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        NAMES.iter().zip(&self.0).find(|(known, _)| **known == name).and_then(|(_, value)| value.as_deref())
    }

    /// It is empty if the attribute is not set.
    pub(super) fn text(&self, name: &str) -> &str {
        self.get(name).map_or("", |value| &value.text)
    }

    /// The value of an attribute that is a word or a few, in lowercase.
    pub(super) fn word(&self, name: &str) -> String {
        const LONGEST: usize = 100;
        let text = self.text(name);
        text[..text.floor_char_boundary(LONGEST)].to_ascii_lowercase()
    }

    pub(super) fn is_invisible(&self) -> bool {
        self.word("style").contains("invis")
    }
}
