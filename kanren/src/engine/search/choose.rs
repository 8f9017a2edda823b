//! Choosing among the clauses of a short `conde`.
//!
//! A clause that is ruled out never runs, but the steps that it would have taken still slow the others. Where no answer
//! can come before it would have ended, they are simply added to the clock. Otherwise it becomes a fork whose other
//! side is empty.

use super::streams::{EMPTY, Search};
use crate::engine::compiler::{Address, Clauses, Guard, Operand, Program, Switch};
use crate::engine::heap::Word;
use crate::goal::Test;

/// What the stream of a switch's later clauses remembers. It is kept in one word.
struct Retry {
    /// The clauses that are left to run, in 16 bits.
    alive: u32,
    /// The first clause that is not accounted for, in 5 bits.
    from: u32,
    /// The variables that were made since the last call or return, in the other 8.
    vars_made: u32,
}

impl Retry {
    #[inline(always)]
    fn pack(self) -> Word {
        Word::count(self.alive | self.from << 16 | self.vars_made << 21)
    }

    #[inline(always)]
    fn unpack(word: Word) -> Retry {
        let bits = word.payload();
        Retry { alive: bits & 0xffff, from: bits >> 16 & 0x1f, vars_made: bits >> 21 }
    }
}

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
        let Retry { alive, from, vars_made } = Retry::unpack(self.detail);
        self.base -= vars_made;
        self.fork_clauses(program, switch, alive, from);
        switch.clauses[alive.trailing_zeros() as usize].address
    }

    /// The clauses that the registers do not rule out. It stops when just one is left, as that may as well run.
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
            let retry = Retry { alive: later, from: first + 1, vars_made: self.store.vars - self.base };
            let rest = self.leaf(program, switch.retry, retry.pack());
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
    pub(super) fn fail_first(&mut self, lead: i64) {
        self.time += 1;
        self.fork(EMPTY, lead - 1, self.level());
    }
}

#[inline(always)]
fn are_several(clauses: Clauses) -> bool {
    clauses & clauses.wrapping_sub(1) != 0
}
