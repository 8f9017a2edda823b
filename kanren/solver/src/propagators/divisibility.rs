//! The remainders in an equation. Each term must make up, modulo the gcd of the other open factors, what those cannot.
//!
//! So in `6x + 10y + z == 23`, `z` is odd. With two terms left open, this puts their bounds on solutions.

use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;

use crate::kernel::{Domains, Hint, Propagation, Propagator, Trigger, on_bounds};
use crate::linear::{Linear, Term};
use crate::literal::Literal;
use crate::meter::Meter;

pub(crate) struct Divisibility {
    guard: Literal,
    equation: Linear,
}

impl Divisibility {
    /// Returns `None` where rounding the bounds does as much.
    pub(crate) fn new(guard: Literal, equation: &Linear) -> Option<Divisibility> {
        let is_of_use = equation.is_equation && equation.terms.get(1).is_some_and(|second| !second.factor.is_one());
        is_of_use.then(|| Divisibility { guard, equation: equation.clone() })
    }

    /// The places of the open terms, smallest first.
    fn open<'a>(&'a self, domains: &'a Domains) -> impl Iterator<Item = usize> {
        (0..self.equation.terms.len()).rev().filter(|&place| !domains.is_fixed(self.equation.terms[place].view.var()))
    }

    fn gcd_without(&self, skipped: Option<usize>, domains: &Domains, meter: &mut Meter) -> Int {
        let mut gcd = Int::ZERO;
        for place in self.open(domains) {
            if Some(place) == skipped {
                continue;
            }
            let term = &self.equation.terms[place];
            meter.spend(8 * term.factor.cost());
            gcd = gcd.gcd(&term.factor);
            if gcd.is_one() {
                break;
            }
        }
        gcd
    }

    /// What the open terms must add up to modulo this number, and the bounds that this depends on.
    fn remainder(&self, modulus: &Int, domains: &Domains) -> (Int, Vec<Literal>) {
        let (mut rest, mut causes) = (self.equation.limit.clone(), Vec::new());
        for Term { factor, view } in &self.equation.terms {
            if let Some(value) = domains.value(*view)
                && !factor.is_multiple_of(modulus)
            {
                rest -= value * factor;
                causes.extend_from_slice(&domains.bounds(view.var()));
            }
        }
        (rest.modulo(modulus), causes)
    }

    /// Moves a term's bounds to its remainder. `common` is the gcd of all open factors.
    fn align(&self, place: usize, common: &Int, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        let (Term { factor, view }, modulus) =
            (&self.equation.terms[place], self.gcd_without(Some(place), domains, meter));
        if modulus <= *common {
            return Ok(());
        }
        let ((rest, mut causes), period) = (self.remainder(&modulus, domains), modulus.div_floor(common));
        let wanted = rest.div_floor(common) * factor.div_floor(common).inverse(&period);
        meter.spend((4 * self.equation.terms.len() + 2 * period.bits() as usize) * period.cost());
        causes.push(self.guard);
        for &(view, wanted) in &[(*view, &wanted), (-*view, &-&wanted)] {
            if let Some(low) = domains.low(view) {
                let literal = domains.at_least(view, &((wanted - &low).modulo(&period) + low));
                causes.push(domains.current(view));
                domains.deduce(literal, &causes)?;
                causes.pop();
            }
        }
        Ok(())
    }
}

impl Propagator for Divisibility {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        let mut vars = self.equation.terms.iter().map(|term| term.view.var()).collect_vec();
        if self.guard != Literal::TRUE {
            vars.push(self.guard.var());
        }
        on_bounds(&vars)
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        if !domains.holds(self.guard) {
            return Ok(());
        }
        let common = self.gcd_without(None, domains, meter);
        if common > Int::ONE
            && let (rest, causes) = self.remainder(&common, domains)
            && !rest.is_zero()
        {
            return domains.deduce(!self.guard, &causes);
        }
        // Only a term that lowers the gcd of those before it can be needed to reach the gcd of all.
        let (mut needed, mut before) = (Vec::new(), Int::ZERO);
        for place in self.open(domains) {
            if before == common {
                break;
            }
            let lower = before.gcd(&self.equation.terms[place].factor);
            if lower != before {
                needed.push(place);
            }
            before = lower;
        }
        for place in needed {
            self.align(place, &common, domains, meter)?;
            // That changes the gcds, and wakes this again.
            if domains.is_fixed(self.equation.terms[place].view.var()) {
                break;
            }
        }
        Ok(())
    }

    /// Some term has no value in its range that leaves the others a multiple of their gcd.
    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let terms = &self.equation.terms;
        let values =
            Vec::from_iter(terms.iter().map(|it| hypothesis.value(it.view.var()).and(hypothesis.low(it.view))));
        let is_stuck = |own: &Term| {
            let (mut rest, mut modulus) = (self.equation.limit.clone(), Int::ZERO);
            for (Term { factor, view }, value) in terms.iter().zip(&values) {
                match value {
                    _ if *view == own.view => {}
                    Some(value) => rest -= value * factor,
                    None => modulus = modulus.gcd(factor),
                }
            }
            let common = modulus.gcd(&own.factor);
            if !rest.is_multiple_of(&common) {
                return true;
            }
            let (Some(low), Some(high)) = (hypothesis.low(own.view), hypothesis.high(own.view)) else { return false };
            let (period, rest) = (modulus.div_floor(&common), rest.div_floor(&common));
            if period.is_zero() {
                let only = rest.div_floor(&own.factor.div_floor(&common));
                return only < low || only > high;
            }
            let wanted = &rest * &own.factor.div_floor(&common).inverse(&period);
            (wanted - &low).modulo(&period) + low > high
        };
        hypothesis.holds(self.guard) && terms.iter().any(is_stuck)
    }

    /// It says nothing that the sum which is posted with it does not.
    fn holds_at_lows(&self, _: &Domains) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        128 + 64 * self.equation.terms.len()
    }
}

#[test]
fn it_agrees_with_arithmetic() {
    use crate::kernel::testing::{check, random_linear};

    check(600, |rng, kernel, vars| {
        let (linear, holds) = random_linear(rng, vars);
        if let Some(divisibility) = Divisibility::new(Literal::TRUE, &linear) {
            kernel.post(Box::new(divisibility));
        }
        kernel.post(super::sum::sum(Literal::TRUE, linear, &kernel.domains));
        holds
    });
}
