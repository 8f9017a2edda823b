//! The grammar of formulas, read with Edsger Dijkstra's shunting yard, so that depth costs no native stack.

use std::ops::Range;

use super::draft::Draft;
use super::operators::{Binary, COMPARISON, Constancy, Operand};
use super::program::Operation;
use super::scope::Scope;
use super::source::Callee;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::formula::arithmetic::{Linear, Step};
use crate::syntax::{Kind, Tokens};
use crate::{Int, limits};

/// Reads a whole text, which is a condition, into the draft.
pub(super) fn condition(text: &str, scope: &mut Scope, draft: &mut Draft) -> Result<Constancy> {
    let mut parser = Parser { tokens: Tokens::new(text)?, scope, draft, waiting: Vec::new(), depth: 0 };
    let whole = parser.expression()?;
    whole.expect_condition()?;
    Ok(whole.constancy)
}

struct Parser<'a, 'b> {
    tokens: Tokens<'b>,
    scope: &'b mut Scope,
    draft: &'b mut Draft<'a>,
    /// What has begun and waits for an operand, each with the span of its own token.
    waiting: Vec<(Waiting<'a, 'b>, Range<usize>)>,
    /// How many of those are brackets or prefixes.
    depth: usize,
}

enum Waiting<'a, 'b> {
    Not,
    Negate,
    Binary { left: Operand, operator: Binary, precedence: u8 },
    Group { closer: &'static str, purpose: Purpose<'a, 'b> },
}

enum Purpose<'a, 'b> {
    Grouping,
    Quantifier { bound: usize, is_universal: bool },
    Call { name: &'b str, callee: Callee<'a>, arguments: Vec<Operand> },
}

impl<'a, 'b> Parser<'a, 'b> {
    fn expression(&mut self) -> Result<Operand> {
        let mut operand = self.operand()?;
        loop {
            let binary = Binary::spelled(self.tokens.current.text);
            operand = self.reduce(operand, binary.map_or(0, |(_, precedence)| precedence))?;
            if let Some((operator, precedence)) = binary {
                self.waiting.push((Waiting::Binary { left: operand, operator, precedence }, self.tokens.take()?.span));
                operand = self.operand()?;
            } else if let Some((Waiting::Group { closer, purpose }, opening)) = self.waiting.pop() {
                operand = self.close(operand, closer, purpose, opening)?;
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
            (Kind::Integer(value), _) => {
                self.draft.program.push_constant(value);
                Some(Linear::constant(value.clone()))
            }
            (_, truth @ ("true" | "false")) => {
                self.draft.steps.push((Step::Constant(truth == "true"), span.clone()));
                self.draft.program.push(Some(Operation::Constant((truth == "true").into())));
                None
            }
            (Kind::Identifier(name), _) => {
                let (term, place) =
                    self.scope.resolve(name, &span, &mut self.draft.unknowns).map_err(|error| error.or_at(&span))?;
                self.draft.program.push(place.map(Operation::Parameter));
                Some(term)
            }
            _ => return Err(self.tokens.unexpected("a number, a name or `(`")),
        };
        let truth = self.tokens.take()?.text == "true";
        let constancy = if number.is_some() { Constancy::Varies } else { Constancy::Always(truth) };
        Ok(Operand { number, span, constancy })
    }

    fn prefix(&mut self) -> Result<Option<Waiting<'a, 'b>>> {
        let prefix = match (&self.tokens.current.kind, self.tokens.current.text) {
            (_, "!") => Waiting::Not,
            (_, "-") => Waiting::Negate,
            (_, "(") => Waiting::Group { closer: ")", purpose: Purpose::Grouping },
            (_, "{") => Waiting::Group { closer: "}", purpose: Purpose::Grouping },
            (Kind::Identifier(_), _)
                if self.draft.unknowns.is_signed
                    && ["(", "[", ":", ".", "!"].iter().any(|it| self.tokens.following.is(it)) =>
            {
                let message = "`constrain!` has just names, numbers and operators; name this value with `let` first, or \
                               write it as a goal beside the formula";
                return Err(Diagnostic::at(&self.tokens.current.span, message));
            }
            (&Kind::Identifier(name @ ("exists" | "forall")), _) if self.tokens.following.is("(") => {
                return self.binder(name == "forall").map(Some);
            }
            (&Kind::Identifier(name), _) if self.tokens.following.is("(") => {
                let span = self.tokens.take()?.span;
                let callee = self.draft.callee(name).map_err(|error| error.or_at(&span))?;
                Waiting::Group { closer: ")", purpose: Purpose::Call { name, callee, arguments: Vec::new() } }
            }
            (_, "if") if matches!(self.tokens.following.kind, Kind::Identifier(_) | Kind::Integer(_)) => {
                let message = "a formula has no `if`; write `c && y == a || !(c) && y == b`";
                return Err(Diagnostic::at(&self.tokens.current.span, message));
            }
            (Kind::Identifier(_), _) if self.tokens.following.is(":") => {
                let message = "a formula has no paths; pass a constant to a typed parameter, and conjoin a relation \
                               from elsewhere as a goal, with `solve!`";
                return Err(Diagnostic::at(&self.tokens.current.span, message));
            }
            _ => return Ok(None),
        };
        self.tokens.take()?;
        Ok(Some(prefix))
    }

    /// Reads `exists(|a, b|` or `forall(|a, b|`.
    fn binder(&mut self, is_universal: bool) -> Result<Waiting<'a, 'b>> {
        self.tokens.take()?;
        self.tokens.take()?;
        self.tokens.expect("|", "variables between bars, as in `exists(|y| n == 2 * y)`")?;
        let mut bound = 0;
        while bound == 0 || self.tokens.eat(",")? && !self.tokens.current.is("|") {
            let Kind::Identifier(name) = self.tokens.current.kind else {
                return Err(self.tokens.unexpected("the name of a variable"));
            };
            let span = self.tokens.take()?.span;
            self.scope.bind(name, &span, bound, &mut self.draft.unknowns).map_err(|error| error.or_at(&span))?;
            bound += 1;
        }
        self.tokens.expect("|", "`,` or `|` after a variable, which has no type")?;
        Ok(Waiting::Group { closer: ")", purpose: Purpose::Quantifier { bound, is_universal } })
    }

    /// Applies the waiting operators that bind at least as tightly as `next`, back to the innermost open bracket.
    fn reduce(&mut self, mut right: Operand, next: u8) -> Result<Operand> {
        let is_due = |(waiting, _): &mut (Waiting, _)| match waiting {
            Waiting::Not | Waiting::Negate => true,
            Waiting::Binary { precedence, .. } => *precedence >= next,
            Waiting::Group { .. } => false,
        };
        while let Some((waiting, token)) = self.waiting.pop_if(is_due) {
            let (mut span, mut constancy) = (token.start..right.span.end, right.constancy.clone());
            let number = match waiting {
                Waiting::Binary { precedence: COMPARISON, .. } if next == COMPARISON => {
                    let message = "comparisons cannot be chained; join them with `&&`, as in `a < b && b < c`";
                    return Err(Diagnostic::at(&self.tokens.current.span, message));
                }
                Waiting::Binary { left, operator, precedence } => {
                    span.start = left.span.start;
                    let blamed = if precedence == COMPARISON { &span } else { &token };
                    let divides = matches!(operator, Binary::Divide | Binary::Remainder);
                    if divides && right.number == Some(Linear::default()) {
                        right.number = Some(Linear::constant(Int::ONE));
                        if !self.draft.is_sketch {
                            right.constancy = Constancy::Undefined(right.span.clone());
                        }
                    }
                    constancy = Constancy::of(operator, precedence == COMPARISON, &left, &right);
                    self.draft.program.push(Some(Operation::Binary(operator)));
                    let emit = |step| self.draft.steps.push((step, blamed.clone()));
                    let number = operator.apply(left, right, &mut self.draft.unknowns, emit);
                    number.and_then(|it| it.map(Linear::checked).transpose()).map_err(|error| error.or_at(&token))?
                }
                Waiting::Not => {
                    self.depth -= 1;
                    right.expect_condition()?;
                    constancy = constancy.negated();
                    self.draft.steps.push((Step::Not, token));
                    self.draft.program.push(Some(Operation::Not));
                    None
                }
                _ => {
                    self.depth -= 1;
                    self.draft.program.push(Some(Operation::Negate));
                    Some(Linear::default().minus(&right.into_number()?))
                }
            };
            right = Operand { number, span, constancy };
        }
        Ok(right)
    }

    /// Ends a bracket, or else an argument, and then reads the start of the next.
    fn close(
        &mut self,
        inner: Operand,
        closer: &'static str,
        mut purpose: Purpose<'a, 'b>,
        opening: Range<usize>,
    ) -> Result<Operand> {
        let has_comma = !matches!(purpose, Purpose::Grouping) && self.tokens.eat(",")?;
        if let Purpose::Call { arguments, .. } = &mut purpose
            && has_comma
            && !self.tokens.current.is(closer)
        {
            arguments.push(inner);
            self.waiting.push((Waiting::Group { closer, purpose }, opening));
            return self.operand();
        }
        if self.tokens.current.is_end() {
            return Err(Diagnostic::at(&opening, format!("this is never closed; add `{closer}`")));
        }
        if !self.tokens.eat(closer)? {
            return Err(self.not_an_operator(&quoted(closer)));
        }
        self.depth -= 1;
        let span = opening.start..self.tokens.previous.end;
        let constancy = match purpose {
            Purpose::Grouping => return Ok(Operand { span, ..inner }),
            Purpose::Quantifier { bound, is_universal } => {
                inner.expect_condition()?;
                let exists = Step::Exists(self.scope.unbind(bound));
                for step in if is_universal { vec![Step::Not, exists, Step::Not] } else { vec![exists] } {
                    self.draft.steps.push((step, opening.clone()));
                }
                self.draft.program.push(None);
                inner.constancy
            }
            Purpose::Call { name, callee, mut arguments } => {
                arguments.push(inner);
                self.draft.call(name, callee, arguments, &span, condition).map_err(|error| error.or_at(&span))?
            }
        };
        Ok(Operand { number: None, span, constancy })
    }

    fn not_an_operator(&self, alternative: &str) -> Diagnostic {
        let found = &self.tokens.current;
        let advice = match found.text {
            "=" => "compare with `==`",
            "&" => "join conditions with `&&`, and take low bits with `%`",
            "," | "and" => "join conditions with `&&`",
            "." => "there are no methods, so write `(x - y).abs() < 3` as `x - y < 3 && y - x < 3`",
            "|" | "or" => "join conditions with `||`",
            "<<" => "multiply by a power of two",
            ">>" => "divide by a power of two",
            "^" => "write a power's digits, or `(a) != (b)` for exactly one of two conditions",
            "=>" | "->" => "write \"a implies b\" as `!(a) || b`",
            _ => return self.tokens.unexpected(&format!("an operator or {alternative}")),
        };
        Diagnostic::at(&found.span, format!("`{}` is not an operator of formulas; {advice}", found.text))
    }
}
