//! Equality, hashing and order, all by the nodes of terms in preorder.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use kanren_automata_core::collections::CollectVec;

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

/// Comparisons recurse this deep, which needs no allocation, before they turn to a stack of their own.
const RECURSION: usize = 32;

/// A term, as the leading items of a list and what follows them.
type Rest<'a> = (&'a [Term], &'a Term);

impl Term {
    #[inline]
    fn node(&self) -> Node<'_> {
        match &self.0 {
            Repr::Nil => Node::Nil,
            Repr::Bool(value) => Node::Bool(*value),
            Repr::Int(value) => Node::Int(*value),
            Repr::Symbol(name) => Node::Symbol(name),
            Repr::String(text) => Node::String(text),
            Repr::Var(var) => Node::Var(*var),
            Repr::List(..) => Node::Pair,
        }
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let (mut head, mut rest, mut outer) = (Some(self), None, Vec::new());
        std::iter::from_fn(move || {
            let (items, tail): Rest = match head.take() {
                Some(head) => {
                    let Some(run) = head.run() else { return Some(head.node()) };
                    if let Some(rest) = rest {
                        outer.push(rest);
                    }
                    run
                }
                None => opened(rest.take().or_else(|| outer.pop())?),
            };
            let [first, others @ ..] = items else { return Some(tail.node()) };
            (head, rest) = (Some(first), Some((others, tail)));
            Some(Node::Pair)
        })
    }

    /// The first nodes at which two terms differ.
    #[inline]
    fn difference<'a>(&'a self, other: &'a Term, depth: usize) -> Option<(Node<'a>, Node<'a>)> {
        match (self.run(), other.run()) {
            (Some(ours), Some(theirs)) if depth < RECURSION => difference_of_lists(ours, theirs, depth + 1),
            (Some(_), Some(_)) => self.deep_difference(other),
            _ => Some((self.node(), other.node())).filter(|(ours, theirs)| ours != theirs),
        }
    }

    #[cold]
    fn deep_difference<'a>(&'a self, other: &'a Term) -> Option<(Node<'a>, Node<'a>)> {
        self.nodes().zip(other.nodes()).find(|(ours, theirs)| ours != theirs)
    }

    /// The order in which constraints print: integers, strings, symbols and variables by name, `#f`, `#t`, `()`, pairs.
    /// The variables must be an answer's.
    pub(crate) fn printing_order(&self, other: &Term) -> Ordering {
        let [one, two] = &mut [[0; NAME]; 2];
        match self.difference(other, 0) {
            None => Ordering::Equal,
            Some((Node::Var(ours), Node::Var(theirs))) => spell(ours, one).cmp(spell(theirs, two)),
            Some((Node::Var(ours), Node::Symbol(theirs))) => {
                spell(ours, one).cmp(theirs.as_bytes()).then(Ordering::Greater)
            }
            Some((Node::Symbol(ours), Node::Var(theirs))) => {
                ours.as_bytes().cmp(spell(theirs, two)).then(Ordering::Less)
            }
            Some((ours, theirs)) => ours.cmp(&theirs),
        }
    }

    /// Whether `part` is this term, or a head or tail at any depth within it.
    pub(crate) fn contains(&self, part: &Term) -> bool {
        if part.run().is_none() {
            return self.nodes().any(|node| node == part.node());
        }
        let (whole, part) = (self.nodes().collect_vec(), part.nodes().collect_vec());
        whole.windows(part.len()).any(|window| window == part)
    }
}

fn difference_of_lists<'a>(mut ours: Rest<'a>, mut theirs: Rest<'a>, depth: usize) -> Option<(Node<'a>, Node<'a>)> {
    while !(std::ptr::eq(ours.0, theirs.0) && std::ptr::eq(ours.1, theirs.1)) {
        let ([our_head, our_items @ ..], [their_head, their_items @ ..]) = (ours.0, theirs.0) else {
            let node = |(items, tail): Rest<'a>| if items.is_empty() { tail.node() } else { Node::Pair };
            return Some((node(ours), node(theirs))).filter(|(ours, theirs)| ours != theirs);
        };
        if let Some(difference) = our_head.difference(their_head, depth) {
            return Some(difference);
        }
        (ours, theirs) = (opened((our_items, ours.1)), opened((their_items, theirs.1)));
    }
    None
}

/// The same rest of a list, with an item unless it is at its end.
#[inline]
fn opened(rest: Rest) -> Rest {
    if rest.0.is_empty() { rest.1.run().unwrap_or(rest) } else { rest }
}

/// The longest name of an answer's variable.
const NAME: usize = "_.4294967295".len();

fn spell(var: Var, buffer: &mut [u8; NAME]) -> &[u8] {
    let mut number = var.bits() as u32;
    let name = &mut buffer[..3 + number.checked_ilog10().unwrap_or(0) as usize];
    name[..2].copy_from_slice(b"_.");
    for digit in name[2..].iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
    name
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.difference(other, 0).is_none()
    }
}

impl Eq for Term {}

/// A total order, for sorting and for sets. It is not the order of numerals by value.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        self.difference(other, 0).map_or(Ordering::Equal, |(ours, theirs)| ours.cmp(&theirs))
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
