//! Choosing among the clauses of a `conde`.
//!
//! A clause that is ruled out never runs, but the steps that it would have taken still slow the others. Where no answer
//! can come before it would have ended, they are simply added to the clock. Otherwise it becomes a fork whose other
//! side is empty.

use super::Engine;
use super::streams::{EMPTY, Exit, Search};
use crate::engine::compiler::{self, Address, Clauses, Guard, Operand, Program, Switch, Table, Unready};
use crate::engine::heap::{Kind, Word};
use crate::goal::Test;

impl Search {
    /// The address of the first clause to run, unless all are ruled out.
    #[inline(always)]
    pub(super) fn begin_switch(&mut self, program: &Program, switch: &Switch) -> Option<Address> {
        let mut alive = self.probe(switch);
        if are_several(alive) && !switch.guards.is_empty() {
            alive = self.guard(program, switch, alive);
        }
        let Some(clause) = switch.clauses.get(alive.trailing_zeros() as usize) else {
            self.time += i64::from(switch.clauses[0].leads);
            return None;
        };
        match clause.others {
            _ if are_several(alive) || clause.overtakes => self.fork_clauses(program, switch, alive.into(), 0),
            Some(leads) => self.time += i64::from(leads),
            None => {
                self.outlive();
                self.time += i64::from(switch.clauses[0].leads - clause.leads);
                self.fork(EMPTY, (clause.leads - clause.lead).into(), self.level());
            }
        }
        Some(clause.address)
    }

    /// The address of the next clause, from what [`Search::fork_clauses`] left in the stream.
    #[inline(always)]
    pub(super) fn retry_switch(&mut self, program: &Program, switch: &Switch) -> Address {
        let detail = self.detail.payload();
        let alive = detail & 0xffff;
        self.base -= detail >> 21;
        self.fork_clauses(program, switch, alive, detail >> 16 & 31);
        switch.clauses[alive.trailing_zeros() as usize].address
    }

    /// The clauses that the registers do not rule out. One that is left alone may as well run.
    #[inline(always)]
    fn probe(&mut self, switch: &Switch) -> Clauses {
        let mut alive = switch.all;
        for probe in &switch.probes {
            let term = self.store.walk(self.get(probe.source));
            self.put(probe.source, term);
            alive &= probe.whole.clauses(term);
            if are_several(alive) && term.is_pair() {
                let [head, tail] = self.store.heap.split(term);
                if let Some(sieve) = &probe.head {
                    alive &= sieve.clauses(self.store.walk(head));
                }
                if let Some(sieve) = &probe.tail {
                    alive &= sieve.clauses(self.store.walk(tail));
                }
            }
            if !are_several(alive) {
                break;
            }
        }
        alive
    }

    #[inline(never)]
    fn guard(&mut self, program: &Program, switch: &Switch, mut alive: Clauses) -> Clauses {
        for Guard { clause, test, source, outline } in &switch.guards {
            if alive & clause == 0 {
                continue;
            }
            let term = self.get(*source);
            let fails = match *test {
                Test::Is(kind) => self.store.lacks_type(term, kind),
                Test::Differ => self.compare(program, term, outline) == Some(true),
                _ => self.compare(program, term, outline) == Some(false),
            };
            if fails {
                alive &= !clause;
                if !are_several(alive) {
                    break;
                }
            }
        }
        alive
    }

    /// Whether the term equals the outline, if a glance shows that.
    #[inline(always)]
    fn compare(&mut self, program: &Program, term: Word, outline: &Operand) -> Option<bool> {
        let other = match *outline {
            Operand::Fill(..) | Operand::New(..) => return None,
            Operand::Pair(pair) => {
                let term = self.store.walk(term);
                return (!term.is_var() && self.clashes(program, term, pair)).then_some(false);
            }
            Operand::Atom(atom) => atom,
            Operand::Register(register) => self.get(register),
            Operand::Constant(constant) => program.terms.constants[constant as usize],
            Operand::Field(record, index) => self.field(record, index),
        };
        self.store.compare(term, other)
    }

    /// The term is walked, and no variable.
    fn clashes(&mut self, program: &Program, term: Word, pair: u32) -> bool {
        if !term.is_pair() {
            return true;
        }
        let ([head, tail], outlines) = (self.store.heap.split(term), &program.terms.pairs[pair as usize]);
        self.compare(program, head, &outlines[0]) == Some(false)
            || self.compare(program, tail, &outlines[1]) == Some(false)
    }

