//! DOT's grammar. Open braces are kept on a stack of scopes, so that nesting costs no native stack.

use std::ops::Range;

use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll};
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::limits;

use super::graph::{Attributes, Edge, Graph, Node, Statement, Value};
use super::lexer::{Kind, Lexer, Token};
use super::repeats::Repeats;
use crate::Span;

pub(super) fn parse(text: &str) -> Result<Graph> {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser {
        text,
        current: lexer.token()?,
        previous: 0..0,
        lexer,
        graph: Graph::default(),
        ids: Map::default(),
        mentions: Vec::new(),
        scope: Scope::default(),
        outer: Vec::new(),
        closed: Map::default(),
        repeats: Repeats::default(),
        edges_written: 0,
    };
    parser.header()?;
    while !(parser.outer.is_empty() && parser.eat("}")?) {
        parser.step()?;
    }
    parser.eat(";")?;
    if parser.current.kind != Kind::End {
        return Err(Diagnostic::at(
            &parser.current.span,
            "this follows the end of the graph; keep one graph in a file",
        ));
    }
    Ok(parser.graph)
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    current: Token<'a>,
    previous: Span,
    graph: Graph,
    ids: Map<String, u32>,
    /// Every mention of a node, in order. The nodes between two braces are a range of these.
    mentions: Vec<u32>,
    scope: Scope,
    outer: Vec<Scope>,
    /// Each named subgraph, by its parent's identity and its name: its own identity, and the defaults that it set,
    /// which hold again if it is reopened.
    closed: Map<(usize, String), (usize, Defaults)>,
    repeats: Repeats<'a>,
    /// With those that repeat another.
    edges_written: usize,
}

/// The graph, or a subgraph that is open.
#[derive(Default)]
struct Scope {
    name: Option<String>,
    /// Where its first opening brace ends, or 0 for the graph.
    identity: usize,
    first_mention: usize,
    /// The defaults set between these braces, and those together with the inherited ones.
    own: Defaults,
    effective: Defaults,
    /// The statement in progress: where it starts, and the nodes on each side of its arrows so far.
    statement_start: usize,
    chain: Vec<Side>,
}

#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

struct Side {
    mentions: Range<usize>,
    kind: SideKind,
}

#[derive(PartialEq, Eq)]
enum SideKind {
    Nodes,
    Subgraph,
    ReopenedSubgraph,
}

