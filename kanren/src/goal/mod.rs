//! Goals, as trees that describe a search and do nothing until a query runs them.

mod instance;
mod outline;
mod print;

use std::any::Any;
use std::sync::Arc;

pub(crate) use instance::{Build, Instance};
pub use instance::{Comparison, Signature};
pub(crate) use outline::Outline;

use crate::term::{Term, Type, Var};

/// Copying so many clauses to the heap takes long enough to matter to a deadline.
const LONG_CHOICE: usize = 1 << 10;

/// Something that may hold in no way, one way or many. [`run!`](crate::run) lists the ways.
///
/// Cloning a goal takes constant time.
#[derive(Clone)]
#[must_use = "a goal does nothing until a query runs it"]
pub struct Goal {
    node: Arc<Node>,
    /// Whether it has Rust code that builds goals during the search. Those may name any variable that is in scope.
    captures: bool,
    /// Whether it has a choice of more than [`LONG_CHOICE`] clauses.
    is_long: bool,
}

pub(crate) enum Node {
    Succeed,
    Fail,
    Test(Test, Term, Term),
    /// Suspends once, then runs the goals in conjunction.
    Fresh(Vec<Var>, Vec<Goal>),
    /// Suspends once, then chooses among the clauses.
    Choice(Choice, Vec<Vec<Goal>>),
    Call(&'static Definition, Vec<Term>),
    /// A call of a relation that is tabled or takes Rust values.
    Instance(Arc<Instance>, Vec<Term>),
    Primitive(Arc<Primitive>, Vec<Term>),
    /// The term is one of some rows, whose type only the engine knows.
    Facts(Arc<dyn Any + Send + Sync>, Term),
    Late(Arc<Late>, Vec<Term>),
}

/// A goal that succeeds or fails at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Test {
    Equal,
    Differ,
    Absent,
    Is(Type),
}

/// `conde`, `conda` or `condu`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// Every clause.
    Every,
    /// The first clause whose first goal succeeds.
    First,
    /// Likewise, with only that goal's first answer.
    Once,
}

/// A relation whose body depends on nothing but its terms, so that it is built and compiled once.
pub struct Definition {
    /// The relation's name.
    pub name: &'static str,
    /// The number of parameters.
    pub arity: usize,
    /// Builds the body over the given parameters.
    pub body: fn(&[Var]) -> Goal,
}

/// Rust code that runs against the engine.
pub(crate) struct Primitive {
    pub(crate) value: Arc<dyn Any + Send + Sync>,
    pub(crate) name: fn(&dyn Any) -> &str,
    /// The function that runs the value, whose type only the engine knows.
    pub(crate) run: &'static (dyn Any + Send + Sync),
}

/// A goal that Rust code builds when the search reaches it.
pub(crate) enum Late {
    /// Given the current values of the arguments.
    Project(Box<Projection>),
    /// A part of a compiled relation that has no code, after the variables that its arguments stand for.
    Part(Vec<Var>, Goal),
}

type Projection = dyn Fn(&[Term]) -> Goal + Send + Sync;

/// Holds when the two terms can be made equal. This is miniKanren's `==`, with the occurs check.
#[inline(never)]
pub fn eq(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Equal, left.into(), right.into()))
}

/// Keeps the two terms from ever becoming equal. This is miniKanren's `=/=`.
pub fn neq(left: impl Into<Term>, right: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Differ, left.into(), right.into()))
}

/// Keeps `part` from ever occurring in `whole`.
pub fn absento(part: impl Into<Term>, whole: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Absent, part.into(), whole.into()))
}

/// Holds `term` to being a symbol.
pub fn symbolo(term: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Is(Type::Symbol), term.into(), Term::NIL))
}

/// Holds `term` to being an integer atom. An Oleg numeral is a list, not a number in this sense.
pub fn numbero(term: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Is(Type::Number), term.into(), Term::NIL))
}

