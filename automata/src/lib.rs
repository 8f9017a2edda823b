//! Minimal finite automata.
