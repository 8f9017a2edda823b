//! A linear equation or inequality that must hold if its guard does.
//!
//! The *slack* of an inequality is what is left of its limit when every term is at its least. No term can exceed its
//! least by more than that. An equation is two inequalities, its *sides*.

mod number;

use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;
use number::Number;

use crate::kernel::{Domains, Hint, Past, Propagation, Propagator, Trigger};
use crate::linear::{Linear, Term};
use crate::literal::{Literal, View};
use crate::meter::Meter;

/// It computes in `N`.
pub(super) struct Sum<N> {
    guard: Literal,
    linear: Linear<N>,
    /// Its hints begin here, so that one propagator can have several sums.
    first_hint: Hint,
}

/// A sum whose domains at the root do not show that `i64` is enough.
struct WideSum {
    exact: Sum<Int>,
    /// The same sum, if it cannot overflow `i128` in a run that begins with no large bound.
    fast: Option<Sum<i128>>,
}

#[derive(Clone, Copy)]
enum Side {
    AtMost,
    AtLeast,
}

struct Slack<N> {
    amount: N,
    /// The terms that have no least value, and so are not in the amount.
    unbounded: usize,
}

pub(crate) fn sum(guard: Literal, linear: Linear, domains: &Domains) -> Box<dyn Propagator> {
    match in_words(&linear, domains) {
        Some(linear) => Box::new(Sum::new(guard, linear)),
        None => Box::new(WideSum::new(guard, linear)),
    }
}

/// The constraint in machine words, if no sum of its terms can come near their limits.
pub(crate) fn in_words(linear: &Linear, domains: &Domains) -> Option<Linear<i64>> {
    let mut most = linear.limit.small()?.abs();
    for Term { factor, view } in &linear.terms {
        let (low, high) = (domains.root_bound(*view).small()?, domains.root_bound(-*view).small()?);
        most = most.checked_add(factor.small()?.checked_mul(low.abs().max(high.abs()) + 1)?)?;
    }
    if most < 1 << 60 { converted(linear) } else { None }
}

/// The constraint in `i128`, if its factors leave room for small bounds. Within a run of an equation, the bounds that
/// one side infers add to the other's slack, which can multiply that by the number of terms, once in each direction.
fn in_double_words(linear: &Linear) -> Option<Linear<i128>> {
    let mut total = 0i64;
    for term in &linear.terms {
        total = total.checked_add(term.factor.small()?)?;
    }
    let growth = (linear.terms.len() as i64 + 1).checked_pow(2)?;
    if total.checked_mul(growth)? < 1 << 60 { converted(linear) } else { None }
}

/// Returns `None` unless its numbers are small.
fn converted<N: From<i64>>(linear: &Linear) -> Option<Linear<N>> {
    let mut terms = Vec::with_capacity(linear.terms.len());
    for Term { factor, view } in &linear.terms {
        terms.push(Term { factor: factor.small()?.into(), view: *view });
    }
    Some(Linear { terms, limit: linear.limit.small()?.into(), is_equation: linear.is_equation })
}

impl Side {
    #[inline(always)]
    fn orient(self, view: View) -> View {
        if let Side::AtMost = self { view } else { -view }
    }
}

impl<N: Number> Slack<N> {
    #[inline(always)]
    fn is_overdrawn(&self) -> bool {
        self.unbounded == 0 && self.amount < N::ZERO
    }
}

impl<N: Number> Sum<N> {
    fn new(guard: Literal, linear: Linear<N>) -> Sum<N> {
        Sum { guard, linear, first_hint: Hint(0) }
    }

    /// A sum that always holds, with hints that follow another's.
    pub(super) fn after(previous: Option<&Sum<N>>, linear: Linear<N>) -> Sum<N> {
        let first_hint =
            previous.map_or(Hint(0), |previous| previous.hint(Side::AtMost, previous.linear.terms.len() + 1));
        Sum { guard: Literal::TRUE, linear, first_hint }
    }

    pub(super) fn first_hint(&self) -> Hint {
        self.first_hint
    }

