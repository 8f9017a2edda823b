//! Calling a relation that takes Rust values.

use std::sync::Arc;

use kanren_automata_core::collections::CollectVec;

use super::Engine;
use super::streams::{Exit, Moment, Search, Streak};
use crate::engine::compiler::{self, Address, Instruction, Point, Policy, Site, Trap};
use crate::engine::heap::{Value, Word};
use crate::goal::Instance;

/// A relation with typed parameters can call itself without suspending, and so starve the other branches. After this
/// many such calls in a row, each further one suspends. They count the same whether or not their bodies are compiled.
const UNSUSPENDED_CALLS: u32 = 256;

impl Engine {
    /// Runs the [`Trap::Instance`] at `address`, and links it if it can.
    pub(super) fn trap_instance(&mut self, address: Address, site: Site, arguments: &[Word]) -> Exit {
        let Value::Shared(value) = self.search.store.atoms.value(site.host) else { unreachable!("a host is shared") };
        let instance = value.clone().downcast::<Instance>().expect("the atom holds an instance");
        if instance.signature.is_tabled {
            let link = Instruction::Trap(Trap::Tabled(self.tabled_relation(&instance), arguments.len() as u8));
            self.relations.instances.link(&mut self.relations.program, address, link);
            return Exit::Run(address);
        }
        if site.counts_twice {
            self.count_in_streak();
            if self.search.must_pause() {
                let goal = self.host_goal(site.host, arguments, Word::NIL);
                return Exit::Pause(self.goal_stream(goal));
            }
        }
        self.count_call(instance.signature.name);
        self.count_in_streak();
        let (entry, program) = (self.entry_of(&instance), &mut self.relations.program);
        let is_due = self.profiler.is_none() && matches!(program.code[address.0 as usize], Instruction::Trap(_));
        if let Some(entry) = entry.filter(|_| is_due) {
            self.relations.instances.link(
                program,
                address,
                Instruction::Linked { site, entry: program.address(entry) },
            );
        }
        self.run_body(&instance, entry, arguments, Word::NIL)
    }

    /// Runs a call in a goal that is not compiled.
    pub(super) fn call_instance(&mut self, instance: &Arc<Instance>, arguments: &[Word], environment: Word) -> Exit {
        if instance.signature.is_tabled {
            let relation = self.tabled_relation(instance);
            return self.call_tabled(relation, arguments);
        }
        self.count_call(instance.signature.name);
        self.count_in_streak();
        let entry = self.entry_of(instance);
        // A chain of environments that nothing needs would grow with the recursion.
        let is_closed = !instance.is_undigested() && instance.is_closed();
        self.run_body(instance, entry, arguments, if is_closed { Word::NIL } else { environment })
    }

    /// Where the body's code begins, if it is worth compiling.
    pub(super) fn entry_of(&mut self, instance: &Arc<Instance>) -> Option<Point> {
        let policy = self.policy();
        self.compiling(|relations, store| compiler::instance(relations, store, instance, policy))
    }

    fn policy(&self) -> Policy {
        // The rest of a body runs again for each answer of a memo.
        Policy { is_eager: self.is_producing(), memory_limit: self.memory_limit() }
    }

    pub(super) fn run_body(
        &mut self,
        instance: &Arc<Instance>,
        entry: Option<Point>,
        arguments: &[Word],
        environment: Word,
    ) -> Exit {
        if let Some(entry) = entry {
            return self.search.call(&self.relations.program, entry, arguments);
        }
        let (parameters, top) = (instance.parameters(), self.store().heap.top());
        let (body, policy) = (instance.body(&parameters), self.policy());
        // Copying cannot stop for a deadline, but compiling can.
        if body.is_long()
            && self.pace.has_deadline()
            && let Some(entry) = self.compiling(|relations, store| {
                compiler::instance_at_once(relations, store, instance, (&parameters, &body), policy)
            })
        {
            return self.search.call(&self.relations.program, entry, arguments);
        }
        let bindings = (0..parameters.len()).map(|place| (parameters[place], arguments[place])).collect_vec();
        let (copy, _) = self.copy_goal(&body, bindings, environment);
        self.relations.instances.interpreted(instance, self.search.store.heap.top() - top);
        self.search.call(&self.relations.program, Point::EVALUATE, &[copy])
    }

    /// Counts a call in the streak, and suspends if that is too long.
    pub(super) fn count_in_streak(&mut self) {
        if !self.search.extend_streak(1) {
            self.search.suspend(1);
            self.count_steps(1);
            self.search.streak = Streak { moment: self.search.moment(), calls: UNSUSPENDED_CALLS };
        }
    }
}

impl Search {
    /// Counts so many calls, unless one of them would have to suspend.
    #[inline(always)]
    pub(super) fn extend_streak(&mut self, calls: u32) -> bool {
        let calls = calls + if self.streak.moment == self.moment() { self.streak.calls } else { 0 };
        if calls < UNSUSPENDED_CALLS {
            self.streak = Streak { moment: self.moment(), calls };
        }
        calls < UNSUSPENDED_CALLS
    }

    #[inline(always)]
    fn moment(&self) -> Moment {
        Moment { departures: self.departures, time: self.time, frames: self.frames.len() }
    }
}
