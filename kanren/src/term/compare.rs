//! Equality, hashing and order, all by one traversal that keeps its own stack.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::{Repr, Term, Var};

/// A node of a term. Two terms are equal when their nodes are, in preorder.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Node<'a> {
    Int(i64),
    String(&'a str),
    Symbol(&'a str),
    Var(Var),
    Bool(bool),
    Nil,
    Pair,
}

impl Term {
    fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let mut next: Option<(&[Term], &Term)> = Some((&[], self));
        let mut pending = Vec::new();
        std::iter::from_fn(move || {
            let (mut items, mut tail) = next.take().or_else(|| pending.pop())?;
            if items.is_empty() {
                (items, tail) = match &tail.0 {
                    Repr::Nil => return Some(Node::Nil),
                    Repr::Bool(value) => return Some(Node::Bool(*value)),
                    Repr::Int(value) => return Some(Node::Int(*value)),
                    Repr::Symbol(name) => return Some(Node::Symbol(name)),
                    Repr::String(text) => return Some(Node::String(text)),
                    Repr::Var(var) => return Some(Node::Var(*var)),
                    Repr::List(..) => tail.run()?,
                };
            }
            pending.push((&items[1..], tail));
            next = Some((&[], &items[0]));
            Some(Node::Pair)
        })
    }

    /// The order in which constraints print: integers, strings, symbols and variables by name, `#f`, `#t`, `()`, pairs.
    pub(crate) fn printing_order(&self, other: &Term) -> Ordering {
        match self.nodes().zip(other.nodes()).find(|(ours, theirs)| ours != theirs) {
            None => Ordering::Equal,
            Some((Node::Var(ours), Node::Var(theirs))) => ours.name().cmp(&theirs.name()),
            Some((Node::Var(ours), Node::Symbol(theirs))) => ours.name().as_str().cmp(theirs).then(Ordering::Greater),
            Some((Node::Symbol(ours), Node::Var(theirs))) => ours.cmp(&theirs.name()).then(Ordering::Less),
            Some((ours, theirs)) => ours.cmp(&theirs),
        }
    }

    /// Whether `part` is this term, or a head or tail at any depth within it.
    pub(crate) fn contains(&self, part: &Term) -> bool {
        let (whole, part): (Vec<_>, Vec<_>) = (self.nodes().collect(), part.nodes().collect());
        whole.windows(part.len()).any(|window| window == part)
    }

    /// Every occurrence of a variable, from left to right.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.nodes().filter_map(|node| if let Node::Var(var) = node { Some(var) } else { None })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.nodes().eq(other.nodes())
    }
}

impl Eq for Term {}

/// A total order, for sorting and for sets. It is not the order of numerals by value.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        self.nodes().cmp(other.nodes())
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nodes().for_each(|node| node.hash(state));
    }
}
