//! Cells as Boolean variables, and the trail of what has been assumed and derived.

use std::ops::Range;

use crate::solver::problem::{CellId, Letter};

/// The values in a word of a domain.
pub(super) const BITS: usize = u32::BITS as usize;

/// "This cell has this value", or its negation. A cell of two values has one variable, and any other one for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lit(u32);

#[derive(Clone, Copy)]
pub(super) struct ClauseId(pub(super) u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LayerId(pub(super) u32);

/// Why a literal is true.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    /// This other literal is.
    Implied(Lit),
    /// Its cell has no other value left.
    Last,
    Clause(ClauseId),
    /// No path of a line has the value in this layer. The explanation is worked out only if a conflict needs it.
    Layer(LayerId),
    /// That explanation has been stored.
    Explained,
}

pub(super) enum Conflict {
    /// The reason is for a literal that is false.
    Against(Lit, Reason),
    NoValue(CellId),
    /// The line of this layer has no path.
    NoPath(LayerId),
}

#[derive(Clone, Default)]
pub(super) struct Assignment {
    cells: Vec<Cell>,
    /// For each value of each cell, in ascending order.
    letters: Vec<Letter>,
    literals: Vec<Lit>,
    /// A bit for each value that is not yet false.
    pub(super) domains: Vec<u32>,
    pub(super) variables: Vec<Variable>,
    effects: Vec<Effect>,
    pub(super) trail: Vec<Lit>,
    /// Where on the trail each level but the root begins.
    pub(super) levels: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Cell {
    first: u32,
    size: u32,
    word: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) cell: CellId,
    value: u32,
    pub(super) level: u32,
    pub(super) position: u32,
    pub(super) reason: Reason,
}

/// Whether a literal is true, and the bit that it then takes out of `domains`.
#[derive(Clone, Copy)]
struct Effect {
    is_true: bool,
    word: u32,
    mask: u32,
}

impl Lit {
    pub(super) fn new(variable: usize, is_positive: bool) -> Lit {
        Lit((variable as u32) << 1 | u32::from(!is_positive))
    }

    #[inline]
    pub(super) fn variable(self) -> usize {
        self.0 as usize >> 1
    }

    #[inline]
    pub(super) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl Assignment {
    /// A cell over these letters, which ascend.
    pub(super) fn add(&mut self, letters: &[Letter]) -> CellId {
        let (cell, size, word) = (CellId(self.cells.len() as u32), letters.len(), self.domains.len());
        self.cells.push(Cell { first: self.letters.len() as u32, size: size as u32, word: word as u32 });
        self.letters.extend_from_slice(letters);
        self.domains.extend((0..size).step_by(BITS).map(|done| u32::MAX >> BITS.saturating_sub(size - done)));
        let removing =
            |value: usize| Effect { is_true: false, word: (word + value / BITS) as u32, mask: 1 << (value % BITS) };
        for value in usize::from(size == 2)..size {
            let lit = Lit::new(self.variables.len(), true);
            self.variables.push(Variable {
                cell,
                value: value as u32,
                level: 0,
                position: 0,
                reason: Reason::Decision,
            });
            if size == 2 {
                self.literals.extend([!lit, lit]);
                self.effects.extend([removing(0), removing(1)]);
            } else {
                self.literals.push(lit);
                self.effects.extend([Effect { mask: 0, ..removing(value) }, removing(value)]);
            }
        }
        cell
    }

    pub(super) fn cells(&self) -> usize {
        self.cells.len()
    }

    fn values(&self, cell: CellId) -> Range<usize> {
        let Cell { first, size, .. } = self.cells[cell.index()];
        first as usize..(first + size) as usize
    }

    #[inline]
    pub(super) fn letters(&self, cell: CellId) -> &[Letter] {
        &self.letters[self.values(cell)]
    }

    /// The literal of each value.
    #[inline]
    pub(super) fn literals(&self, cell: CellId) -> &[Lit] {
        &self.literals[self.values(cell)]
    }

    /// The cell's part of `domains`.
    #[inline]
    pub(super) fn words(&self, cell: CellId) -> Range<usize> {
        let Cell { size, word, .. } = self.cells[cell.index()];
        word as usize..word as usize + (size as usize).div_ceil(BITS)
    }

    /// The values that are not false.
    pub(super) fn remaining(&self, cell: CellId) -> impl Iterator<Item = usize> {
        self.domains[self.words(cell)].iter().enumerate().flat_map(|(word, &mask)| values_in(word, mask))
    }

    #[inline]
    pub(super) fn value_of(&self, cell: CellId, letter: Letter) -> Option<usize> {
        let letters = self.letters(cell);
        let guess = letter.0.wrapping_sub(letters.first()?.0) as usize;
        if letters.get(guess) == Some(&letter) { Some(guess) } else { letters.binary_search(&letter).ok() }
    }

    pub(super) fn literal(&self, cell: CellId, letter: Letter) -> Option<Lit> {
        self.value_of(cell, letter).map(|value| self.literals(cell)[value])
    }

    /// The value that the literal gives its cell, if it gives one.
    #[inline]
    pub(super) fn given_by(&self, lit: Lit) -> Option<usize> {
        let Variable { cell, value, .. } = self.variables[lit.variable()];
        if lit.is_positive() { Some(value as usize) } else { (self.cells[cell.index()].size == 2).then_some(0) }
    }

    #[inline]
    pub(super) fn removes_a_value(&self, lit: Lit) -> bool {
        self.effects[lit.index()].mask != 0
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.effects[lit.index()].is_true
    }

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn set(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        if self.is_true(!lit) {
            return Err(Conflict::Against(lit, reason));
        }
        let effect = &mut self.effects[lit.index()];
        if !std::mem::replace(&mut effect.is_true, true) {
            self.domains[effect.word as usize] &= !effect.mask;
            let variable = &mut self.variables[lit.variable()];
            (variable.level, variable.position) = (self.levels.len() as u32, self.trail.len() as u32);
            variable.reason = reason;
            self.trail.push(lit);
        }
        Ok(())
    }

    /// Goes back to the end of a lower level, and shows each literal that is undone.
    pub(super) fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        for lit in self.trail.drain(self.levels[level]..) {
            let effect = &mut self.effects[lit.index()];
            effect.is_true = false;
            self.domains[effect.word as usize] |= effect.mask;
            undone(lit);
        }
        self.levels.truncate(level);
    }
}

/// The values in one word of a domain.
#[inline]
pub(super) fn values_in(word: usize, mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(word * BITS + bit as usize)
    })
}
