//! What one branch of the search knows: its bindings and constraints, and how terms get in and out.

mod agenda;
mod argument_check;
mod atom_sets;
mod bindings;
mod constraints;
mod copy;
mod export;
mod frozen;
mod import;
mod reify;
mod residue;
mod shown;
mod substitution;
mod trie;
mod tuples;
mod unify;

pub(crate) use constraints::{Constraints, Watcher};
pub(crate) use copy::{Copier, Opened, copy};
pub(crate) use frozen::{Freezer, Frozen};
pub(crate) use import::Importer;
pub(crate) use residue::Residues;
pub(crate) use substitution::Store;
pub(crate) use tuples::Tuples;
