//! Linear equations and inequalities over the kernel's variables.

use crate::int::Int;
use crate::kernel::View;

/// The sum of the terms is at most the limit, or just that.
///
/// Each factor is positive, since a view carries the sign. No variable comes twice, and the largest factors come first.
#[derive(Clone, Debug)]
pub(crate) struct Linear<N = Int> {
    pub(crate) terms: Vec<Term<N>>,
    pub(crate) limit: N,
    pub(crate) is_equation: bool,
}

#[derive(Clone, Debug)]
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
    pub(crate) fn of(views: impl IntoIterator<Item = View>) -> Expression {
        Expression {
            terms: views.into_iter().map(|view| Term { factor: Int::ONE, view }).collect(),
            constant: Int::ZERO,
        }
    }

    pub(crate) fn add(&mut self, factor: Int, view: impl Into<View>) {
        self.terms.push(Term { factor, view: view.into() });
    }

    pub(crate) fn plus(mut self, constant: i64) -> Expression {
        self.constant += &constant.into();
        self
    }

    pub(crate) fn negated(mut self) -> Expression {
        self.terms.iter_mut().for_each(|term| term.view = -term.view);
        Expression { constant: -&self.constant, ..self }
    }

    /// That it is 0 or more.
    pub(crate) fn at_least_zero(self) -> Linear {
        self.negated().compared(false)
    }

    /// That it is 0.
    pub(crate) fn equal_to_zero(self) -> Linear {
        self.compared(true)
    }

    /// That it is at most 0, or just 0, in lowest terms.
    fn compared(self, is_equation: bool) -> Linear {
        let Expression { mut terms, constant } = self;
        let flip = |term: &mut Term| *term = Term { factor: -&term.factor, view: -term.view };
        terms.iter_mut().filter(|term| term.view.is_negated()).for_each(flip);
        terms.sort_unstable_by_key(|term| term.view);
        terms.dedup_by(|later, first| (later.view == first.view).then(|| first.factor += &later.factor).is_some());
        terms.retain(|term| !term.factor.is_zero());
        terms.iter_mut().filter(|term| term.factor.is_negative()).for_each(flip);
        terms.sort_unstable_by(|one, other| other.factor.cmp(&one.factor).then(one.view.cmp(&other.view)));

        let common = terms.iter().rfold(Int::ZERO, |gcd, term| gcd.gcd(&term.factor)).max(Int::ONE);
        if is_equation && !constant.modulo(&common).is_zero() {
            return Linear { terms: Vec::new(), limit: Int::ONE, is_equation };
        }
        terms.iter_mut().for_each(|term| term.factor = term.factor.div_floor(&common));
        Linear { terms, limit: (-&constant).div_floor(&common), is_equation }
    }
}
