#![deny(warnings)]

use kanren::prelude::*;

dfa_relation! {
    fn unreachable(n) { start a; accept a; a: _ => a; island: 1 => a; }
    fn no_accepting_state(n) { start a; a: _ => a; }
    fn unsatisfiable(n) where n < 0;

    #[allow(deprecated)]
    fn allowed(n) where n < 0;
}

fn main() {
    let _ = run!(|q| unreachable(q), no_accepting_state(q), unsatisfiable(q), allowed(q));
}

macro_rules! multiple_of_three {
    ($name:ident($n:ident)) => {
        dfa_relation! { pub fn $name($n) where exists(|k| $n == 3 * k); }
    };
}

multiple_of_three!(clear(n));
multiple_of_three!(shadowed(k));
