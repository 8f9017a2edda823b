//! What instructions refer to: registers, terms, and places in the code.

use crate::engine::heap::Word;

/// The most terms that a relation takes.
pub(crate) const MAX_ARITY: usize = 64;
/// Registers below this are slots, which hold a body's variables and a call's arguments. Those above are scratch.
pub(crate) const SLOTS: usize = Slots::BITS as usize;

/// A set of slots.
pub(crate) type Slots = u128;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Register(pub(crate) u8);

/// An index into the code.
#[derive(Clone, Copy)]
pub(crate) struct Address(pub(crate) u32);

/// A place where a stream or a continuation can take up its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Point(pub(crate) u32);

/// A term to build, or a pattern to match without building it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Fill(Fill),
    Atom(Word),
    Register(Register),
    /// An index into [`Terms::pairs`].
    Pair(u32),
    /// As `Fill`, where a variable that was declared later may have been made already. It takes the room left for it.
    New(Fill),
    /// An index into [`Terms::constants`].
    Constant(u32),
    /// One of the variables in the register's record.
    Field(Register, u32),
}

/// A variable's first use. Matching just fills the register, and building makes the variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fill {
    pub(crate) register: Register,
    /// The least number that the variable may have, less the count at the last call or return. Variables must be
    /// numbered in the order of their declarations, so this leaves room for any older one that is made later.
    pub(crate) offset: u8,
}

/// The parts of operands.
#[derive(Default)]
pub(crate) struct Terms {
    pub(crate) pairs: Vec<[Operand; 2]>,
    /// Ground pairs. They are roots of the heap.
    pub(crate) constants: Vec<Word>,
}

impl Terms {
    pub(super) fn ground(&mut self, word: Word) -> Operand {
        if word.is_atom() {
            return Operand::Atom(word);
        }
        self.constants.push(word);
        Operand::Constant(self.constants.len() as u32 - 1)
    }

    pub(super) fn pair(&mut self, parts: [Operand; 2]) -> Operand {
        self.pairs.push(parts);
        Operand::Pair(self.pairs.len() as u32 - 1)
    }
}

impl Register {
    pub(super) const SCRATCH: Register = Register(SLOTS as u8);

    /// This register as a set, which is empty for a scratch register.
    pub(crate) fn slots(self) -> Slots {
        Slots::checked_shl(1, self.0.into()).unwrap_or(0)
    }
}

pub(super) fn first_slots(count: usize) -> Slots {
    Slots::MAX.checked_shr((SLOTS - count) as u32).unwrap_or(0)
}

pub(super) fn registers(mut slots: Slots) -> impl Iterator<Item = Register> {
    std::iter::from_fn(move || {
        let first = (slots != 0).then(|| Register(slots.trailing_zeros() as u8))?;
        slots &= slots - 1;
        Some(first)
    })
}
