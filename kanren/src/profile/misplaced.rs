//! Arguments of the wrong kind, such as an integer for a numeral. A relation is simply false of them, so a profile
//! points them out.

use std::fmt;

use kanren_automata_core::collections::{CollectVec, Map, Numbering};

use crate::arithmetic::{
    addero, div2o, divo, eq_lengtho, exp2o, expo, gt1o, le_lengtho, leo, logo, lt_lengtho, lto, minuso, mulo, olego,
    pluso, poso, repeated_mulo, splito, zeroo,
};
use crate::div3::{dfao, div3o_3_plus_x, div3o_3_times_x, div3o_even_odd, div3o_x_plus_3, div3o_x_times_3};
use crate::goal::{Definition, Node};
use crate::term::{Term, Var};

/// For each relation, in order of their names, the first mistake in its arguments.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Misplaced(Vec<(String, Mistake)>);

/// What a relation takes as an argument.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Numeral,
    Word,
    /// An item of a word.
    Letter,
    Integer,
    /// A list of integers.
    Integers,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Mistake {
    IntegerForNumeral(i64),
    /// A variable that another goal holds to an integer.
    UnknownIntegerForNumeral,
    /// Each of these three has the start of the atom as it prints.
    StringForWord(String),
    StringInWord(String),
    AtomForInteger(String),
    ListForInteger,
}

/// Looks for mistakes in the calls of one query.
pub(crate) struct ArgumentCheck {
    pub(crate) found: Misplaced,
    /// The places of the numerals, for each relation that this crate writes with `defrel!`, by its definition's
    /// address.
    written: Map<usize, Vec<usize>>,
    /// The mistakes that were found in calls of those.
    passed_on: Numbering<Mistake>,
}

impl ArgumentCheck {
    pub(crate) fn new() -> ArgumentCheck {
        let (n, other) = (Var::__new(), || Term::NIL);
        // The variables are the numerals.
        let calls = [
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
        let mut written = Map::default();
        for call in &calls {
            if let Node::Call(definition, arguments) = call.node() {
                let places = (0..arguments.len()).filter(|&place| arguments[place].is_var()).collect_vec();
                written.insert(std::ptr::from_ref(*definition).addr(), places);
            }
        }
        ArgumentCheck { found: Misplaced::default(), written, passed_on: Numbering::default() }
    }

    /// The places of the relation's numerals, if it is one of this crate's own.
    pub(crate) fn numerals_of(&self, relation: &Definition) -> Vec<usize> {
        self.written.get(&std::ptr::from_ref(relation).addr()).cloned().unwrap_or_default()
    }

    pub(crate) fn note(&mut self, relation: &str, mistake: Mistake) {
        if let Err(place) = self.found.0.binary_search_by_key(&relation, |(name, _)| name) {
            self.found.0.insert(place, (relation.to_owned(), mistake));
        }
    }

    /// The written relations hand their arguments to one another, so only the first to get a wrong one is named.
    pub(crate) fn note_written(&mut self, relation: &str, mistake: Mistake) {
        if self.passed_on.insert(mistake.clone()) {
            self.note(relation, mistake);
        }
    }
}

/// A line for each relation.
impl fmt::Display for Misplaced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (relation, mistake) in &self.0 {
            writeln!(f, "note: `{relation}` was given {mistake}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Mistake::IntegerForNumeral(atom @ ..0) => {
                write!(f, "the integer atom {atom} where it takes a numeral; no numeral is negative")
            }
            Mistake::IntegerForNumeral(atom) => {
                write!(f, "the integer atom {atom} where it takes a numeral; write `num({atom})`")
            }
            Mistake::UnknownIntegerForNumeral => {
                f.write_str("an unknown integer where it takes a numeral; use one kind of number for it in all goals")
            }
            Mistake::StringForWord(text) => write!(f, "the string {text} where it takes a word; write `chars({text})`"),
            Mistake::StringInWord(text) => {
                write!(f, "the string {text} in a word, which holds only symbols and integers; write `sym({text})`")
            }
            Mistake::AtomForInteger(atom) => {
                write!(f, "{atom} where it takes an integer; to count or compare such values, number them")
            }
            Mistake::ListForInteger => {
                f.write_str("a list, such as a numeral, where it takes an integer; write `6`, not `num(6)`")
            }
        }
    }
}
