//! A formula without a machine: a flat list of its comparisons, for a solver.
//!
//! Negations are pushed inwards, and each side of a disjunction gets a guard, after David Plaisted and Steven Greenbaum
//! (1986). Each quotient and remainder becomes an unknown, and each quantified part a machine.

use std::ops::RangeInclusive;

use super::arithmetic::{self, Comparison, Constraint, Division, Linear, Step, Steps, Unknown};
use super::build::{self, Relation};
use super::parse::ParsedFormula;
use crate::collections::{CollectVec, Map, sort_by_key};
use crate::construction::Connective;
use crate::diagnostic::Result;
use crate::{Int, Machine};

/// A disjunction gets a set of intervals in place of at least so many sides.
const MANY_INTERVALS: usize = 8;

/// The formula holds of its parameters when the other unknowns have values such that each part holds, or has a guard
/// that does not. Unknowns are numbered from 0, parameters first.
#[derive(Default)]
pub struct Comparisons {
    /// The unknowns that are no parameter.
    pub others: Vec<Sort>,
    pub parts: Vec<(Option<Guard>, Part)>,
}

#[derive(Clone, Copy)]
pub enum Sort {
    /// 0 or 1.
    Guard,
    Natural,
    Integer,
}

/// That an unknown of that sort is 1, or else that it is 0.
#[derive(Clone, Copy)]
pub struct Guard {
    pub unknown: usize,
    pub is_set: bool,
}

pub enum Part {
    Sum {
        terms: Vec<(usize, Int)>,
        constant: Int,
        sign: Sign,
    },
    /// One of the guards holds.
    Any(Vec<Guard>),
    /// The unknown is in one of the ranges.
    Among(usize, Vec<RangeInclusive<Int>>),
    Machine(Machine, Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Zero,
    NotZero,
    Natural,
}

/// The last step of a part of the formula, and whether that is to hold.
type Claim = (usize, bool);

struct Lowering<'a> {
    formula: &'a ParsedFormula,
    /// For each step, the first of the part that it ends.
    starts: Vec<usize>,
    done: Comparisons,
    /// The number of each variable that has one.
    numbers: Vec<Option<usize>>,
    /// The quotient of each dividend and divisor. The remainder is the next unknown.
    quotients: Map<(&'a Linear, &'a Int), usize>,
    undefined: Vec<(&'a Linear, &'a Int, usize)>,
    /// For each step, the guards that it does not hold and that it does.
    guards: Vec<[Option<Guard>; 2]>,
    /// For each step, its relation if that has been built.
    quantified: Vec<Option<Relation>>,
    pending: Vec<(Claim, Option<Guard>)>,
}

pub(super) fn lower(formula: &ParsedFormula) -> Result<Comparisons> {
    let mut lowering = Lowering {
        formula,
        starts: starts(&formula.steps),
        done: Comparisons::default(),
        numbers: vec![None; formula.unknowns.count()],
        quotients: Map::default(),
        undefined: Vec::new(),
        guards: vec![[None; 2]; formula.steps.len()],
        quantified: vec![None; formula.steps.len()],
        pending: vec![((formula.steps.len() - 1, true), None)],
    };
    for (number, (_, unknown)) in formula.parameters.iter().enumerate() {
        lowering.numbers[unknown.index()] = Some(number);
    }
    while let Some((claim, guard)) = lowering.pending.pop() {
        lowering.claim(claim, guard).map_err(|error| error.or_at(&formula.steps[claim.0].1))?;
    }
    while let Some((dividend, divisor, quotient)) = lowering.undefined.pop() {
        let mut terms = lowering.terms(dividend);
        terms.push((quotient, -divisor));
        terms.push((quotient + 1, -Int::ONE));
        lowering.sum(None, terms, dividend.constant.clone(), Sign::Zero);
        lowering.sum(None, vec![(quotient + 1, -Int::ONE)], divisor - &Int::ONE, Sign::Natural);
    }
    // Cheap parts first, so that the others begin with what those have found.
    let cost = |(_, part): &(_, Part)| if let Part::Sum { terms, .. } = part { terms.len().min(2) } else { 3 };
    sort_by_key(&mut lowering.done.parts, cost);
    Ok(lowering.done)
}

/// For each step, the first of the part that it ends.
fn starts(steps: &Steps) -> Vec<usize> {
    let mut starts: Vec<usize> = Vec::new();
    for (place, (step, _)) in steps.iter().enumerate() {
        starts.push(match step {
            Step::Constant(_) | Step::Compare(_) | Step::Call(..) => place,
            Step::Not | Step::Exists(_) => starts[place - 1],
            Step::Combine(_) => starts[starts[place - 1] - 1],
        });
    }
    starts
}

