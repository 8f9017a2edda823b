//! Finds programs that evaluate to themselves, by running an interpreter backwards.

mod interpreter;

use interpreter::evalo;
use kanren::prelude::*;

fn main() {
    for quine in run!(|q| evalo(q, list![], q)).take(3) {
        println!("{}", quine.term());
        println!("  where {}\n", Term::from_iter(quine.constraints()));
    }
}
