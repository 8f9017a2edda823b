//! A member of a machine that is only partly known, such as the word `(a _ _ . _)`.
//!
//! Relations, the solver and `dfarel` all describe their arguments in this way.

use crate::collections::CollectVec;
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, SymbolId};

/// Some elements, and then perhaps a tail. `T` is what a known element is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct List<T> {
    /// They may be known or not.
    pub elements: Vec<Element<T>>,
    /// The list ends after the elements, unless it has this.
    pub tail: Option<TailId>,
}

/// One element of a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element<T> {
    /// It is this.
    Known(T),
    /// It is not known.
    Cell(CellId),
}

/// A *cell* is an unknown element. It is the same wherever its number stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub u32);

/// A *tail* is an unknown list that ends another. It is the same wherever its number stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TailId(pub u32);

/// A cell or a tail.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the types say it")]
pub enum Unknown {
    Cell(CellId),
    Tail(TailId),
}

#[expect(missing_docs, reason = "it is the number")]
impl CellId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[expect(missing_docs, reason = "it is the number")]
impl TailId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> List<T> {
    /// Its cells and then its tail, with repeats.
    pub fn unknowns(&self) -> Vec<Unknown> {
        let mut unknowns = Vec::new();
        for element in &self.elements {
            if let Element::Cell(cell) = *element {
                unknowns.push(Unknown::Cell(cell));
            }
        }
        if let Some(tail) = self.tail {
            unknowns.push(Unknown::Tail(tail));
        }
        unknowns
    }
}

/// How far some lists have been read.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Progress {
    /// It stops growing after the last element.
    position: usize,
    /// For each list, whether it is sure to have all its elements. A numeral that has ended reads as zeros, so it takes
    /// another digit to show that.
    is_long: Vec<bool>,
    /// The cells that have been read and will be again, with their letters.
    cells: Vec<(CellId, SymbolId)>,
}

/// The members of a machine that fit a list for each parameter. A numeral's elements are its digits in the machine's
/// base.
///
/// `alphabet` is the machine's, and may go on with characters that only known elements can be. Lists with the same
/// tail must have equally many elements.
///
/// # Errors
/// If the result goes past a limit.
// Only `dfarel` calls this. As it is inline, no other program compiles it.
#[inline]
pub fn fitting(machine: &Machine, alphabet: Alphabet, lists: &[List<SymbolId>]) -> Result<Machine> {
    let (base, listed) = (alphabet.base().map(|base| base as usize), machine.alphabet().size());
    let mut last_uses = Vec::new();
    for (position, element) in lists.iter().flat_map(|list| list.elements.iter().enumerate()) {
        if let Element::Cell(cell) = element {
            last_uses.resize(last_uses.len().max(cell.index() + 1), 0);
            last_uses[cell.index()] = position.max(last_uses[cell.index()]);
        }
    }
    let step = |before: &Progress, symbol: SymbolId| {
        let letter =
            |track: usize| base.map_or(symbol, |base| SymbolId::new(symbol.index() / base.pow(track as u32) % base));
        let (position, mut after) = (before.position, before.clone());
        for (track, list) in lists.iter().enumerate() {
            let own = letter(track);
            let is_padding = base.is_some() && own.index() == 0;
            let fits = match list.elements.get(position) {
                Some(&Element::Known(known)) => known == own,
                _ if own.index() >= listed => false,
                Some(&Element::Cell(cell)) => match after.cells.iter().find(|(other, _)| *other == cell) {
                    Some(&(_, earlier)) => earlier == own,
                    None => {
                        after.cells.push((cell, own));
                        true
                    }
                },
                None if list.tail.is_none() => is_padding,
                None => (0..track).all(|other| lists[other].tail != list.tail || letter(other) == own),
            };
            if !fits {
                return None;
            }
            after.is_long[track] |= !is_padding && position + 1 >= list.elements.len();
            if position < list.elements.len() {
                after.position = position + 1;
            }
        }
        after.cells.retain(|(cell, _)| last_uses[cell.index()] > position);
        Some(after)
    };
    let is_long = lists.iter().map(|list| list.elements.is_empty()).collect_vec();
    let start = Progress { position: 0, is_long, cells: Vec::new() };
    machine.intersection(&Machine::from_fn(alphabet, start, step, |progress| !progress.is_long.contains(&false))?)
}
