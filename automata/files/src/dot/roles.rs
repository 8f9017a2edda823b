//! Which nodes are states, which mark a start, and which are only captions.

use kanren_automata_core::collections::CollectVec;
use kanren_automata_core::diagnostic::quoted;

use super::arrows::{Arrow, Look};
use super::graph::{Graph, Node, Value};
use super::text::drawn;
use crate::Span;
use crate::diagram::Diagram;

/// Longer text is no name, and is not examined: a default label may be on every node.
pub(super) const LONGEST_NAME: usize = 200;

pub(super) struct Roles {
    /// For each node.
    pub(super) is_state: Vec<bool>,
    /// Nodes, each with what marks it.
    pub(super) starts: Vec<(usize, Span)>,
}

/// The ways to show a start, from the surest. Only the surest that a graph has counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// An arrow from a point, from nothing, or from the word "start".
    Marker,
    /// A plain arrow from some other word.
    Word,
    /// A marker's edge that is invisible or has no head.
    Hint,
    /// An edge that says "start", from what looks like a state.
    Edge,
    /// A state that says "start".
    State,
}

/// What the edges do with a node, apart from invisible ones.
#[derive(Clone, Copy, Default)]
struct Use {
    is_entered: bool,
    is_left: bool,
    /// An edge from it has a label.
    is_labelled: bool,
    /// And that label does not say "start".
    reads: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    State,
    Marker,
    /// Text without an outline, which no arrow enters.
    Caption,
}

/// If the user names the start, nothing needs to be guessed, and a node of that name that reads something is a state.
pub(super) fn assign(graph: &Graph, arrows: &[Arrow], start: Option<&str>, diagram: &mut Diagram) -> Roles {
    let uses = uses(graph, arrows);
    let is_named =
        |node: &Node| start.is_some_and(|start| node.id.text == start || node.attributes.text("label") == start);
    let role =
        |(node, &used): (_, &Use)| if used.is_labelled && is_named(node) { Role::State } else { role(node, used) };
    let roles = graph.nodes.iter().zip(&uses).map(role).collect_vec();
    let mut is_state = roles.iter().map(|&role| role == Role::State).collect_vec();
    if start.is_some() {
        return Roles { is_state, starts: Vec::new() };
    }

    let into_states = arrows.iter().filter(|arrow| roles[arrow.edge.head as usize] == Role::State);
    let marks: Vec<_> = into_states
        .filter_map(|&arrow| {
            let tail = arrow.edge.tail as usize;
            Some((evidence(graph, arrow, roles[tail], uses[tail])?, arrow))
        })
        .collect_vec();
    let surest = marks.iter().map(|&(evidence, _)| evidence).min().unwrap_or(Evidence::State);
    let mut starts = Vec::new();
    for &(evidence, arrow) in &marks {
        let statement = graph.statement(arrow.edge);
        if evidence == surest {
            is_state[arrow.edge.tail as usize] = false;
            starts.push((arrow.edge.head as usize, statement.span.clone()));
        }
        if let Some(message) = warning(graph, arrow, evidence, evidence == surest) {
            diagram.warn(&statement.span, message);
        }
    }
    if surest == Evidence::State {
        for (place, node) in graph.nodes.iter().enumerate().filter(|&(place, node)| is_state[place] && says_start(node))
        {
            let message = format!("nothing marks a start, so it is this state, which says so; {MARK_IT}");
            diagram.warn(&node.id.span, message);
            starts.push((place, node.id.span.clone()));
        }
    }
    Roles { is_state, starts }
}

const MARK_IT: &str = "to be sure, draw an edge to the start from a node with `shape=point`";

fn uses(graph: &Graph, arrows: &[Arrow]) -> Vec<Use> {
    let labels = graph.statements.iter().map(|statement| statement.label());
    let reads = labels.map(|label| label.map(|label| !is_start_phrase(label))).collect_vec();
    let mut uses = vec![Use::default(); graph.nodes.len()];
    let visible = || arrows.iter().filter(|arrow| arrow.look != Look::Invisible);
    for Arrow { edge, .. } in visible() {
        let (tail, reads) = (&mut uses[edge.tail as usize], reads[edge.statement as usize]);
        tail.is_left = true;
        tail.is_labelled |= reads.is_some();
        tail.reads |= reads == Some(true);
    }
    for &Arrow { edge, look } in visible() {
        let (node, head) = (&graph.nodes[edge.head as usize], &mut uses[edge.head as usize]);
        let is_pointer = reads[edge.statement as usize].is_none() && look != Look::Solid;
        let points_to_caption = is_pointer && !head.is_labelled && is_bare_text(node) && !node.is_accepting();
        head.is_entered |= !points_to_caption;
    }
    uses
}

