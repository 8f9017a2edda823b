//! Two machines run side by side, in time proportional to the transitions of the pairs of states that they reach.

use super::explore::{explore, path_to};
use crate::collections::{CollectVec, Numbering, sort_by_key};
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, StateId, SymbolId, limits};

/// Two machines that read one alphabet, and how their verdicts combine.
pub(crate) struct Product<'a> {
    pub(crate) alphabet: Alphabet,
    pub(crate) left: View<'a>,
    pub(crate) right: View<'a>,
    pub(crate) connective: Connective,
}

/// A way to combine two verdicts. Each rejects what both sides reject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
    AndNot,
    Xor,
}

/// A state of each machine, where `None` is its dead state.
type Pair = (Option<StateId>, Option<StateId>);

impl Product<'_> {
    pub(crate) fn build(&self) -> Result<Machine> {
        explore(self.alphabet.clone(), self.start(), |&pair, row| self.describe(pair, row))
    }

    /// A shortest accepted string. It looks only at the pairs that are no further from the start.
    pub(crate) fn shortest(&self) -> Result<Option<Vec<SymbolId>>> {
        let mut numbering = Numbering::default();
        numbering.number(self.start());
        let mut arrivals = vec![None];
        let mut found = self.accepts(self.start()).then_some(0);
        let (mut source, mut transitions, mut row) = (0, 0, Vec::new());
        while found.is_none() && source < arrivals.len() {
            self.describe(numbering.keys()[source], &mut row);
            transitions += row.len();
            limits::TRANSITIONS.check(transitions)?;
            sort_by_key(&mut row, |&(symbol, _)| symbol);
            for (symbol, pair) in row.drain(..) {
                if found.is_none() && numbering.insert(pair) {
                    limits::STATES.check(numbering.len())?;
                    found = self.accepts(pair).then_some(arrivals.len());
                    arrivals.push(Some((source, symbol)));
                }
            }
            source += 1;
        }
        Ok(found.map(|end| path_to(end, &arrivals)))
    }

    fn start(&self) -> Pair {
        (self.left.machine.start(), self.right.machine.start())
    }

    fn accepts(&self, (left, right): Pair) -> bool {
        let (left, right) = (self.left.machine.accepts_in(left), self.right.machine.accepts_in(right));
        match self.connective {
            Connective::And => left && right,
            Connective::Or => left || right,
            Connective::AndNot => left && !right,
            Connective::Xor => left != right,
        }
    }

    fn describe(&self, (left, right): Pair, row: &mut Vec<(SymbolId, Pair)>) -> bool {
        let needs_right = self.connective == Connective::And;
        self.left.for_each_transition(left, |symbol, target| {
            let other = self.right.next(right, symbol);
            if other.is_some() || !needs_right {
                row.push((symbol, (Some(target), other)));
            }
        });
        if matches!(self.connective, Connective::Or | Connective::Xor) {
            self.right.for_each_transition(right, |symbol, target| {
                if self.left.next(left, symbol).is_none() {
                    row.push((symbol, (None, Some(target))));
                }
            });
        }
        self.accepts((left, right))
    }
}

/// A machine seen through a wider alphabet: more atoms, or more tracks.
pub(crate) struct View<'a> {
    machine: &'a Machine,
    /// For each wide symbol, what the machine reads, if anything.
    narrow: Vec<Option<SymbolId>>,
    /// For each of the machine's symbols, the wide ones that it stands for.
    wide: Vec<Vec<SymbolId>>,
}

impl<'a> View<'a> {
    pub(crate) fn new(machine: &'a Machine, wider: &Alphabet, read: &dyn Fn(SymbolId) -> Option<SymbolId>) -> View<'a> {
        let narrow = wider.symbols().map(read).collect_vec();
        let mut wide = vec![Vec::new(); machine.alphabet().size()];
        for (symbol, own) in wider.symbols().zip(&narrow) {
            if let Some(own) = own {
                wide[own.index()].push(symbol);
            }
        }
        View { machine, narrow, wide }
    }

    pub(crate) fn for_each_transition(&self, state: Option<StateId>, mut visit: impl FnMut(SymbolId, StateId)) {
        let Some(state) = state else { return };
        for &(own, target) in self.machine.row(state) {
            for &symbol in &self.wide[own.index()] {
                visit(symbol, target);
            }
        }
    }

    fn next(&self, state: Option<StateId>, symbol: SymbolId) -> Option<StateId> {
        self.machine.next(state?, self.narrow[symbol.index()]?)
    }
}