/// Holds `term` to being a string.
pub fn stringo(term: impl Into<Term>) -> Goal {
    Goal::new(Node::Test(Test::Is(Type::String), term.into(), Term::NIL))
}

/// Holds once.
pub fn succeed() -> Goal {
    Goal::new(Node::Succeed)
}

/// Never holds.
pub fn fail() -> Goal {
    Goal::new(Node::Fail)
}

/// The conjunction of `goals`: a [`fresh!`](crate::fresh) with no variables.
pub fn all(goals: impl IntoIterator<Item = Goal>) -> Goal {
    Goal::new(Node::Fresh(Vec::new(), goals.into_iter().collect()))
}

/// The disjunction of `goals`: a [`conde!`](crate::conde) with a clause for each.
pub fn any(goals: impl IntoIterator<Item = Goal>) -> Goal {
    Goal::new(Node::Choice(Choice::Every, goals.into_iter().map(|goal| vec![goal]).collect()))
}

/// Only the first answer of `goal`. Like [`condu!`](crate::condu), it makes the order of goals matter.
pub fn onceo(goal: Goal) -> Goal {
    Goal::new(Node::Choice(Choice::Once, vec![vec![goal]]))
}

/// A [`fresh!`](crate::fresh) whose number of variables is known only at run time.
///
/// ```
/// use kanren::prelude::*;
///
/// let answer = run!(|q| fresh_vars(3, |vars| eq(q, Term::from_iter(vars)))).next().unwrap();
/// assert_eq!(answer.to_string(), "(_.0 _.1 _.2)");
/// ```
pub fn fresh_vars(count: usize, body: impl FnOnce(&[Var]) -> Goal) -> Goal {
    let vars = Var::distinct(count);
    let body = body(&vars);
    Goal::new(Node::Fresh(vars, vec![body]))
}

impl Test {
    pub(crate) const ALL: [Test; 6] = [
        Test::Equal,
        Test::Differ,
        Test::Absent,
        Test::Is(Type::Number),
        Test::Is(Type::String),
        Test::Is(Type::Symbol),
    ];

    /// Its place in [`Test::ALL`].
    pub(crate) fn number(self) -> u32 {
        Test::ALL.iter().position(|&other| other == self).expect("all are listed") as u32
    }
}

impl Goal {
    pub(crate) fn new(node: Node) -> Goal {
        let join = |(captures, is_long), goal: &Goal| (captures | goal.captures, is_long | goal.is_long);
        let (captures, is_long) = match &node {
            Node::Fresh(_, goals) => goals.iter().fold((false, false), join),
            Node::Choice(_, clauses) => {
                let own = (false, clauses.len() > LONG_CHOICE);
                clauses.iter().fold(own, |so_far, goals| goals.iter().fold(so_far, join))
            }
            other => (matches!(other, Node::Late(..) | Node::Instance(..)), false),
        };
        Goal { node: Arc::new(node), captures, is_long }
    }

    pub(crate) fn is_long(&self) -> bool {
        self.is_long
    }

    pub(crate) fn node(&self) -> &Node {
        &self.node
    }

    pub(crate) fn captures(&self) -> bool {
        self.captures
    }

    /// The clauses of a choice, unless something else shares it.
    pub(crate) fn into_clauses(mut self) -> Vec<Vec<Goal>> {
        if let Some(Node::Choice(_, clauses)) = Arc::get_mut(&mut self.node) {
            std::mem::take(clauses)
        } else {
            Vec::new()
        }
    }
}

impl Node {
    fn release_children(&mut self, orphans: &mut Vec<Goal>) {
        match self {
            Node::Fresh(_, goals) => orphans.append(goals),
            Node::Choice(_, clauses) => clauses.iter_mut().for_each(|goals| orphans.append(goals)),
            _ => {}
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release_children(&mut orphans);
        while let Some(goal) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(goal.node) {
                node.release_children(&mut orphans);
            }
        }
    }
}
