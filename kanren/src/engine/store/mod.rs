//! What one branch of the search knows: its bindings and constraints, and how terms get in and out.

mod agenda;
mod atom_sets;
mod constraints;
mod export;
mod import;
mod lookout;
mod reify;
mod substitution;
mod unify;

pub(crate) use constraints::{Constraints, Watcher};
pub(crate) use import::Importer;
pub(crate) use substitution::Store;