    /// The hint for a bound of the term at this place. The guard's place is after the last term.
    #[inline(always)]
    fn hint(&self, side: Side, place: usize) -> Hint {
        Hint(self.first_hint.0 + 2 * place as u32 + side as u32)
    }

    fn sides(&self) -> &'static [Side] {
        if self.linear.is_equation { &[Side::AtMost, Side::AtLeast] } else { &[Side::AtMost] }
    }

    #[inline(always)]
    fn limit(&self, side: Side) -> N {
        if let Side::AtMost = side { self.linear.limit.clone() } else { N::ZERO.minus(&self.linear.limit) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slack(&self, side: Side, domains: &Domains) -> Slack<N> {
        let mut slack = Slack { amount: self.limit(side), unbounded: 0 };
        for Term { factor, view } in &self.linear.terms {
            match N::of(domains.bound(side.orient(*view)), domains) {
                Some(low) => slack.amount = slack.amount.minus(&factor.times(&low)),
                None => slack.unbounded += 1,
            }
        }
        slack
    }

    #[inline(always)]
    fn deny_guard(&self, side: Side, domains: &mut Domains) -> Propagation {
        domains.infer(!self.guard, self.hint(side, self.linear.terms.len()))
    }

    /// The greatest value that the slack leaves a view, if that is news.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ceiling(factor: &N, view: View, slack: &Slack<N>, domains: &Domains) -> Option<N> {
        let low = match (N::of(domains.bound(view), domains), slack.unbounded) {
            (Some(low), 0) => low,
            (None, 1) => N::ZERO,
            _ => return None,
        };
        match N::of(domains.bound(-view), domains) {
            Some(minus_high) if factor.times(&N::ZERO.minus(&minus_high).minus(&low)) <= slack.amount => None,
            _ => Some(low.plus(&slack.amount.over(factor))),
        }
    }

    #[inline(never)]
    fn propagate_inequality(&self, domains: &mut Domains) -> Propagation {
        let slack = self.slack(Side::AtMost, domains);
        if slack.is_overdrawn() {
            return self.deny_guard(Side::AtMost, domains);
        }
        if domains.holds(self.guard) {
            for (place, Term { factor, view }) in self.linear.terms.iter().enumerate() {
                if let Some(ceiling) = Sum::ceiling(factor, *view, &slack, domains) {
                    let literal = N::ZERO.minus(&ceiling).at_least(-*view, domains);
                    domains.infer(literal, self.hint(Side::AtMost, place))?;
                }
            }
        }
        Ok(())
    }

    /// Each term sees what the larger ones have become, so one pass finds all the digits of a number.
    #[inline(never)]
    fn propagate_equation(&self, domains: &mut Domains) -> Propagation {
        let mut slacks = [self.slack(Side::AtMost, domains), self.slack(Side::AtLeast, domains)];
        for &side in &[Side::AtMost, Side::AtLeast] {
            if slacks[side as usize].is_overdrawn() {
                return self.deny_guard(side, domains);
            }
        }
        if !domains.holds(self.guard) {
            return Ok(());
        }
        for (place, Term { factor, view }) in self.linear.terms.iter().enumerate() {
            for &(side, other) in &[(Side::AtMost, Side::AtLeast), (Side::AtLeast, Side::AtMost)] {
                let view = side.orient(*view);
                let Some(ceiling) = Sum::ceiling(factor, view, &slacks[side as usize], domains) else { continue };
                let (old, new) = (N::of(domains.bound(-view), domains), N::ZERO.minus(&ceiling));
                let literal = new.at_least(-view, domains);
                domains.infer(literal, self.hint(side, place))?;
                let slack = &mut slacks[other as usize];
                slack.unbounded -= usize::from(old.is_none());
                slack.amount = slack.amount.minus(&factor.times(&new.minus(&old.unwrap_or(N::ZERO))));
                if slack.is_overdrawn() {
                    return self.deny_guard(other, domains);
                }
            }
        }
        Ok(())
    }
}

