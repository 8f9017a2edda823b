//! From strings of digits to numbers: a number is accepted when its numeral is, without high zeros.

use super::explore::{explore, path_to};
use crate::diagnostic::{Diagnostic, Result};
use crate::{Machine, SymbolId, Value};

/// Which end of a numeral a source reads first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DigitOrder {
    /// The least significant digit.
    LsbFirst,
    /// The most significant digit.
    MsbFirst,
}

impl DigitOrder {
    /// Explains why a machine in this order went past a limit.
    pub(crate) fn explain(self, error: Diagnostic) -> Diagnostic {
        let cause = "a machine that reads the most significant digit first is reversed, which can take \
                     exponentially many states";
        if self == DigitOrder::MsbFirst { error.explained(cause) } else { error }
    }
}

/// Exactly the strings that a source accepts, least significant digit first. High zeros may change the verdict.
pub struct DigitStrings {
    machine: Machine,
    /// Textbooks write zero as `0`, where Oleg writes no digit.
    has_zero: bool,
}

impl DigitStrings {
    pub(crate) fn new(machine: Machine, order: DigitOrder) -> DigitStrings {
        let has_zero = machine.start().is_some_and(|start| {
            machine.is_accepting(start)
                || order == DigitOrder::MsbFirst && machine.accepts_in(machine.next(start, SymbolId::ZEROS))
        });
        DigitStrings { machine, has_zero }
    }

    /// Makes the verdict on any digits that on the same digits without high zeros.
    pub fn into_relation(self) -> Result<Machine> {
        let DigitStrings { machine, has_zero } = self;
        let ignores_them =
            |state| machine.is_accepting(state) == machine.accepts_in(machine.next(state, SymbolId::ZEROS));
        if has_zero == machine.accepts_in(machine.start()) && machine.state_ids().all(ignores_them) {
            return Ok(machine);
        }
        explore(machine.alphabet().clone(), (machine.start(), has_zero), |&(state, verdict), row| {
            let after_zeros = state.and_then(|state| machine.next(state, SymbolId::ZEROS));
            if after_zeros.is_some() || verdict {
                row.push((SymbolId::ZEROS, (after_zeros, verdict)));
            }
            for &(symbol, target) in state.map_or(&[][..], |state| machine.row(state)) {
                if symbol != SymbolId::ZEROS {
                    row.push((symbol, (Some(target), machine.is_accepting(target))));
                }
            }
            verdict
        })
    }

    /// A shortest value that is left out of the relation, though it is accepted with some high zeros.
    pub fn only_with_padding(&self) -> Option<Value> {
        let machine = &self.machine;
        let padded = machine.accepting_after(&|symbol| symbol == SymbolId::ZEROS);
        if padded[machine.start()?.index()] && !self.has_zero {
            return Some(Value::spelled(machine.alphabet(), &[]));
        }
        // States are numbered breadth first, so the first way into each is a shortest one.
        let mut arrivals = vec![None];
        for source in machine.state_ids() {
            for (symbol, target) in machine.transitions(source) {
                if symbol != SymbolId::ZEROS && padded[target.index()] && !machine.is_accepting(target) {
                    let mut symbols = path_to(source.index(), &arrivals);
                    symbols.push(symbol);
                    return Some(Value::spelled(machine.alphabet(), &symbols));
                }
                if target.index() == arrivals.len() {
                    arrivals.push(Some((source.index(), symbol)));
                }
            }
        }
        None
    }
}
