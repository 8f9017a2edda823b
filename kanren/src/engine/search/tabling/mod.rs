//! Tabled relations, by SLG resolution (Chen and Warren, 1996) within the interleaving search.
//!
//! Each distinct call has a *memo*, which holds its answers. The relation's body runs once for it, in a branch of its
//! own, as the memo's first *task*. A task is a small search with its own root, and tasks take turns.
//!
//! | A call in | Is a | Which, when it has had all the answers so far |
//! |---|---|---|
//! | A task | *Consumer*: it leaves its task, and each answer resumes it as a new one | Sleeps |
//! | The query's own search | *Reader*: it stays in its place and gives the answers one by one | Has the tasks run for a *shift* |
//! | A test of `conda!`, `condu!` or `onceo` in a task | Reader too, as the choice must see it fail | *Parks* its task |
//!
//! Streams run ahead of their turns, by how the query's budget is portioned, and that must not show in the order of
//! answers. So a memo changes only when a branch reaches the root of its task, which branches do in their true order,
//! and a reader waits for its true turn before it does anything but read an answer that is there.
//!
//! This file has the calls, `shift` runs the tasks, `memos` keeps them, and `completion` finds the memos that are done.

mod completion;
mod memos;
mod shift;

use std::sync::Arc;

use completion::{Completion, RecursiveTest};
use kanren_automata_core::collections::PushAll;
use memos::{Call, MemoId, Memos};
use rustc_hash::FxHashMap;
use shift::Shift;

use super::Engine;
use super::streams::Exit;
use crate::engine::compiler::{Point, TabledId};
use crate::engine::heap::{Collector, Heap, Kind, Word, room};
use crate::engine::store::{Frozen, Residues, Store};
use crate::goal::Instance;

/// What a relation is taken to cost, besides the words of its values.
const RELATION_BYTES: usize = 256;

/// What a query remembers of its tabled relations.
pub(super) struct Tabling {
    relations: Vec<Arc<Instance>>,
    ids: FxHashMap<Arc<Instance>, TabledId>,
    relation_bytes: usize,
    frozen: Frozen,
    residues: Residues,
    memos: Memos,
    completion: Completion,
    /// The memo that a reader has ended its batch to wait for.
    awaited: Option<MemoId>,
    /// The steps that that reader is to suspend for when its search goes on.
    owed: u64,
    shift: Option<Shift>,
    scratch: Vec<Word>,
}

impl Engine {
    pub(super) fn tabled_relation(&mut self, instance: &Arc<Instance>) -> TabledId {
        let tabling = self.tabling.get_or_insert_with(|| Box::new(Tabling::new()));
        tabling.ids.try_reserve(1).unwrap_or_else(|_| room::give_up());
        *tabling.ids.entry(instance.clone()).or_insert_with(|| {
            tabling.relation_bytes += RELATION_BYTES + instance.digest().map_or(0, |digest| 8 * digest.size);
            room::push(&mut tabling.relations, instance.clone());
            TabledId(tabling.relations.len() as u32 - 1)
        })
    }

    /// Finds or makes the call's memo. A memo does nothing until something waits for it, so this may run ahead.
    pub(super) fn call_tabled(&mut self, relation: TabledId, arguments: &[Word]) -> Exit {
        if self.profiler.is_some() {
            let name = self.tabling().name(relation);
            self.count_call(name);
        }
        let (Some(tabling), store) = (self.tabling.as_deref_mut(), &mut self.search.store) else { unreachable!() };
        let (is_deferring, mut freezer) = (store.deferrals() > 0, tabling.frozen.freezer(store));
        tabling.scratch.clear();
        tabling.scratch.push_all(arguments.iter().map(|&argument| freezer.freeze(argument)));
        let call = Call { relation, is_deferring, arguments: freezer.frozen.list(&tabling.scratch) };
        let memo = tabling.memos.find(call, freezer.vars().len());
        let vars = freezer.vars_as_list();
        self.search.registers[..3].copy_from_slice(&[memo.into(), vars, Word::ZERO]);
        self.collect_soon_if_memos_grew();
        self.read_memo()
    }

    /// Goes on with the call in the registers: its memo, the list of its variables, and how many answers it has had.
    pub(super) fn read_memo(&mut self) -> Exit {
        let [memo, vars, had, ..] = self.search.registers;
        let owed = std::mem::take(&mut self.tabling().owed);
        if owed > 0 {
            self.search.suspend(owed as i64);
            return Exit::Pause(self.reader());
        }
        if self.is_producing() {
            if !self.search.is_in_test() {
                // With no goals left, the branch goes to the root like an answer. It becomes a consumer there.
                let fields = [Word::ZERO, self.search.continuation, Word::ZERO, memo, vars, had];
                self.search.continuation = self.store().heap.record(Kind::Continuation, fields);
                return Exit::Succeed;
            }
            // At its true turn, the choice may have been made.
            if !self.is_in_turn() {
                return Exit::Pause(self.reader());
            }
        }
        let (id, had) = (MemoId::from(memo), had.payload());
        if had < self.tabling().memos[id].answers.len() {
            self.search.registers[2] = Word::count(had + 1);
            let rest = (vars != Word::NIL).then(|| self.reader());
            self.count_steps(rest.is_some().into());
            let holds = self.take_answer(id, had, vars);
            return self.search.offer(holds, rest);
        }
        if self.tabling().memos[id].is_complete {
            return Exit::Fail;
        }
        if self.is_in_turn() {
            self.tabling().awaited = Some(id);
            self.search.end_batch();
        }
        Exit::Pause(self.reader())
    }

