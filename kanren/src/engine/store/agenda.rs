//! What a branch has yet to prove about its watched variables.
//!
//! A watcher checks only its own constraint. Whether all of them can hold together is settled later, and the agenda
//! says where that is in doubt. It lives in the branch's first variable, so it forks and is collected like a binding.

use super::Store;
use crate::engine::heap::{Tag, Word};

/// Unbound, or bound to the pair of the depth of deferral and the list of variables.
const AGENDA: Word = Word::new(Tag::Var, 0);

impl Store {
    /// The variables that a branch has before the query's own: this one, and one for the profiler.
    pub(crate) const RESERVED_VARS: u32 = 2;

    /// The watched variables whose constraints have changed, newest first and with repeats. Some may be bound since.
    pub(crate) fn agenda(&self) -> Word {
        self.notes()[1]
    }

    pub(crate) fn set_agenda(&mut self, vars: Word) {
        self.set_notes([self.notes()[0], vars]);
    }

    pub(crate) fn add_to_agenda(&mut self, var: Word) {
        let agenda = self.agenda();
        if agenda == Word::NIL || self.heap.split(agenda)[0] != var {
            let longer = self.heap.pair(var, agenda);
            self.set_agenda(longer);
        }
    }

    /// How many goals around the running one have asked for relations to be deferred.
    #[inline]
    pub(crate) fn deferrals(&self) -> u32 {
        self.notes()[0].payload()
    }

    pub(crate) fn set_deferrals(&mut self, count: u32) {
        self.set_notes([Word::count(count), self.agenda()]);
    }

    #[inline]
    fn notes(&self) -> [Word; 2] {
        let notes = self.cell(AGENDA);
        if notes.is_pair() { self.heap.split(notes) } else { [Word::ZERO, Word::NIL] }
    }

    fn set_notes(&mut self, [deferrals, vars]: [Word; 2]) {
        let notes = self.heap.pair(deferrals, vars);
        self.replace_cell(AGENDA, notes);
    }
}
