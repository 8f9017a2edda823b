//! Choosing among the rows of an indexed `conde`. Those that its index rules out are accounted for as in `choose`.

use super::Engine;
use super::streams::{EMPTY, Exit, Search};
use crate::engine::compiler::{self, Indexed, IndexedId, Program, Unready};
use crate::engine::heap::{Kind, Word};

impl Engine {
    /// Returns `None` if it has only brought the `conde` nearer to being ready.
    pub(super) fn begin_rows(&mut self, id: IndexedId, delay: u16) -> Option<Exit> {
        if !self.relations.program.indexed[id.0 as usize].is_ready() {
            self.compiling(|relations, store| compiler::prepare(relations, store, id));
            return None;
        }
        let candidates = self.candidates(id, 0).ok()?;
        let Indexed { ref rows, is_profiled, .. } = self.relations.program.indexed[id.0 as usize];
        if is_profiled {
            self.count_steps(1 + if self.is_producing() { 0 } else { rows[rows.len() - 1].leads as u32 });
        }
        self.search.suspend(delay.into());
        Some(self.fork_rows(id, candidates, 0))
    }

    /// Goes on from what [`Search::fork_rows`] left in the stream.
    pub(super) fn retry_rows(&mut self, id: IndexedId) -> Option<Exit> {
        let [from, made, mut candidates] = self.search.store.heap.fields(self.search.detail);
        if !candidates.is_pair() {
            candidates = self.candidates(id, candidates.payload()).ok()?;
        }
        self.search.base -= made.payload();
        self.search.fuel -= 1;
        Some(self.fork_rows(id, candidates, from.payload()))
    }

    fn candidates(&mut self, id: IndexedId, from: u32) -> Result<Word, Unready> {
        let (search, program) = (&mut self.search, &self.relations.program);
        program.indexed[id.0 as usize].candidates(&program.terms, &mut search.store, &search.registers, from)
    }

    fn fork_rows(&mut self, id: IndexedId, candidates: Word, from: u32) -> Exit {
        // A tabled relation promises no order, and would have to wait out those steps turn by turn.
        let (keeps_order, program) = (!self.is_producing(), &self.relations.program);
        self.search.fork_rows(program, &program.indexed[id.0 as usize], candidates, from, keeps_order)
    }
}

impl Search {
    /// Accounts for the rows from `from` on, and goes to the first of the `candidates`, if there are any. Unless it
    /// `keeps_order`, rows that are ruled out take no steps.
    fn fork_rows(
        &mut self,
        program: &Program,
        conde: &Indexed,
        candidates: Word,
        from: u32,
        keeps_order: bool,
    ) -> Exit {
        let leads = |row: u32| if keeps_order { conde.rows[row as usize].leads } else { 0 };
        let end = conde.rows.len() as u32 - 1;
        if candidates == Word::NIL {
            self.time += leads(end) - leads(from);
            return Exit::Fail;
        }
        let [row, later] = self.store.heap.split(candidates);
        let row = row.payload();
        self.outlive();
        // Each skipped row with a lead delays all later answers by a step, so only the last few can be overtaken.
        let (mut recent, mut earliest) = (Vec::new(), row);
        while recent.len() < conde.longest_lead as usize && leads(earliest) > leads(from) {
            earliest -= conde.rows[earliest as usize].back;
            recent.push(earliest);
        }
        self.time += leads(earliest) - leads(from);
        while let Some(row) = recent.pop() {
            self.fail_first(leads(row + 1) - leads(row));
        }

        if later != Word::NIL {
            let (from, made) = (Word::count(row + 1), Word::count(self.store.vars - self.base));
            let detail = self.store.heap.record(Kind::Data, [from, made, later]);
            let rest = self.leaf(program, conde.retry, detail);
            self.fork(rest, 0, self.level());
        } else if row + 1 < end {
            self.fork(EMPTY, leads(end) - leads(row + 1), self.level());
        }
        Exit::Run(conde.rows[row as usize].address)
    }
}
