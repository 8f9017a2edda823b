//! Whether a body that was built again is the one that was compiled.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Goal, Node};
use crate::term::{Repr, Term, Var};

/// The most goals and open lists that are compared. Larger goals are taken to differ.
const EFFORT: usize = 1 << 12;
const DEPTH: usize = 64;

struct Comparer {
    /// The second goal's name for each variable that the first binds.
    names: FxHashMap<Var, Var>,
    effort: usize,
    depth: usize,
}

impl Goal {
    /// Whether the goals are surely the same, but for the names of the variables that they bind. Rust code is the same
    /// only if they share it.
    pub(crate) fn is_like(&self, other: &Goal) -> bool {
        Comparer { names: FxHashMap::default(), effort: EFFORT, depth: 0 }.goal(self, other)
    }
}

impl Comparer {
    fn goal(&mut self, one: &Goal, other: &Goal) -> bool {
        match (one.node(), other.node()) {
            (Node::Succeed, Node::Succeed) | (Node::Fail, Node::Fail) => true,
            (Node::Test(test, a, b), Node::Test(other, c, d)) => test == other && self.term(a, c) && self.term(b, d),
            (Node::Fresh(vars, goals), Node::Fresh(other_vars, others)) => {
                self.names.extend(vars.iter().copied().zip(other_vars.iter().copied()));
                vars.len() == other_vars.len() && self.each(goals, others, Comparer::goal)
            }
            (Node::Choice(choice, clauses), Node::Choice(other, others)) => {
                choice == other && self.each(clauses, others, |this, one, other| this.each(one, other, Comparer::goal))
            }
            (Node::Call(definition, terms), Node::Call(other, others)) => {
                std::ptr::eq(*definition, *other) && self.each(terms, others, Comparer::term)
            }
            (Node::Instance(instance, terms), Node::Instance(other, others)) => {
                instance == other && self.each(terms, others, Comparer::term)
            }
            (Node::Primitive(primitive, terms), Node::Primitive(other, others)) => {
                Arc::ptr_eq(&primitive.value, &other.value) && self.each(terms, others, Comparer::term)
            }
            (Node::Facts(rows, term), Node::Facts(other, row)) => Arc::ptr_eq(rows, other) && self.term(term, row),
            _ => false,
        }
    }

    fn term(&mut self, one: &Term, other: &Term) -> bool {
        if let (Repr::Var(var), Repr::Var(other)) = (&one.0, &other.0) {
            return self.names.get(var).unwrap_or(var) == other;
        }
        match (one.run(), other.run()) {
            (Some((items, tail)), Some((others, end))) => {
                self.each(items, others, Comparer::term)
                    && self.each(std::slice::from_ref(tail), std::slice::from_ref(end), Comparer::term)
            }
            _ => one == other,
        }
    }

    fn each<T>(&mut self, ours: &[T], theirs: &[T], is_like: fn(&mut Comparer, &T, &T) -> bool) -> bool {
        if ours.len() != theirs.len() || ours.len() > self.effort || self.depth == DEPTH {
            return false;
        }
        self.effort -= ours.len();
        self.depth += 1;
        let are_alike = ours.iter().zip(theirs).all(|(one, other)| is_like(self, one, other));
        self.depth -= 1;
        are_alike
    }
}
