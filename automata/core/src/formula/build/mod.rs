//! From a formula's steps to its machine: products for the connectives, and projection for `exists`.
//!
//! The steps run on a stack. A `Conjunction` or a `Disjunction` gathers a whole chain, and chooses the order in which
//! it is built. In the end `digits` adds each constraint to a `Relation`.
//!
//! A machine is built until it is done or meets a limit. For two common kinds of formula that would take seconds or
//! minutes, so `cone` and `window` count their states beforehand. A budget of work could not replace them: some
//! formulas that have a machine, such as `n % 701 < 130`, take most of the work that the limits allow.

mod attempts;
mod bounds;
mod cone;
mod conjunct;
mod conjunction;
mod digits;
mod disjunction;
mod number;
mod relation;
mod window;

use std::ops::Range;

use conjunct::{Condition, Conjunct, Setting};
use conjunction::Conjunction;
use disjunction::Disjunction;
pub(super) use relation::Relation;

use super::arithmetic::{Constraint, Linear, Step, Unknowns};
use crate::collections::CollectVec;
use crate::construction::Connective;
use crate::diagnostic::Result;

/// The relation of a formula, or of the part of one that these steps make.
pub(super) fn relation(steps: &[(Step, Range<usize>)], unknowns: &Unknowns, base: u32) -> Result<Relation> {
    let mut compiler = Compiler { setting: Setting { base, unknowns }, stack: Vec::new() };
    for (step, span) in steps {
        compiler.run(step, span).map_err(|error| error.or_at(span))?;
    }
    compiler.pop_relation()
}

struct Compiler<'a> {
    setting: Setting<'a>,
    /// A chain is not built until all of it is known.
    stack: Vec<Chain<'a>>,
}

enum Chain<'a> {
    And(Conjunction<'a>),
    Or(Disjunction<'a>),
}

impl<'a> Compiler<'a> {
    fn run(&mut self, step: &'a Step, span: &'a Range<usize>) -> Result<()> {
        let conjunct = match step {
            Step::Constant(holds) => Conjunct::Built(Relation::constant(self.setting.base, *holds)?),
            Step::Compare(comparison) => {
                Conjunct::Condition(Condition::new(self.setting, comparison.constraint.clone(), comparison.is_negated)?)
            }
            Step::Call(machine, arguments) => {
                let mut relation =
                    Relation { tracks: arguments.iter().map(|(own, _)| *own).collect_vec(), machine: machine.clone() };
                for (own, term) in arguments {
                    let equation = Constraint::zero(Linear::unknown(*own).minus(term));
                    relation = Condition::new(self.setting, equation, false)?.within(&relation)?.exists(&[*own])?;
                }
                Conjunct::Built(relation)
            }
            Step::Not => Conjunct::Built(self.pop_relation()?.complement()?),
            Step::Combine(Connective::And) => {
                let (right, left) = (self.pop_conjunction(span)?, self.pop_conjunction(span)?);
                self.stack.push(Chain::And(left.and(right, span)));
                return Ok(());
            }
            Step::Combine(Connective::Or) => {
                let right = self.pop_relation()?;
                let left = match self.pop() {
                    Chain::And(left) => Disjunction::of(left.build(self.setting)?, span),
                    Chain::Or(left) => left,
                };
                self.stack.push(Chain::Or(left.or(right, span)?));
                return Ok(());
            }
            Step::Combine(connective) => {
                let right = self.pop_relation()?;
                Conjunct::Built(self.pop_relation()?.combine(&right, *connective)?)
            }
            Step::Exists(bound) => Conjunct::Built(self.pop_relation()?.exists(bound)?),
        };
        self.stack.push(Chain::And(Conjunction::of(conjunct, span)));
        Ok(())
    }

    fn pop(&mut self) -> Chain<'a> {
        self.stack.pop().expect("the parser puts operands before their step")
    }

    fn pop_relation(&mut self) -> Result<Relation> {
        match self.pop() {
            Chain::And(conjunction) => conjunction.build(self.setting),
            Chain::Or(disjunction) => disjunction.build(),
        }
    }

    fn pop_conjunction(&mut self, span: &'a Range<usize>) -> Result<Conjunction<'a>> {
        match self.pop() {
            Chain::And(conjunction) => Ok(conjunction),
            Chain::Or(disjunction) => Ok(Conjunction::of(Conjunct::Built(disjunction.build()?), span)),
        }
    }
}