impl Parser<'_> {
    fn header(&mut self) -> Result<()> {
        self.graph.span = self.current.span.clone();
        self.graph.is_strict = self.eat("strict")?;
        if self.current.kind == Kind::Reserved("graph") {
            return Err(self.undirected());
        }
        if !self.eat("digraph")? {
            return Err(self.unexpected("`digraph`"));
        }
        self.graph.name = self.name_and_brace()?;
        Ok(())
    }

    /// Reads up to the next place where a statement, or one side of an arrow, may begin.
    fn step(&mut self) -> Result<()> {
        let is_new = self.scope.chain.is_empty();
        if is_new {
            self.scope.statement_start = self.current.span.start;
        }
        let side = match self.current.kind {
            Kind::Reserved(";") if is_new => return self.advance(),
            Kind::Reserved(keyword @ ("graph" | "node" | "edge")) if is_new => {
                return self.defaults(keyword);
            }
            Kind::Reserved("{") | Kind::Reserved("subgraph") => return self.open(),
            Kind::Reserved("}") if is_new => self.close()?,
            _ => {
                let id = self.value(if is_new { "a statement or `}`" } else { "a node after `->`" })?;
                if is_new && self.eat("=")? {
                    return self.value("a value").map(drop);
                }
                self.nodes(id)?
            }
        };
        self.scope.chain.push(side);
        if self.current.kind == Kind::Reserved("--") {
            return Err(self.undirected());
        }
        if self.eat("->")? { Ok(()) } else { self.finish_statement() }
    }

    fn defaults(&mut self, keyword: &str) -> Result<()> {
        self.advance()?;
        if self.current.kind != Kind::Reserved("[") {
            return Err(self.unexpected("`[` after a keyword, which needs quotes to name a node"));
        }
        let attributes = self.attributes()?;
        for defaults in [&mut self.scope.own, &mut self.scope.effective] {
            match keyword {
                "node" => defaults.node.overlay(&attributes),
                "edge" => defaults.edge.overlay(&attributes),
                _ => {}
            }
        }
        Ok(())
    }

    fn open(&mut self) -> Result<()> {
        limits::NESTING.check(self.outer.len() + 2).map_err(|error| error.or_at(&self.current.span))?;
        self.eat("subgraph")?;
        let name = self.name_and_brace()?.map(|name| name.text);
        let earlier = name.clone().and_then(|name| self.closed.get(&(self.scope.identity, name)));
        let (identity, own) = earlier.cloned().unwrap_or((self.previous.end, Defaults::default()));
        let mut effective = self.scope.effective.clone();
        effective.node.overlay(&own.node);
        effective.edge.overlay(&own.edge);
        let scope = Scope { name, identity, first_mention: self.mentions.len(), own, effective, ..Scope::default() };
        self.outer.push(std::mem::replace(&mut self.scope, scope));
        Ok(())
    }

    fn close(&mut self) -> Result<Side> {
        self.advance()?;
        let scope = std::mem::replace(&mut self.scope, self.outer.pop().unwrap_or_default());
        let is_reopened = scope
            .name
            .is_some_and(|name| self.closed.insert((self.scope.identity, name), (scope.identity, scope.own)).is_some());
        let kind = if is_reopened { SideKind::ReopenedSubgraph } else { SideKind::Subgraph };
        Ok(Side { mentions: scope.first_mention..self.mentions.len(), kind })
    }

    /// Reads nodes with commas between them. A port only says where an edge is drawn.
    fn nodes(&mut self, mut id: Value) -> Result<Side> {
        let first = self.mentions.len();
        loop {
            let node = *self.ids.get_or_insert_with(id.text.clone(), || {
                self.graph.nodes.push(Node { id, attributes: self.scope.effective.node.clone() });
                self.graph.nodes.len() as u32 - 1
            });
            // A start marker is a node but no state, and each state may have one.
            limits::STATES.check(self.graph.nodes.len() / 2).map_err(|error| error.or_at(&self.previous))?;
            self.mentions.push(node);
            while self.eat(":")? {
                self.value("a port")?;
            }
            if !self.eat(",")? {
                return Ok(Side { mentions: first..self.mentions.len(), kind: SideKind::Nodes });
            }
            id = self.value("a node after `,`")?;
        }
    }

    fn finish_statement(&mut self) -> Result<()> {
        let list_start = self.current.span.start;
        let (chain, own) = (std::mem::take(&mut self.scope.chain), self.attributes()?);
        let span = self.scope.statement_start..self.previous.end;
        if let [side] = &chain[..] {
            if side.kind == SideKind::Nodes {
                for &node in &self.mentions[side.mentions.clone()] {
                    self.graph.nodes[node as usize].attributes.overlay(&own);
                }
            }
            return Ok(());
        }
        if chain.iter().any(|side| side.kind == SideKind::ReopenedSubgraph) {
            return Err(Diagnostic::at(&span, "an edge cannot end at a reopened subgraph; list its nodes in braces"));
        }
        let list_text = self.text.get(list_start..span.end).unwrap_or_default();
        let list = self.repeats.list(list_text, own, &self.scope.effective.edge);
        let merges = self.graph.is_strict || list.own.get("key").is_some();
        let (statement, earlier) = (self.graph.statements.len() as u32, self.graph.edges.len());
        for pair in chain.windows(2) {
            let nodes = |side: &Side| distinct(&self.mentions[side.mentions.clone()]);
            let (tails, heads) = (nodes(&pair[0]), nodes(&pair[1]));
            self.edges_written = self.edges_written.saturating_add(tails.len().saturating_mul(heads.len()));
            limits::TRANSITIONS.check(self.edges_written).map_err(|error| error.or_at(&span))?;
            for tail in tails {
                let new = heads.iter().filter(|&&head| self.repeats.is_new(tail, head, &list, merges));
                self.graph.edges.push_all(new.map(|&head| Edge { tail, head, statement }));
            }
        }
        if self.graph.edges.len() > earlier {
            self.graph.statements.push(Statement { attributes: list.effective, own: list.own, span });
        }
        Ok(())
    }

    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while self.eat("[")? {
            while !self.eat("]")? {
                let name = self.value("an attribute or `]`")?;
                if !self.eat("=")? {
                    return Err(self.unexpected("`=` (a value with commas or spaces needs double quotes)"));
                }
                attributes.set(&name.text, self.value("a value")?);
                while self.eat(",")? || self.eat(";")? {}
            }
        }
        Ok(attributes)
    }

    fn name_and_brace(&mut self) -> Result<Option<Value>> {
        if self.eat("{")? {
            return Ok(None);
        }
        let name = self.value("a name or `{`")?;
        if self.eat("{")? { Ok(Some(name)) } else { Err(self.unexpected("`{`")) }
    }

    /// Reads an ID, which may be several joined by `+`.
    fn value(&mut self, wanted: &str) -> Result<Value> {
        let is_html = matches!(self.current.kind, Kind::Html(_));
        let (mut text, start) = (String::new(), self.current.span.start);
        loop {
            match &self.current.kind {
                Kind::Text(piece) => text += piece,
                Kind::Html(piece) => text += piece,
                _ => return Err(self.unexpected(wanted)),
            }
            self.advance()?;
            if !self.eat("+")? {
                return Ok(Value { text, is_html, span: start..self.previous.end });
            }
        }
    }

    fn advance(&mut self) -> Result<()> {
        self.previous = std::mem::replace(&mut self.current, self.lexer.token()?).span;
        Ok(())
    }

    fn eat(&mut self, reserved: &str) -> Result<bool> {
        if self.current.kind == Kind::Reserved(reserved) { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let message = match self.current.kind {
            Kind::End => format!("the file is truncated: expected {wanted}, but it ends here"),
            _ => format!("expected {wanted}, found {}", quoted(&self.text[self.current.span.clone()])),
        };
        Diagnostic::at(&self.current.span, message)
    }

    fn undirected(&self) -> Diagnostic {
        Diagnostic::at(&self.current.span, "an undirected graph is not an automaton; write `digraph` and `->`")
    }
}

fn distinct(nodes: &[u32]) -> Vec<u32> {
    let mut seen = Numbering::default();
    nodes.iter().copied().filter(|&node| nodes.len() == 1 || seen.insert(node)).collect_vec()
}
