//! A DOT graph, with only the attributes that bear on what automaton it draws.

use std::rc::Rc;

use kanren_automata_core::collections::{CollectVec, PushAll};

use crate::Span;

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

static NAMES: [&str; 11] = [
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

/// A value for some of `NAMES`. Defaults are copied to each node and edge, and a file may have millions of edges, so
/// the values are shared, and so are whole sets of them.
#[derive(Clone, Default)]
pub(super) struct Attributes(Option<Rc<Vec<Attribute>>>);

/// One of `NAMES`, and its value.
type Attribute = (&'static &'static str, Rc<Value>);

impl Attributes {
    pub(super) fn set(&mut self, name: &str, value: Value) {
        if let Some(name) = NAMES.iter().find(|known| **known == name) {
            let value = Rc::new(Value { text: value.text.trim().to_owned(), ..value });
            self.overlay(&Attributes(Some(Rc::new(vec![(name, value)]))));
        }
    }

    pub(super) fn overlay(&mut self, newer: &Attributes) {
        self.0 = match (self.0.take(), &newer.0) {
            (Some(older), Some(values)) => {
                let mut all = older.iter().filter(|(name, _)| newer.get(name).is_none()).cloned().collect_vec();
                all.push_all(values.iter().cloned());
                Some(Rc::new(all))
            }
            (older, values) => older.or_else(|| values.clone()),
        };
    }

    /// Whether both are one shared set of values.
    pub(super) fn is_shared_with(&self, other: &Attributes) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// The label, or failing one with text, any other text that is drawn beside an edge.
    pub(super) fn label(&self) -> Option<&Value> {
        NAMES[..4].iter().filter_map(|name| self.get(name)).find(|value| !value.text.is_empty()).or(self.get("label"))
    }

    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        self.0.as_ref()?.iter().find(|(known, _)| **known == name).map(|(_, value)| &**value)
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