    /// The running branch as a stream that goes on with the call in the registers.
    fn reader(&mut self) -> Word {
        self.search.leaf(&self.relations.program, Point::READ, Word::ZERO)
    }

    /// Gives a call's variables, which are distinct and unbound, the values of one of its answers.
    #[inline]
    fn take_answer(&mut self, memo: MemoId, answer: u32, mut vars: Word) -> bool {
        let (Some(tabling), store) = (self.tabling.as_deref(), &mut self.search.store) else { unreachable!() };
        let [values @ .., residue] = tabling.memos[memo].answers.get(answer) else { unreachable!() };
        let base = store.vars;
        if *residue != Word::NIL && !Residues::impose(&tabling.frozen, store, *residue, base) {
            return false;
        }
        for &value in values {
            let ([var, rest], value) = (store.heap.split(vars), tabling.frozen.thaw(store, value, base));
            if value.is_ground() {
                store.bind(var, value);
            } else {
                let holds = store.unify(var, value);
                debug_assert!(holds, "the answer is an instance of the call");
            }
            vars = rest;
        }
        store.wake()
    }

    fn tabling(&mut self) -> &mut Tabling {
        self.tabling.as_mut().expect("a tabled relation has been called")
    }

    pub(super) fn name_in(&mut self, RecursiveTest(relation): RecursiveTest) -> &'static str {
        self.tabling().name(relation)
    }

    /// Whether the search that runs is a task's, and not the query's own.
    #[inline]
    pub(super) fn is_producing(&self) -> bool {
        self.tabling.as_ref().is_some_and(|tabling| tabling.shift.is_some())
    }

    /// Whether what reaches the root is for [`Engine::run_tasks`].
    #[inline]
    pub(super) fn has_tasks_to_run(&self) -> bool {
        self.tabling.as_ref().is_some_and(|tabling| tabling.shift.is_some() || tabling.awaited.is_some())
    }

    /// Memos can grow with no work on the heap, so they call for the collection that will find them too large.
    fn collect_soon_if_memos_grew(&mut self) {
        if self.tabling().bytes() > self.memory_limit() {
            self.search.heap_limit = 0;
        }
        if self.tabling().bytes() as u64 > 4 * Heap::MOST_WORDS as u64 {
            room::give_up();
        }
    }
}

impl Tabling {
    fn new() -> Tabling {
        Tabling {
            relations: Vec::new(),
            ids: FxHashMap::default(),
            relation_bytes: 0,
            frozen: Frozen::new(),
            residues: Residues::default(),
            memos: Memos::new(),
            completion: Completion::new(),
            awaited: None,
            owed: 0,
            shift: None,
            scratch: Vec::new(),
        }
    }

    fn name(&self, relation: TabledId) -> &'static str {
        self.relations[relation.0 as usize].signature.name
    }

    /// What it holds outside the heap.
    pub(super) fn bytes(&self) -> usize {
        self.relation_bytes + self.frozen.bytes() + self.residues.bytes() + self.memos.bytes()
    }

    /// The streams that are not running: the tasks, and the query's own search during a shift.
    pub(super) fn add_streams(&self, streams: &mut Vec<Word>) {
        for stream in self.memos.streams() {
            room::push(streams, stream);
        }
        if let Some(shift) = &self.shift {
            room::push(streams, shift.stream);
        }
    }

    /// Passes its roots to a collection from `floor` up, which must have had no others yet.
    pub(super) fn keep_roots(&mut self, collector: &mut Collector, floor: usize, is_full: bool) {
        self.frozen.roots(floor).iter_mut().for_each(|twin| collector.keep(twin));
        self.memos.keep_roots(collector, is_full);
        if let Some(shift) = &mut self.shift {
            collector.keep(&mut shift.stream);
        }
    }

    /// Adds what the running branch makes of a call's variables to its memo.
    #[inline]
    fn add_answer(&mut self, store: &mut Store, memo: MemoId, mut vars: Word, agenda: Word) {
        let mut freezer = self.frozen.freezer(store);
        while vars.is_pair() {
            let [var, rest] = freezer.store.heap.split(vars);
            self.memos.found.push(freezer.freeze(var));
            vars = rest;
        }
        self.memos.found.push(self.residues.freeze(&mut freezer, agenda));
        self.memos.note_answer(memo);
    }
}
