//! Compiled relations: instructions for a small register machine.

use crate::engine::heap::{Tag, Word};
use crate::goal::Test;

/// Registers below this hold a body's variables, and a call's arguments. Those above are scratch.
pub(crate) const MAX_ARITY: usize = 64;
/// A longer `conde` is a chain of switches.
pub(crate) const SWITCH_CLAUSES: usize = 16;

/// Everything that an engine has compiled. It outlives a query.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Instruction>,
    pub(crate) points: Vec<Resumption>,
    pub(crate) pairs: Vec<[Operand; 2]>,
    pub(crate) moves: Vec<(Register, Operand)>,
    pub(crate) switches: Vec<Switch>,
    /// Ground pairs. They are roots of the heap.
    pub(crate) constants: Vec<Word>,
}

/// A place where a stream or a continuation can take up its work.
#[derive(Clone, Copy)]
pub(crate) struct Point(pub(crate) u32);

#[derive(Clone, Copy)]
pub(crate) struct Resumption {
    pub(crate) address: Address,
    /// The registers that are in use there.
    pub(crate) live: Slots,
}

/// One of the relations that an engine has met.
#[derive(Clone, Copy)]
pub(crate) struct DefinitionId(pub(crate) u32);

/// An index into [`Program::code`].
#[derive(Clone, Copy)]
pub(crate) struct Address(pub(crate) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Register(pub(crate) u8);

/// A set of registers below [`MAX_ARITY`].
pub(crate) type Slots = u64;

/// Suspensions take no instruction. Instead, each way out of a stretch of code has a `delay`: the number of
/// suspensions on the way there. `last` marks the last part of a unification, after which constraints wake.
#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    MatchAtom {
        source: Register,
        atom: Word,
        delay: u16,
        last: bool,
    },
    MatchPair {
        source: Register,
        head: Operand,
        tail: Operand,
        delay: u16,
        last: bool,
    },
    Match {
        source: Register,
        pattern: Operand,
        delay: u16,
        last: bool,
    },
    Put {
        target: Register,
        value: Operand,
    },
    Test {
        test: Test,
        left: Operand,
        right: Operand,
        delay: u16,
    },
    /// Saves the rest of a conjunction, which has `goals` more goals.
    Push {
        rest: Point,
        goals: u32,
    },
    /// Makes the given range of moves and jumps. The search is interrupted only here.
    Call {
        entry: Point,
        moves: (u32, u32),
        delay: u16,
    },
    Switch {
        switch: u32,
        delay: u16,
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
    /// Runs the goal in the first register.
    Evaluate,
    /// Steps the generator in the first register, for the term in the second.
    Generate,
}

/// A term to build, or a pattern to match without building it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Atom(Word),
    Register(Register),
    /// A variable's first use. Matching just fills the register. Building makes the variable, whose number is the
    /// given offset from the count at the last call or return, so that variables are numbered in declaration order.
    New(Register, u8),
    Constant(u32),
    Pair(u32),
}

/// A `conde`. A set of its clauses is a bit mask.
pub(crate) struct Switch {
    pub(crate) probes: Vec<Probe>,
    pub(crate) clauses: Vec<Clause>,
    /// Every clause.
    pub(crate) all: u16,
    /// The clauses that suspend before a probe can rule them out.
    pub(crate) slow: u16,
    pub(crate) retry: Point,
}

pub(crate) struct Clause {
    pub(crate) address: Address,
    /// The suspensions before it fails, if a probe rules it out.
    pub(crate) lead: i32,
    /// The sum of `lead` over this clause and the later ones.
    pub(crate) leads: i32,
    /// The fewest suspensions before it can answer.
    pub(crate) soonest: i32,
    /// The later clauses that may answer before this one's `lead` is over.
    pub(crate) sooner: u16,
}

/// Rules out clauses by looking at a register, before anything is bound or saved.
pub(crate) struct Probe {
    pub(crate) source: Register,
    pub(crate) whole: Sieve,
    pub(crate) head: Option<Sieve>,
    pub(crate) tail: Option<Sieve>,
}

/// For each walked term, the clauses that may accept it.
pub(crate) struct Sieve {
    /// By the whole word if it is small, as `()`, 0 and 1 are, and otherwise by its tag.
    table: [u16; Sieve::SMALL + 8],
    /// Further clauses for atoms that are not small.
    atoms: Vec<(Word, u16)>,
}

impl Program {
    pub(crate) fn new() -> Program {
        let mut program = Program::default();
        program.trap(Trap::Evaluate, 1);
        program.trap(Trap::Generate, 2);
        program
    }

    pub(crate) fn next_address(&self) -> Address {
        Address(self.code.len() as u32)
    }

    /// A new point at the next instruction.
    pub(crate) fn point(&mut self, live: Slots) -> Point {
        self.points.push(Resumption { address: self.next_address(), live });
        Point(self.points.len() as u32 - 1)
    }

    /// A new point at the next instruction, that takes so many arguments.
    pub(crate) fn entry(&mut self, arity: usize) -> Point {
        self.point(first_slots(arity))
    }

    pub(crate) fn trap(&mut self, trap: Trap, arity: usize) -> Point {
        let point = self.entry(arity);
        self.code.push(Instruction::Trap(trap));
        point
    }

    #[inline(always)]
    pub(crate) fn resumption(&self, point: Point) -> Resumption {
        self.points[point.0 as usize]
    }
}

impl Point {
    pub(crate) const EVALUATE: Point = Point(0);
    pub(crate) const GENERATE: Point = Point(1);
}

impl Register {
    /// This register as a set, which is empty for a scratch register.
    pub(crate) fn slots(self) -> Slots {
        Slots::checked_shl(1, self.0.into()).unwrap_or(0)
    }
}

pub(crate) fn first_slots(count: usize) -> Slots {
    Slots::MAX.checked_shr((MAX_ARITY - count) as u32).unwrap_or(0)
}

impl Sieve {
    const SMALL: usize = 24;

    /// `demands` gives clauses with the atom that each needs, or `None` if it needs a pair.
    pub(crate) fn new(demands: &[(usize, Option<Word>)]) -> Sieve {
        let accepting = |tag: usize, word: Option<u32>| {
            let refusing = demands.iter().filter(|(_, atom)| match atom {
                _ if tag == Tag::Var as usize => false,
                None => tag != Tag::Pair as usize && tag != Tag::GroundPair as usize,
                Some(atom) => Some(atom.bits()) != word,
            });
            refusing.fold(u16::MAX, |clauses, (clause, _)| clauses & !(1 << clause))
        };
        let mut atoms: Vec<Word> = demands.iter().filter_map(|(_, atom)| *atom).collect();
        atoms.retain(|atom| atom.bits() as usize >= Sieve::SMALL);
        atoms.sort_unstable();
        atoms.dedup();
        Sieve {
            table: std::array::from_fn(|index| accepting(index % 8, (index < Sieve::SMALL).then_some(index as u32))),
            atoms: atoms.into_iter().map(|atom| (atom, accepting(atom.tag() as usize, Some(atom.bits())))).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn clauses(&self, term: Word) -> u16 {
        let bits = term.bits() as usize;
        let clauses = self.table[bits.min(Sieve::SMALL + bits % 8)];
        self.atoms.iter().fold(clauses, |clauses, &(atom, more)| clauses | if atom == term { more } else { 0 })
    }
}
