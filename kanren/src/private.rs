//! What the macros expand to. None of it is public API.

use std::any::Any;
use std::hash::Hash;
use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub use kanren_automata::{Callee, Source};
use kanren_automata_core::collections::PushAll;
pub use kanren_macro::{constrain, dfa_relation, long_vec, pattern, term};

use crate::engine::MAX_ARITY;
use crate::goal::{Build, Instance, Late, Node};
pub use crate::goal::{Choice, Comparison, Definition, Signature};
pub use crate::relation::{Clauses, Constant, Declared, Generated, States, optimize, solve};
pub use crate::term::support::*;
use crate::{Goal, Query, Term, Var};

pub const NIL: Term = Term::NIL;

// Inlined, these would make each relation's body larger, and a long written list of facts one huge function.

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

#[inline(never)]
pub fn fresh(vars: Vec<Var>, goals: Vec<Goal>) -> Goal {
    Goal::new(Node::Fresh(vars, goals))
}

#[inline(never)]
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

#[inline(never)]
pub fn call(definition: &'static Definition, arguments: Vec<Term>) -> Goal {
    Goal::new(Node::Call(definition, arguments))
}

#[inline(never)]
pub fn parameters<const N: usize>(vars: &[Var]) -> [Var; N] {
    vars.try_into().expect("a variable for each parameter")
}

/// A relation's body. One goal adds no suspension; several are a `fresh` with no variables.
#[inline(never)]
pub fn body(goals: Vec<Goal>) -> Goal {
    <[Goal; 1]>::try_from(goals).map_or_else(crate::all, |[goal]| goal)
}

impl Signature {
    pub const fn new(name: &'static str, is_tabled: bool) -> Signature {
        Signature { name: unraw(name), is_tabled }
    }
}

/// A call of a relation that is tabled or takes Rust values.
pub fn instance<V: Any + Send + Sync>(
    signature: &'static Signature,
    arguments: Vec<Term>,
    comparison: Option<&'static Comparison>,
    values: V,
    build: Build<V>,
) -> Goal {
    call_instance(Instance::new(signature, arguments.len(), comparison, values, build), arguments)
}

/// The terms among some arguments, of which the others are Rust values.
pub fn arguments<const N: usize>(terms: [Option<Term>; N]) -> Vec<Term> {
    let mut arguments = Vec::with_capacity(N);
    arguments.extend(terms.into_iter().flatten());
    arguments
}

pub fn next_parameter(vars: &mut std::slice::Iter<Var>) -> Var {
    *vars.next().expect("a variable for each parameter")
}

fn call_instance(instance: Instance, mut arguments: Vec<Term>) -> Goal {
    arguments.push_all(instance.extra_arguments().iter().map(Term::from));
    Goal::new(Node::Instance(Arc::new(instance), arguments))
}

/// The typed parameters of a tabled relation must be `Eq + Hash`.
pub fn tabled_parameters<V: Any + Eq + Hash>(_: &V) -> Option<&'static Comparison> {
    Some(Comparison::of::<V>())
}

/// Tells whether values can be compared. If they cannot, the method of [`Opaque`] is found in place of this type's.
pub struct Comparable<'a, V>(pub &'a V);

pub struct Opaque;

// `RefUnwindSafe` rules out closures behind pointers, which may hold variables that their hash does not show.
impl<V: Any + Eq + Hash + RefUnwindSafe> Comparable<'_, V> {
    pub fn __kanren_comparison(&self) -> Option<&'static Comparison> {
        Some(Comparison::of::<V>())
    }
}

impl Opaque {
    pub fn __kanren_comparison(&self) -> Option<&'static Comparison> {
        None
    }
}

impl<V> Deref for Comparable<'_, V> {
    type Target = Opaque;

    fn deref(&self) -> &Opaque {
        &Opaque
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
