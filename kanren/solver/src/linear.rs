//! Linear equations and inequalities over the kernel's variables.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, sort_by, sort_by_key};

use crate::literal::View;

/// The sum of the terms is at most the limit, or equals it in an equation.
///
/// Each factor is positive, since a view carries the sign. No variable comes twice, and the largest factors come first.
#[derive(Clone)]
pub(crate) struct Linear<N = Int> {
    pub(crate) terms: Vec<Term<N>>,
    pub(crate) limit: N,
    pub(crate) is_equation: bool,
}

#[derive(Clone)]
pub(crate) struct Term<N = Int> {
    pub(crate) factor: N,
    pub(crate) view: View,
}

/// A constant plus multiples of some views, in any order and with repeats.
#[derive(Clone)]
pub(crate) struct Expression {
    pub(crate) terms: Vec<Term>,
    pub(crate) constant: Int,
}

impl Expression {
    pub(crate) fn constant(constant: Int) -> Expression {
        Expression { terms: Vec::new(), constant }
    }

    /// The sum of some views.
    pub(crate) fn of(views: &[View]) -> Expression {
        Expression {
            terms: views.iter().map(|&view| Term { factor: Int::ONE, view }).collect_vec(),
            constant: Int::ZERO,
        }
    }

    #[inline(never)]
    pub(crate) fn add(&mut self, factor: Int, view: impl Into<View>) {
        self.terms.push(Term { factor, view: view.into() });
    }

    pub(crate) fn plus(mut self, constant: i64) -> Expression {
        self.constant += &constant.into();
        self
    }

    #[inline(never)]
    pub(crate) fn negated(mut self) -> Expression {
        for term in self.terms.iter_mut() {
            term.view = -term.view;
        }
        Expression { constant: -&self.constant, ..self }
    }

    /// That it is 0 or more.
    #[inline(never)]
    pub(crate) fn at_least_zero(self) -> Linear {
        self.negated().compared(false)
    }

    /// That it is 0.
    pub(crate) fn equal_to_zero(self) -> Linear {
        self.compared(true)
    }

    /// That it is at most 0, or equal to 0, in lowest terms.
    fn compared(self, is_equation: bool) -> Linear {
        let Expression { mut terms, constant } = self;
        sort_by_key(&mut terms, |term| term.view.var());
        terms.dedup_by(|later, first| {
            let is_repeat = later.view.var() == first.view.var();
            if is_repeat {
                first.factor += &later.factor_of(first.view);
            }
            is_repeat
        });
        terms.retain(|term| !term.factor.is_zero());
        for term in &mut terms {
            if term.factor.is_negative() {
                *term = Term { factor: -&term.factor, view: -term.view };
            }
        }
        sort_by(&mut terms, |one, other| other.factor.cmp(&one.factor).then(one.view.cmp(&other.view)));

        let common = divide_by_gcd(&mut terms);
        if is_equation && !constant.is_multiple_of(&common) {
            return Linear { terms: Vec::new(), limit: Int::ONE, is_equation };
        }
        Linear { terms, limit: (-constant).div_floor(&common), is_equation }
    }
}

impl Term {
    /// The same term as a multiple of this view of its variable.
    pub(crate) fn factor_of(&self, view: View) -> Int {
        if view == self.view { self.factor.clone() } else { -&self.factor }
    }
}

/// Divides some terms, which have the largest factors first, by their gcd. Returns that, or 1 if there are none.
pub(crate) fn divide_by_gcd(terms: &mut [Term]) -> Int {
    let mut common = Int::ZERO;
    for term in terms.iter().rev() {
        common = common.gcd(&term.factor);
        if common.is_one() {
            return common;
        }
    }
    for term in terms {
        term.factor = term.factor.div_floor(&common);
    }
    common.max(Int::ONE)
}
