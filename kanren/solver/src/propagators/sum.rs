//! A linear equation or inequality that must hold if its guard does.
//!
//! The *slack* of an inequality is what is left of its limit when every term is at its least. No term can exceed its
//! least by more than that. An equation is two inequalities, its *sides*.

use crate::int::Int;
use crate::kernel::{Bound, Domains, Hint, Hypothesis, Literal, Past, Propagation, Propagator, Trigger, View};
use crate::linear::{Linear, Term};
use crate::meter::Meter;

/// It computes in `i64` where the domains at the root show that nothing can overflow, and otherwise in [`Int`].
pub(super) struct Sum<N> {
    guard: Literal,
    linear: Linear<N>,
    /// Its hints begin here, so that one propagator can have several sums.
    first_hint: Hint,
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

pub(super) trait Number: Clone + Ord + Send + 'static {
    const ZERO: Self;
    const ONE: Self;

    fn of(bound: Bound, domains: &Domains) -> Option<Self>;
    fn at_least(&self, view: View, domains: &mut Domains) -> Literal;
    /// The literal, unless that would need a large value.
    fn small_literal(&self, view: View) -> Option<Literal>;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Rounds down. The divisor is positive.
    fn over(&self, divisor: &Self) -> Self;
    fn exact(&self) -> Int;
    fn cost(&self) -> usize;
}

pub(crate) fn sum(guard: Literal, linear: Linear, domains: &Domains) -> Box<dyn Propagator> {
    let sum = Sum { guard, linear, first_hint: Hint(0) };
    sum.specialized(domains).unwrap_or_else(|| Box::new(sum))
}