/// The term that has some sign just if the comparison holds, or just if it does not.
fn signed(comparison: &Comparison, holds: bool) -> (Linear, Sign) {
    let (term, holds) = (comparison.constraint.term(), holds != comparison.is_negated);
    match (&comparison.constraint, holds) {
        (Constraint::Within { width: None, .. }, true) => (term.clone(), Sign::Natural),
        (Constraint::Within { width: None, .. }, false) => (Linear::constant(-Int::ONE).minus(term), Sign::Natural),
        _ => (term.clone(), if holds { Sign::Zero } else { Sign::NotZero }),
    }
}

impl<'a> Lowering<'a> {
    fn claim(&mut self, (step, holds): Claim, guard: Option<Guard>) -> Result<()> {
        match &self.formula.steps[step].0 {
            Step::Constant(truth) if *truth == holds => {}
            Step::Constant(_) => self.any(guard, Vec::new()),
            Step::Not => self.pending.push(((step - 1, !holds), guard)),
            Step::Combine(Connective::Xor) => {
                let [left, right] = self.operands(step);
                self.any(guard, vec![(left, true), (right, holds)]);
                self.any(guard, vec![(left, false), (right, !holds)]);
            }
            Step::Combine(_) if self.is_disjunction((step, holds)) => self.any(guard, vec![(step, holds)]),
            Step::Combine(_) => {
                let [left, right] = self.operands(step);
                self.pending.push(((right, holds), guard));
                self.pending.push(((left, holds), guard));
            }
            Step::Compare(comparison) => {
                let (term, sign) = signed(comparison, holds);
                let terms = self.terms(&term);
                self.sum(guard, terms, term.constant, sign);
            }
            Step::Call(machine, arguments) => {
                let mut tracks = Vec::new();
                for (unknown, term) in arguments {
                    let mut terms = self.terms(term);
                    if let [(only, factor)] = &terms[..]
                        && factor.is_one()
                        && term.constant == Int::ZERO
                    {
                        tracks.push(*only);
                        continue;
                    }
                    tracks.push(self.number(*unknown));
                    terms.push((self.number(*unknown), -Int::ONE));
                    self.sum(guard, terms, term.constant.clone(), Sign::Zero);
                }
                self.machine(guard, machine, holds, tracks)?;
            }
            Step::Exists(_) => {
                let relation = self.quantified[step].take().map_or_else(|| self.quantified_part(step), Ok)?;
                let tracks = relation.tracks.iter().map(|&unknown| self.number(unknown)).collect_vec();
                self.machine(guard, &relation.machine, holds, tracks)?;
                self.quantified[step] = Some(relation);
            }
        }
        Ok(())
    }

    fn quantified_part(&self, step: usize) -> Result<Relation> {
        let ParsedFormula { steps, unknowns, .. } = self.formula;
        let cause = "this quantified part is too large, and would need no machine if its variables were parameters";
        build::relation(&steps[self.starts[step]..=step], unknowns, 2).map_err(|error| error.explained(cause))
    }

    fn operands(&self, step: usize) -> [usize; 2] {
        [self.starts[step - 1] - 1, step - 1]
    }

    fn is_disjunction(&self, (step, holds): Claim) -> bool {
        matches!(
            (&self.formula.steps[step].0, holds),
            (Step::Combine(Connective::Or), true) | (Step::Combine(Connective::And), false)
        )
    }

    /// One of the claims holds, if the guard does.
    fn any(&mut self, guard: Option<Guard>, mut claims: Vec<Claim>) {
        let mut sides = Vec::new();
        while let Some(claim) = claims.pop() {
            if self.is_disjunction(claim) {
                let [left, right] = self.operands(claim.0);
                claims.push((left, claim.1));
                claims.push((right, claim.1));
            } else {
                sides.push(claim);
            }
        }
        // Of two sides that stand alone, one guard can choose.
        if let (None, &[one, other]) = (guard, &sides[..]) {
            let choice = self.guard();
            self.pending.push((one, Some(choice)));
            self.pending.push((other, Some(Guard { is_set: false, ..choice })));
            return;
        }
        let mut guards = self.take_intervals(&mut sides);
        for (step, holds) in sides {
            let own = self.guards[step][usize::from(holds)].unwrap_or_else(|| {
                let own = self.guard();
                self.pending.push(((step, holds), Some(own)));
                own
            });
            self.guards[step][usize::from(holds)] = Some(own);
            guards.push(own);
        }
        self.done.parts.push((guard, Part::Any(guards)));
    }

