//! Running compiled relations.

use super::streams::{EMPTY, Exit, Search};
use crate::engine::compiler::{Address, Instruction, Operand, Program, Register};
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
        let mut next = address.0 as usize;
        let delay = loop {
            let instruction = &program.code[next];
            next += 1;
            match *instruction {
                Instruction::MatchAtom { source, atom, delay, last } => {
                    if !(self.store.unify_atom(self.get(source), atom) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::MatchPair { source, ref head, ref tail, delay, last } => {
                    if !(self.match_pair(program, self.get(source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::MatchHead { source, ref head, tail, delay, last } => {
                    let tail = &Operand::Fill(tail.0, tail.1);
                    if !(self.match_pair(program, self.get(source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Cons { source, head, tail, delay, last } => {
                    let (head, tail) = (&Operand::Register(head), &Operand::Fill(tail.0, tail.1));
                    if !(self.match_pair(program, self.get(source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Split { source, head, tail, delay, last } => {
                    let (head, tail) = (&Operand::Fill(head.0, head.1), &Operand::Fill(tail.0, tail.1));
                    if !(self.match_pair(program, self.get(source), head, tail) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Match { source, ref pattern, delay, last } => {
                    if !(self.matches(program, self.get(source), pattern) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::Put { target, ref value } => {
                    let value = self.value(program, value);
                    self.put(target, value);
                }
                Instruction::Test { test, ref left, ref right, delay } => {
                    let (left, right) = (self.value(program, left), self.value(program, right));
                    if !self.store.test(test, left, right) {
                        break delay;
                    }
                }
                Instruction::Push { rest, goals } => self.push(program, rest, goals),
                Instruction::Call { entry, ref moves, count, delay } => {
                    for &[target, source] in moves.iter().take(count.into()) {
                        self.put(target, self.get(source));
                    }
                    self.suspend(delay.into());
                    match self.jump(program, entry) {
                        Exit::Run(address) => next = address.0 as usize,
                        exit => return exit,
                    }
                }
                Instruction::Linked { site, entry } => {
                    if !self.extend_streak(1 + u32::from(site.counts_twice)) {
                        return Exit::Trap(Address(next as u32 - 1));
                    }
                    next = entry.0 as usize;
                }
                Instruction::Switch { source, delay, switch, ref on_pair } => {
                    self.suspend(delay.into());
                    if let Some(shortcut) = on_pair {
                        let term = self.store.walk(self.get(source));
                        self.put(source, term);
                        if term.is_pair() {
                            self.time += i64::from(shortcut.leads);
                            next = shortcut.address.0 as usize;
                            continue;
                        }
                    }
                    match self.begin_switch(program, &program.switches[switch as usize]) {
                        Some(address) => next = address.0 as usize,
                        None => return Exit::Fail,
                    }
                }
                Instruction::Retry { switch } => {
                    next = self.retry_switch(program, &program.switches[switch as usize]).0 as usize;
                }
                Instruction::Succeed { delay } => {
                    self.time += i64::from(delay);
                    return Exit::Succeed;
                }
                Instruction::Fail { delay } => break delay,
                Instruction::Trap(_) => return Exit::Trap(Address(next as u32 - 1)),
            }
        };
        self.time += i64::from(delay);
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

    #[inline(always)]
    fn settle(&mut self, last: bool) -> bool {
        self.store.woken.is_empty() || !last || self.store.wake()
    }

    #[inline(always)]
    fn matches(&mut self, program: &Program, term: Word, pattern: &Operand) -> bool {
        match *pattern {
            Operand::Fill(register, _) => {
                self.put(register, term);
                true
            }
            Operand::New(register, offset) => {
                self.put(register, term);
                // A younger variable must be bound to this one, and not the other way round.
                let number = self.base + u32::from(offset);
                !(term.is_var() & (term > Word::new(Tag::Var, number))) || self.match_younger(number, term)
            }
            Operand::Atom(atom) => self.store.unify_atom(term, atom),
            Operand::Register(register) => self.store.unify(self.get(register), term),
            Operand::Constant(constant) => self.store.unify(program.terms.constants[constant as usize], term),
            Operand::Field(record, index) => {
                self.store.unify(self.store.heap.field(self.get(record), index as usize), term)
            }
            Operand::Pair(pair) => self.match_nested(program, term, &program.terms.pairs[pair as usize]),
        }
    }

    #[cold]
    fn match_younger(&mut self, number: u32, term: Word) -> bool {
        let var = self.store.var(number);
        self.store.unify(var, term)
    }

    #[inline(never)]
    fn match_nested(&mut self, program: &Program, term: Word, [head, tail]: &[Operand; 2]) -> bool {
        self.match_pair(program, term, head, tail)
    }

    #[inline(always)]
    fn match_pair(&mut self, program: &Program, term: Word, head: &Operand, tail: &Operand) -> bool {
        let term = self.store.walk(term);
        if term.is_pair() {
            let parts = self.store.heap.split(term);
            return self.matches(program, parts[0], head) && self.matches(program, parts[1], tail);
        }
        term.is_var() && self.build_pair(program, head, tail, term).map(|pair| self.store.bind(term, pair)).is_some()
    }

    #[inline(always)]
    fn value(&mut self, program: &Program, operand: &Operand) -> Word {
        match *operand {
            Operand::Register(register) => self.get(register),
            _ => self.build(program, operand, Word::UNBOUND).unwrap_or(Word::NIL),
        }
    }

    /// Builds a term for the variable `target`, unless that occurs in it. [`Word::UNBOUND`] is no target.
    #[inline(always)]
    fn build(&mut self, program: &Program, operand: &Operand, target: Word) -> Option<Word> {
        match *operand {
            Operand::Fill(register, offset) | Operand::New(register, offset) => {
                let var = self.store.var(self.base + u32::from(offset));
                self.put(register, var);
                Some(var)
            }
            Operand::Atom(atom) => Some(atom),
            Operand::Register(register) => self.part(self.get(register), target),
            Operand::Field(record, index) => self.part(self.store.heap.field(self.get(record), index as usize), target),
            Operand::Constant(constant) => Some(program.terms.constants[constant as usize]),
            Operand::Pair(pair) => self.build_nested(program, &program.terms.pairs[pair as usize], target),
        }
    }

    #[inline(always)]
    fn part(&mut self, term: Word, target: Word) -> Option<Word> {
        let term = self.store.walk(term);
        if target == Word::UNBOUND { Some(term) } else { self.store.without(target, term) }
    }

    #[inline(never)]
    fn build_nested(&mut self, program: &Program, [head, tail]: &[Operand; 2], target: Word) -> Option<Word> {
        self.build_pair(program, head, tail, target)
    }

    #[inline(always)]
    fn build_pair(&mut self, program: &Program, head: &Operand, tail: &Operand, target: Word) -> Option<Word> {
        let (head, tail) = (self.build(program, head, target)?, self.build(program, tail, target)?);
        Some(self.store.heap.pair(head, tail))
    }
}
