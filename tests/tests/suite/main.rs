//! The tests that see the library as a user does. They are one program, so that it is compiled and linked once.
//!
//! The tests of hygiene need a crate root of their own, and trybuild brings implementations that would upset inference.

mod arithmetic;
mod control;
mod deferred;
mod ends;
mod facts;
mod formulas;
mod four_ways;
mod integers;
mod integers_at_random;
mod language;
mod macro_include;
mod macro_sizes;
mod patterns;
mod reach_and_families;
mod search_order;
mod small_stack;
mod solve;
mod solve_at_random;
mod tabling;
mod tabling_at_random;
mod terms;
mod traps;
mod typed_parameters;
mod values;
mod without_a_machine;
mod words;
