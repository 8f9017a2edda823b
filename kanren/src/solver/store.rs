//! The cells and the numbers of one problem, kept in step.

use std::sync::Arc;

use super::cells::Cells;
use super::int::Int;
use super::numbers::{NumberId, Numbers};
use super::problem::{CellId, Letter};

#[derive(Clone)]
pub(super) struct Store {
    pub(super) cells: Cells,
    pub(super) numbers: Numbers,
    /// The cells that arithmetic needs too, each with the number that is its letter.
    pub(super) links: Vec<(CellId, NumberId)>,
    pub(super) named: Arc<[Named]>,
    /// With how many of their assumptions the cells were last solved, and the letters of the named ones then.
    solved: Option<usize>,
    letters: Vec<Letter>,
}

#[derive(Clone, Copy)]
pub(super) enum Named {
    Cell(CellId),
    Number(NumberId),
}

/// What a solution gives the named unknowns.
pub(super) type Witness = Vec<Int>;

/// A state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    numbers: usize,
    assumptions: usize,
}

impl Store {
    pub(super) fn new(cells: Cells, numbers: Numbers, links: Vec<(CellId, NumberId)>, named: Arc<[Named]>) -> Store {
        Store { cells, numbers, links, named, solved: None, letters: Vec::new() }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { numbers: self.numbers.mark(), assumptions: self.cells.assumptions() }
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        self.numbers.undo(mark.numbers);
        self.cells.retract(mark.assumptions);
        self.solved = self.solved.filter(|&assumptions| assumptions <= mark.assumptions);
    }

    /// Propagates, and returns whether there may be a solution.
    pub(super) async fn narrow(&mut self) -> bool {
        if self.cells.is_trivial() {
            return self.numbers.propagate().await;
        }
        loop {
            if !(self.numbers.propagate().await && self.cells.narrow().await) {
                return false;
            }
            let before = self.mark();
            self.numbers.meter.spend(8 * self.links.len());
            for &(cell, number) in &self.links {
                let domain = &self.numbers.domains[number];
                let (mut ends, mut lost) = (None, Vec::new());
                for letter in self.cells.remaining(cell) {
                    match domain.contains(&letter.0.into()) {
                        true => ends = Some((ends.map_or(letter.0, |(least, _)| least), letter.0)),
                        false => lost.push(letter),
                    }
                }
                lost.into_iter().for_each(|letter| self.cells.assume(!self.cells.has(cell, letter)));
                if ends.is_none_or(|(least, most)| {
                    self.numbers.domains.within(number, &least.into(), Some(&most.into())).is_err()
                }) {
                    return false;
                }
            }
            if (before.numbers, before.assumptions) == (self.numbers.mark(), self.cells.assumptions()) {
                return true;
            }
        }
    }

    /// Like `narrow`, and once the numbers have no more say in the cells, it solves those.
    pub(super) async fn settle(&mut self) -> bool {
        if !self.narrow().await {
            return false;
        }
        let is_apart = self.links.iter().all(|&(_, number)| self.numbers.domains[number].is_fixed());
        if is_apart && self.solved != Some(self.cells.assumptions()) && !self.cells.is_trivial() {
            if !self.cells.solve().await {
                return false;
            }
            let letter =
                |named: &Named| if let Named::Cell(cell) = named { self.cells.remaining(*cell).next() } else { None };
            self.letters = self.named.iter().map(|named| letter(named).unwrap_or(Letter(0))).collect();
            self.solved = Some(self.cells.assumptions());
        }
        true
    }

    /// The solution, once it has settled with every number fixed.
    pub(super) fn witness(&self) -> Witness {
        let value = |(place, named): (usize, &Named)| match named {
            Named::Cell(_) => self.letters[place].0.into(),
            Named::Number(number) => self.numbers.domains[*number].low.clone(),
        };
        self.named.iter().enumerate().map(value).collect()
    }
}
