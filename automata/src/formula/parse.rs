//! The grammar of formulas, read with Edsger Dijkstra's shunting yard, so that depth costs no native stack.

use std::ops::Range;

use super::compile::{Formula, Step};
use super::linear::{Linear, Unknowns};
use super::operators::{Binary, COMPARISON, Operand};
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::limits;
use crate::syntax::{Kind, Tokens};

pub(super) fn parse(text: &str, parameters: Option<&[&str]>) -> Result<Formula> {
    let mut unknowns = Unknowns::default();
    let scope = Scope::new(parameters, &mut unknowns)?;
    let tokens = Tokens::new(text)?;
    let mut parser = Parser { tokens, scope, unknowns, waiting: Vec::new(), depth: 0, steps: Vec::new() };
    parser.expression()?.expect_condition()?;
    let Parser { scope, unknowns, steps, .. } = parser;
    Ok(Formula { warnings: scope.shadowed(), parameters: scope.into_parameters()?, unknowns, steps })
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    scope: Scope,
    unknowns: Unknowns,
    /// What has begun and waits for an operand, each with the span of its own token.
    waiting: Vec<(Waiting, Range<usize>)>,
    /// How many of those are brackets or prefixes.
    depth: usize,
    steps: Vec<(Step, Range<usize>)>,
}

enum Waiting {
    Not,
    Negate,
    Binary {
        left: Operand,
        operator: Binary,
        precedence: u8,
    },
    /// A bracket, which binds some variables if it is that of an `exists`.
    Group {
        closer: &'static str,
        bound: usize,
    },
}

