//! The bridge from a branch to the solver.
//!
//! | Part | Job |
//! |---|---|
//! | `solve`, `best` | `solve!`, and the same with a cost |
//! | `agenda` | The check on a branch that has constraints pending |
//! | `gather` | All the constraints that bear on some variables |
//! | `rule`, `integers`, `arithmetical`, `cost` | A relation, a goal on integers, a formula or a cost as the solver's constraint |
//! | `watching` | Such a constraint while it waits for its unknowns |
//! | `draft`, `letters`, `values` | Terms as the solver's problem, and its answers as terms |
//! | `characters` | The letters of patterns that read any character |

mod agenda;
mod arithmetical;
mod best;
mod characters;
mod cost;
mod draft;
mod gather;
mod integers;
mod letters;
mod rule;
mod solve;
mod values;
mod watching;

pub(crate) use agenda::Agenda;
pub(super) use arithmetical::Arithmetical;
pub use best::optimize;
pub(crate) use integers::OnIntegers;
pub(super) use rule::{Kind, Rule};
pub(super) use solve::list;
pub use solve::solve;
