//! Counting each relation's calls, answers and steps.
//!
//! A profiled query compiles its relations again, with traps that report here, so other queries pay nothing. A call
//! notes itself in its branch, and leaves a last goal that counts the answer and notes the caller again. That goal
//! succeeds at once, so the steps and the order of the search stay as they are.

use super::Engine;
use crate::engine::compiler::{DefinitionId, Point};
use crate::engine::heap::{Tag, Word};
use crate::profile::{ArgumentCheck, Profile, RowId, Wanted};

/// The reserved variable that is bound to the row of the relation whose body is running, unless that is the query.
const RUNNING: Word = Word::new(Tag::Var, 1);

impl Engine {
    /// Counts from now on.
    pub(crate) fn start_profile(&mut self) {
        if self.profiler.is_none() {
            self.profiler = Some(Box::new(Profile::begun()));
            self.search.store.argument_check = Some(Box::new(ArgumentCheck::new()));
            self.relations.profile();
        }
    }

    pub(crate) fn profile(&self) -> Option<Box<Profile>> {
        let mut profile = self.profiler.clone()?;
        profile.misplaced = self.search.store.argument_check.as_ref()?.found.clone();
        Some(profile)
    }

    /// Counts a call of a compiled relation, whose arguments are in the registers.
    pub(super) fn count_entry(&mut self, id: DefinitionId) {
        let (definition, store) = (self.relations.definition(id), &mut self.search.store);
        for place in
            store.argument_check.as_ref().map_or(Vec::new(), |argument_check| argument_check.numerals_of(definition))
        {
            if let Some(mistake) = store.mistake(Wanted::Numeral, self.search.registers[place])
                && let Some(argument_check) = &mut store.argument_check
            {
                argument_check.note_written(definition.name, mistake);
            }
        }
        self.count_call(definition.name);
    }

    /// Counts a call whose arguments may be in the registers.
    #[inline]
    pub(super) fn count_call(&mut self, name: &str) {
        let Some(profile) = &mut self.profiler else { return };
        let (row, search) = (profile.row(name), &mut self.search);
        profile.at(row).calls += 1;
        let caller = search.store.replace_cell(RUNNING, Word::count(row.0));
        let first = std::mem::replace(&mut search.registers[0], caller);
        search.push(&self.relations.program, Point::LEAVE, 1);
        search.registers[0] = first;
    }

    /// Counts the first step of a branch that runs the body of a tabled relation.
    pub(super) fn count_start(&mut self, name: &str) {
        let Some(profile) = &mut self.profiler else { return };
        self.search.store.replace_cell(RUNNING, Word::count(profile.row(name).0));
        self.count_steps(1);
    }

    /// Counts an answer to the call whose caller is in the first register.
    pub(super) fn count_answer(&mut self) {
        let callee = self.search.store.replace_cell(RUNNING, self.search.registers[0]);
        if let Some(profile) = &mut self.profiler {
            profile.at(RowId(callee.payload())).answers += 1;
        }
    }

    /// Counts an answer of the whole search.
    pub(super) fn count_last_answer(&mut self) {
        if let Some(profile) = &mut self.profiler {
            profile.at(RowId::QUERY).answers += 1;
        }
    }

    #[inline]
    pub(super) fn count_steps(&mut self, steps: u32) {
        if let Some(profile) = &mut self.profiler {
            profile.at(RowId(self.search.store.cell(RUNNING).payload())).steps += u64::from(steps);
        }
    }
}