impl<N: Number> Propagator for Sum<N> {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        let mut triggers = Vec::with_capacity(2 * self.linear.terms.len() + 1);
        for side in self.sides() {
            for term in &self.linear.terms {
                triggers.push((Trigger::Raised(side.orient(term.view)), Hint::NONE));
            }
        }
        if self.guard != Literal::TRUE {
            triggers.push((Trigger::Raised(self.guard.view), Hint::NONE));
        }
        triggers
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        if domains.is_false(self.guard) {
            return Ok(());
        }
        let Term { factor, view } = &self.linear.terms[0];
        let cost = factor.cost().max(N::of(domains.bound(*view), domains).map_or(1, |low| low.cost()));
        meter.spend(4 + cost * self.linear.terms.len() * self.sides().len());
        if self.linear.is_equation { self.propagate_equation(domains) } else { self.propagate_inequality(domains) }
    }

    /// If the literal were false, its term and the other terms at their lower bounds would exceed the limit. Exceeding
    /// it by 1 is enough, so what is `spare` beyond that is spent on weaker bounds, for a clause that applies more
    /// often.
    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        let hint = hint.index() - self.first_hint.index();
        let (side, place, domains) = (self.sides()[hint % 2], hint / 2, past.present());
        let value = |bound| N::of(bound, domains).expect("the bounds that it went by");
        let mut spare = N::ZERO.minus(&self.limit(side)).minus(&N::ONE);
        if let Some(term) = self.linear.terms.get(place) {
            spare = spare.plus(&term.factor.times(&N::ONE.minus(&value(literal.bound))));
            if self.guard != Literal::TRUE {
                causes.push(self.guard);
            }
        }
        let (terms, first) = (&self.linear.terms, causes.len());
        for (other, Term { factor, view }) in terms.iter().enumerate() {
            if other == place {
                causes.push(Literal::TRUE);
            } else {
                let (view, bound) = (side.orient(*view), past.bound(side.orient(*view)));
                spare = spare.plus(&factor.times(&value(bound)));
                causes.push(Literal { view, bound });
            }
        }
        meter.spend(4 * terms.len());
        debug_assert!(spare >= N::ZERO, "the slack is overdrawn");

        // Each term has a cause, which is `TRUE` if it is not needed. The smallest are the likeliest to go altogether.
        let mut weakest = None;
        for other in (0..terms.len()).rev() {
            let Literal { view, bound } = causes[first + other];
            let root = N::of(domains.root_bound(view), domains);
            match root.map(|root| terms[other].factor.times(&value(bound).minus(&root))) {
                Some(gain) if gain <= spare => (spare, causes[first + other]) = (spare.minus(&gain), Literal::TRUE),
                _ => weakest = weakest.or(Some(other)),
            }
        }
        if let Some(other) = weakest {
            let cause = causes[first + other];
            let weaker = value(cause.bound).minus(&spare.over(&terms[other].factor));
            causes[first + other] = cause.view.checked_at_least(&weaker.exact()).unwrap_or(cause);
        }
        let mut kept = first;
        for at in first..causes.len() {
            causes[kept] = causes[at];
            kept += usize::from(causes[at] != Literal::TRUE);
        }
        causes.truncate(kept);
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let is_exceeded = |&side: &Side| {
            let least = |term: &Term<N>| Some(&term.factor.exact() * &hypothesis.low(side.orient(term.view))?);
            let total = self.linear.terms.iter().try_fold(Int::ZERO, |total, term| Some(&total + &least(term)?));
            total.is_some_and(|total| total > self.limit(side).exact())
        };
        hypothesis.holds(self.guard) && self.sides().iter().any(is_exceeded)
    }

    fn holds_at_lows(&self, domains: &Domains) -> bool {
        let mut rest = self.linear.limit.clone();
        for Term { factor, view } in &self.linear.terms {
            let Some(low) = N::of(domains.bound(view.var().view()), domains) else { return false };
            rest = if view.is_negated() { rest.plus(&factor.times(&low)) } else { rest.minus(&factor.times(&low)) };
        }
        rest == N::ZERO || rest > N::ZERO && !self.linear.is_equation
    }

    fn linear(&self) -> Option<(Literal, Linear)> {
        let Linear { terms, limit, is_equation } = &self.linear;
        let terms = terms.iter().map(|term| Term { factor: term.factor.exact(), view: term.view }).collect_vec();
        Some((self.guard, Linear { terms, limit: limit.exact(), is_equation: *is_equation }))
    }

    fn bytes(&self) -> usize {
        128 + 64 * self.linear.terms.len()
    }
}

