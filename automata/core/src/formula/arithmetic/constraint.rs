//! The two kinds of comparison that have a direct machine, and the rewriting that gets others into those forms.

use super::linear::{Division, Linear, Part, Unknown, Unknowns};
use crate::Int;
use crate::diagnostic::Result;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Constraint {
    /// The term is at least 0, and at most the width if there is one.
    Within { term: Linear, width: Option<Int> },
    /// The term is a multiple of the positive modulus.
    Multiple { term: Linear, modulus: Int },
}

impl Constraint {
    pub(crate) fn zero(term: Linear) -> Constraint {
        Constraint::Within { term, width: Some(Int::ZERO) }
    }

    pub(crate) fn natural(term: Linear) -> Constraint {
        Constraint::Within { term, width: None }
    }

    pub(crate) fn below(term: Linear, bound: &Int) -> Constraint {
        Constraint::Within { term, width: Some(bound - &Int::ONE) }
    }

    pub(crate) fn term(&self) -> &Linear {
        let (Constraint::Within { term, .. } | Constraint::Multiple { term, .. }) = self;
        term
    }

    /// What ties a quotient or remainder to its dividend. A remainder must also be kept below its divisor.
    pub(crate) fn defining(unknown: Unknown, division: &Division) -> Constraint {
        let (Division { part, dividend, divisor }, unknown) = (division.clone(), Linear::unknown(unknown));
        match part {
            Part::Quotient => Constraint::below(dividend.plus(&-&divisor, &unknown), &divisor),
            Part::Remainder => Constraint::Multiple { term: dividend.minus(&unknown), modulus: divisor },
        }
    }

    /// Constraints in lowest terms that together mean the same, with fewer quotients and remainders.
    /// `None` if they can be seen never to hold.
    pub(crate) fn simplify(self, unknowns: &Unknowns) -> Result<Option<Vec<Constraint>>> {
        let (mut pending, mut simplified) = (vec![self], Vec::new());
        while let Some(constraint) = pending.pop() {
            let Some(constraint) = constraint.in_lowest_terms(unknowns) else { return Ok(None) };
            if !constraint.always_holds(unknowns) && !constraint.eliminate_division(unknowns, &mut pending)? {
                simplified.push(constraint);
            }
        }
        Ok(Some(simplified))
    }

    fn in_lowest_terms(self, unknowns: &Unknowns) -> Option<Constraint> {
        match self {
            Constraint::Multiple { term, modulus } => {
                let term = unknowns.reduce(&term, &modulus);
                let common = term.gcd(&modulus);
                let is_solvable = term.constant.is_multiple_of(&common);
                is_solvable.then(|| Constraint::Multiple {
                    term: term.map(&|n| n.div_floor(&common)),
                    modulus: modulus.div_floor(&common),
                })
            }
            Constraint::Within { mut term, width } => {
                let common = term.gcd(&Int::ZERO).max(Int::ONE);
                let mut width = width.map(|width| (width - term.constant.modulo(&common)).div_floor(&common));
                term = term.map(&|n| n.div_floor(&common));
                // Narrow the window to the values that the term can take: `n % k < 1` is then an equation.
                let (least, most) = unknowns.range(&term);
                if let Some(most) = most
                    && width.as_ref().is_none_or(|width| most < *width)
                {
                    width = Some(most);
                }
                if let Some(least) = least.filter(Int::is_positive) {
                    term.constant -= &least;
                    width = width.map(|width| width - least);
                }
                (!width.as_ref().is_some_and(Int::is_negative)).then_some(Constraint::Within { term, width })
            }
        }
    }

    fn always_holds(&self, unknowns: &Unknowns) -> bool {
        match self {
            Constraint::Multiple { modulus, .. } => modulus.is_one(),
            Constraint::Within { term, width } => {
                let (least, most) = unknowns.range(term);
                least.is_some_and(|least| !least.is_negative())
                    && width.as_ref().is_none_or(|width| most.is_some_and(|most| most <= *width))
            }
        }
    }

    /// Pushes constraints that mean the same without the outermost division, if there are such.
    fn eliminate_division(&self, unknowns: &Unknowns, pending: &mut Vec<Constraint>) -> Result<bool> {
        let Constraint::Within { term, width } = self else { return Ok(false) };
        let mut divisions = term
            .factors()
            .iter()
            .rev()
            .filter_map(|(unknown, factor)| Some((*unknown, factor, unknowns.division(*unknown)?)));
        let Some((unknown, sign, Division { part, dividend, divisor })) = divisions.next() else { return Ok(false) };
        if !sign.abs().is_one() || divisions.count() > 1 {
            return Ok(false);
        }
        let mut rest = term.clone();
        rest.remove(unknown);
        match part {
            // t / k + rest is (t + k * rest) / k, and -(t / k) is (k - 1 - t) / k.
            Part::Quotient => {
                let mut term = rest.times(divisor).plus(sign, dividend);
                if sign.is_negative() {
                    term.constant += divisor - &Int::ONE;
                }
                let width = width.as_ref().map(|width| (width + &Int::ONE) * divisor - Int::ONE);
                pending.push(Constraint::Within { term: term.checked()?, width });
            }
            // t % k == r when r is a remainder and t - r is a multiple of k.
            Part::Remainder if width.as_ref().is_some_and(Int::is_zero) => {
                let remainder = rest.times(&-sign);
                pending
                    .push(Constraint::Multiple { term: dividend.clone().minus(&remainder), modulus: divisor.clone() });
                pending.push(Constraint::below(remainder, divisor));
            }
            Part::Remainder => return Ok(false),
        }
        Ok(true)
    }
}
