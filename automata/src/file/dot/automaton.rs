//! The conventions by which a DOT graph draws an automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Attributes, Edge, Graph, Node, Value};
use super::label;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::file::Span;
use crate::file::diagram::{Diagram, Marks};
use crate::{StateId, SymbolId};

const MARKS: Marks = Marks {
    start: "draw an edge to it from a node with `shape=point`",
    accepting: "a state with `shape=doublecircle` or `peripheries=2`",
};

pub(super) fn interpret(graph: &Graph) -> Result<Diagram> {
    check_kind(graph)?;
    let mut diagram = Diagram::new(MARKS, graph.span.clone());
    let markers: Vec<_> = graph.nodes.iter().map(has_marker_shape).collect();
    let arrows = arrows(graph, &markers, &mut diagram);
    let states = add_states(graph, &markers, &arrows, &mut diagram)?;
    // Edges that share a default label share its meaning, and labels that read the same share their warnings.
    let mut by_place: FxHashMap<usize, usize> = FxHashMap::default();
    let mut by_text: FxHashMap<(&str, bool), usize> = FxHashMap::default();
    let mut meanings: Vec<Vec<Option<SymbolId>>> = Vec::new();
    for &arrow in &arrows {
        let (label, span) = describe(graph, arrow);
        match (states[arrow.tail as usize], states[arrow.head as usize], label) {
            (None, Some(target), _) => {
                diagram.add_start(target, span);
                if let Some(label) = label.filter(|label| !is_blank(label) && !says_start(&label.text)) {
                    let message = format!("this edge marks a start, so its label {} is not read", quoted(&label.text));
                    diagram.warn(span, format!("{message}; if it leaves a state, give that state `shape=circle`"));
                }
            }
            (Some(source), Some(target), Some(label)) => {
                let known = by_place.entry(label.span.start);
                let meaning =
                    *known.or_insert_with(|| *by_text.entry((&label.text, label.is_html)).or_insert(meanings.len()));
                if meaning == meanings.len() {
                    meanings.push(label::meaning(label, &mut diagram).map_err(|error| error.or_at(&label.span))?);
                }
                for symbol in &meanings[meaning] {
                    diagram.add_path(source, symbol.as_slice(), target).map_err(|error| error.or_at(span))?;
                }
            }
            (Some(_), Some(_), None) => {
                let message = "this edge has no label; give it a symbol, or `ε` for an empty move";
                diagram.flaw.get_or_insert_with(|| Diagnostic::at(span, message));
            }
            (_, None, _) => {}
        }
    }
    Ok(diagram)
}

fn check_kind(graph: &Graph) -> Result<()> {
    if let Some(name) = graph.name.as_ref().filter(|name| name.text == "MONA_DFA") {
        let message = "MONA's labels are columns of bits, which are not supported; write them as tuples, like `(0,1)`, \
                       and rename the graph";
        return Err(Diagnostic::at(&name.span, message));
    }
    let shows_output =
        |node: &&Node| node.attributes.word("shape").ends_with("record") && node.attributes.word("label").contains('|');
    match graph.nodes.iter().find(shows_output) {
        Some(node) if !graph.nodes.iter().any(is_accepting) => {
            let message = "this state has an output, as in a Moore machine; mark accepting states with `peripheries=2`";
            Err(Diagnostic::at(&node.id.span, message))
        }
        _ => Ok(()),
    }
}

fn describe(graph: &Graph, edge: Edge) -> (Option<&Value>, &Span) {
    let (attributes, span) = &graph.statements[edge.statement as usize];
    (attributes.label(), span)
}

