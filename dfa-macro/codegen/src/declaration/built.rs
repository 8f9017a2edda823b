//! What a declaration comes to, with no fault left in it.

use std::path::PathBuf;

use kanren_automata::{Alphabet, Answers, Machine};
use kanren_automata_core::collections::Map;
use proc_macro2::{Span, TokenStream};
use syn::{Error, Result};

use crate::written::Written;

/// Everything that the expansion needs.
pub(crate) struct Built {
    pub(crate) body: Body,
    pub(crate) answers: Answers,
    pub(crate) warnings: Vec<Error>,
    /// An item by which the compiler checks the alphabet against an enum.
    pub(crate) checks: TokenStream,
    /// The file whose change must rebuild the crate.
    pub(crate) file: Option<PathBuf>,
    /// Likewise, the environment variables.
    pub(crate) variables: Vec<String>,
}

pub(crate) enum Body {
    /// With its formula, if the solver does better with that.
    Machine(Machine, Option<Written>),
    /// With all that it calls, by name.
    Formula(Written, Map<String, Called>),
}

#[derive(Clone)]
pub(crate) enum Called {
    Table(Vec<u8>),
    Formula(Written),
}

impl Built {
    pub(crate) fn new(body: Body, answers: Answers, warnings: Vec<Error>) -> Built {
        Built { body, answers, warnings, checks: TokenStream::new(), file: None, variables: Vec::new() }
    }
}

/// The way of a machine, given the one that is asked for.
pub(crate) fn answers(asked: Option<(Answers, Span)>, alphabet: &Alphabet) -> Result<Answers> {
    match asked {
        Some((way, span)) => way.check(alphabet).map_err(|error| Error::new(span, error)),
        None => Ok(Answers::default_for(alphabet)),
    }
}
