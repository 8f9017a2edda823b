//! The second half of compilation: blocks become instructions.

use super::code::{Instruction, MAX_ARITY, Operand, Point, Program, Register, SWITCH_CLAUSES, Slots};
use super::plan::{Block, Pattern, Step, Tail};
use super::switch;
use crate::engine::heap::Heap;

const SCRATCH: Register = Register(MAX_ARITY as u8);

/// Writes a relation's code, and has `entry` lead to it.
pub(crate) fn emit(program: &mut Program, heap: &Heap, entry: Point, block: &Block) {
    program.points[entry.0 as usize].address = program.next_address();
    Emitter { program, heap, path: Path::START }.block(block);
}

struct Emitter<'a> {
    program: &'a mut Program,
    heap: &'a Heap,
    path: Path,
}

/// What is known at a place in the code.
#[derive(Clone, Copy)]
struct Path {
    /// The slots that are in scope but have had no first use.
    unused: Slots,
    /// For each of those, where its variable comes among those declared since the last call or return.
    offsets: [u8; MAX_ARITY],
    declared: u8,
    /// The suspensions that the clock has yet to count.
    delay: u16,
}

impl Path {
    const START: Path = Path { unused: 0, offsets: [0; MAX_ARITY], declared: 0, delay: 0 };
}

impl Emitter<'_> {
    fn block(&mut self, block: &Block) {
        block.steps.iter().for_each(|step| self.step(step));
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
        }
        for later in &block.then {
            self.program.points[rest.expect("a point for each").0 as usize].address = self.program.next_address();
            self.path = Path::START;
            rest = self.push(&mut rests);
            self.block(later);
        }
    }

    /// Saves the rest of a conjunction. `rests` has the slots that each remaining stretch uses, the last first.
    fn push(&mut self, rests: &mut Vec<Slots>) -> Option<Point> {
        let goals = rests.len() as u32;
        let live = rests.pop()?;
        for target in registers(live & self.path.unused) {
            let value = self.operand(&Pattern::Slot(target));
            self.emit(Instruction::Put { target, value });
        }
        let rest = self.program.point(live);
        self.emit(Instruction::Push { rest, goals });
        Some(rest)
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
                self.emit(Instruction::Put { target: SCRATCH, value });
                SCRATCH
            }
        };
        let delay = self.path.delay;
        let instruction = match self.operand(pattern) {
            Operand::Atom(atom) => Instruction::MatchAtom { source, atom, delay, last },
            Operand::Pair(pair) => {
                let [head, tail] = self.program.pairs[pair as usize];
                Instruction::MatchPair { source, head, tail, delay, last }
            }
            pattern => Instruction::Match { source, pattern, delay, last },
        };
        self.emit(instruction);
    }

    /// An argument goes through a scratch register if a later one still needs its own.
    fn call(&mut self, entry: Point, arguments: &[Pattern]) {
        let start = self.program.moves.len() as u32;
        let mut postponed = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let (mut target, value) = (Register(index as u8), self.operand(argument));
            if value == Operand::Register(target) {
                continue;
            }
            if arguments[index + 1..].iter().any(|later| later.uses() & target.slots() != 0) {
                let scratch = Register(SCRATCH.0 + target.0);
                postponed.push((std::mem::replace(&mut target, scratch), Operand::Register(scratch)));
            }
            self.program.moves.push((target, value));
        }
        self.program.moves.extend(postponed);
        self.emit(Instruction::Call { entry, moves: (start, self.program.moves.len() as u32), delay: self.path.delay });
    }

    fn conde(&mut self, mut clauses: &[Block], uses: Slots) {
        let mut delay = self.path.delay + 1;
        let path = Path { delay: 0, ..self.path };
        if clauses.is_empty() {
            self.emit(Instruction::Fail { delay });
        }
        while !clauses.is_empty() {
            let group;
            (group, clauses) = clauses.split_at(clauses.len().min(SWITCH_CLAUSES - 1));
            let index = self.program.switches.len();
            self.emit(Instruction::Switch { switch: index as u32, delay: std::mem::take(&mut delay) });
            let retry = self.program.point(uses & !path.unused);
            self.emit(Instruction::Retry { switch: index as u32 });
            self.program.switches.push(switch::analyze(self.heap, group, !clauses.is_empty(), path.unused, retry));
            for clause in 0..self.program.switches[index].clauses.len() {
                self.program.switches[index].clauses[clause].address = self.program.next_address();
                if let Some(block) = group.get(clause) {
                    self.path = path;
                    self.block(block);
                }
            }
        }
    }

    fn operand(&mut self, pattern: &Pattern) -> Operand {
        match pattern {
            Pattern::Slot(register) if self.path.unused & register.slots() == 0 => Operand::Register(*register),
            Pattern::Slot(register) => {
                self.path.unused &= !register.slots();
                Operand::New(*register, self.path.offsets[usize::from(register.0)])
            }
            Pattern::Ground(word) if word.is_atom() => Operand::Atom(*word),
            Pattern::Ground(word) => {
                self.program.constants.push(*word);
                Operand::Constant(self.program.constants.len() as u32 - 1)
            }
            Pattern::Pair(parts) => {
                let parts = [self.operand(&parts[0]), self.operand(&parts[1])];
                self.program.pairs.push(parts);
                Operand::Pair(self.program.pairs.len() as u32 - 1)
            }
        }
    }

    fn emit(&mut self, instruction: Instruction) {
        self.program.code.push(instruction);
    }
}

fn registers(slots: Slots) -> impl Iterator<Item = Register> {
    (0..MAX_ARITY as u8).map(Register).filter(move |register| slots & register.slots() != 0)
}
