use kanren::prelude::*;

dfa_relation! {
    fn no_start(n) { accept a; a: 0 => a; }
    fn two_starts(n) { start a; start b; accept a, b; }
    fn unknown_state(n) { start even; accept even; even: 1 => evn; }
    fn two_rows(n) { start a; accept a; a: 0 => a; a: 1 => a; }
    fn two_targets(n) { start a; accept a, b; a: 1 => a, 0 | 1 => b; }
    fn not_a_digit(n) { start a; accept a; a: 2 => a; }
    fn not_in_alphabet(w) { alphabet coin, push; start a; accept a; a: con => a; }
    fn missing_semicolon(n) { start a; accept a a: 1 => a; }
    fn missing_last_semicolon(n) { start a; accept a }
    fn unknown_option(n) { msb_frist; start a; accept a; }
    fn wrong_width(x, y) { start a; accept a; a: (0, 1, 1) => a; }
    fn two_words(v, w) { alphabet x; start a; accept a; }
    fn empty(n) {}
}

const _: () = assert!(no_start::STATES == 1);

fn main() {
    let _ = run!(|q| no_start(q), two_starts(q), unknown_state(q), two_rows(q), two_targets(q), not_a_digit(q));
    let _ = run!(|q| not_in_alphabet(q), missing_semicolon(q), missing_last_semicolon(q), unknown_option(q));
    let _ = run!(|q| wrong_width(q, num(1)), two_words(q, q), empty(q));
}
