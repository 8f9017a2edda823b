//! What the macros expand to. None of it is public API.

use std::sync::Arc;

pub use kanren_automata::{Callee, Source};
pub use kanren_macro::{dfa_relation, long_vec, pattern, term};

use crate::engine::MAX_ARITY;
pub use crate::goal::{Choice, Definition};
use crate::goal::{Late, Node};
pub use crate::relation::{Clauses, Constant, Declared, Generated, States, solve};
pub use crate::term::support::*;
use crate::{Goal, Query, Term, Var};

pub const NIL: Term = Term::NIL;

// Inlined, these three would make a written table of facts one huge function.

#[inline(never)]
pub fn vec<T, const N: usize>(items: [T; N]) -> Vec<T> {
    items.into()
}

#[inline(never)]
pub fn append<T, const N: usize>(items: &mut Vec<T>, more: [T; N]) {
    items.extend(more);
}

#[inline(never)]
pub fn append_with<T, const N: usize>(items: &mut Vec<T>, more: impl FnOnce() -> [T; N]) {
    append(items, more());
}

pub fn query(vars: Vec<Var>, goals: Vec<Goal>) -> Query {
    Query::start(vars, crate::all(goals))
}

pub fn fresh(vars: Vec<Var>, goals: Vec<Goal>) -> Goal {
    Goal::new(Node::Fresh(vars, goals))
}

pub fn choice(choice: Choice, clauses: Vec<Vec<Goal>>) -> Goal {
    Goal::new(Node::Choice(choice, clauses))
}

pub fn project<const N: usize>(
    terms: [Term; N],
    goals: impl Fn(&[Term; N]) -> Vec<Goal> + Send + Sync + 'static,
) -> Goal {
    let build = move |values: &[Term]| crate::all(goals(values.try_into().expect("a value for each term")));
    crate::all([Goal::new(Node::Late(Arc::new(Late::Project(Box::new(build))), terms.into()))])
}

impl Definition {
    pub const fn new(name: &'static str, arity: usize, body: fn(&[Var]) -> Goal) -> Definition {
        assert!(arity <= MAX_ARITY, "a relation takes at most 64 terms; pass a list");
        Definition { name: unraw(name), arity, body }
    }
}

const fn unraw(name: &str) -> &str {
    if let [b'r', b'#', ..] = name.as_bytes() { name.split_at(2).1 } else { name }
}

pub fn call(definition: &'static Definition, arguments: Vec<Term>) -> Goal {
    Goal::new(Node::Call(definition, arguments))
}

pub fn parameters<const N: usize>(vars: &[Var]) -> [Var; N] {
    vars.try_into().expect("a variable for each parameter")
}

/// A relation's body. One goal adds no suspension; several are a `fresh` with no variables.
pub fn body(goals: Vec<Goal>) -> Goal {
    <[Goal; 1]>::try_from(goals).map_or_else(crate::all, |[goal]| goal)
}

/// The terms among the arguments of a relation that also takes Rust values.
#[derive(Default)]
pub struct Arguments {
    vars: Vec<Var>,
    terms: Vec<Term>,
}

impl Arguments {
    pub fn bind(&mut self, term: Term) -> Var {
        let var = Var::__new();
        self.vars.push(var);
        self.terms.push(term);
        var
    }

    pub fn call(&mut self, name: &'static str, body: impl Fn() -> Goal + Send + Sync + 'static) -> Goal {
        let Arguments { vars, terms } = std::mem::take(self);
        Goal::new(Node::Late(Arc::new(Late::Body(unraw(name), vars, Box::new(body))), terms))
    }
}

/// The variables of a `matche!` clause.
pub struct Binder(Vec<Var>);

impl Binder {
    pub fn new(named: Vec<Var>) -> Binder {
        Binder(named)
    }

    pub fn wildcard(&mut self) -> Var {
        let var = Var::__new();
        self.0.push(var);
        var
    }

    pub fn fresh(&mut self, goals: Vec<Goal>) -> Goal {
        fresh(std::mem::take(&mut self.0), goals)
    }
}