    /// Accounts for the clauses from `from` on, all but the first live one.
    #[inline(never)]
    fn fork_clauses(&mut self, program: &Program, switch: &Switch, alive: u32, from: u32) {
        self.outlive();
        let (first, later) = (alive.trailing_zeros(), alive & (alive - 1));
        let mut skipped = u32::from(switch.slow) & ((1 << first) - (1 << from));
        while skipped != 0 {
            let clause = &switch.clauses[skipped.trailing_zeros() as usize];
            skipped &= skipped - 1;
            if alive & u32::from(clause.sooner) == 0 {
                self.time += i64::from(clause.lead);
            } else {
                self.fail_first(clause.lead.into());
            }
        }
        if later != 0 {
            let detail = later | (first + 1) << 16 | (self.store.vars - self.base) << 21;
            let rest = self.leaf(program, switch.retry, Word::count(detail));
            self.fork(rest, 0, self.level());
        } else if let Some(next) = switch.clauses.get(first as usize + 1) {
            if switch.clauses[first as usize].soonest > next.leads {
                self.time += i64::from(next.leads);
            } else {
                self.fork(EMPTY, next.leads.into(), self.level());
            }
        }
    }

    /// Goes on as the second side of an `mplus` whose first fails after so many suspensions, at least one.
    fn fail_first(&mut self, lead: i64) {
        self.time += 1;
        self.fork(EMPTY, lead - 1, self.level());
    }

    /// Accounts for the rows from `from` on, and goes to the first of the `candidates`, if there are any. Unless it
    /// `keeps_order`, rows that are ruled out take no steps.
    fn fork_rows(&mut self, program: &Program, table: &Table, candidates: Word, from: u32, keeps_order: bool) -> Exit {
        let leads = |row: u32| if keeps_order { table.rows[row as usize].leads } else { 0 };
        let end = table.rows.len() as u32 - 1;
        if candidates == Word::NIL {
            self.time += leads(end) - leads(from);
            return Exit::Fail;
        }
        let [row, later] = self.store.heap.split(candidates);
        let row = row.payload();
        self.outlive();
        // Each skipped row with a lead delays all later answers by a step, so only the last few can be overtaken.
        let (mut recent, mut earliest) = (Vec::new(), row);
        while recent.len() < table.longest_lead as usize && leads(earliest) > leads(from) {
            earliest -= table.rows[earliest as usize].back;
            recent.push(earliest);
        }
        self.time += leads(earliest) - leads(from);
        recent.into_iter().rev().for_each(|row| self.fail_first(leads(row + 1) - leads(row)));

        if later != Word::NIL {
            let [from, made] = [row + 1, self.store.vars - self.base].map(Word::count);
            let detail = self.store.heap.record(Kind::Data, [from, made, later]);
            let rest = self.leaf(program, table.retry, detail);
            self.fork(rest, 0, self.level());
        } else if row + 1 < end {
            self.fork(EMPTY, leads(end) - leads(row + 1), self.level());
        }
        Exit::Run(table.rows[row as usize].address)
    }
}

impl Engine {
    /// Returns `None` if it has only brought the table nearer to being ready.
    pub(super) fn begin_table(&mut self, table: u32, delay: u16) -> Option<Exit> {
        if !self.relations.program.tables[table as usize].is_ready() {
            self.compiling(|relations, store| compiler::prepare(relations, store, table as usize));
            return None;
        }
        let candidates = self.candidates(table, 0).ok()?;
        let Table { ref rows, is_profiled, .. } = self.relations.program.tables[table as usize];
        if is_profiled {
            self.count_steps(1 + if self.is_producing() { 0 } else { rows[rows.len() - 1].leads as u32 });
        }
        self.search.suspend(delay.into());
        Some(self.fork_rows(table, candidates, 0))
    }

    /// Goes on from what [`Search::fork_rows`] left in the stream.
    pub(super) fn retry_table(&mut self, table: u32) -> Option<Exit> {
        let [from, made, mut candidates] = self.search.store.heap.fields(self.search.detail);
        if !candidates.is_pair() {
            candidates = self.candidates(table, candidates.payload()).ok()?;
        }
        self.search.base -= made.payload();
        self.search.fuel -= 1;
        Some(self.fork_rows(table, candidates, from.payload()))
    }

    fn candidates(&mut self, table: u32, from: u32) -> Result<Word, Unready> {
        let (search, program) = (&mut self.search, &self.relations.program);
        program.tables[table as usize].candidates(&program.terms, &mut search.store, &search.registers, from)
    }

    fn fork_rows(&mut self, table: u32, candidates: Word, from: u32) -> Exit {
        // A tabled relation promises no order, and would have to wait out those steps turn by turn.
        let (keeps_order, program) = (!self.is_producing(), &self.relations.program);
        self.search.fork_rows(program, &program.tables[table as usize], candidates, from, keeps_order)
    }
}

#[inline(always)]
fn are_several(clauses: Clauses) -> bool {
    clauses & clauses.wrapping_sub(1) != 0
}