impl WideSum {
    fn new(guard: Literal, linear: Linear) -> WideSum {
        WideSum { fast: in_double_words(&linear).map(|linear| Sum::new(guard, linear)), exact: Sum::new(guard, linear) }
    }
}

impl Propagator for WideSum {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        self.exact.triggers()
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        let is_large = |term: &Term<i128>| domains.bound(term.view).is_large() || domains.bound(-term.view).is_large();
        match &mut self.fast {
            Some(fast) if !fast.linear.terms.iter().any(is_large) => fast.propagate(domains, meter),
            _ => self.exact.propagate(domains, meter),
        }
    }

    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        self.exact.explain(literal, hint, past, causes, meter);
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        self.exact.refutes(hypothesis)
    }

    fn holds_at_lows(&self, domains: &Domains) -> bool {
        self.exact.holds_at_lows(domains)
    }

    fn linear(&self) -> Option<(Literal, Linear)> {
        self.exact.linear()
    }

    fn specialized(&self, domains: &Domains) -> Option<Box<dyn Propagator>> {
        Some(Box::new(Sum::new(self.exact.guard, in_words(&self.exact.linear, domains)?)))
    }

    fn bytes(&self) -> usize {
        2 * self.exact.bytes()
    }
}

#[test]
fn it_agrees_with_arithmetic() {
    use crate::kernel::testing::{check, random_linear};

    check(600, |rng, kernel, vars| {
        let (linear, holds) = random_linear(rng, &vars[1..]);
        let threshold = rng.i64(-4..4);
        let guard = if rng.bool() { Literal::TRUE } else { vars[0].view().at_least(threshold) };
        let propagator: Box<dyn Propagator> = match rng.u8(..3) {
            0 => sum(guard, linear, &kernel.domains),
            1 => Box::new(WideSum::new(guard, linear)),
            _ => Box::new(Sum::new(guard, linear)),
        };
        kernel.post(propagator);
        Box::new(move |values| guard != Literal::TRUE && values[0] < threshold || holds(&values[1..]))
    });
}

#[test]
fn double_words_infer_what_exact_numbers_do_up_to_their_limit() {
    use crate::kernel::Kernel;
    use crate::linear::Expression;
    use crate::meter::Memory;

    let (mut rng, mut fast_runs) = (fastrand::Rng::with_seed(0), 0);
    for _ in 0..2_000 {
        let mut end = |sign: i64| {
            (rng.u8(..4) > 0).then(|| Int::from(sign * (((1 << 62) - 1) >> rng.choice([0, 0, 40]).unwrap())))
        };
        let ranges = [(); 3].map(|()| (end(-1), end(1)));
        let factors = [(); 3].map(|()| (rng.i64(..) >> rng.choice([8, 9, 60]).unwrap()) | 1);
        let [wide, exact] = [true, false].map(|is_wide| {
            let (mut kernel, mut sum) = (Kernel::new(&Memory::default()), Expression::constant(Int::ONE));
            for (factor, (low, high)) in factors.iter().zip(&ranges) {
                sum.add((*factor).into(), kernel.add(low.as_ref(), high.as_ref()));
            }
            let (linear, Kernel { domains, meter, .. }) = (sum.equal_to_zero(), &mut *kernel);
            if linear.terms.is_empty() {
                return None;
            }
            let mut sum = WideSum::new(Literal::TRUE, linear);
            fast_runs += usize::from(is_wide && sum.fast.is_some());
            if is_wide { sum.propagate(domains, meter) } else { sum.exact.propagate(domains, meter) }.ok()?;
            Some(Vec::from_iter(domains.views().map(|view| domains.low(view))))
        });
        assert_eq!(wide, exact, "{factors:?} {ranges:?}");
    }
    assert!(fast_runs > 1_000, "{fast_runs}");
}
