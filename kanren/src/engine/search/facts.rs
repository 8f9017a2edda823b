//! Matching a term against the rows of `Facts`, one at a time and with a suspension between them.

use super::Engine;
use super::streams::{Exit, Search};
use crate::engine::compiler::{FactRows, Point, Program, Unready};
use crate::engine::heap::{Value, Word};

impl Engine {
    #[inline]
    pub(super) fn call_facts(&mut self, facts: Word, term: Word) -> Exit {
        self.count_call("Facts");
        self.match_facts(facts, term, Word::ZERO)
    }

    /// `facts` is the atom that holds them. `rows` is a list of the rows to try, or the row to look on from.
    pub(super) fn match_facts(&mut self, facts: Word, term: Word, rows: Word) -> Exit {
        // They are taken out meanwhile, because threads would contend for the count of a clone.
        let value = self.search.store.atoms.replace(facts, Value::Vacant);
        let Value::Shared(shared) = &value else { unreachable!("a host is shared") };
        self.search.registers[..3].copy_from_slice(&[facts, term, rows]);
        let exit = self.search.next_fact(&self.relations.program, shared.downcast_ref().expect("the atom holds facts"));
        self.search.store.atoms.replace(facts, value);
        if self.profiler.is_some() && matches!(exit, Exit::SucceedBefore(_) | Exit::Pause(_)) {
            self.count_steps(1);
        }
        exit
    }
}

impl Search {
    #[inline]
    fn next_fact(&mut self, program: &Program, facts: &FactRows) -> Exit {
        let (term, mut rows) = (self.registers[1], self.registers[2]);
        if !rows.is_pair() {
            rows = match facts.candidates(&mut self.store, term, rows.payload()) {
                Ok(Word::NIL) => return Exit::Fail,
                Ok(rows) => rows,
                Err(Unready) => return Exit::Run(program.address(Point::FACTS)),
            };
        }
        let [row, later] = self.store.heap.split(rows);
        self.registers[2] = later;
        let rest = (later != Word::NIL).then(|| self.leaf(program, Point::FACTS, Word::ZERO));
        let holds = facts.unify(&mut self.store, row.payload(), term);
        self.offer(holds, rest)
    }
}