    /// Takes out the sides that are intervals of an unknown which has many. Returns a guard for each such unknown.
    fn take_intervals(&mut self, sides: &mut Vec<Claim>) -> Vec<Guard> {
        let mut intervals = Vec::new();
        for (place, &side) in sides.iter().enumerate() {
            if let Some((unknown, range)) = self.interval(side) {
                intervals.push((unknown, range, place));
            }
        }
        sort_by_key(&mut intervals, |&(unknown, ..)| unknown);
        let (mut guards, mut is_taken) = (Vec::new(), vec![false; sides.len()]);
        for set in intervals.chunk_by(|one, other| one.0 == other.0) {
            if set.len() < MANY_INTERVALS {
                continue;
            }

            let mut ranges = Vec::new();
            for (_, range, place) in set {
                ranges.push(range.clone());
                is_taken[*place] = true;
            }
            let (guard, number) = (self.guard(), self.number(set[0].0));
            self.done.parts.push((Some(guard), Part::Among(number, ranges)));
            guards.push(guard);
        }
        let mut is_taken = is_taken.iter();
        sides.retain(|_| is_taken.next() == Some(&false));
        guards
    }

    /// What a claim such as `n == 7` or `3 <= n && n < 7` says.
    fn interval(&self, (step, holds): Claim) -> Option<(Unknown, RangeInclusive<Int>)> {
        // An unknown, whether its factor is 1 rather than -1, the value that makes the term 0, and the term's sign.
        let bound = |step: usize| {
            let Step::Compare(comparison) = &self.formula.steps[step].0 else { return None };
            let (term, sign) = signed(comparison, holds);
            let (unknown, factor) = term.only().filter(|(_, factor)| factor.abs().is_one())?;
            Some((unknown, factor.is_positive(), -(&term.constant * factor), sign))
        };
        if !matches!(self.formula.steps[step].0, Step::Combine(Connective::And | Connective::Or)) {
            let (unknown, _, value, Sign::Zero) = bound(step)? else { return None };
            return Some((unknown, value.clone()..=value));
        }
        let [left, right] = self.operands(step);
        match [bound(left), bound(right)] {
            [Some((unknown, true, low, Sign::Natural)), Some((same, false, high, Sign::Natural))]
            | [Some((unknown, false, high, Sign::Natural)), Some((same, true, low, Sign::Natural))] => {
                (unknown == same).then_some((unknown, low..=high))
            }
            _ => None,
        }
    }

    fn guard(&mut self) -> Guard {
        Guard { unknown: self.add(Sort::Guard), is_set: true }
    }

    fn machine(&mut self, guard: Option<Guard>, machine: &Machine, holds: bool, tracks: Vec<usize>) -> Result<()> {
        let machine = if holds { machine.clone() } else { machine.complement()? };
        if machine.is_empty() {
            self.any(guard, Vec::new());
        } else if !tracks.is_empty() {
            self.done.parts.push((guard, Part::Machine(machine, tracks)));
        }
        Ok(())
    }

    fn sum(&mut self, guard: Option<Guard>, terms: Vec<(usize, Int)>, constant: Int, sign: Sign) {
        self.done.parts.push((guard, Part::Sum { terms, constant, sign }));
    }

    fn terms(&mut self, term: &Linear) -> Vec<(usize, Int)> {
        term.factors().iter().map(|(unknown, factor)| (self.number(*unknown), factor.clone())).collect_vec()
    }

    fn number(&mut self, unknown: Unknown) -> usize {
        if let Some(Division { part, dividend, divisor }) = self.formula.unknowns.division(unknown) {
            let quotient = self.quotients.get(&(dividend, divisor)).copied().unwrap_or_else(|| {
                let quotient = self.add(if self.formula.unknowns.is_signed { Sort::Integer } else { Sort::Natural });
                self.add(Sort::Natural);
                self.quotients.insert((dividend, divisor), quotient);
                self.undefined.push((dividend, divisor, quotient));
                quotient
            });
            return quotient + usize::from(*part == arithmetic::Part::Remainder);
        }
        let number = self.numbers[unknown.index()].unwrap_or_else(|| self.add(Sort::Natural));
        *self.numbers[unknown.index()].insert(number)
    }

    fn add(&mut self, sort: Sort) -> usize {
        self.done.others.push(sort);
        self.formula.parameters.len() + self.done.others.len() - 1
    }
}
