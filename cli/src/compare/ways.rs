//! The relations that are compared: the paper's six, and the four that the macro generates.

use kanren::div3::{dfao, div3o_3_plus_x, div3o_3_times_x, div3o_dfa, div3o_even_odd, div3o_x_plus_3, div3o_x_times_3};
use kanren::{Goal, Term, dfa_relation, sym};

pub(super) struct Way {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) goal: fn(Term) -> Goal,
}

/// What decides the experiments that a way is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Multiplies,
    Adds,
    ReadsDigits,
    /// Its one answer stands for every multiple, so its reach cannot be plotted.
    Defers,
}

pub(super) static WAYS: [Way; 10] = [
    Way { name: "div3o/3*x", kind: Kind::Multiplies, goal: div3o_3_times_x },
    Way { name: "div3o/x*3", kind: Kind::Multiplies, goal: div3o_x_times_3 },
    Way { name: "div3o/3+x", kind: Kind::Adds, goal: div3o_3_plus_x },
    Way { name: "div3o/x+3", kind: Kind::Adds, goal: div3o_x_plus_3 },
    Way { name: "div3o/dfa", kind: Kind::ReadsDigits, goal: |n| dfao(n, sym("q1")) },
    Way { name: "div3o/even-odd", kind: Kind::ReadsDigits, goal: div3o_even_odd },
    Way { name: "generated clauses", kind: Kind::ReadsDigits, goal: div3o_dfa },
    Way { name: "generated ascending", kind: Kind::ReadsDigits, goal: ascendingo },
    Way { name: "generated families", kind: Kind::ReadsDigits, goal: familieso },
    Way { name: "generated deferred", kind: Kind::Defers, goal: deferredo },
];

dfa_relation! {
    #[answers(ascending)]
    fn ascendingo(n) where n % 3 == 0;
    #[answers(families)]
    fn familieso(n) where n % 3 == 0;
    #[answers(deferred)]
    fn deferredo(n) where n % 3 == 0;
}
