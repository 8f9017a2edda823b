//! What each operator of a formula means, and what it may be applied to.

use std::ops::Range;

use crate::Int;
use crate::construction::Connective;
use crate::diagnostic::{Diagnostic, Result};
use crate::formula::arithmetic::{Comparison, Constraint, Linear, Step, Unknowns};

/// A number, or else a condition whose steps have been emitted.
#[derive(Clone)]
pub(super) struct Operand {
    pub(super) number: Option<Linear>,
    pub(super) span: Range<usize>,
    pub(super) constancy: Constancy,
}

/// What an operand comes to whatever the variables are.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Constancy {
    Varies,
    Always(bool),
    /// It divides by a zero, which stands here. That is a mistake unless a constant condition makes it of no account,
    /// as in `k != 0 && n % k == 0`.
    Undefined(Range<usize>),
}

impl Constancy {
    pub(super) fn negated(self) -> Constancy {
        if let Constancy::Always(truth) = self { Constancy::Always(!truth) } else { self }
    }

    /// This, unless it says nothing.
    pub(super) fn or(self, other: Constancy) -> Constancy {
        if self == Constancy::Varies { other } else { self }
    }

    /// That of an operator's result.
    pub(super) fn of(operator: Binary, is_comparison: bool, left: &Operand, right: &Operand) -> Constancy {
        let sides = [&left.constancy, &right.constancy];
        let decisive = Constancy::Always(operator == Binary::Or);
        if matches!(operator, Binary::Or | Binary::And) && sides.contains(&&decisive) {
            return decisive;
        }
        if let [undefined @ Constancy::Undefined(_), _] | [_, undefined @ Constancy::Undefined(_)] = sides {
            return undefined.clone();
        }
        let truth = match (left.as_constant().zip(right.as_constant()), sides) {
            // Constants may be of any size, so the sign of their difference is compared with 0.
            (Some((left, right)), _) if is_comparison => operator.evaluate(left.cmp(right) as i128, 0),
            (_, [&Constancy::Always(left), &Constancy::Always(right)]) => operator.evaluate(left.into(), right.into()),
            _ => return Constancy::Varies,
        };
        Constancy::Always(truth == Some(1))
    }
}

impl Operand {
    fn as_constant(&self) -> Option<&Int> {
        self.number.as_ref()?.as_constant()
    }

    #[inline(never)]
    pub(super) fn into_number(self) -> Result<Linear> {
        let message = "expected a number, found a condition; join conditions with `&&` or `||`";
        self.number.ok_or_else(|| Diagnostic::at(&self.span, message))
    }