impl Parser<'_> {
    fn expression(&mut self) -> Result<Operand> {
        let mut operand = self.operand()?;
        loop {
            let binary = Binary::spelled(self.tokens.current.text);
            operand = self.reduce(operand, binary.map_or(0, |(_, precedence)| precedence))?;
            if let Some((operator, precedence)) = binary {
                self.waiting.push((Waiting::Binary { left: operand, operator, precedence }, self.tokens.take()?.span));
                operand = self.operand()?;
            } else if let Some((Waiting::Group { closer, bound }, opening)) = self.waiting.pop() {
                operand = self.close(operand, closer, bound, opening)?;
            } else if self.tokens.current.is_end() {
                return Ok(operand);
            } else {
                return Err(self.not_an_operator("the end of the formula"));
            }
        }
    }

    /// Reads any prefixes and opening brackets, and then a constant or a name.
    fn operand(&mut self) -> Result<Operand> {
        loop {
            let span = self.tokens.current.span.clone();
            let Some(prefix) = self.prefix()? else { break };
            self.depth += 1;
            limits::NESTING.check(self.depth).map_err(|error| error.or_at(&span))?;
            self.waiting.push((prefix, span));
        }
        let span = self.tokens.current.span.clone();
        let number = match (&self.tokens.current.kind, self.tokens.current.text) {
            (Kind::Integer(value), _) => Some(Linear::constant(value.clone())),
            (_, truth @ ("true" | "false")) => {
                self.steps.push((Step::Constant(truth == "true"), span.clone()));
                None
            }
            (Kind::Identifier(name), _) => {
                let unknown = self.scope.resolve(name, &mut self.unknowns).map_err(|error| error.or_at(&span))?;
                Some(Linear::unknown(unknown))
            }
            _ => return Err(self.tokens.unexpected("a number, a name or `(`")),
        };
        self.tokens.take()?;
        Ok(Operand { number, span })
    }

    fn prefix(&mut self) -> Result<Option<Waiting>> {
        let prefix = match (&self.tokens.current.kind, self.tokens.current.text) {
            (_, "!") => Waiting::Not,
            (_, "-") => Waiting::Negate,
            (_, "(") => Waiting::Group { closer: ")", bound: 0 },
            (_, "{") => Waiting::Group { closer: "}", bound: 0 },
            (Kind::Identifier("exists"), _) if self.tokens.following.is("(") => return self.binder().map(Some),
            (Kind::Identifier(name), _) if self.tokens.following.is("(") => {
                let advice = "the only one is `exists`, and \"for all\" is `!exists(|y| !(...))`";
                let message = format!("unknown function {}; {advice}", quoted(name));
                return Err(Diagnostic::at(&self.tokens.current.span, message));
            }
            _ => return Ok(None),
        };
        self.tokens.take()?;
        Ok(Some(prefix))
    }

    /// Reads `exists(|a, b|`.
    fn binder(&mut self) -> Result<Waiting> {
        self.tokens.take()?;
        self.tokens.take()?;
        self.tokens.expect("|", "variables between bars, as in `exists(|y| n == 2 * y)`")?;
        let mut bound = 0;
        while bound == 0 || self.tokens.eat(",")? && !self.tokens.current.is("|") {
            let Kind::Identifier(name) = self.tokens.current.kind else {
                return Err(self.tokens.unexpected("the name of a variable"));
            };
            let span = self.tokens.take()?.span;
            self.scope.bind(name, &span, bound, &mut self.unknowns).map_err(|error| error.or_at(&span))?;
            bound += 1;
        }
        self.tokens.expect("|", "`,` or `|` after a variable, which has no type")?;
        Ok(Waiting::Group { closer: ")", bound })
    }

    /// Applies the waiting operators that bind at least as tightly as `next`, back to the innermost open bracket.
    fn reduce(&mut self, mut right: Operand, next: u8) -> Result<Operand> {
        let is_due = |(waiting, _): &mut (Waiting, _)| match waiting {
            Waiting::Not | Waiting::Negate => true,
            Waiting::Binary { precedence, .. } => *precedence >= next,
            Waiting::Group { .. } => false,
        };
        while let Some((waiting, token)) = self.waiting.pop_if(is_due) {
            let mut span = token.start..right.span.end;
            let number = match waiting {
                Waiting::Binary { precedence: COMPARISON, .. } if next == COMPARISON => {
                    let message = "comparisons cannot be chained; join them with `&&`, as in `a < b && b < c`";
                    return Err(Diagnostic::at(&self.tokens.current.span, message));
                }
                Waiting::Binary { left, operator, precedence } => {
                    span.start = left.span.start;
                    let blamed = if precedence == COMPARISON { &span } else { &token };
                    let emit = |step| self.steps.push((step, blamed.clone()));
                    let number = operator.apply(left, right, &mut self.unknowns, emit);
                    number.and_then(|it| it.map(Linear::checked).transpose()).map_err(|error| error.or_at(&token))?
                }
                Waiting::Not => {
                    self.depth -= 1;
                    right.expect_condition()?;
                    self.steps.push((Step::Not, token));
                    None
                }
                _ => {
                    self.depth -= 1;
                    Some(Linear::default().minus(&right.into_number()?))
                }
            };
            right = Operand { number, span };
        }
        Ok(right)
    }

    fn close(&mut self, inner: Operand, closer: &str, bound: usize, opening: Range<usize>) -> Result<Operand> {
        if bound > 0 {
            self.tokens.eat(",")?;
        }
        if self.tokens.current.is_end() {
            return Err(Diagnostic::at(&opening, format!("this is never closed; add `{closer}`")));
        }
        if !self.tokens.eat(closer)? {
            return Err(self.not_an_operator(&quoted(closer)));
        }
        self.depth -= 1;
        let span = opening.start..self.tokens.previous.end;
        if bound > 0 {
            inner.expect_condition()?;
            self.steps.push((Step::Exists(self.scope.unbind(bound)), opening));
        }
        Ok(Operand { number: inner.number, span })
    }

    fn not_an_operator(&self, alternative: &str) -> Diagnostic {
        let found = &self.tokens.current;
        let advice = match found.text {
            "=" => "compare with `==`",
            "&" => "join conditions with `&&`, and take low bits with `%`",
            "|" => "join conditions with `||`",
            "<<" => "multiply by a power of two",
            ">>" => "divide by a power of two",
            "^" => "write a power's digits, or `(a) != (b)` for exactly one of two conditions",
            "=>" | "->" => "write \"a implies b\" as `!(a) || b`",
            _ => return self.tokens.unexpected(&format!("an operator or {alternative}")),
        };
        Diagnostic::at(&found.span, format!("`{}` is not an operator of formulas; {advice}", found.text))
    }
}
