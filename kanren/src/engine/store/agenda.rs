//! What a branch has yet to prove about its watched variables.
//!
//! A watcher checks only its own constraint. Whether all of them can hold together is settled later, and the agenda
//! says where that is in doubt. It is settled at the latest for an answer. While the goals still run, it is *inspected*
//! at some of their calls, so that a branch which cannot succeed is dropped even if its goals would never end.
//!
//! The agenda lives in the branch's first variable, so it forks and is collected like a binding.

use super::Store;
use crate::engine::heap::{Tag, Word};

/// Unbound, or bound to the pair of the [`Counts`] and the list of variables.
const AGENDA: Word = Word::new(Tag::Var, 0);

/// The first inspection comes after so many calls in doubt, and then four for each time that their number doubles.
const FIRST_INSPECTION: u32 = 8;
const MOST_CALLS: u32 = 1 << 27;

/// They are kept as a pair.
struct Counts {
    deferrals: u32,
    doubtful_calls: u32,
}

impl Store {
    /// The variables that a branch has before the query's own: this one, and one for the profiler.
    pub(crate) const RESERVED_VARS: u32 = 2;

    /// The watched variables whose constraints have changed, newest first and with repeats. Some may be bound since.
    pub(crate) fn agenda(&self) -> Word {
        self.notes()[1]
    }

    pub(crate) fn set_agenda(&mut self, vars: Word) {
        self.has_agendas |= vars != Word::NIL;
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
        self.counts().deferrals
    }

    pub(crate) fn set_deferrals(&mut self, deferrals: u32) {
        self.set_counts(Counts { deferrals, ..self.counts() });
    }

    /// The calls that the branch has made while its agenda was not empty.
    pub(crate) fn doubtful_calls(&self) -> u32 {
        self.counts().doubtful_calls
    }

    /// The higher this is set, the longer it is until the next inspection.
    pub(crate) fn set_doubtful_calls(&mut self, calls: u32) {
        let doubtful_calls = if calls > MOST_CALLS { MOST_CALLS / 2 } else { calls };
        self.set_counts(Counts { doubtful_calls, ..self.counts() });
    }

    /// Counts a call, and returns whether the agenda is to be inspected before it.
    pub(crate) fn is_inspection_due(&mut self) -> bool {
        if self.agenda() == Word::NIL {
            return false;
        }
        let calls = self.doubtful_calls() + 1;
        self.set_doubtful_calls(calls);
        calls >= FIRST_INSPECTION && calls.trailing_zeros() + 2 >= calls.ilog2()
    }

    #[inline]
    fn counts(&self) -> Counts {
        let counts = self.notes()[0];
        let [deferrals, doubtful_calls] = if counts.is_pair() { self.heap.split(counts) } else { [Word::ZERO; 2] };
        Counts { deferrals: deferrals.payload(), doubtful_calls: doubtful_calls.payload() }
    }

    fn set_counts(&mut self, counts: Counts) {
        let counts = self.heap.pair(Word::count(counts.deferrals), Word::count(counts.doubtful_calls));
        self.set_notes([counts, self.agenda()]);
    }

    #[inline]
    fn notes(&self) -> [Word; 2] {
        let notes = self.cell(AGENDA);
        if notes.is_pair() { self.heap.split(notes) } else { [Word::NIL; 2] }
    }

    fn set_notes(&mut self, [counts, vars]: [Word; 2]) {
        let notes = self.heap.pair(counts, vars);
        self.replace_cell(AGENDA, notes);
    }
}