    pub(super) fn expect_condition(&self) -> Result<()> {
        let message = "expected a condition, found a number; compare it, as in `n % 3 == 0` or `!(n < 5)`";
        if self.number.is_some() { Err(Diagnostic::at(&self.span, message)) } else { Ok(()) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// The precedence of the comparisons, which do not chain.
pub(super) const COMPARISON: u8 = 3;

impl Binary {
    /// The operator that this punctuation spells, and its precedence, as in Rust.
    pub(super) fn spelled(text: &str) -> Option<(Binary, u8)> {
        Some(match text {
            "||" => (Binary::Or, 1),
            "&&" => (Binary::And, 2),
            "==" => (Binary::Equal, COMPARISON),
            "!=" => (Binary::Unequal, COMPARISON),
            "<" => (Binary::Less, COMPARISON),
            "<=" => (Binary::AtMost, COMPARISON),
            ">" => (Binary::Greater, COMPARISON),
            ">=" => (Binary::AtLeast, COMPARISON),
            "+" => (Binary::Add, 4),
            "-" => (Binary::Subtract, 4),
            "*" => (Binary::Multiply, 5),
            "/" => (Binary::Divide, 5),
            "%" => (Binary::Remainder, 5),
            _ => return None,
        })
    }

    /// The result on known operands, where a condition is 0 or 1, unless it overflows or a divisor is zero.
    #[inline]
    pub(super) fn evaluate(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Binary::Or => Some(left | right),
            Binary::And => Some(left & right),
            Binary::Equal => Some((left == right).into()),
            Binary::Unequal => Some((left != right).into()),
            Binary::Less => Some((left < right).into()),
            Binary::AtMost => Some((left <= right).into()),
            Binary::Greater => Some((left > right).into()),
            Binary::AtLeast => Some((left >= right).into()),
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Divide => left.checked_div_euclid(right),
            Binary::Remainder => left.checked_rem_euclid(right),
        }
    }

    /// The number that results, or else `None` after emitting the steps of the condition.
    pub(super) fn apply(
        self,
        left: Operand,
        right: Operand,
        unknowns: &mut Unknowns,
        mut emit: impl FnMut(Step),
    ) -> Result<Option<Linear>> {
        match self {
            Binary::Or | Binary::And => {
                left.expect_condition()?;
                right.expect_condition()?;
                emit(Step::Combine(if self == Binary::Or { Connective::Or } else { Connective::And }));
            }
            Binary::Equal | Binary::Unequal if left.number.is_none() => {
                right.expect_condition()?;
                emit(Step::Combine(Connective::Xor));
                if self == Binary::Equal {
                    emit(Step::Not);
                }
            }
            Binary::Equal | Binary::Unequal => {
                let constraint = Constraint::zero(left.into_number()?.minus(&right.into_number()?));
                emit(Step::Compare(Comparison { constraint, is_negated: self == Binary::Unequal }));
            }
            Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast => {
                let (left, right) = (left.into_number()?, right.into_number()?);
                let mut slack =
                    if matches!(self, Binary::Less | Binary::AtMost) { right.minus(&left) } else { left.minus(&right) };
                if matches!(self, Binary::Less | Binary::Greater) {
                    slack.constant -= Int::ONE;
                }
                emit(Step::Compare(not_negative(slack, unknowns)));
            }
            Binary::Add => return Ok(Some(left.into_number()?.plus(&Int::ONE, &right.into_number()?))),
            Binary::Subtract => return Ok(Some(left.into_number()?.minus(&right.into_number()?))),
            Binary::Multiply => return multiply(&left.into_number()?, &right.into_number()?, unknowns).map(Some),
            Binary::Divide => {
                let (dividend, divisor) = (left.into_number()?, divisor(right, unknowns)?);
                let sign = divisor.div_floor(&divisor.abs());
                return Ok(Some(unknowns.quotient(&dividend, &divisor.abs())?.times(&sign)));
            }
            Binary::Remainder => {
                let (dividend, divisor) = (left.into_number()?, divisor(right, unknowns)?);
                return unknowns.remainder(&dividend, &divisor.abs()).map(Some);
            }
        }
        Ok(None)
    }
}

/// `term >= 0`, or the negation of its opposite if fewer values satisfy that: `n % k > 0` is `n % k != 0`.
fn not_negative(term: Linear, unknowns: &Unknowns) -> Comparison {
    let is_negated = matches!(unknowns.range(&term), (Some(least), Some(most)) if most >= -&least);
    let term = if is_negated { Linear::constant(-Int::ONE).minus(&term) } else { term };
    Comparison { constraint: Constraint::natural(term), is_negated }
}

fn multiply(left: &Linear, right: &Linear, unknowns: &Unknowns) -> Result<Linear> {
    match (left.as_constant(), right.as_constant()) {
        (Some(factor), _) => Ok(right.times(factor)),
        (_, Some(factor)) => Ok(left.times(factor)),
        _ => Err(Diagnostic::new(format!(
            "{} computes a product of two variables; make one side a constant",
            nothing(unknowns)
        ))),
    }
}

/// The parser has put another in place of a zero.
fn divisor(operand: Operand, unknowns: &Unknowns) -> Result<Int> {
    let span = operand.span.clone();
    let refusal =
        || Diagnostic::at(&span, format!("{} divides by a variable; make the divisor a constant", nothing(unknowns)));
    operand.into_number()?.as_constant().cloned().ok_or_else(refusal)
}

fn nothing(unknowns: &Unknowns) -> &'static str {
    if unknowns.is_signed { "no linear constraint" } else { "no finite automaton" }
}
