//! A rule that waits for its unknowns.
//!
//! A watch's term is the pair of the rule's arguments and the list of the terms that it watches. That is the arguments
//! again, unless they are a long list of integers. Such a list is watched in *blocks*, so that binding one item does
//! not go through them all.

use std::sync::Arc;

use kanren_automata_core::collections::CollectVec;

use super::integers::{OnIntegers, Unknowns};
use super::rule::{GLANCE, Kind, Looked, Rule};
use crate::engine::extend::{Branch, Propagator, Watch, Word};
use crate::sym;

/// The unknowns of a new block. One that has grown to twice as many terms is split.
const BLOCK: usize = 512;

impl Rule {
    /// Returns `None` if it cannot hold.
    pub(super) fn post(self: &Arc<Self>, branch: &mut Branch, arguments: &[Word]) -> Option<()> {
        let list = branch.list(arguments.iter().copied(), Word::NIL);
        if let Kind::Integers(kind) = &self.kind {
            kind.prepare(branch, arguments)?;
            return self.watch_integers(kind, branch, [list, list], None);
        }
        if let Looked::Pending(variables) = self.look(branch, arguments, 0, arguments.len() > 1)? {
            self.attach(branch, variables.found(), [list, list], None);
        }
        Some(())
    }

    fn wake_on_lists(self: &Arc<Self>, branch: &mut Branch, list: Word, watch: Watch) -> Option<()> {
        let arguments = branch.items(list).collect_vec();
        self.expect_arguments(branch, &arguments);
        if let Some(verdict) = self.decide(branch, &arguments) {
            return verdict.then_some(());
        }
        let may_bind = arguments.len() > 1 && branch.deferrals() > 0;
        if let Looked::Pending(variables) = self.look(branch, &arguments, GLANCE, may_bind)? {
            self.attach(branch, variables.found(), [list, list], Some(watch));
        }
        Some(())
    }

    /// Watches a block's unknowns. If it has few left, it looks at the whole constraint.
    fn watch_integers(
        self: &Arc<Self>,
        kind: &OnIntegers,
        branch: &mut Branch,
        [list, block]: [Word; 2],
        watch: Option<Watch>,
    ) -> Option<()> {
        let (arguments, terms) = (branch.items(list).collect_vec(), branch.items(block).collect_vec());
        let Unknowns { vars, has_tail, length } = Unknowns::of(branch, &terms)?;
        let has_few = !has_tail && vars.iter().all(|&var| var == vars[0]);
        let first = if has_few { Unknowns::first(branch, &arguments) } else { Some((vars[0], true)) };
        let has_several = first.is_some_and(|(_, has_another)| has_another);
        if (!has_several || block == list && length <= 2 * BLOCK)
            && let Some(verdict) = self.decide(branch, &arguments)
        {
            return verdict.then_some(());
        }
        let may_be_settled = !has_several && (first.is_none() || kind.can_bind());
        if may_be_settled && let Looked::Settled = self.look(branch, &arguments, 0, true)? {
            return Some(());
        }
        if length <= 2 * BLOCK {
            self.attach(branch, &vars, [list, block], watch);
        } else {
            for vars in vars.chunks(BLOCK) {
                let block = branch.list(vars.iter().copied(), Word::NIL);
                let term = branch.pair(list, block);
                let new = branch.watch(self.clone(), term);
                for &var in vars.iter() {
                    branch.attach(var, new, watch.as_slice());
                }
            }
        }
        if let Some((var, _)) = first {
            branch.add_to_agenda(var);
        }
        Some(())
    }

    /// Has a watch, or else a new one with this term, watch these variables.
    fn attach(self: &Arc<Self>, branch: &mut Branch, vars: &[Word], [list, block]: [Word; 2], watch: Option<Watch>) {
        match watch {
            Some(watch) => follow(branch, vars, watch),
            None => {
                let term = branch.pair(list, block);
                let watch = branch.watch(self.clone(), term);
                for &var in vars {
                    if branch.watches(var).next() != Some(watch) {
                        branch.attach(var, watch, &[]);
                    }
                }
            }
        }
    }
}

/// Has a watch that has woken watch these variables too, and puts it on the agenda.
pub(super) fn follow(branch: &mut Branch, vars: &[Word], watch: Watch) {
    for &var in vars {
        if branch.watches(var).all(|other| other != watch) {
            branch.attach(var, watch, &[]);
        }
    }
    if let Some(&var) = vars.first() {
        branch.add_to_agenda(var);
    }
}

impl Propagator for Rule {
    fn wake(self: Arc<Self>, branch: &mut Branch, watch: Watch) -> bool {
        let [list, block] = branch.split(branch.term_of(watch));
        match &self.kind {
            Kind::Integers(kind) => self.watch_integers(kind, branch, [list, block], Some(watch)).is_some(),
            _ => self.wake_on_lists(branch, list, watch).is_some(),
        }
    }

    fn describe(&self, branch: &mut Branch, watch: Watch) -> Vec<Word> {
        let (name, [arguments, _]) = (branch.atom(&sym(&self.name)), branch.split(branch.term_of(watch)));
        let arguments = match &self.kind {
            Kind::Digits(base) => branch.pair(Word::count(*base), arguments),
            Kind::Integers(kind) => kind.describe(branch, arguments),
            _ => arguments,
        };
        vec![branch.pair(name, arguments)]
    }

    fn identity(&self, _: &mut Branch, _: Watch) -> Vec<u8> {
        match self.kind {
            // Their descriptions say everything.
            Kind::Integers(_) | Kind::Digits(_) => Vec::new(),
            Kind::Machine(..) | Kind::Formula(_) => std::ptr::from_ref(self).addr().to_ne_bytes().into(),
        }
    }
}
