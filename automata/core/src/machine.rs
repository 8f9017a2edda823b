//! The finished machine, and how to step through it.

use std::fmt;
use std::sync::Arc;

use crate::collections::{CollectVec, sort_in_place};
use crate::open::Open;
use crate::{Alphabet, SymbolId};

/// A deterministic finite automaton that stands for a relation between numbers, or for a set of words.
///
/// Every machine is minimal and has no dead state, so the empty relation has no states at all. States are numbered
/// breadth first from the start, 0, in the order of the symbols. A machine over numerals reads the least significant
/// digit first, and high zeros never change its verdict. So two machines over one alphabet are `==` exactly when
/// their relations are equal.
///
/// A machine from a pattern with `.` or a negated class also judges characters outside its alphabet. Its states and
/// transitions, and the members that it counts and lists, are those for the words over its alphabet.
///
/// Cloning takes constant time. A machine displays as a table that [`Machine::from_table`] reads back.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Machine {
    rows: Arc<Rows>,
    /// The target of each state and symbol, in rows of `1 << shift`. It is empty if it would be mostly `NO_STATE`.
    dense: Arc<[u32]>,
    shift: u32,
    open: Option<Arc<Open>>,
}

/// A machine's states in order, each with its transitions sorted by symbol.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Rows {
    alphabet: Alphabet,
    accepting: Vec<bool>,
    /// The transitions of state `i` are `transitions[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    transitions: Vec<(SymbolId, StateId)>,
}

const NO_STATE: u32 = u32::MAX;

/// Lists a state's transitions, in any order, and says whether it accepts.
type Describe<'a> = dyn Fn(StateId, &mut Vec<(SymbolId, StateId)>) -> bool + 'a;

impl Machine {
    /// What the machine reads.
    #[inline]
    pub fn alphabet(&self) -> &Alphabet {
        &self.rows.alphabet
    }

    /// The number of states.
    #[inline]
    pub fn states(&self) -> usize {
        self.rows.accepting.len()
    }

    /// The start state, unless the machine accepts nothing over its alphabet.
    #[inline]
    pub fn start(&self) -> Option<StateId> {
        (self.states() > 0).then_some(StateId(0))
    }

