//! A body without its Rust values, which tells whether code that was compiled for an earlier one fits it.

use std::any::Any;
use std::sync::Arc;

use kanren_automata_core::collections::{Map, PushAll};

use super::{Choice, Goal, Node, Test};
use crate::term::{Repr, Term, Var};

/// A body of more tokens than this, or of deeper ones, has no outline.
const TOKENS: usize = 1 << 12;
const DEPTH: usize = 64;

/// Two bodies have equal outlines if they differ only in the names of their variables and in their hosts.
#[derive(PartialEq)]
pub(crate) struct Outline(Vec<Token>);

/// The Rust value of a goal: an instance, a primitive or some facts.
type Host = Arc<dyn Any + Send + Sync>;

#[derive(PartialEq)]
enum Token {
    Succeed,
    Fail,
    Test(Test),
    /// With the number of its variables.
    Fresh(usize),
    Choice(Choice),
    /// With the address of the definition.
    Call(usize),
    Instance,
    Primitive,
    Facts,
    /// So many goals, clauses or terms follow.
    Count(usize),
    /// By the order in which they are bound.
    Var(usize),
    Atom(Term),
}

struct Outliner {
    tokens: Vec<Token>,
    hosts: Vec<Host>,
    numbers: Map<Var, usize>,
    vars: usize,
    depth: usize,
}

impl Goal {
    /// The outline of a body, and its hosts from left to right. Returns `None` if it is large or has a projection, or
    /// if it may name a variable that it does not bind.
    pub(crate) fn outline(&self, parameters: &[Var]) -> Option<(Outline, Vec<Host>)> {
        let numbers = Map::default();
        let mut outliner = Outliner { tokens: Vec::with_capacity(40), hosts: Vec::new(), numbers, vars: 0, depth: 0 };
        outliner.bind(parameters);
        outliner.goal(self)?;
        Some((Outline(outliner.tokens), outliner.hosts))
    }
}

impl Outliner {
    fn goal(&mut self, goal: &Goal) -> Option<()> {
        let (token, host, terms): (Token, Option<Host>, &[Term]) = match goal.node() {
            Node::Succeed => (Token::Succeed, None, &[]),
            Node::Fail => (Token::Fail, None, &[]),
            Node::Test(test, left, right) => {
                self.tokens.push(Token::Test(*test));
                return self.term(left).and_then(|()| self.term(right));
            }
            Node::Fresh(vars, goals) => {
                self.bind(vars);
                return self.each(goals, Outliner::goal);
            }
            Node::Choice(choice, clauses) => {
                self.tokens.push(Token::Choice(*choice));
                return self.each(clauses, |this, goals| this.each(goals, Outliner::goal));
            }
            Node::Call(definition, terms) => (Token::Call(std::ptr::from_ref(*definition).addr()), None, terms),
            Node::Instance(instance, terms) if instance.is_closed() => (Token::Instance, Some(instance.clone()), terms),
            Node::Primitive(primitive, terms) => (Token::Primitive, Some(primitive.clone()), terms),
            Node::Facts(rows, row) => (Token::Facts, Some(rows.clone()), std::slice::from_ref(row)),
            Node::Instance(..) | Node::Late(..) => return None,
        };
        self.tokens.push(token);
        self.hosts.push_all(host);
        self.each(terms, Outliner::term)
    }

    fn bind(&mut self, vars: &[Var]) {
        self.tokens.push(Token::Fresh(vars.len()));
        for (place, &var) in vars.iter().enumerate() {
            self.numbers.insert(var, self.vars + place);
        }
        self.vars += vars.len();
    }

    fn term(&mut self, term: &Term) -> Option<()> {
        if let Some((items, tail)) = term.run() {
            self.each(items, Outliner::term)?;
            return self.each(std::slice::from_ref(tail), Outliner::term);
        }
        let token =
            if let Repr::Var(var) = &term.0 { Token::Var(*self.numbers.get(var)?) } else { Token::Atom(term.clone()) };
        self.tokens.push(token);
        Some(())
    }

    fn each<T>(&mut self, items: &[T], add: fn(&mut Outliner, &T) -> Option<()>) -> Option<()> {
        if self.tokens.len() + items.len() > TOKENS || self.depth == DEPTH {
            return None;
        }
        self.tokens.push(Token::Count(items.len()));
        self.depth += 1;
        items.iter().try_for_each(|item| add(self, item))?;
        self.depth -= 1;
        Some(())
    }
}