fn role(node: &Node, used: Use) -> Role {
    let is_blank = || text(node).is_some_and(|text| text.is_empty());
    if used.is_entered {
        Role::State
    } else if node.is_hidden() || is_bare_text(node) && (is_blank() || says_start(node)) {
        Role::Marker
    } else if is_bare_text(node) {
        Role::Caption
    } else if used.is_left && !used.reads && !node.is_accepting() && (is_blank() || says_start(node)) {
        Role::Marker
    } else {
        Role::State
    }
}

fn evidence(graph: &Graph, arrow: Arrow, role: Role, used: Use) -> Option<Evidence> {
    let tail = &graph.nodes[arrow.edge.tail as usize];
    let says_start = || graph.statement(arrow.edge).label().is_some_and(is_start_phrase);
    match (role, arrow.look) {
        (Role::Marker, Look::Solid | Look::Broken) => Some(Evidence::Marker),
        (Role::Marker, Look::Line | Look::Invisible) => Some(Evidence::Hint),
        (_, Look::Line | Look::Invisible) => None,
        (Role::Caption, _) if says_start() => Some(Evidence::Marker),
        (Role::Caption, Look::Solid) if text(tail)?.split_whitespace().count() == 1 => Some(Evidence::Word),
        (Role::State, _) if !used.is_entered && !used.reads && says_start() && !tail.is_accepting() => {
            Some(Evidence::Edge)
        }
        _ => None,
    }
}

fn warning(graph: &Graph, arrow: Arrow, evidence: Evidence, counts: bool) -> Option<String> {
    let tail = &graph.nodes[arrow.edge.tail as usize];
    let name = || quoted(&text(tail).unwrap_or_default());
    let unread = graph.statement(arrow.edge).label().filter(|label| !is_start_phrase(label));
    Some(match (evidence, counts, unread) {
        (_, true, Some(label)) => format!(
            "this edge marks a start, so its label {} is not read; if it leaves a state, give that state `shape=circle`",
            quoted(&label.text)
        ),
        (Evidence::Word, true, _) if text(tail)? != tail.id.text => {
            format!("nothing else marks a start, so this edge from {} does; {MARK_IT}", name())
        }
        (Evidence::Word, false, _) => {
            format!("{} is read as a caption, so this edge marks no start; if it should, use `shape=point`", name())
        }
        (Evidence::Edge, true, _) => {
            format!("nothing else marks a start, so this edge does, and {} is no state; {MARK_IT}", name())
        }
        _ => return None,
    })
}

fn is_bare_text(node: &Node) -> bool {
    matches!(node.attributes.word("shape").as_str(), "none" | "plaintext" | "plain" | "underline" | "note")
}

/// What is drawn in the node, if it is short.
pub(super) fn text(node: &Node) -> Option<String> {
    let name = Some(node.id.text.as_str()).filter(|name| name.len() <= LONGEST_NAME);
    match node.attributes.get("label") {
        Some(label) => short_text(label, name),
        None => name.map(|name| name.trim().to_owned()),
    }
}

fn short_text(label: &Value, name: Option<&str>) -> Option<String> {
    let drawn = (label.text.len() <= LONGEST_NAME).then(|| drawn(label, name).ok())??;
    Some(drawn.text.trim().to_owned())
}

fn says_start(node: &Node) -> bool {
    node.id.text.len() <= LONGEST_NAME && means_start(&node.id.text)
        || text(node).is_some_and(|text| means_start(&text))
        || node.attributes.get("xlabel").is_some_and(is_start_phrase)
}

fn is_start_phrase(label: &Value) -> bool {
    short_text(label, None).is_some_and(|text| means_start(&text))
}

/// `start`, `__start0`, `startNode` and `Initial state:` do, and `start engine` does not.
fn means_start(text: &str) -> bool {
    const WORDS: [&str; 6] = ["start", "starting", "init", "initial", "begin", "entry"];
    const FILLERS: [&str; 6] = ["", "state", "node", "here", "point", "arrow"];
    let mut letters = text.to_lowercase();
    letters.retain(char::is_alphabetic);
    WORDS.iter().any(|word| letters.strip_prefix(word).is_some_and(|rest| FILLERS.contains(&rest)))
}
