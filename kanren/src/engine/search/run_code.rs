//! Running compiled relations.

use super::patterns::Pattern;
use super::streams::{EMPTY, Exit, Search};
use crate::engine::compiler::{Address, Instruction, Program, Register, Shortcut};
use crate::engine::heap::{Kind, Tag, Word};

impl Search {
    /// Runs the search from `exit` until it needs something that only the engine can do.
    pub(crate) fn run(&mut self, program: &Program, mut exit: Exit) -> Exit {
        loop {
            exit = match exit {
                Exit::Run(address) => self.run_code(program, address),
                Exit::Succeed => self.answer(program, None),
                Exit::Fail => {
                    self.store.woken.clear();
                    self.ascend(EMPTY)
                }
                Exit::Pause(_) if self.store.heap.top() > self.heap_limit || self.fuel < 0 => return exit,
                Exit::Pause(stream) if self.time <= self.limit => self.enter(program, stream),
                Exit::Pause(stream) => self.ascend(stream),
                _ => return exit,
            };
        }
    }

    #[inline(always)]
    fn run_code(&mut self, program: &Program, address: Address) -> Exit {
        let from = |address: Address| program.code[address.0 as usize..].iter();
        let mut code = from(address);
        let delay = loop {
            let instruction = code.next().expect("code ends in a jump");
            let here = || Address((program.code.len() - code.len() - 1) as u32);
            match instruction {
                Instruction::MatchAtom { source, atom, delay, last } => {
                    if !(self.store.unify_atom(self.get(*source), *atom) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::MatchPair { source, head, tail, delay, last } => {
                    if !(self.match_list(program, self.get(*source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::MatchHead { source, head, tail, delay, last } => {
                    if !(self.match_pair(program, self.get(*source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Cons { source, head, tail, delay, last } => {
                    if !(self.match_pair(program, self.get(*source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Split { source, head, tail, delay, last } => {
                    if !(self.match_pair(program, self.get(*source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Match { source, pattern, delay, last } => {
                    if !(pattern.matches(self, program, self.get(*source)) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Put { target, value } => {
                    let value = self.value(program, value);
                    self.put(*target, value);
                }
                Instruction::Test { test, left, right, delay } => {
                    let (left, right) = (self.value(program, left), self.value(program, right));
                    if !self.store.test(*test, left, right) {
                        break delay;
                    }
                }
                Instruction::Push { rest, goals } => self.push(program, *rest, *goals),
                Instruction::Call { entry, moves, count, delay } => {
                    for &[target, source] in moves.iter().take((*count).into()) {
                        self.put(target, self.get(source));
                    }
                    self.suspend((*delay).into());
                    if self.must_stop_at_call() {
                        return self.jump(program, *entry);
                    }
                    code = from(self.go_to(program, *entry));
                }
                Instruction::Linked { site, entry } => {
                    if !self.extend_streak(1 + u32::from(site.counts_twice)) {
                        return Exit::Trap(here());
                    }
                    code = from(*entry);
                }
                Instruction::Switch { source, delay, switch, on_pair } => {
                    self.suspend((*delay).into());
                    if let Some(Shortcut { address, leads, parts }) = on_pair {
                        let term = self.store.walk(self.get(*source));
                        self.put(*source, term);
                        if term.is_pair() {
                            let [head, tail] = self.store.heap.split(term);
                            self.put(parts[0], head);
                            self.put(parts[1], tail);
                            self.time += i64::from(*leads);
                            code = from(*address);
                            continue;
                        }
                    }
                    match self.begin_switch(program, &program.switches[*switch as usize]) {
                        Some(address) => code = from(address),
                        None => return Exit::Fail,
                    }
                }
                Instruction::Retry { switch } => {
                    code = from(self.retry_switch(program, &program.switches[*switch as usize]));
                }
                Instruction::Succeed { delay } => {
                    self.time += i64::from(*delay);
                    match self.next_goal(program) {
                        Some(address) => code = from(address),
                        None => return Exit::Succeed,
                    }
                }
                Instruction::Fail { delay } => break delay,
                Instruction::Trap(_) => return Exit::Trap(here()),
            }
        };
        self.time += i64::from(*delay);
        Exit::Fail
    }

    /// Puts a record of so many new variables in the register.
    pub(super) fn declare(&mut self, register: Register, count: u32) {
        let first = self.store.vars;
        (0..count).for_each(|_| _ = self.store.fresh());
        let vars = (first..first + count).map(|number| Word::new(Tag::Var, number));
        let record = self.store.heap.record_with(Kind::Data, [], vars);
        self.put(register, record);
        self.base = self.store.vars;
    }

    /// Wakes the constraints of the variables that a unification has bound, if this was its last part.
    #[inline(always)]
    fn settle(&mut self, is_last: &bool) -> bool {
        self.store.woken.is_empty() || !is_last || self.store.wake()
    }
}
