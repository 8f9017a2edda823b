//! The second half of compilation: blocks become instructions.

use kanren_automata_core::collections::{CollectVec, sort_by_key};

use super::block::{Block, LongConde, Path, Pattern, Step, Tail};
use super::code::{CALL_MOVES, IndexedId, Instruction, Program, Trap};
use super::indexed::Indexed;
use super::operand::{Fill, Operand, Point, Register, Slots, registers};
use super::switch::{SWITCH_CLAUSES, Shortcut, Switch};
use crate::engine::heap::Heap;

/// Appends a body's code.
#[inline(never)]
pub(super) fn emit(program: &mut Program, heap: &Heap, block: &Block, is_profiled: bool) {
    Emitter { program, heap, path: Path::START, is_profiled }.block(block, 0);
}

/// Appends the code of a row of an indexed `conde`.
pub(super) fn row(program: &mut Program, heap: &Heap, block: &Block, path: Path, is_profiled: bool) {
    Emitter { program, heap, path, is_profiled }.block(block, block.lead());
}

struct Emitter<'a> {
    program: &'a mut Program,
    heap: &'a Heap,
    path: Path,
    is_profiled: bool,
}

impl Emitter<'_> {
    /// The first `reported` steps are suspensions that the profile knows of already.
    fn block(&mut self, block: &Block, reported: usize) {
        for (index, step) in block.steps.iter().enumerate() {
            if matches!(step, Step::Fresh(_)) && index >= reported {
                self.report(1);
            }
            self.step(step);
        }
        let mut live = 0;
        let mut rests: Vec<Slots> = Vec::new();
        for later in block.then.iter().rev() {
            live |= later.uses();
            rests.push(live);
        }
        let mut rest = self.push(&mut rests);
        match &block.tail {
            None => self.emit(Instruction::Succeed { delay: self.path.delay }),
            Some(Tail::Call(entry, arguments)) => self.call(*entry, arguments),
            Some(Tail::Conde(clauses)) => self.conde(clauses, block.tail_uses()),
            Some(Tail::Indexed(conde)) => self.indexed(conde, block.tail_uses()),
        }
        for later in &block.then {
            self.program.place(rest.expect("a point for each"));
            self.path = Path::START;
            rest = self.push(&mut rests);
            self.block(later, 0);
        }
    }

    fn report(&mut self, steps: usize) {
        if self.is_profiled {
            self.emit(Instruction::Trap(Trap::Steps(steps as u32)));
        }
    }

    /// Saves the rest of a conjunction. `rests` has the slots that each remaining stretch uses, the last first.
    fn push(&mut self, rests: &mut Vec<Slots>) -> Option<Point> {
        let goals = rests.len() as u32;
        let live = rests.pop()?;
        self.make_variables(live);
        let rest = self.program.point(live);
        self.emit(Instruction::Push { rest, goals });
        Some(rest)
    }

    /// Gives a first use to those of the slots that have had none.
    fn make_variables(&mut self, slots: Slots) {
        for target in registers(slots & self.path.unused) {
            let value = self.operand(&Pattern::Slot(target));
            self.emit(Instruction::Put { target, value });
        }
    }

    fn step(&mut self, step: &Step) {
        let delay = self.path.delay;
        match step {
            Step::Fresh(slots) => {
                self.path.delay += 1;
                self.path.unused |= slots;
                for register in registers(*slots) {
                    self.path.offsets[usize::from(register.0)] = self.path.declared;
                    self.path.declared += 1;
                }
            }
            Step::Declare(record, count) => {
                // Older variables must have lower numbers, and offsets begin again after the record's.
                self.make_variables(Slots::MAX);
                self.emit(Instruction::Trap(Trap::Declare(*record, *count)));
                self.path = Path { delay, ..Path::START };
            }
            Step::Unify(parts) => {
                for (index, (left, right)) in parts.iter().enumerate() {
                    self.unify(left, right, index + 1 == parts.len(), index > 0);
                }
            }
            Step::Test(test, left, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                self.emit(Instruction::Test { test: *test, left, right, delay });
            }
            Step::Fail => self.emit(Instruction::Fail { delay }),
        }
    }

    /// One part of a unification. `continued` says that earlier parts may have bound something.
    fn unify(&mut self, left: &Pattern, right: &Pattern, last: bool, continued: bool) {
        // The side that is cheaper to have in a register is matched against the other.
        let cost = |side: &Pattern| match side {
            Pattern::Slot(register) if register.slots() & self.path.unused == 0 => 0,
            Pattern::Slot(_) => 2,
            _ => 1,
        };
        let (known, pattern) = if cost(left) <= cost(right) { (left, right) } else { (right, left) };
        let source = match (known, pattern) {
            (Pattern::Slot(source), _) if cost(known) == 0 => *source,
            (Pattern::Ground(_) | Pattern::Pair(_), Pattern::Slot(target))
                if known.uses() & target.slots() == 0 && !(last && continued) =>
            {
                self.path.unused &= !target.slots();
                let value = self.operand(known);
                return self.emit(Instruction::Put { target: *target, value });
            }
            _ => {
                let value = self.operand(known);
                self.emit(Instruction::Put { target: Register::SCRATCH, value });
                Register::SCRATCH
            }
        };
        let delay = self.path.delay;
        let instruction = match self.operand(pattern) {
            Operand::Atom(atom) => Instruction::MatchAtom { source, atom, delay, last },
            Operand::Pair(pair) => match self.program.terms.pairs[pair as usize] {
                [Operand::Fill(head), Operand::Fill(tail)] => Instruction::Split { source, head, tail, delay, last },
                [Operand::Register(head), Operand::Fill(tail)] => Instruction::Cons { source, head, tail, delay, last },
                [head, Operand::Fill(tail)] => Instruction::MatchHead { source, head, tail, delay, last },
                [head, tail] => Instruction::MatchPair { source, head, tail, delay, last },
            },
            pattern => Instruction::Match { source, pattern, delay, last },
        };
        self.emit(instruction);
    }

    /// An argument is put in place once no other needs that register. One that has to wait goes through scratch.
    fn call(&mut self, entry: Point, arguments: &[Pattern]) {
        let mut waiting = (0..arguments.len()).map(|place| (Register(place as u8), &arguments[place])).collect_vec();
        let is_in_use =
            |argument: &Pattern| matches!(argument, Pattern::Slot(slot) if slot.slots() & self.path.unused == 0);
        sort_by_key(&mut waiting, |(_, argument)| is_in_use(argument));
        let (mut puts, mut postponed) = (Vec::new(), Vec::new());
        while !waiting.is_empty() {
            let is_free = |target: Register| {
                waiting.iter().all(|(other, argument)| *other == target || argument.uses() & target.slots() == 0)
            };
            let free = waiting.iter().position(|(target, _)| is_free(*target));
            let (mut target, argument) = waiting.remove(free.unwrap_or(0));
            let value = self.operand(argument);
            if value == Operand::Register(target) {
                continue;
            }
            if free.is_none() {
                let scratch = Register(Register::SCRATCH.0 + target.0);
                postponed.push((std::mem::replace(&mut target, scratch), Operand::Register(scratch)));
            }
            puts.push((target, value));
        }
        puts.append(&mut postponed);
        let (mut moves, mut count) = ([[Register::SCRATCH; 2]; CALL_MOVES], 0);
        while let Some(&(target, Operand::Register(source))) = puts.last().filter(|_| count < CALL_MOVES) {
            moves[count] = [target, source];
            count += 1;
            puts.pop();
        }
        moves[..count].reverse();
        for &(target, value) in &puts {
            self.emit(Instruction::Put { target, value });
        }
        self.emit(Instruction::Call { entry, moves, count: count as u8, delay: self.path.delay });
    }

    fn conde(&mut self, clauses: &[Block], uses: Slots) {
        self.report(1 + clauses.iter().map(Block::lead).sum::<usize>());
        let (delay, live) = (self.path.delay + 1, uses & !self.path.unused);
        self.path.delay = 0;
        if clauses.is_empty() { self.emit(Instruction::Fail { delay }) } else { self.switches(clauses, delay, live) }
    }

    fn switches(&mut self, mut clauses: &[Block], mut delay: u16, live: Slots) {
        let path = self.path;
        while !clauses.is_empty() {
            let group;
            (group, clauses) = clauses.split_at(clauses.len().min(SWITCH_CLAUSES - 1));
            let index = self.program.switches.len();
            // The first instruction is written last, when the addresses of the clauses are known.
            let start = self.program.code.len();
            self.emit(Instruction::Fail { delay });
            let retry = self.program.point(live);
            self.emit(Instruction::Retry { switch: index as u32 });
            let switch =
                Switch::new(self.heap, &mut self.program.terms, group, !clauses.is_empty(), path.unused, retry);
            self.program.switches.push(switch);
            for clause in 0..self.program.switches[index].clauses.len() {
                self.program.switches[index].clauses[clause].address = self.program.next_address();
                if let Some(block) = group.get(clause) {
                    self.path = path;
                    self.block(block, block.lead());
                }
            }
            let (source, on_pair) = self.shortcut(index).unzip();
            let (source, delay) = (source.unwrap_or(Register::SCRATCH), std::mem::take(&mut delay));
            self.program.code[start] = Instruction::Switch { source, delay, switch: index as u32, on_pair };
        }
    }

    /// The way past a switch for a pair. If its clause begins by splitting that pair, the shortcut does so instead.
    fn shortcut(&self, switch: usize) -> Option<(Register, Shortcut)> {
        let (probed, mut shortcut) = self.program.switches[switch].shortcut()?;
        if let Instruction::Split { source, head, tail, .. } = self.program.code[shortcut.address.0 as usize]
            && source == probed
        {
            shortcut.parts = [head.register, tail.register];
            shortcut.address.0 += 1;
        }
        Some((probed, shortcut))
    }

    fn indexed(&mut self, conde: &LongConde, uses: Slots) {
        let id = IndexedId(self.program.indexed.len() as u32);
        self.emit(Instruction::Trap(Trap::Indexed(id, self.path.delay + 1)));
        let retry = self.program.point(uses & !self.path.unused);
        self.emit(Instruction::Trap(Trap::NextRow(id)));
        self.program.indexed.push(Indexed::new(conde.clone(), Path { delay: 0, ..self.path }, retry, self.is_profiled));
    }

    /// Operands must be asked for in the order in which they will run.
    fn operand(&mut self, pattern: &Pattern) -> Operand {
        match *pattern {
            Pattern::Slot(register) if self.path.unused & register.slots() == 0 => Operand::Register(register),
            Pattern::Slot(register) => {
                self.path.unused &= !register.slots();
                let offset = self.path.offsets[usize::from(register.0)];
                if offset < self.path.unmade {
                    return Operand::New(Fill { register, offset });
                }
                self.path.unmade = offset + 1;
                let is_older = |other: Register| self.path.offsets[usize::from(other.0)] < offset;
                Operand::Fill(Fill {
                    register,
                    offset: if registers(self.path.unused).any(is_older) { offset } else { 0 },
                })
            }
            Pattern::Field(record, index) => Operand::Field(record, index),
            Pattern::Ground(word) => self.program.terms.ground(word),
            Pattern::Pair(ref parts) => {
                let parts = [self.operand(&parts[0]), self.operand(&parts[1])];
                self.program.terms.pair(parts)
            }
        }
    }

    fn emit(&mut self, instruction: Instruction) {
        self.program.code.push(instruction);
    }
}
