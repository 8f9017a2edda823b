//! What the solver is asked.

use std::sync::{Arc, OnceLock};

use kanren_automata::{Comparisons, Machine, Part, Sign, StateId};

use super::int::Int;
use super::numbers::Reader;

/// Constraints on some unknown cells and tails.
#[derive(Default)]
pub(crate) struct Problem {
    pub(crate) cells: u32,
    pub(crate) tails: u32,
    /// Each unknown is in at least one that is a relation.
    pub(crate) constraints: Vec<Constraint>,
    /// The unknowns whose values are wanted. The others only need to have one.
    pub(crate) named: Vec<Unknown>,
    /// Whether several numerals must come by the length of the longest.
    pub(crate) is_shortest_first: bool,
}

/// An element of a list. Those below [`Letter::DIGITS`] are the integers, and the others are only names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter(pub(crate) u32);

/// An unknown element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellId(pub(crate) u32);

/// An unknown list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TailId(pub(crate) u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unknown {
    Cell(CellId),
    Tail(TailId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Known(Letter),
    Cell(CellId),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct List {
    pub(crate) elements: Vec<Element>,
    pub(crate) tail: Option<TailId>,
}

pub(crate) enum Constraint {
    /// The lists are Oleg numerals, whose numbers the table accepts from this state.
    Numerals(Arc<Table>, StateId, Vec<List>),
    /// The table accepts the list from this state. Its symbols are these letters.
    Word(Arc<Table>, StateId, Arc<[Letter]>, List),
    /// The lists are Oleg numerals, whose numbers satisfy the formula.
    Formula(Arc<Arithmetic>, Vec<List>),
    /// `digits` are those of the Oleg numeral in this base, as people write them.
    Digits { base: u32, numeral: List, digits: List },
    /// The cell has none of these letters.
    Excludes(CellId, Vec<Letter>),
    /// Not all of these hold.
    Differ(Vec<Equation>),
    /// The element is nowhere in the tail.
    Lacks(TailId, Element),
    /// The tail does not end in the list.
    EndsOtherwise(TailId, List),
}

pub(crate) enum Equation {
    Cell(CellId, Element),
    Tail(TailId, List),
}

/// The value of a named unknown.
pub(crate) enum Value {
    Letter(Letter),
    Numeral(Int),
    Word(Vec<Letter>),
}

/// A machine, with what the solver has worked out about it.
pub(crate) struct Table {
    pub(crate) machine: Machine,
    reader: OnceLock<Arc<Reader>>,
}

/// A formula's [`Comparisons`], in the solver's own numbers.
pub(crate) struct Arithmetic {
    /// For each unknown after the parameters, whether it is a guard.
    pub(super) others: Vec<bool>,
    pub(super) pieces: Vec<(Option<usize>, Piece)>,
}

pub(super) enum Piece {
    Sum(Vec<(Int, usize)>, Int, Sign),
    Table(Arc<Table>, Vec<usize>),
}

impl Letter {
    pub(crate) const DIGITS: u32 = 36;
}

impl CellId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl TailId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl List {
    pub(super) fn cells(&self) -> impl Iterator<Item = CellId> {
        self.elements.iter().filter_map(|element| if let Element::Cell(cell) = element { Some(*cell) } else { None })
    }
}

impl Constraint {
    /// The lists that must be Oleg numerals.
    pub(super) fn numerals(&self) -> &[List] {
        match self {
            Constraint::Numerals(_, _, lists) | Constraint::Formula(_, lists) => lists,
            Constraint::Digits { numeral, .. } => std::slice::from_ref(numeral),
            _ => &[],
        }
    }
}

impl Table {
    pub(crate) fn new(machine: Machine) -> Arc<Table> {
        Arc::new(Table { machine, reader: OnceLock::new() })
    }

    pub(super) fn reader(&self) -> Arc<Reader> {
        self.reader.get_or_init(|| Arc::new(Reader::of_numerals(&self.machine))).clone()
    }
}

impl Arithmetic {
    pub(crate) fn new(comparisons: Comparisons) -> Arc<Arithmetic> {
        let piece = |part| match part {
            Part::Sum { terms, constant, sign } => Piece::Sum(
                terms.into_iter().map(|(unknown, factor)| (factor.into(), unknown)).collect(),
                constant.into(),
                sign,
            ),
            Part::Machine(machine, unknowns) => Piece::Table(Table::new(machine), unknowns),
        };
        let pieces = comparisons.parts.into_iter().map(|(guard, part)| (guard, piece(part))).collect();
        Arc::new(Arithmetic { others: comparisons.others, pieces })
    }

    /// A measure of its memory, in states and terms.
    pub(crate) fn size(&self) -> usize {
        let size = |(_, piece): &(_, Piece)| match piece {
            Piece::Sum(terms, constant, _) => {
                constant.cost() + terms.iter().map(|(factor, _)| factor.cost()).sum::<usize>()
            }
            Piece::Table(table, _) => table.machine.states() * table.machine.alphabet().size(),
        };
        self.pieces.iter().map(size).sum()
    }
}