    /// Whether input that ends in this state is accepted.
    ///
    /// # Panics
    /// If the machine has no such state.
    #[inline]
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.rows.accepting[state.index()]
    }

    /// The state after this symbol, or `None` if nothing that goes on this way is accepted.
    ///
    /// # Panics
    /// If the machine has no such state.
    #[inline]
    pub fn next(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        let place = (state.0 as usize) << self.shift | symbol.0 as usize;
        if symbol.0 >> self.shift == 0 && place < self.dense.len() {
            let target = self.dense[place];
            if target == NO_STATE { None } else { Some(StateId(target)) }
        } else {
            self.search_row(state, symbol)
        }
    }

    /// The transitions from a state, in the order of their symbols.
    ///
    /// # Panics
    /// If the machine has no such state.
    #[inline]
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (SymbolId, StateId)> {
        self.row(state).iter().copied()
    }

    /// The machine for what this one accepts from `state` on.
    ///
    /// # Panics
    /// If the machine has no such state.
    #[must_use]
    pub fn starting_at(&self, state: StateId) -> Machine {
        if state == StateId(0) && self.states() > 0 {
            return self.clone();
        }
        if let Some(open) = self.open() {
            return self.starting_at_widened(open.state_after(self, state));
        }
        Machine::numbered_from(self.alphabet().clone(), self.states(), state, &|state, row| {
            row.extend_from_slice(self.row(state));
            self.is_accepting(state)
        })
    }

    pub(crate) fn open(&self) -> Option<&Open> {
        self.open.as_deref()
    }

    pub(crate) fn with_open(self, open: Option<Open>) -> Machine {
        Machine { open: open.map(Arc::new), ..self }
    }

    pub(crate) fn empty(alphabet: Alphabet) -> Machine {
        Rows::new(alphabet).finish()
    }

    /// Numbers canonically what `start` reaches among `states` live, inequivalent states.
    pub(crate) fn numbered_from(alphabet: Alphabet, states: usize, start: StateId, describe: &Describe) -> Machine {
        let mut rows = Rows::new(alphabet);
        let mut numbers = vec![NO_STATE; states];
        numbers[start.index()] = 0;
        let mut order = vec![start];
        let mut row = Vec::new();
        while let Some(&state) = order.get(rows.accepting.len()) {
            row.clear();
            let accepting = describe(state, &mut row);
            sort_in_place(&mut row, |one, other| one.0.0 < other.0.0);
            for (_, target) in &mut row {
                let number = &mut numbers[target.index()];
                if *number == NO_STATE {
                    *number = order.len() as u32;
                    order.push(*target);
                }
                *target = StateId(*number);
            }
            rows.push(accepting, &row);
        }
        rows.finish()
    }

    /// Whether anything but empty lists is accepted from this state. Over numerals, the only state that fails this
    /// does nothing but loop on zeros, because the machine is minimal.
    #[doc(hidden)]
    pub fn goes_on(&self, state: StateId) -> bool {
        match self.alphabet().base() {
            Some(_) => self.row(state) != [(SymbolId::ZEROS, state)],
            None => !self.row(state).is_empty(),
        }
    }

    #[doc(hidden)]
    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states()).map(StateId::new)
    }

    pub(crate) fn accepting_states(&self) -> Vec<StateId> {
        self.state_ids().filter(|&state| self.is_accepting(state)).collect_vec()
    }

    #[inline]
    pub(crate) fn row(&self, state: StateId) -> &[(SymbolId, StateId)] {
        let Rows { bounds, transitions, .. } = &*self.rows;
        &transitions[bounds[state.index()] as usize..bounds[state.index() + 1] as usize]
    }

    /// The rows of all the states, one after another.
    pub(crate) fn all_rows(&self) -> &[(SymbolId, StateId)] {
        &self.rows.transitions
    }

    /// Like `is_accepting`, where `None` is the dead state.
    pub(crate) fn accepts_in(&self, state: Option<StateId>) -> bool {
        state.is_some_and(|state| self.is_accepting(state))
    }

    #[cold]
    fn search_row(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        let row = self.row(state);
        row.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok().map(|place| row[place].1)
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Machine {{\n{self}}}")
    }
}

impl Rows {
    pub(crate) fn new(alphabet: Alphabet) -> Rows {
        Rows { alphabet, accepting: Vec::new(), bounds: vec![0], transitions: Vec::new() }
    }

    pub(crate) fn push(&mut self, accepting: bool, row: &[(SymbolId, StateId)]) {
        self.accepting.push(accepting);
        self.transitions.extend_from_slice(row);
        self.bounds.push(self.transitions.len() as u32);
    }

    /// The rows must already be minimal, trimmed and canonically numbered.
    pub(crate) fn finish(self) -> Machine {
        const SMALL_TABLE: usize = 1 << 22;
        let shift = self.alphabet.size().next_power_of_two().trailing_zeros();
        let cells = self.accepting.len().saturating_mul(1 << shift);
        let mut dense = Vec::new();
        if cells <= SMALL_TABLE.max(8 * self.transitions.len()) {
            dense = vec![NO_STATE; cells];
            for (state, bounds) in self.bounds.windows(2).enumerate() {
                for &(symbol, target) in &self.transitions[bounds[0] as usize..bounds[1] as usize] {
                    dense[state << shift | symbol.index()] = target.0;
                }
            }
        }
        Machine { rows: Arc::new(self), dense: dense.into(), shift, open: None }
    }
}

/// A state of a [`Machine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state with this number.
    #[inline]
    pub const fn new(index: usize) -> StateId {
        StateId(index as u32)
    }

    /// The state's number, below [`Machine::states`].
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}
