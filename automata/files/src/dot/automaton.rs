//! The automaton that a DOT graph draws.

use kanren_automata_core::collections::{CollectVec, Map};
use kanren_automata_core::diagnostic::{Diagnostic, Result};
use kanren_automata_core::{StateId, SymbolId};

use super::arrows::{Arrow, Look, arrows, merge_repeated_edges};
use super::graph::{Graph, Node, Statement};
use super::roles::{self, LONGEST_NAME, Roles};
use super::symbols::{is_between_texts, symbols};
use crate::diagram::{Diagram, Marks, Name};

const MARKS: Marks = Marks {
    start: "draw an edge to it from a node with `shape=point`",
    accepting: "a state with `shape=doublecircle` or `peripheries=2`",
};

/// `start` is the state that the user names.
pub(super) fn interpret(mut graph: Graph, start: Option<&str>) -> Result<Diagram> {
    let mut diagram = Diagram::new(MARKS, graph.span.clone());
    merge_repeated_edges(&mut graph, &mut diagram);
    let arrows = arrows(&graph);
    let Roles { is_state, starts } = roles::assign(&graph, &arrows, start, &mut diagram);
    check_kind(&graph, &is_state)?;
    let add = |(node, is_state): (&Node, bool)| is_state.then(|| add_state(node, &mut diagram)).transpose();
    let states = graph.nodes.iter().zip(is_state).map(add).collect_results()?;
    for (start, mark) in starts.iter().filter_map(|(node, mark)| Some((states[*node]?, mark))) {
        diagram.add_start(start, mark);
    }
    add_transitions(&graph, &arrows, &states, &mut diagram)?;
    Ok(diagram)
}

fn check_kind(graph: &Graph, is_state: &[bool]) -> Result<()> {
    if let Some(name) = graph.name.as_ref().filter(|name| name.text == "MONA_DFA") {
        let message = "MONA's labels are columns of bits, which are not supported; write them as tuples, like `(0,1)`, \
                       and rename the graph";
        return Err(Diagnostic::at(&name.span, message));
    }
    let shows_output = |node: &&Node| {
        node.attributes.word("shape").ends_with("record") && node.attributes.word("label").contains('|')
            || roles::text(node).is_some_and(|text| is_between_texts(&text, "/") || is_between_texts(&text, "|"))
    };
    let mut states = graph.nodes.iter().zip(is_state).filter_map(|(node, is_state)| is_state.then_some(node));
    match states.find(shows_output) {
        Some(node) if !graph.nodes.iter().any(Node::is_accepting) => {
            let message = "this state has an output, as in a Moore machine; mark accepting states with `peripheries=2`";
            Err(Diagnostic::at(&node.id.span, message))
        }
        _ => Ok(()),
    }
}

fn add_state(node: &Node, diagram: &mut Diagram) -> Result<StateId> {
    let caption = node.attributes.label().filter(|label| label.text.len() <= LONGEST_NAME);
    let mut name = Name::new(node.id.text.clone(), caption.map(|label| label.text.clone()));
    if let Some(drawn) = roles::text(node).filter(|drawn| !drawn.is_empty()) {
        name.shown = drawn;
    }
    diagram.add_state(name, node.is_accepting()).map_err(|error| error.or_at(&node.id.span))
}

/// What is invisible only arranges the picture, and a bare line only decorates it.
fn add_transitions(graph: &Graph, arrows: &[Arrow], states: &[Option<StateId>], diagram: &mut Diagram) -> Result<()> {
    // Edges that share a default label share its meaning, and labels that read the same share their warnings.
    let mut by_place: Map<usize, usize> = Map::default();
    let mut by_text: Map<(&str, bool), usize> = Map::default();
    let mut meanings: Vec<Vec<Option<SymbolId>>> = Vec::new();
    for &Arrow { edge, look } in arrows.iter().filter(|arrow| arrow.look != Look::Invisible) {
        let (Some(source), Some(target)) = (states[edge.tail as usize], states[edge.head as usize]) else { continue };
        let Statement { attributes, span, .. } = graph.statement(edge);
        let Some(label) = attributes.label().filter(|label| look != Look::Line || !label.text.is_empty()) else {
            // A line to a point is half of an edge that bends there.
            if look != Look::Line || graph.nodes[edge.head as usize].is_hidden() {
                let message = "this edge has no label; give it a symbol, or `ε` for an empty move";
                diagram.flaw.get_or_insert_with(|| Diagnostic::at(span, message));
            }
            continue;
        };
        if look == Look::Line {
            let message =
                "this edge is drawn without an arrowhead, and is read the way that it is written; give it one";
            diagram.warn(span, message.to_owned());
        }
        let by_text = || *by_text.get_or_insert_with((&label.text, label.is_html), || meanings.len());
        let meaning = *by_place.get_or_insert_with(label.span.start, by_text);
        if meaning == meanings.len() {
            meanings.push(symbols(label, diagram).map_err(|error| error.or_at(&label.span))?);
        }
        for symbol in &meanings[meaning] {
            diagram.add_path(source, symbol.as_slice(), target).map_err(|error| error.or_at(span))?;
        }
    }
    Ok(())
}
