//! From edge statements to the lines and arrows that Graphviz draws.

use kanren_automata_core::collections::{CollectVec, Map, Numbering};
use kanren_automata_core::diagnostic::quoted;

use super::graph::{Attributes, Edge, Graph, Statement, Value};
use crate::diagram::Diagram;

/// An edge that runs the way of its arrowhead. With two heads, there are two.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub(super) edge: Edge,
    pub(super) look: Look,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Solid,
    /// Dotted or dashed.
    Broken,
    /// It has no arrowhead, so it runs as it is written.
    Line,
    Invisible,
}

pub(super) fn arrows(graph: &Graph) -> Vec<Arrow> {
    let drawings = graph.statements.iter().map(|statement| drawing(&statement.attributes)).collect_vec();
    let mut arrows = Vec::new();
    for &edge in &graph.edges {
        let (look, forward, back) = drawings[edge.statement as usize];
        if forward {
            arrows.push(Arrow { edge, look });
        }
        if back {
            arrows.push(Arrow { edge: Edge { tail: edge.head, head: edge.tail, ..edge }, look });
        }
    }
    arrows
}

/// An edge's look, and whether it runs forward, and back.
fn drawing(edge: &Attributes) -> (Look, bool, bool) {
    let direction = edge.text("dir");
    let forward = !matches!(direction, "back" | "none") && edge.word("arrowhead") != "none";
    let back = matches!(direction, "back" | "both") && edge.word("arrowtail") != "none";
    let look = match edge.word("style") {
        _ if edge.is_invisible() => Look::Invisible,
        _ if !forward && !back => Look::Line,
        style if style.contains("dotted") || style.contains("dashed") => Look::Broken,
        _ => Look::Solid,
    };
    (look, forward || !back, back)
}

/// Makes one edge of those with the same ends and the same `key`, or in a strict graph, just the same ends.
/// A later one sets the attributes that it names, and no defaults. With another key, a strict graph drops it.
pub(super) fn merge_repeated_edges(graph: &mut Graph, diagram: &mut Diagram) {
    let Graph { edges, statements, is_strict, .. } = graph;
    let keys = key_numbers(statements);
    let (mut places, mut merged, mut compared) = (Map::default(), Map::default(), Numbering::default());
    for edge in std::mem::take(edges) {
        let key = keys[edge.statement as usize];
        if !*is_strict && key.is_none() {
            edges.push(edge);
            continue;
        }
        let identity = (edge.tail, edge.head, key.filter(|_| !*is_strict));
        let (place, first_key) = *places.get_or_insert_with(identity, || (edges.len() as u32, key));
        let Some(earlier) = edges.get_mut(place as usize) else {
            edges.push(edge);
            continue;
        };
        let is_dropped = key.is_some() && key != first_key;
        earlier.statement = *merged.get_or_insert_with((earlier.statement, edge.statement, is_dropped), || {
            let (earlier, later) = (&statements[earlier.statement as usize], &statements[edge.statement as usize]);
            let mut attributes = earlier.attributes.clone();
            if !is_dropped {
                attributes.overlay(&later.own);
            }
            // A long default label may be on every edge, so two labels are compared only once.
            let kept = attributes.label();
            let is_lost = |label: &&Value| {
                compared.insert((label.span.start, kept.map(|kept| kept.span.start)))
                    && kept.is_none_or(|kept| kept.text != label.text)
            };
            if let Some(lost) = [earlier, later].into_iter().filter_map(Statement::label).find(is_lost) {
                diagram.warn(&later.span, loss(lost, *is_strict));
            }
            statements.push(Statement { attributes, own: Attributes::default(), span: later.span.clone() });
            statements.len() as u32 - 1
        });
    }
}

/// A number for the `key` of each statement that has one.
fn key_numbers(statements: &[Statement]) -> Vec<Option<u32>> {
    let mut keys = Numbering::default();
    statements.iter().map(|statement| Some(keys.number(statement.own.get("key")?.text.as_str()) as u32)).collect_vec()
}

fn loss(label: &Value, is_strict: bool) -> String {
    let (cause, mend) = if is_strict { ("in a `strict` graph", "`strict`") } else { ("by its `key`", "the `key`") };
    let label = quoted(&label.text);
    format!("{cause} this edge is one with an earlier one, so the label {label} is lost; remove {mend} to keep both")
}
