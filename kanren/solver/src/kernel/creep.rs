//! Bounds that *creep*, which the literature calls slow convergence.
//!
//! `x < y && y < x` raises both lower bounds by turns for ever, and two remainders of one number take as many turns as
//! their moduli are large. So when the same few propagators keep narrowing, the Omega test is given their linear
//! constraints, and works out at once where one bound will end up: a *leap*. If that does not help, the propagators
//! are skipped, and the search splits a domain instead.

use super::Kernel;
use super::domains::Propagation;
use super::reason::PropagatorId;
use crate::literal::{Literal, View};
use crate::meter::{after, boxed, until};
use crate::omega::{System, Unsolved};
use crate::tuning::{self, QUANTUM};

/// What the cheap propagators have done since the last decision or conflict.
#[derive(Default)]
pub(super) struct Creep {
    /// Those that have narrowed something.
    active: Vec<PropagatorId>,
    is_active: Vec<bool>,
    narrowings: usize,
    leaps: u32,
    /// The work of the leaps that came to nothing, and that of the last one which ran out of time.
    wasted: u64,
    needed: u64,
}

impl Creep {
    pub(super) fn grow(&mut self, propagators: usize) {
        self.is_active.resize(propagators, false);
    }

    /// Notes that a propagator has narrowed something, and returns whether the bounds creep.
    #[inline]
    pub(super) fn note(&mut self, id: PropagatorId) -> bool {
        if !std::mem::replace(&mut self.is_active[id.index()], true) {
            self.active.push(id);
        }
        self.narrowings += 1;
        self.narrowings > tuning::CREEP_LAPS * self.active.len()
    }

    #[inline]
    pub(super) fn reset(&mut self) {
        self.end_lap();
        self.leaps = 0;
    }

    #[inline]
    fn end_lap(&mut self) {
        while let Some(id) = self.active.pop() {
            self.is_active[id.index()] = false;
        }
        self.narrowings = 0;
    }
}

impl Kernel {
    /// Ends the creeping of a view's bound, one way or another.
    pub(super) async fn stop_creep(&mut self, view: View) -> Propagation {
        if self.domains.width(view.var()) <= tuning::CREEP_WIDTH {
            self.creep.end_lap();
            return Ok(());
        }
        let mut system = System::default();
        for id in &self.creep.active {
            self.add_to_system(id.index(), &mut system);
        }
        self.creep.end_lap();
        self.creep.leaps += 1;
        if self.creep.leaps <= tuning::MOST_LEAPS
            && let Some((literal, causes)) = self.leap(system, view).await
        {
            return self.domains.deduce(literal, &causes);
        }
        self.has_skipped = true;
        self.handle_events()?;
        self.queue.clear_sweep();
        Ok(())
    }

    /// A new literal that follows from the system, and its causes.
    async fn leap(&mut self, system: System, view: View) -> Option<(Literal, Vec<Literal>)> {
        let began = self.meter.spent();
        let budget = (tuning::LEAP_ALLOWANCE + began / tuning::LEAP_DIVISOR).saturating_sub(self.creep.wasted);
        if budget <= 2 * self.creep.needed {
            return None;
        }
        let room = self.memory().spare();
        let outcome = until(after(budget / QUANTUM), boxed(system.least(view, room, &mut self.meter))).await;
        let spent = self.meter.spent() - began;
        match outcome {
            Some(Err(Unsolved::Impossible(causes))) => return Some((Literal::FALSE, causes)),
            Some(Ok(Some((value, causes)))) if self.domains.low(view).is_none_or(|low| low < value) => {
                return Some((self.domains.at_least(view, &value), causes));
            }
            Some(_) => {}
            None => self.creep.needed = spent,
        }
        self.creep.wasted += spent;
        None
    }
}
