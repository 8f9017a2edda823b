//! A formula's comparisons, with their sets and machines in the solver's own forms.

use std::sync::Arc;

use kanren_automata_core::{Comparisons, Guard, Int, Part, Sign, Sort};

use crate::acceptor::Acceptor;
use crate::propagators::intervals::{Interval, merged};

/// The [`Comparisons`] of a formula, ready for any number of problems.
pub struct Arithmetic {
    /// The unknowns after the parameters.
    pub(crate) others: Vec<Sort>,
    pub(crate) pieces: Vec<(Option<Guard>, Piece)>,
}

/// A [`Part`], with its ranges or its machine in a form that propagators can share.
pub(crate) enum Piece {
    Sum { terms: Vec<(usize, Int)>, constant: Int, sign: Sign },
    Any(Vec<Guard>),
    Among(usize, Arc<[Interval]>),
    Machine(Arc<Acceptor>, Vec<usize>),
}

impl Arithmetic {
    /// It takes time in proportion to their size.
    pub fn new(comparisons: Comparisons) -> Arc<Arithmetic> {
        let mut pieces = Vec::new();
        for (guard, part) in comparisons.parts {
            let piece = match part {
                Part::Sum { terms, constant, sign } => Piece::Sum { terms, constant, sign },
                Part::Any(guards) => Piece::Any(guards),
                Part::Among(unknown, ranges) => Piece::Among(unknown, merged(ranges)),
                Part::Machine(machine, unknowns) => Piece::Machine(Acceptor::new(machine), unknowns),
            };
            pieces.push((guard, piece));
        }
        Arc::new(Arithmetic { others: comparisons.others, pieces })
    }

    /// A measure of its memory, in states and terms.
    pub fn size(&self) -> usize {
        let size = |(_, piece): &(_, Piece)| match piece {
            Piece::Sum { terms, constant, .. } => {
                constant.cost() + terms.iter().map(|(_, it)| it.cost()).sum::<usize>()
            }
            Piece::Any(guards) => guards.len(),
            Piece::Among(_, intervals) => 2 * intervals.len(),
            Piece::Machine(acceptor, _) => acceptor.machine.states() * acceptor.machine.alphabet().size(),
        };
        self.pieces.iter().map(size).sum()
    }
}
