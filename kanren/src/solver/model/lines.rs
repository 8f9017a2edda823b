//! The machines that read rows of cells.

use kanren_automata::{Machine, StateId, SymbolId};
use rustc_hash::FxHashMap;

use super::Builder;
use crate::solver::cells::Unroll;
use crate::solver::problem::{CellId, Letter};

pub(super) enum Line<'a> {
    /// A word. If there is a cell after its `length`, that is the state which it leads to.
    Word { machine: &'a Machine, start: StateId, letters: &'a [Letter], length: usize, is_open: bool },
    /// The digits of several numerals, column by column. Its state also holds those of the column so far.
    Numerals { machine: &'a Machine, start: StateId, digits: Vec<Digit> },
    /// Pairs of cells, of which some pair differs. The letters are those that each may have.
    Differ(Vec<[Vec<Letter>; 2]>),
}

pub(super) struct Digit {
    pub(super) track: usize,
    pub(super) ends_column: bool,
    pub(super) ends_numeral: bool,
}

/// The states of [`Line::Differ`] between two pairs. Within a pair that matters, it is the first letter plus 2.
const ALIKE: u64 = 0;
const DIFFERENT: u64 = 1;

impl<'a> Builder<'a> {
    /// Returns `None` if there are no cells, and that is not accepted.
    pub(super) fn add_line(&mut self, cells: Vec<CellId>, line: Line<'a>) -> Option<()> {
        if cells.is_empty() {
            return line.accepts(line.start()).then_some(());
        }
        self.lines.push((cells, line));
        Some(())
    }

    /// Unrolls the shortest first, as those tend to rule out values that the others then need not follow.
    pub(super) async fn add_lines(&mut self) {
        let (mut rows, mut places) = (Vec::<(&Vec<CellId>, Vec<&Line>)>::new(), FxHashMap::default());
        for (cells, line) in &self.lines {
            let place = *places.entry(cells).or_insert_with(|| {
                rows.push((cells, Vec::new()));
                rows.len() - 1
            });
            rows[place].1.push(line);
        }
        rows.sort_by_key(|(cells, _)| cells.len());
        for (cells, lines) in rows {
            let mut graphs = Vec::new();
            for line in lines {
                graphs.push(self.cells.unroll(line, cells.clone()).await);
            }
            self.cells.follow(graphs).await;
        }
        self.cells.finish().await;
    }
}

impl Unroll for Line<'_> {
    fn start(&self) -> u64 {
        match self {
            Line::Word { start, .. } => start.index() as u64,
            Line::Numerals { machine, start, .. } => (start.index() as u64) << held(machine),
            Line::Differ(_) => ALIKE,
        }
    }

    #[inline]
    fn moves(&self, layer: usize, state: u64, mut visit: impl FnMut(Letter, u64)) {
        match self {
            Line::Word { length, .. } if layer == *length => visit(Letter(state as u32), 0),
            Line::Word { machine, letters, .. } => {
                for (symbol, target) in machine.transitions(StateId::new(state as usize)) {
                    visit(letters[symbol.index()], target.index() as u64);
                }
            }
            Line::Numerals { machine, digits, .. } => {
                let (Digit { track, ends_column, ends_numeral }, held) = (&digits[layer], held(machine));
                let (from, column) = (StateId::new((state >> held) as usize), state as usize % (1 << held));
                for digit in usize::from(*ends_numeral)..2 {
                    if !ends_column {
                        visit(Letter(digit as u32), state | (digit as u64) << track);
                    } else if let Some(target) = machine.next(from, SymbolId::new(column | digit << track)) {
                        visit(Letter(digit as u32), (target.index() as u64) << held);
                    }
                }
            }
            Line::Differ(pairs) => {
                for &letter in &pairs[layer / 2][layer % 2] {
                    let seen = u64::from(letter.0) + 2;
                    visit(letter, if state == ALIKE { seen } else { u64::from(state != seen) });
                }
            }
        }
    }

    fn accepts(&self, state: u64) -> bool {
        match self {
            Line::Word { machine, is_open, .. } => *is_open || machine.is_accepting(StateId::new(state as usize)),
            Line::Numerals { machine, .. } => machine.is_accepting(StateId::new((state >> held(machine)) as usize)),
            Line::Differ(_) => state == DIFFERENT,
        }
    }
}

/// The digits that wait for the last of their column.
fn held(machine: &Machine) -> usize {
    machine.alphabet().arity() - 1
}
