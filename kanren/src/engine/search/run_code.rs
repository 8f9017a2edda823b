//! Running compiled relations.

use super::streams::{EMPTY, Exit, Search};
use crate::engine::compiler::{Address, Instruction, Operand, Program, Register, Switch};
use crate::engine::heap::{Tag, Word};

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
                    if !(self.match_atom(self.get(source), atom) && self.settle(last)) {
                        break delay;
                    }
                }
                Instruction::MatchPair { source, ref head, ref tail, delay, last } => {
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
                Instruction::Call { entry, moves: (start, end), delay } => {
                    for (target, value) in &program.moves[start as usize..end as usize] {
                        let value = self.value(program, value);
                        self.put(*target, value);
                    }
                    self.suspend(delay.into());
                    match self.jump(program, entry) {
                        Exit::Run(address) => next = address.0 as usize,
                        exit => return exit,
                    }
                }
                Instruction::Switch { switch, delay } => {
                    let switch = &program.switches[switch as usize];
                    self.suspend(delay.into());
                    let alive = self.probe(switch);
                    if alive == 0 {
                        self.time += switch.clauses[0].leads;
                        return Exit::Fail;
                    }
                    next = self.choose(program, switch, alive, 0);
                }
                Instruction::Retry { switch } => {
                    let detail = self.registers[255].payload();
                    self.base -= detail >> 21;
                    next = self.choose(program, &program.switches[switch as usize], detail & 0xffff, detail >> 16 & 31);
                }
                Instruction::Succeed { delay } => {
                    self.time += i32::from(delay);
                    return Exit::Succeed;
                }
                Instruction::Fail { delay } => break delay,
                Instruction::Trap(trap) => return Exit::Trap(trap),
            }
        };
        self.time += i32::from(delay);
        Exit::Fail
    }

    /// The clauses that the registers do not rule out.
    #[inline(always)]
    fn probe(&mut self, switch: &Switch) -> u32 {
        let mut alive = switch.all;
        for probe in &switch.probes {
            let term = self.store.walk(self.get(probe.source));
            self.put(probe.source, term);
            alive &= probe.whole.clauses(term);
            if term.is_pair() {
                let [head, tail] = self.store.heap.split(term);
                if let Some(sieve) = &probe.head {
                    alive &= sieve.clauses(self.store.walk(head));
                }
                if let Some(sieve) = &probe.tail {
                    alive &= sieve.clauses(self.store.walk(tail));
                }
            }
        }
        alive.into()
    }

    /// Starts the first live clause from the clause `from` on, and returns its address.
    ///
    /// A clause that is ruled out never runs, but the steps that it would have taken still slow the others. Where no
    /// answer can come before it would have ended, they are simply added to the clock.
    #[inline(always)]
    fn choose(&mut self, program: &Program, switch: &Switch, alive: u32, from: u32) -> usize {
        self.outlive();
        let (first, later) = (alive.trailing_zeros(), alive & (alive - 1));
        let mut skipped = u32::from(switch.slow) & ((1 << first) - (1 << from));
        while skipped != 0 {
            let clause = &switch.clauses[skipped.trailing_zeros() as usize];
            skipped &= skipped - 1;
            if alive & u32::from(clause.sooner) == 0 {
                self.time += clause.lead;
            } else {
                self.time += 1;
                self.fork(EMPTY, clause.lead - 1, self.level());
            }
        }
        let clause = &switch.clauses[first as usize];
        if later != 0 {
            let detail = later | (first + 1) << 16 | (self.store.vars - self.base) << 21;
            let rest = self.leaf(program, switch.retry, Word::count(detail));
            self.fork(rest, 0, self.level());
        } else if let Some(next) = switch.clauses.get(first as usize + 1) {
            if clause.soonest > next.leads {
                self.time += next.leads;
            } else {
                self.fork(EMPTY, next.leads, self.level());
            }
        }
        clause.address.0 as usize
    }

    #[inline(always)]
    fn settle(&mut self, last: bool) -> bool {
        self.store.woken.is_empty() || !last || self.store.wake()
    }

    #[inline(always)]
    fn matches(&mut self, program: &Program, term: Word, pattern: &Operand) -> bool {
        match *pattern {
            Operand::New(register, offset) => {
                self.put(register, term);
                // A younger variable must be bound to this one, and not the other way round.
                let number = self.base + u32::from(offset);
                !(term.is_var() & (term > Word::new(Tag::Var, number))) || self.match_younger(number, term)
            }
            Operand::Atom(atom) => self.match_atom(term, atom),
            Operand::Register(register) => self.store.unify(self.get(register), term),
            Operand::Constant(constant) => self.store.unify(program.constants[constant as usize], term),
            Operand::Pair(pair) => self.match_nested(program, term, &program.pairs[pair as usize]),
        }
    }

    #[cold]
    fn match_younger(&mut self, number: u32, term: Word) -> bool {
        let var = self.store.var(number);
        self.store.unify(var, term)
    }

    #[inline(always)]
    fn match_atom(&mut self, term: Word, atom: Word) -> bool {
        let term = self.store.walk(term);
        if term.is_var() {
            self.store.bind(term, atom);
            return true;
        }
        term == atom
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
            Operand::New(register, offset) => {
                let var = self.store.var(self.base + u32::from(offset));
                self.put(register, var);
                Some(var)
            }
            Operand::Atom(atom) => Some(atom),
            Operand::Register(register) => {
                let term = self.store.walk(self.get(register));
                (target == Word::UNBOUND || !self.store.occurs(target, term)).then_some(term)
            }
            Operand::Constant(constant) => Some(program.constants[constant as usize]),
            Operand::Pair(pair) => self.build_nested(program, &program.pairs[pair as usize], target),
        }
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

    #[inline(always)]
    fn get(&self, register: Register) -> Word {
        self.registers[usize::from(register.0)]
    }

    #[inline(always)]
    fn put(&mut self, register: Register, word: Word) {
        self.registers[usize::from(register.0)] = word;
    }
}
