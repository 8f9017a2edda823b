//! Integer atoms that stood where numerals belong. A relation is simply false of them, so a profile points them out.

use std::fmt;

use kanren_automata_core::collections::{CollectVec, Numbering};

use crate::arithmetic::{
    addero, div2o, divo, eq_lengtho, exp2o, expo, gt1o, le_lengtho, leo, logo, lt_lengtho, lto, minuso, mulo, olego,
    pluso, poso, repeated_mulo, splito, zeroo,
};
use crate::div3::{dfao, div3o_3_plus_x, div3o_3_times_x, div3o_even_odd, div3o_x_plus_3, div3o_x_times_3};
use crate::goal::{Definition, Goal, Node};
use crate::term::{Term, Var};

/// For each relation, in order of their names, the first integer atom that it was given for a numeral.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Misplaced(Vec<(String, i64)>);

/// Looks for misplaced atoms in the calls of one query.
pub(crate) struct Lookout {
    pub(crate) found: Misplaced,
    /// A call of each relation on numerals that this crate writes with `defrel!`. Its variables are the numerals.
    written: Vec<Goal>,
    /// The atoms that were found in calls of those.
    passed_on: Numbering<i64>,
}

impl Lookout {
    pub(crate) fn new() -> Lookout {
        let (n, other) = (Var::__new(), || Term::NIL);
        let written = vec![
            addero(other(), n, n, n),
            dfao(n, other()),
            div2o(n),
            div3o_3_plus_x(n),
            div3o_3_times_x(n),
            div3o_even_odd(n),
            div3o_x_plus_3(n),
            div3o_x_times_3(n),
            divo(n, n, n, n),
            eq_lengtho(n, n),
            exp2o(n, other(), n),
            expo(n, n, n),
            gt1o(n),
            le_lengtho(n, n),
            leo(n, n),
            logo(n, n, n, n),
            lt_lengtho(n, n),
            lto(n, n),
            minuso(n, n, n),
            mulo(n, n, n),
            olego(n),
            pluso(n, n, n),
            poso(n),
            repeated_mulo(n, n, n),
            splito(n, other(), n, n),
            zeroo(n),
        ];
        Lookout { found: Misplaced::default(), written, passed_on: Numbering::default() }
    }

    /// The places of the relation's numerals, if it is one of this crate's own.
    pub(crate) fn numerals_of(&self, relation: &Definition) -> Vec<usize> {
        let arguments = self.written.iter().find_map(|call| match call.node() {
            Node::Call(definition, arguments) if std::ptr::eq(*definition, relation) => Some(arguments),
            _ => None,
        });
        arguments
            .map_or(Vec::new(), |arguments| (0..arguments.len()).filter(|&at| arguments[at].is_var()).collect_vec())
    }

    pub(crate) fn note(&mut self, relation: &str, atom: i64) {
        if let Err(place) = self.found.0.binary_search_by_key(&relation, |(name, _)| name) {
            self.found.0.insert(place, (relation.to_owned(), atom));
        }
    }

    /// The written relations hand their arguments to one another, so only the first to get an atom is named.
    pub(crate) fn note_written(&mut self, relation: &str, atom: i64) {
        if self.passed_on.insert(atom) {
            self.note(relation, atom);
        }
    }
}

/// A line for each relation.
impl fmt::Display for Misplaced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(relation, atom)| {
            write!(f, "note: `{relation}` was given the integer atom {atom} where it takes a numeral; ")?;
            if *atom < 0 { writeln!(f, "no numeral is negative") } else { writeln!(f, "write `num({atom})`") }
        })
    }
}
