//! Compiled relations: instructions for a small register machine.

use kanren_automata_core::collections::{CollectVec, PushAll};

use super::indexed::Indexed;
use super::operand::{Address, Fill, Operand, Point, Register, Slots, Terms, registers};
use super::owner::DefinitionId;
use super::switch::{Shortcut, Switch};
use crate::engine::heap::Word;
use crate::goal::Test;

/// The moves between registers that fit a call.
pub(crate) const CALL_MOVES: usize = 7;

/// Everything that an engine has compiled. It outlives a query.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Instruction>,
    points: Vec<Resumption>,
    /// Runs of registers, each of which is in use at some point. It begins with all the slots in order.
    live: Vec<Register>,
    pub(crate) terms: Terms,
    pub(crate) switches: Vec<Switch>,
    pub(crate) indexed: Vec<Indexed>,
}

#[derive(Clone, Copy)]
struct Resumption {
    address: Address,
    /// Where in [`Program::live`] its registers are.
    live: (u32, u32),
}

/// An index into [`Program::indexed`].
#[derive(Clone, Copy)]
pub(crate) struct IndexedId(pub(crate) u32);

/// One of the tabled relations that a query has met, with the values of its typed parameters.
#[derive(Clone, Copy)]
pub(crate) struct TabledId(pub(crate) u32);

/// Suspensions take no instruction. Instead, each way out of a stretch of code has a `delay`: the number of
/// suspensions on the way there. `last` marks the last part of a unification, after which constraints wake.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Instruction {
    MatchAtom {
        source: Register,
        delay: u16,
        last: bool,
        atom: Word,
    },
    MatchPair {
        source: Register,
        delay: u16,
        last: bool,
        head: Operand,
        tail: Operand,
    },
    /// The most common kinds of `MatchPair`: with a [`Fill`] as the tail, and as the head anything, a register, or
    /// another of those.
    MatchHead {
        source: Register,
        delay: u16,
        last: bool,
        head: Operand,
        tail: Fill,
    },
    Cons {
        source: Register,
        delay: u16,
        last: bool,
        head: Register,
        tail: Fill,
    },
    Split {
        source: Register,
        delay: u16,
        last: bool,
        head: Fill,
        tail: Fill,
    },
    Match {
        source: Register,
        delay: u16,
        last: bool,
        pattern: Operand,
    },
    Put {
        target: Register,
        value: Operand,
    },
    Test {
        test: Test,
        delay: u16,
        left: Operand,
        right: Operand,
    },
    /// Saves the rest of a conjunction, which has `goals` more goals.
    Push {
        rest: Point,
        goals: u32,
    },
    /// Makes the first `count` moves, each to a register from another, and jumps. The search is interrupted only here.
    Call {
        count: u8,
        delay: u16,
        entry: Point,
        moves: [[Register; 2]; CALL_MOVES],
    },
    /// A [`Trap::Instance`] that has found its code.
    Linked {
        site: Site,
        entry: Address,
    },
    /// If `source` holds a pair and that alone leaves one clause, it goes there at once.
    Switch {
        source: Register,
        delay: u16,
        switch: u32,
        on_pair: Option<Shortcut>,
    },
    /// Goes on with a switch's later clauses.
    Retry {
        switch: u32,
    },
    Succeed {
        delay: u16,
    },
    Fail {
        delay: u16,
    },
    /// Leaves the interpreter.
    Trap(Trap),
}

#[derive(Clone, Copy)]
pub(crate) enum Trap {
    /// Compiles a relation on its first call.
    Link(DefinitionId),
    /// Runs the primitive or late goal that this atom holds, on so many registers.
    Host(Word, u8),
    Instance(Site),
    /// Calls a tabled relation on so many registers.
    Tabled(TabledId, u8),
    /// Reads the answers of a tabled call: the memo, the call's variables and the next answer are in the registers.
    Read,
    /// Matches the first register against the facts that this atom holds.
    Match(Word),
    /// Goes on through some facts: they, the term and the rows to try are in the registers.
    Facts,
    /// Runs the goal in the first register.
    Evaluate,
    /// Steps the generator in the first register, for the term in the second.
    Generate,
    /// Has the branch's agenda inspected.
    Inspect,
    /// Puts a record of so many new variables in the register, and goes on.
    Declare(Register, u32),
    /// Begins an indexed `conde`, after a delay.
    Indexed(IndexedId, u16),
    /// Goes on with its later rows.
    NextRow(IndexedId),
    /// Tells the profile of a call, and goes on.
    Enter(DefinitionId),
    /// Tells the profile of so many steps, and goes on.
    Steps(u32),
    /// Tells the profile of an answer to the call whose caller is in the first register.
    Leave,
}

/// A call of a relation that is tabled or takes Rust values, whose terms are in the first `arity` registers.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    /// The atom that holds the instance.
    pub(crate) host: Word,
    pub(crate) arity: u8,
    /// Whether it counts as two calls toward the limit on calls without a suspension. That is so if the caller has no
    /// typed parameters, and the order of answers depends on it.
    pub(crate) counts_twice: bool,
}

impl Program {
    pub(crate) fn new() -> Program {
        let mut program = Program { live: registers(Slots::MAX).collect_vec(), ..Program::default() };
        program.trap(Trap::Evaluate, 1);
        program.trap(Trap::Generate, 2);
        program.trap(Trap::Leave, 1);
        program.trap(Trap::Facts, 3);
        program.trap(Trap::Read, 3);
        program.trap(Trap::Inspect, 0);
        program
    }

    pub(crate) fn next_address(&self) -> Address {
        Address(self.code.len() as u32)
    }

    /// A new point at the next instruction, where these slots are in use.
    pub(crate) fn point(&mut self, slots: Slots) -> Point {
        let start = self.live.len() as u32;
        self.live.push_all(registers(slots));
        self.add_point((start, self.live.len() as u32))
    }

    /// A new point at the next instruction, that takes so many arguments.
    pub(crate) fn entry(&mut self, arity: usize) -> Point {
        self.add_point((0, arity as u32))
    }

    fn add_point(&mut self, live: (u32, u32)) -> Point {
        self.points.push(Resumption { address: self.next_address(), live });
        Point(self.points.len() as u32 - 1)
    }

    #[inline(never)]
    pub(crate) fn trap(&mut self, trap: Trap, arity: usize) -> Point {
        let point = self.entry(arity);
        self.code.push(Instruction::Trap(trap));
        point
    }

    /// Has the point lead to the next instruction.
    pub(crate) fn place(&mut self, point: Point) {
        self.points[point.0 as usize].address = self.next_address();
    }

    #[inline(always)]
    pub(crate) fn address(&self, point: Point) -> Address {
        self.points[point.0 as usize].address
    }

    /// The registers that are in use at the point.
    #[inline(always)]
    pub(crate) fn live(&self, point: Point) -> &[Register] {
        let (start, end) = self.points[point.0 as usize].live;
        &self.live[start as usize..end as usize]
    }
}

impl Point {
    pub(crate) const EVALUATE: Point = Point(0);
    pub(crate) const GENERATE: Point = Point(1);
    pub(crate) const LEAVE: Point = Point(2);
    pub(crate) const FACTS: Point = Point(3);
    pub(crate) const READ: Point = Point(4);
    pub(crate) const INSPECT: Point = Point(5);
}