/// The constraint in machine words, if no sum of its terms can come near their limits.
pub(crate) fn in_words(linear: &Linear, domains: &Domains) -> Option<Linear<i64>> {
    let (limit, mut terms) = (linear.limit.small()?, Vec::with_capacity(linear.terms.len()));
    let mut most = limit.abs();
    for Term { factor, view } in &linear.terms {
        let [low, high] = view.var().views().map(|view| domains.root_bound(view).small());
        most = most.checked_add(factor.small()?.checked_mul(low?.abs().max(high?.abs()) + 1)?)?;
        terms.push(Term { factor: factor.small()?, view: *view });
    }
    (most < 1 << 60).then_some(Linear { terms, limit, is_equation: linear.is_equation })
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

    #[inline(always)]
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
    #[inline(always)]
    fn ceiling(factor: &N, view: View, slack: &Slack<N>, domains: &Domains) -> Option<N> {
        let high = N::of(domains.bound(-view), domains).map(|low| N::ZERO.minus(&low));
        let low = match (N::of(domains.bound(view), domains), slack.unbounded) {
            (Some(low), 0) => low,
            (None, 1) => N::ZERO,
            _ => return None,
        };
        let is_news = high.is_none_or(|high| factor.times(&high.minus(&low)) > slack.amount);
        is_news.then(|| low.plus(&slack.amount.over(factor)))
    }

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
    fn propagate_equation(&self, domains: &mut Domains) -> Propagation {
        let sides = [Side::AtMost, Side::AtLeast];
        let mut slacks = sides.map(|side| self.slack(side, domains));
        if let Some(&side) = sides.iter().find(|&&side| slacks[side as usize].is_overdrawn()) {
            return self.deny_guard(side, domains);
        }
        if !domains.holds(self.guard) {
            return Ok(());
        }
        for (place, Term { factor, view }) in self.linear.terms.iter().enumerate() {
            for (side, other) in [(Side::AtMost, Side::AtLeast), (Side::AtLeast, Side::AtMost)] {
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
        let views = self.sides().iter().flat_map(|side| self.linear.terms.iter().map(|term| side.orient(term.view)));
        let guard = (self.guard != Literal::TRUE).then_some(self.guard.view);
        views.chain(guard).map(|view| (Trigger::Raised(view), Hint::NONE)).collect()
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

    /// The least values of the other terms overdraw the slack, if the literal is false. Whatever they overdraw it by
    /// beyond 1 is spent on weaker bounds, and so on a clause that applies more often.
    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        let hint = hint.index() - self.first_hint.index();
        let (side, place, domains) = (self.sides()[hint % 2], hint / 2, past.present());
        let value = |bound| N::of(bound, domains).expect("the bounds that it went by");
        let mut spare = N::ZERO.minus(&self.limit(side)).minus(&N::ONE);
        if let Some(term) = self.linear.terms.get(place) {
            spare = spare.plus(&term.factor.times(&N::ONE.minus(&value(literal.bound))));
            causes.extend((self.guard != Literal::TRUE).then_some(self.guard));
        }
        let others = || self.linear.terms.iter().enumerate().filter(|(other, _)| *other != place).map(|(_, term)| term);
        let first = causes.len();
        for Term { factor, view } in others() {
            let (view, bound) = (side.orient(*view), past.bound(side.orient(*view)));
            spare = spare.plus(&factor.times(&value(bound)));
            causes.push(Literal { view, bound });
        }
        meter.spend(4 * self.linear.terms.len());
        debug_assert!(spare >= N::ZERO, "the slack is overdrawn");

        // The smallest terms are the likeliest to go altogether.
        let (mut at, mut weakest) = (causes.len(), None);
        for term in others().rev() {
            at -= 1;
            let Literal { view, bound } = causes[at];
            match N::of(domains.root_bound(view), domains).map(|root| term.factor.times(&value(bound).minus(&root))) {
                Some(gain) if gain <= spare => (spare, causes[at]) = (spare.minus(&gain), Literal::TRUE),
                _ => weakest = weakest.or(Some((at, &term.factor))),
            }
        }
        if let Some((at, factor)) = weakest {
            let Literal { view, bound } = causes[at];
            causes[at] = value(bound).minus(&spare.over(factor)).small_literal(view).unwrap_or(causes[at]);
        }
        let mut kept = first;
        for at in first..causes.len() {
            causes[kept] = causes[at];
            kept += usize::from(causes[at] != Literal::TRUE);
        }
        causes.truncate(kept);
    }

    fn refutes(&self, hypothesis: &Hypothesis) -> bool {
        let is_exceeded = |&side: &Side| {
            let least = |term: &Term<N>| Some(&term.factor.exact() * &hypothesis.low(side.orient(term.view))?);
            let total = self.linear.terms.iter().try_fold(Int::ZERO, |total, term| Some(&total + &least(term)?));
            total.is_some_and(|total| total > self.limit(side).exact())
        };
        hypothesis.holds(self.guard) && self.sides().iter().any(is_exceeded)
    }

    fn linear(&self) -> Option<(Literal, Linear)> {
        let Linear { terms, limit, is_equation } = &self.linear;
        let terms = terms.iter().map(|term| Term { factor: term.factor.exact(), view: term.view }).collect();
        Some((self.guard, Linear { terms, limit: limit.exact(), is_equation: *is_equation }))
    }

    fn specialized(&self, domains: &Domains) -> Option<Box<dyn Propagator>> {
        let exact: &Linear = (&self.linear as &dyn std::any::Any).downcast_ref()?;
        Some(Box::new(Sum { guard: self.guard, linear: in_words(exact, domains)?, first_hint: self.first_hint }))
    }

    fn bytes(&self) -> usize {
        128 + 64 * self.linear.terms.len()
    }
}

impl Number for i64 {
    const ZERO: i64 = 0;
    const ONE: i64 = 1;

    #[inline(always)]
    fn of(bound: Bound, _: &Domains) -> Option<i64> {
        Some(bound.known_small())
    }

    #[inline(always)]
    fn at_least(&self, view: View, _: &mut Domains) -> Literal {
        view.at_least(*self)
    }

    #[inline(always)]
    fn small_literal(&self, view: View) -> Option<Literal> {
        Some(view.at_least(*self))
    }

    #[inline(always)]
    fn plus(&self, other: &i64) -> i64 {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &i64) -> i64 {
        self - other
    }

    #[inline(always)]
    fn times(&self, other: &i64) -> i64 {
        self * other
    }

    #[inline(always)]
    fn over(&self, divisor: &i64) -> i64 {
        if *divisor == 1 { *self } else { self.div_euclid(*divisor) }
    }

    fn exact(&self) -> Int {
        Int::Small(*self)
    }

    #[inline(always)]
    fn cost(&self) -> usize {
        1
    }
}

impl Number for Int {
    const ZERO: Int = Int::ZERO;
    const ONE: Int = Int::ONE;

    fn of(bound: Bound, domains: &Domains) -> Option<Int> {
        domains.value_of(bound)
    }

    fn at_least(&self, view: View, domains: &mut Domains) -> Literal {
        domains.at_least(view, self)
    }

    fn small_literal(&self, view: View) -> Option<Literal> {
        view.checked_at_least(self)
    }

    fn plus(&self, other: &Int) -> Int {
        self + other
    }

    fn minus(&self, other: &Int) -> Int {
        self - other
    }

    fn times(&self, other: &Int) -> Int {
        self * other
    }

    fn over(&self, divisor: &Int) -> Int {
        self.div_floor(divisor)
    }

    fn exact(&self) -> Int {
        self.clone()
    }

    fn cost(&self) -> usize {
        4 * Int::cost(self)
    }
}

#[test]
fn it_agrees_with_arithmetic() {
    use crate::kernel::testing::{check, random_linear};

    check(600, |rng, kernel, vars| {
        let (linear, holds) = random_linear(rng, &vars[1..]);
        let threshold = rng.i64(-4..4);
        let guard = if rng.bool() { Literal::TRUE } else { vars[0].view().at_least(threshold) };
        let propagator = if rng.bool() {
            sum(guard, linear, &kernel.domains)
        } else {
            Box::new(Sum { guard, linear, first_hint: Hint(0) })
        };
        kernel.post(propagator);
        Box::new(move |values| guard != Literal::TRUE && values[0] < threshold || holds(&values[1..]))
    });
}
