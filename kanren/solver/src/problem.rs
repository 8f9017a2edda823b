//! What the solver is asked.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata_core::partial::{self, CellId, TailId, Unknown};
use kanren_automata_core::{Int, StateId, SymbolId};

use crate::acceptor::Acceptor;
use crate::arithmetic::Arithmetic;

/// Constraints on some unknown cells and tails.
///
/// A *cell* is an unknown atom. It has the letters of the first word or numeral that it is in, and if it is in none,
/// it is any `i64`. A *tail* is an unknown list.
#[derive(Default)]
pub struct Problem {
    /// All the cells, which are numbered from 0, in the order in which the search first tries them.
    pub cells: Vec<CellId>,
    /// Likewise the tails.
    pub tails: Vec<TailId>,
    /// All must hold.
    pub constraints: Vec<Constraint>,
    /// The unknowns whose values are wanted. The others only need to have one.
    pub named: Vec<Unknown>,
    /// Which of those values are wanted.
    pub aim: Aim,
}

/// Which answers to give.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Aim {
    /// Each of them, once.
    #[default]
    Every,
    /// Likewise, and several numerals come by the length of the longest.
    ShortestFirst,
    /// Ever better ones, by the last [`Constraint::Improves`].
    Best,
}

/// An atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Letter {
    /// One that arithmetic can use.
    Integer(i64),
    /// Any other, by a number of the caller's choosing.
    Name(u32),
}

/// The letters that a machine reads, each with its symbol. The symbols ascend, and several letters may have the same.
pub type Lettering = [(SymbolId, Letter)];

/// An atom that is known or not.
pub type Element = partial::Element<Letter>;

/// Some such atoms, and then perhaps a tail.
pub type List = partial::List<Letter>;

/// What must hold.
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Constraint {
    /// The lists are Oleg numerals, whose numbers the machine accepts from this state.
    Numerals(Arc<Acceptor>, StateId, Vec<List>),
    /// The machine accepts the list from this state.
    Word(Arc<Acceptor>, StateId, Arc<Lettering>, List),
    /// The lists are Oleg numerals, whose numbers satisfy the formula.
    Formula(Arc<Arithmetic>, Vec<List>),
    /// `digits` are those of the Oleg numeral in this base, as people write them.
    Digits { base: u32, numeral: List, digits: List },

    /// The elements are integers that satisfy the formula.
    Integers(Arc<Arithmetic>, Vec<Element>),
    /// The element is an integer in the range.
    Range(Element, RangeInclusive<i64>),
    /// The items are integers that add up to the total. With weights, the list is as long as those.
    Sum { weights: Option<Arc<[Int]>>, items: List, total: Element },
    /// The items are integers, of which so many equal the value.
    Count { value: Element, items: List, count: Element },
    /// The items are integers that all differ.
    Distinct(List),
    /// The cost is better than the best so far.
    Improves(Cost, Arc<Incumbent>),

    /// The cell is a [`Letter::Name`] with one of these numbers, which ascend.
    Named(CellId, Vec<u32>),
    /// Not all of these hold.
    Differ(Vec<Equation>),
    /// The element is nowhere in the tail.
    Lacks(TailId, Element),
    /// The tail does not end in the list.
    EndsOtherwise(TailId, List),
}

/// That an unknown is this.
#[expect(missing_docs, reason = "the types say it")]
pub enum Equation {
    Cell(CellId, Element),
    Tail(TailId, List),
}

/// A number to make small or large.
#[expect(missing_docs, reason = "the types say it")]
pub enum Cost {
    Integer(Element),
    Numeral(List),
}

/// The best cost that any of several searches has given.
pub struct Incumbent {
    pub(crate) is_maximized: bool,
    /// Negated if it is maximized, so that less is better.
    least: Mutex<Option<Int>>,
}

/// The value of a named unknown.
#[derive(Debug, PartialEq, Eq)]
pub enum Value {
    /// That of a cell.
    Letter(Letter),
    /// A tail that is this number's Oleg numeral.
    Numeral(Int),
    /// Any other tail.
    Word(Vec<Letter>),
    /// A tail that is in no word or numeral, and so is left as it is.
    Free,
}

impl Constraint {
    /// The lists that must be Oleg numerals.
    pub(crate) fn numerals(&self) -> &[List] {
        match self {
            Constraint::Numerals(_, _, lists) | Constraint::Formula(_, lists) => lists,
            Constraint::Digits { numeral, .. } | Constraint::Improves(Cost::Numeral(numeral), _) => {
                std::slice::from_ref(numeral)
            }
            _ => &[],
        }
    }
}

impl Incumbent {
    /// There is none yet.
    pub fn new(is_maximized: bool) -> Arc<Incumbent> {
        Arc::new(Incumbent { is_maximized, least: Mutex::default() })
    }

    pub(crate) fn least(&self) -> Option<Int> {
        self.least.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn set_least(&self, least: Int) {
        *self.least.lock().unwrap_or_else(PoisonError::into_inner) = Some(least);
    }
}
