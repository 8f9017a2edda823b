//! A machine that problems share.

use std::sync::{Arc, OnceLock};

use kanren_automata_core::{Machine, StateId};

use crate::propagators::accepted::Language;

/// A machine, with what the solver has worked out about it.
pub struct Acceptor {
    pub(crate) machine: Machine,
    language: OnceLock<Language>,
}

impl Acceptor {
    /// Nothing is worked out until it is needed.
    pub fn new(machine: Machine) -> Arc<Acceptor> {
        Arc::new(Acceptor { machine, language: OnceLock::new() })
    }

    /// What a machine over numerals accepts from a state.
    pub(crate) fn language(&self, start: StateId) -> Language {
        self.language.get_or_init(|| Language::of_numerals(&self.machine)).starting_at(start.index() as u32)
    }
}
