//! From a parsed formula to its machine: products for the connectives, and projection for `exists`.

use std::ops::Range;

use super::constraint::Constraint;
use super::digits::restrict;
use super::linear::{Linear, Unknowns};
use super::relation::Relation;
use super::{Comparison, Formula, Step};
use crate::construction::Connective;
use crate::diagnostic::Result;
use crate::limits;

/// A relation, and comparisons that must also hold but were too large to build alone. The rest of a conjunction may
/// make them small, as `x < 100` does for `y == 1_000_003 * x`.
struct Conjunction<'a> {
    relation: Relation,
    postponed: Vec<(&'a Comparison, &'a Range<usize>)>,
}

/// Finding that a comparison is too large takes time, so only this many in a formula get a second chance.
const MOST_POSTPONED: usize = 4;

/// The relation of the part of a formula that these steps make.
pub(super) fn compile(formula: &Formula, steps: Range<usize>, base: u32) -> Result<Relation> {
    let mut compiler = Compiler { base, unknowns: &formula.unknowns, stack: Vec::new(), postponed: 0 };
    for (step, span) in &formula.steps[steps] {
        compiler.run(step, span).map_err(|error| error.or_at(span))?;
    }
    compiler.pop_relation()
}

struct Compiler<'a> {
    base: u32,
    unknowns: &'a Unknowns,
    stack: Vec<Conjunction<'a>>,
    postponed: usize,
}

impl<'a> Compiler<'a> {
    fn run(&mut self, step: &'a Step, span: &'a Range<usize>) -> Result<()> {
        let mut postponed = Vec::new();
        let relation = match step {
            Step::Constant(holds) => Relation::constant(self.base, *holds)?,
            Step::Compare(comparison) => match self.compare(&Relation::constant(self.base, true)?, comparison) {
                Err(_) if self.postponed < MOST_POSTPONED => {
                    self.postponed += 1;
                    postponed.push((comparison, span));
                    Relation::constant(self.base, true)?
                }
                outcome => outcome?,
            },
            Step::Call(machine, arguments) => {
                let mut relation =
                    Relation { tracks: arguments.iter().map(|(own, _)| *own).collect(), machine: machine.clone() };
                for (own, term) in arguments {
                    let constraint = Constraint::zero(Linear::unknown(*own).minus(term));
                    relation =
                        self.compare(&relation, &Comparison { constraint, is_negated: false })?.exists(&[*own])?;
                }
                relation
            }
            Step::Not => self.pop_relation()?.complement()?,
            Step::Combine(Connective::And) => {
                let (right, left) = (self.pop(), self.pop());
                postponed = [left.postponed, right.postponed].concat();
                left.relation.combine(&right.relation, Connective::And)?
            }
            Step::Combine(connective) => {
                let right = self.pop_relation()?;
                self.pop_relation()?.combine(&right, *connective)?
            }
            Step::Exists(bound) => self.pop_relation()?.exists(bound)?,
        };
        self.stack.push(Conjunction { relation, postponed });
        Ok(())
    }

    fn pop(&mut self) -> Conjunction<'a> {
        self.stack.pop().expect("the parser puts operands before their step")
    }

    fn pop_relation(&mut self) -> Result<Relation> {
        let Conjunction { relation, postponed } = self.pop();
        postponed.into_iter().try_fold(relation, |context, (comparison, span)| {
            self.compare(&context, comparison).map_err(|error| error.or_at(span))
        })
    }

    /// The part of `context` in which the comparison holds.
    fn compare(&self, context: &Relation, comparison: &Comparison) -> Result<Relation> {
        limits::TRACKS.check(comparison.constraint.term().factors.len())?;
        let holds = match comparison.constraint.clone().simplify(self.unknowns)? {
            Some(constraints) => constraints.iter().try_fold(context.clone(), |it, next| self.satisfy(it, next))?,
            None => Relation::constant(self.base, false)?,
        };
        if comparison.is_negated { context.combine(&holds, Connective::AndNot) } else { Ok(holds) }
    }

    /// Treats each quotient and remainder as a bound variable: outermost first, it is defined and projected away.
    fn satisfy(&self, context: Relation, constraint: &Constraint) -> Result<Relation> {
        let mut relation = self.impose(context, constraint)?;
        while let Some((unknown, division)) =
            relation.tracks.iter().rev().find_map(|&unknown| Some((unknown, self.unknowns.division(unknown)?)))
        {
            relation = self.impose(relation, &Constraint::defining(unknown, division))?.exists(&[unknown])?;
        }
        Ok(relation)
    }

    /// Adds a constraint, after the bounds of the unknowns that it brings in.
    fn impose(&self, mut relation: Relation, constraint: &Constraint) -> Result<Relation> {
        relation.tracks_with(constraint.term().factors.keys())?;
        for &unknown in constraint.term().factors.keys() {
            if let Some(maximum) = self.unknowns.maximum(unknown).filter(|_| !relation.tracks.contains(&unknown)) {
                let bound = Constraint::Within { term: Linear::unknown(unknown), width: Some(maximum.clone()) };
                relation = restrict(&relation, &bound)?;
            }
        }
        restrict(&relation, constraint)
    }
}