/// The edges that are drawn, each in the direction of its arrowhead. An invisible edge only arranges the picture,
/// unless nothing else marks a start.
fn arrows(graph: &Graph, markers: &[bool], diagram: &mut Diagram) -> Vec<Edge> {
    let looks: Vec<_> = graph.statements.iter().map(|(attributes, _)| Look::of(attributes)).collect();
    let marks_start = |edge: &Edge| markers[edge.tail as usize] && !markers[edge.head as usize];
    let (mut visible, mut hidden_starts) = (Vec::new(), Vec::new());
    let merged = graph.is_strict.then(|| merge_parallel_edges(graph, diagram));
    for &edge in merged.as_ref().unwrap_or(&graph.edges) {
        let reversed = Edge { tail: edge.head, head: edge.tail, ..edge };
        match looks[edge.statement as usize] {
            Look::Invisible => hidden_starts.extend(Some(edge).filter(marks_start)),
            Look::Forward => visible.push(edge),
            Look::Back => visible.push(reversed),
            Look::Both => visible.extend([edge, reversed]),
        }
    }
    if !visible.iter().any(marks_start) {
        visible.append(&mut hidden_starts);
    }
    visible
}

enum Look {
    Invisible,
    Forward,
    Back,
    Both,
}

impl Look {
    fn of(edge: &Attributes) -> Look {
        match edge.word("dir").as_str() {
            _ if edge.is_invisible() => Look::Invisible,
            "back" => Look::Back,
            "both" => Look::Both,
            _ => Look::Forward,
        }
    }
}

/// One edge for each pair of ends, with the last label given to it.
fn merge_parallel_edges(graph: &Graph, diagram: &mut Diagram) -> Vec<Edge> {
    let (mut edges, mut places, mut compared) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for &edge in &graph.edges {
        let place = *places.entry((edge.tail, edge.head)).or_insert(edges.len() as u32) as usize;
        if place == edges.len() {
            edges.push(edge);
        } else if let (Some(label), span) = describe(graph, edge)
            && let (Some(lost), _) = describe(graph, std::mem::replace(&mut edges[place], edge))
            && compared.insert((lost.span.start, label.span.start))
            && lost.text != label.text
        {
            let message = format!("in a `strict` graph this edge replaces the one labelled {}", quoted(&lost.text));
            diagram.warn(span, format!("{message}; remove `strict` to keep both"));
        }
    }
    edges
}

/// The state of each node, or `None` for a marker or a caption.
fn add_states(graph: &Graph, markers: &[bool], arrows: &[Edge], diagram: &mut Diagram) -> Result<Vec<Option<StateId>>> {
    #[derive(Clone, Copy, Default)]
    struct Use {
        is_entered: bool,
        is_left: bool,
        reads: bool,
    }
    let mut uses = vec![Use::default(); graph.nodes.len()];
    for &arrow in arrows {
        let (tail, label) = (arrow.tail as usize, describe(graph, arrow).0);
        uses[arrow.head as usize].is_entered = true;
        uses[tail].is_left = true;
        uses[tail].reads |= label.is_some_and(|label| !is_blank(label));
    }
    let mut states = Vec::new();
    for ((node, &has_marker_shape), used) in graph.nodes.iter().zip(markers).zip(uses) {
        let Node { id, attributes } = node;
        let is_blank_or_start = attributes.label().map_or(id.text.is_empty(), is_blank) || says_start(&id.text);
        let acts_as_marker = is_blank_or_start && used.is_left && !used.reads && !is_accepting(node);
        states.push(if !used.is_entered && (has_marker_shape || acts_as_marker) {
            None
        } else {
            const LONGEST_NAME: usize = 200;
            let caption = attributes.label().filter(|label| label.text.len() <= LONGEST_NAME);
            let name = (id.text.clone(), caption.map(|label| label.text.clone()));
            Some(diagram.add_state(name, is_accepting(node)).map_err(|error| error.or_at(&id.span))?)
        });
    }
    Ok(states)
}

fn has_marker_shape(node: &Node) -> bool {
    matches!(node.attributes.word("shape").as_str(), "point" | "none" | "plaintext" | "plain")
        || node.attributes.is_invisible()
}

fn is_accepting(node: &Node) -> bool {
    match node.attributes.word("peripheries").parse::<u32>() {
        Ok(peripheries) => peripheries >= 2,
        Err(_) => matches!(node.attributes.word("shape").as_str(), "doublecircle" | "doubleoctagon"),
    }
}

fn is_blank(label: &Value) -> bool {
    label.text.is_empty()
}

fn says_start(text: &str) -> bool {
    let text = text.strip_prefix("__").unwrap_or(text);
    ["start", "init", "initial"].iter().any(|word| word.eq_ignore_ascii_case(text))
}
