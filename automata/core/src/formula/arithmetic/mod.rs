//! What a formula says, apart from its text and from any machine: steps in postfix order, whose comparisons are
//! constraints on linear terms.

mod congruence;
mod constraint;
mod linear;

use std::ops::Range;

pub(super) use congruence::merge_congruences;
pub(super) use constraint::Constraint;
pub(super) use linear::{Division, Linear, Part, Unknown, Unknowns};

use crate::Machine;
use crate::construction::Connective;

/// A formula in postfix order. Each step has the text to blame if it goes past a limit.
pub(super) type Steps = Vec<(Step, Range<usize>)>;

pub(super) enum Step {
    Constant(bool),
    Compare(Comparison),
    /// A machine accepts some terms, if none is negative. Each has an unknown of its own to be its track.
    Call(Machine, Vec<(Unknown, Linear)>),
    Not,
    Combine(Connective),
    Exists(Vec<Unknown>),
}

pub(super) struct Comparison {
    pub(super) constraint: Constraint,
    pub(super) is_negated: bool,
}
