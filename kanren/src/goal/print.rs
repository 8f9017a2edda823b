//! Goals as they are written, with terms as they print.

use std::fmt::{self, Debug, Formatter};

use super::{Choice, Goal, Late, Node, Test};
use crate::term::{Term, Type, Var};

/// The most nested goals, the most items of one list, and the most goals in all that are shown.
const DEPTH: usize = 8;
const WIDTH: usize = 12;
const GOALS: usize = 100;

/// Shows the goal, with `...` for what is too deep or too long. A call shows its name and its terms, not its body.
/// Variables are `x0`, `x1` and so on, in order of appearance.
///
/// ```
/// use kanren::prelude::*;
///
/// let goal = fresh!(|x| conde! { [eq(x, 1)], [appendo(x, list![2], list![1, 2]), neq(x, list![])] });
/// assert_eq!(format!("{goal:?}"), "fresh!(|x0| conde! { [eq(x0, 1)], [appendo(x0, (2), (1 2)), neq(x0, ())] })");
/// ```
impl Debug for Goal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer { f, vars: Vec::new(), goals: 0 }.goal(self, 0)
    }
}

struct Printer<'a, 'b> {
    f: &'a mut Formatter<'b>,
    vars: Vec<Var>,
    /// How many have been shown.
    goals: usize,
}

impl Printer<'_, '_> {
    fn goal(&mut self, goal: &Goal, depth: usize) -> fmt::Result {
        if depth == DEPTH {
            return self.f.write_str("...");
        }
        self.goals += 1;
        let inner = |printer: &mut Self, goal: &Goal| printer.goal(goal, depth + 1);
        match goal.node() {
            Node::Succeed => self.f.write_str("succeed()"),
            Node::Fail => self.f.write_str("fail()"),
            Node::Test(test @ Test::Is(_), term, _) => self.call(test.name(), std::slice::from_ref(term)),
            Node::Test(test, left, right) => self.call(test.name(), &[left.clone(), right.clone()]),
            Node::Fresh(vars, goals) if vars.is_empty() => match goals.first().map(Goal::node) {
                // A projection comes with a conjunction of its own.
                Some(Node::Late(late, terms)) if matches!(**late, Late::Project(_)) => {
                    self.list(["project!(|", "| ...)"], terms, Printer::term)
                }
                _ => self.list(["all([", "])"], goals, inner),
            },
            Node::Fresh(vars, goals) => {
                self.list(["fresh!(|", "| "], vars, |printer, var| printer.term(&var.into()))?;
                self.list(["", ")"], goals, inner)
            }
            Node::Choice(choice, clauses) => {
                let opening = match choice {
                    Choice::Every => "conde! { ",
                    Choice::First => "conda! { ",
                    Choice::Once => "condu! { ",
                };
                self.list([opening, " }"], clauses, |printer, goals| printer.list(["[", "]"], goals, inner))
            }
            Node::Call(definition, terms) => self.call(definition.name, terms),
            Node::Primitive(primitive, terms) => self.call((primitive.name)(&*primitive.value), terms),
            Node::Instance(instance, terms) => self.call(instance.signature.name, terms),
            Node::Facts(_, row) => self.call("Facts::goal", std::slice::from_ref(row)),
            Node::Late(_, terms) => self.call("project!", terms),
        }
    }

    fn call(&mut self, name: &str, terms: &[Term]) -> fmt::Result {
        self.f.write_str(name)?;
        self.list(["(", ")"], terms, Printer::term)
    }

    fn term(&mut self, term: &Term) -> fmt::Result {
        let name = |var| {
            let number = self.vars.iter().position(|&known| known == var).unwrap_or(self.vars.len());
            if number == self.vars.len() {
                self.vars.push(var);
            }
            format!("x{number}")
        };
        self.f.write_str(&term.excerpt_with(name))
    }

    fn list<T>(
        &mut self,
        [opening, closing]: [&str; 2],
        items: &[T],
        mut show: impl FnMut(&mut Self, &T) -> fmt::Result,
    ) -> fmt::Result {
        self.f.write_str(opening)?;
        for (index, item) in items.iter().enumerate() {
            self.f.write_str(if index == 0 { "" } else { ", " })?;
            if index == WIDTH || self.goals > GOALS {
                self.f.write_str("...")?;
                break;
            }
            show(self, item)?;
        }
        self.f.write_str(closing)
    }
}

impl Test {
    fn name(self) -> &'static str {
        match self {
            Test::Equal => "eq",
            Test::Differ => "neq",
            Test::Absent => "absento",
            Test::Is(Type::Number) => "numbero",
            Test::Is(Type::String) => "stringo",
            Test::Is(Type::Symbol) => "symbolo",
        }
    }
}
