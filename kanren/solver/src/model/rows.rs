//! The machines that read rows of cells.

use kanren_automata_core::collections::{CollectVec, Numbering, sort_by_key};
use kanren_automata_core::{Machine, StateId, SymbolId};

use super::Builder;
use super::codes::Alphabet;
use crate::kernel::Values;
use crate::propagators::regular::{Graph, Regular, Unroll};

pub(super) enum Row<'a> {
    /// A word. If it is open, the row has one more cell after its `length` letters: the state that those lead to.
    Word { machine: &'a Machine, start: StateId, alphabet: Alphabet, length: usize, is_open: bool },
    /// The digits of several numerals, column by column. Its state also holds those of the column so far.
    Numerals { machine: &'a Machine, start: StateId, digits: Vec<Digit> },
}

pub(super) struct Digit {
    pub(super) track: usize,
    pub(super) ends_column: bool,
    pub(super) ends_numeral: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn add_row(&mut self, cells: Vec<Values>, row: Row<'a>) -> Option<()> {
        if cells.is_empty() {
            return row.accepts(row.start()).then_some(());
        }
        self.rows.push((cells, row));
        Some(())
    }

    /// Unrolls the shortest first, as those tend to rule out values that the others then need not follow.
    pub(super) async fn add_rows(&mut self) -> Option<()> {
        let (mut groups, mut places) = (Vec::new(), Numbering::default());
        for (cells, row) in std::mem::take(&mut self.rows) {
            let place = places.number(cells.iter().map(|cell| cell.var).collect_vec());
            if place == groups.len() {
                groups.push((cells, Vec::new()));
            }
            groups[place].1.push(row);
        }
        sort_by_key(&mut groups, |(cells, _)| cells.len());
        for (cells, rows) in groups {
            for graph in self.unroll(cells, &rows).await? {
                if let Some(lost) = graph.lost_values() {
                    for literal in lost {
                        self.kernel.require(!literal);
                    }
                } else {
                    let regular = Regular::new(graph, &mut self.kernel.domains);
                    self.kernel.post(Box::new(regular));
                }
            }
            self.narrow().await?;
        }
        Some(())
    }

    /// The graphs of some rows over the same cells, joined where that is cheap.
    async fn unroll(&mut self, cells: Vec<Values>, rows: &[Row<'_>]) -> Option<Vec<Graph>> {
        let mut graphs: Vec<Graph> = Vec::new();
        for row in rows {
            let holding = self.kernel.memory().holding();
            let graph = Graph::unroll(row, cells.clone(), &self.kernel.domains, &mut self.kernel.meter, holding).await;
            match graphs.last_mut().and_then(|last| Some((last.join(&graph, &mut self.kernel.meter)?, last))) {
                Some((both, last)) => *last = both,
                None => graphs.push(graph),
            }
            (!graphs[graphs.len() - 1].is_empty()).then_some(())?;
            self.kernel.meter.yield_if_due().await;
        }
        Some(graphs)
    }
}

impl Unroll for Row<'_> {
    fn start(&self) -> u64 {
        match self {
            Row::Word { start, .. } => start.index() as u64,
            Row::Numerals { machine, start, .. } => (start.index() as u64) << held(machine),
        }
    }

    #[inline]
    fn moves(&self, layer: usize, state: u64, mut visit: impl FnMut(i64, u64)) {
        match self {
            Row::Word { length, .. } if layer == *length => visit(state as i64, 0),
            Row::Word { machine, alphabet, .. } => {
                for (symbol, target) in machine.transitions(StateId::new(state as usize)) {
                    for &code in alphabet.of_symbol(symbol).iter() {
                        visit(code, target.index() as u64);
                    }
                }
            }
            Row::Numerals { machine, digits, .. } => {
                let (Digit { track, ends_column, ends_numeral }, held) = (&digits[layer], held(machine));
                let (from, column) = (StateId::new((state >> held) as usize), state as usize % (1 << held));
                for digit in usize::from(*ends_numeral)..2 {
                    if !ends_column {
                        visit(digit as i64, state | (digit as u64) << track);
                    } else if let Some(target) = machine.next(from, SymbolId::new(column | digit << track)) {
                        visit(digit as i64, (target.index() as u64) << held);
                    }
                }
            }
        }
    }

    fn accepts(&self, state: u64) -> bool {
        match self {
            Row::Word { machine, is_open, .. } => *is_open || machine.is_accepting(StateId::new(state as usize)),
            Row::Numerals { machine, .. } => machine.is_accepting(StateId::new((state >> held(machine)) as usize)),
        }
    }
}

/// The bits of a state that hold the digits of a column so far.
fn held(machine: &Machine) -> usize {
    machine.alphabet().arity() - 1
}
