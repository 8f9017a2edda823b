//! Propagation: each event goes to the clauses and wakes the propagators, until nothing more follows.

use super::Kernel;
use super::domains::{Conflict, Propagation};
use super::propagator::{Propagator, Schedule, Trigger};
use super::queue::Queue;
use super::reason::{Hint, PropagatorId, Reason};
use super::values::Encodings;
use crate::literal::View;

/// Why propagation has stopped, if not for a conflict.
pub(super) enum Stopped {
    Fixpoint,
    /// It is time to yield.
    Due,
    /// The bound of this view creeps.
    Creeping(View),
}

/// Who is woken by what.
#[derive(Default)]
pub(super) struct Subscriptions {
    /// For each view.
    raised: Vec<Vec<Subscriber>>,
    /// For each variable.
    removed: Vec<Removals>,
    /// Counts the batches of events. No propagator runs within one.
    epoch: u64,
}

#[derive(Clone, Default)]
struct Removals {
    subscribers: Vec<Subscriber>,
    /// When all were last woken. Once is enough for any number of values.
    woken: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub(super) id: PropagatorId,
    pub(super) hint: Hint,
    pub(super) schedule: Schedule,
}

impl Subscriptions {
    pub(super) fn add(&mut self, trigger: Trigger, subscriber: Subscriber, encodings: &Encodings) {
        let mut on_view = |view: View| {
            self.raised.resize(self.raised.len().max(view.index() + 1), Vec::new());
            self.raised[view.index()].push(subscriber);
        };
        match trigger {
            Trigger::Raised(view) => on_view(view),
            // The literals of a variable with two values are its bounds.
            Trigger::Removed(var) if encodings.of(var).is_none() => {
                on_view(var.view());
                on_view(-var.view());
            }
            Trigger::Removed(var) => {
                self.removed.resize(self.removed.len().max(var.index() + 1), Removals::default());
                self.removed[var.index()].subscribers.push(subscriber);
            }
        }
    }
}

impl Kernel {
    pub(super) fn propagate(&mut self) -> Result<Stopped, Conflict> {
        loop {
            self.handle_events()?;
            if self.meter.is_due() {
                return Ok(Stopped::Due);
            }
            let Some(id) = self.queue.pop() else { return Ok(Stopped::Fixpoint) };
            let (before, schedule) = (self.domains.trail.len(), self.schedules[id.index()]);
            if schedule == Schedule::Redundant {
                self.run_unless_resting(id)?
            } else {
                self.run(id)?
            }
            if let [.., last] = &self.domains.trail[before..]
                && schedule == Schedule::Sweep
                && self.creep.note(id)
            {
                return Ok(Stopped::Creeping(last.literal.view));
            }
        }
    }

    #[inline]
    fn run(&mut self, id: PropagatorId) -> Propagation {
        #[cfg(any(test, feature = "checking"))]
        let before = self.domains.trail.len();
        self.domains.running = id;
        let outcome = self.propagators[id.index()].propagate(&mut self.domains, &mut self.meter);
        #[cfg(any(test, feature = "checking"))]
        self.replay_since(id, before);
        outcome
    }

    fn run_unless_resting(&mut self, id: PropagatorId) -> Propagation {
        let (began, before) = (self.meter.spent(), self.domains.trail.len());
        if !self.queue.rest_of(id).takes_turn(began, self.domains.level() == 0) {
            return Ok(());
        }
        let outcome = self.run(id);
        let (now, mut work) = (self.meter.spent(), self.meter.spent() - began);
        if self.propagators[id.index()].is_unfinished() {
            // It goes on without a rest.
            self.queue.push(id, Schedule::Redundant);
            work = 0;
        }
        self.queue.rest_of(id).note_run(work, now, outcome.is_err() || self.domains.trail.len() > before);
        outcome
    }

    #[inline]
    pub(super) fn handle_events(&mut self) -> Propagation {
        let Kernel { domains, meter, encodings, subscriptions, queue, propagators, .. } = self;
        subscriptions.epoch += 1;
        while let Some(&event) = domains.trail.get(self.handled) {
            self.handled += 1;
            meter.spend(4);
            encodings.channel(&event, domains)?;
            self.clauses.propagate(&event, domains, meter)?;
            let view = event.literal.view;
            if let Some(subscribers) = subscriptions.raised.get(view.index()) {
                meter.spend(subscribers.len());
                wake(subscribers, event.reason, queue, propagators);
            }
            if view.is_negated()
                && let Some(owner) = encodings.owner(view.var())
                && let Some(removals) = subscriptions.removed.get_mut(owner.index())
                && removals.woken != Some(subscriptions.epoch)
            {
                meter.spend(removals.subscribers.len());
                if wake(&removals.subscribers, event.reason, queue, propagators) {
                    removals.woken = Some(subscriptions.epoch);
                }
            }
        }
        if domains.level() == 0 {
            domains.trail.clear();
            domains.stored.clear();
            self.handled = 0;
        }
        Ok(())
    }
}

/// Wakes all but the subscriber that is the event's own reason, and returns whether that was all.
#[inline]
fn wake(
    subscribers: &[Subscriber],
    reason: Reason,
    queue: &mut Queue,
    propagators: &mut [Box<dyn Propagator>],
) -> bool {
    let own = if let Reason::Lazy(id, hint) = reason { Some((id, hint)) } else { None };
    let mut is_all = true;
    for &Subscriber { id, hint, schedule } in subscribers {
        if schedule == Schedule::Incremental {
            if own == Some((id, hint)) {
                is_all = false;
                continue;
            }
            propagators[id.index()].notify(hint);
        }
        queue.push(id, schedule);
    }
    is_all
}
