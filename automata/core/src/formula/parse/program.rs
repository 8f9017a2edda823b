//! A formula as it is written, to be run on known numbers. This needs no work for each value of a typed parameter.

use super::operators::Binary;
use crate::Int;

/// The most operands that wait at once.
const DEPTH: usize = 12;

/// Operations in postfix order, unless the formula has a part that is not plain arithmetic.
pub(super) struct Program(Option<Vec<Operation>>);

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Constant(i128),
    Parameter(usize),
    Binary(Binary),
    Not,
    Negate,
}

impl Program {
    pub(super) fn new() -> Program {
        Program(Some(Vec::new()))
    }

    /// `None` is something that a program cannot do.
    pub(super) fn push(&mut self, operation: Option<Operation>) {
        match (&mut self.0, operation) {
            (Some(operations), Some(operation)) => operations.push(operation),
            _ => self.0 = None,
        }
    }

    pub(super) fn push_constant(&mut self, value: &Int) {
        self.push(value.to_i128().map(Operation::Constant));
    }

    /// The verdict, unless something overflows, a divisor is zero or a parameter is not known.
    #[inline]
    pub(super) fn run(&self, parameter: impl Fn(usize) -> Option<i128>) -> Option<bool> {
        let (mut stack, mut depth) = ([0; DEPTH], 0);
        for operation in self.0.as_ref()? {
            let (operands, value) = match *operation {
                Operation::Constant(value) => (0, value),
                Operation::Parameter(place) => (0, parameter(place)?),
                Operation::Not => (1, 1 - stack[depth - 1]),
                Operation::Negate => (1, stack[depth - 1].checked_neg()?),
                Operation::Binary(operator) => (2, operator.evaluate(stack[depth - 2], stack[depth - 1])?),
            };
            *stack.get_mut(depth - operands)? = value;
            depth = depth - operands + 1;
        }
        Some(stack[0] == 1)
    }
}
