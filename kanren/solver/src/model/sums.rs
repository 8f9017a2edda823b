//! Formulas, and the linear constraints that they and all else come to.

use kanren_automata_core::collections::CollectVec;
use kanren_automata_core::{Guard, Int, Sign, Sort, StateId};

use super::Builder;
use super::codes::is_plain;
use crate::arithmetic::{Arithmetic, Piece};
use crate::linear::{Expression, Linear, Term, divide_by_gcd};
use crate::literal::{Literal, Var, View};
use crate::propagators::divisibility::Divisibility;
use crate::propagators::intervals::Intervals;
use crate::propagators::sum::sum;
use crate::tuning;

impl Builder<'_> {
    /// `vars` are those of its parameters.
    pub(super) fn add_formula(&mut self, arithmetic: &Arithmetic, mut vars: Vec<Var>) {
        for sort in &arithmetic.others {
            vars.push(match sort {
                Sort::Guard => self.guard().var(),
                Sort::Natural => self.natural(None),
                Sort::Integer => self.kernel.add(None, None),
            });
        }
        let literal =
            |guard: &Guard| if guard.is_set { vars[guard.unknown].is_true() } else { !vars[guard.unknown].is_true() };
        for (guard, piece) in &arithmetic.pieces {
            let guard = guard.as_ref().map_or(Literal::TRUE, literal);
            match piece {
                Piece::Sum { terms, constant, sign } => {
                    let mut sum = Expression::constant(constant.clone());
                    for (unknown, factor) in terms.iter() {
                        sum.add(factor.clone(), vars[*unknown]);
                    }
                    self.add_comparison(guard, sum, *sign);
                }
                Piece::Any(guards) => {
                    let mut clause = guards.iter().map(literal).collect_vec();
                    clause.push(!guard);
                    self.kernel.require_any(&clause);
                }
                Piece::Among(unknown, intervals) => {
                    let (var, intervals) = (vars[*unknown], intervals.clone());
                    self.structure.nonlinear.push(var);
                    self.with_holes.insert(var);
                    self.kernel.post(Box::new(Intervals { guard, var, intervals }));
                }
                Piece::Machine(acceptor, unknowns) => {
                    let tracks = unknowns.iter().map(|&unknown| vars[unknown]).collect_vec();
                    self.add_language(guard, tracks, acceptor.language(StateId::new(0)));
                }
            }
        }
    }

    /// A Boolean that puts some constraints in force.
    pub(super) fn guard(&mut self) -> Literal {
        let guard = self.kernel.boolean();
        self.kernel.add_case(guard);
        guard
    }

    /// If the guard holds, the sum has this sign.
    pub(super) fn add_comparison(&mut self, guard: Literal, mut sum: Expression, sign: Sign) {
        let domains = &self.kernel.domains;
        sum.terms.retain(|Term { factor, view }| {
            let Some(value) = domains.value(*view) else { return true };
            sum.constant += factor * &value;
            false
        });
        match sign {
            Sign::Natural => self.add_linear(guard, sum.at_least_zero()),
            Sign::Zero => self.add_linear(guard, sum.equal_to_zero()),
            Sign::NotZero => self.add_unequal(guard, sum.equal_to_zero()),
        }
    }

    pub(super) fn require(&mut self, linear: Linear) {
        self.add_linear(Literal::TRUE, linear);
    }

    fn add_linear(&mut self, guard: Literal, mut linear: Linear) {
        match &linear.terms[..] {
            [] if linear.limit.is_zero() || linear.limit.is_positive() && !linear.is_equation => return,
            [] => return self.kernel.require(!guard),
            [Term { view, .. }] => {
                self.add_bound(guard, -*view, -&linear.limit);
                if linear.is_equation {
                    self.add_bound(guard, *view, linear.limit);
                }
                return;
            }
            [_, _] if guard == Literal::TRUE && linear.is_equation => self.note_shift(&linear),
            _ => {}
        }
        if linear.terms.len() > 2 {
            for term in &linear.terms {
                if self.kernel.domains.width(term.view.var()) <= tuning::ACTIVE_WIDTH {
                    self.kernel.allow_activity(term.view.var());
                }
            }
        }
        while linear.terms.len() > tuning::LONGEST_SUM && linear.terms[0].factor.small().is_some() {
            linear = self.by_parts(linear);
        }
        if linear.is_equation && !linear.terms[0].factor.is_one() && linear.terms.len() <= 3 {
            for term in &linear.terms {
                self.with_holes.insert(term.view.var());
            }
        }
        let divisibility = Divisibility::new(guard, &linear);
        self.kernel.post(sum(guard, linear, &self.kernel.domains));
        if let Some(divisibility) = divisibility {
            self.kernel.post(Box::new(divisibility));
        }
    }

    /// If the guard holds, the view is at least this.
    fn add_bound(&mut self, guard: Literal, view: View, low: Int) {
        let literal = self.kernel.domains.at_least(view, &low);
        self.structure.bounds.push((view, low));
        self.require_if(guard, literal);
    }

    fn require_if(&mut self, guard: Literal, literal: Literal) {
        if guard == Literal::TRUE { self.kernel.require(literal) } else { self.kernel.require_any(&[!guard, literal]) }
    }

    /// If the guard holds, the variable has this value.
    pub(super) fn require_value(&mut self, guard: Literal, var: Var, value: &Int) {
        self.add_linear(guard, Expression { constant: -value, ..Expression::of(&[var.view()]) }.equal_to_zero());
    }

    /// If the guard holds, the variable does not have this value.
    pub(super) fn forbid_value(&mut self, guard: Literal, var: Var, value: &Int) {
        if let Some(values) = self.values.get(&var) {
            let literal = value.small().map_or(Literal::FALSE, |value| values.literal(value));
            return self.require_if(guard, !literal);
        }
        let below = !self.kernel.domains.at_least(var, value);
        let above = !self.kernel.domains.at_most(var, value);
        self.structure.bounds.push((var.view(), value + &Int::ONE));
        self.structure.bounds.push((-var.view(), &Int::ONE - value));
        self.kernel.add_case(above);
        self.kernel.require_any(&[!guard, below, above]);
    }

    /// If the guard holds, the equation does not.
    fn add_unequal(&mut self, guard: Literal, equation: Linear) {
        match &equation.terms[..] {
            [] if equation.limit.is_zero() => self.kernel.require(!guard),
            [] => {}
            [Term { view, .. }] => {
                let value = if view.is_negated() { -&equation.limit } else { equation.limit.clone() };
                self.forbid_value(guard, view.var(), &value);
            }
            [one, other]
                if guard == Literal::TRUE
                    && one.factor.is_one()
                    && one.view.is_negated() != other.view.is_negated()
                    && let Some(gap) = equation.limit.small().filter(|gap| is_plain(gap.abs())) =>
            {
                let [plus, minus] = if one.view.is_negated() { [other, one] } else { [one, other] };
                self.disequalities.add_pair(plus.view.var(), minus.view.var(), gap);
            }
            _ => self.add_either_side(guard, equation),
        }
    }

    /// If the guard holds, the equation's terms add up to less than its limit, or to more.
    pub(super) fn add_either_side(&mut self, guard: Literal, equation: Linear) {
        let is_less = self.guard();
        let is_more = if guard == Literal::TRUE { !is_less } else { self.guard() };
        if guard != Literal::TRUE {
            self.kernel.require_any(&[!guard, is_less, is_more]);
        }
        let excess = Expression { terms: equation.terms, constant: -&equation.limit };
        self.add_linear(is_less, excess.clone().negated().plus(-1).at_least_zero());
        self.add_linear(is_more, excess.plus(-1).at_least_zero());
    }

    /// Notes that the younger variable of an equation is the older, or its negative, plus a constant.
    fn note_shift(&mut self, equation: &Linear) {
        let ([older, younger], Some(limit)) = (&equation.terms[..], equation.limit.small()) else { return };
        let (lender, borrower) = (older.view.var(), younger.view.var());
        let are_free = !self.shifts.contains_key(&lender)
            && !self.shifts.contains_key(&borrower)
            && !self.lenders.contains(&borrower);
        if older.factor.is_one() && is_plain(limit.abs()) && are_free {
            let shift = if younger.view.is_negated() { (older.view, -limit) } else { (-older.view, limit) };
            self.shifts.insert(borrower, shift);
            self.lenders.insert(lender);
        }
    }

    /// The same constraint over the sums of its parts, so that a change to one term does not go through them all.
    fn by_parts(&mut self, linear: Linear) -> Linear {
        let mut whole = Expression::constant(-&linear.limit);
        for terms in linear.terms.chunks(tuning::TERMS_OF_A_PART) {
            let mut part = Expression { terms: terms.to_vec(), constant: Int::ZERO };
            let common = divide_by_gcd(&mut part.terms);
            let is_natural =
                |term: &Term| !term.view.is_negated() && self.structure.naturals.get(&term.view.var()) == Some(&None);
            let var = if part.terms.iter().all(is_natural) { self.natural(None) } else { self.kernel.add(None, None) };
            part.add(-Int::ONE, var);
            self.require(part.equal_to_zero());
            whole.add(common, var);
        }
        if linear.is_equation { whole.equal_to_zero() } else { whole.negated().at_least_zero() }
    }
}
