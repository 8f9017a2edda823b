//! What one branch of the search knows: its bindings and constraints, and how terms get in and out.

mod agenda;
mod constraints;
mod reify;
mod substitution;
mod transfer;

pub(crate) use constraints::{Constraints, Watcher};
pub(crate) use substitution::Store;
pub(crate) use transfer::Importer;
