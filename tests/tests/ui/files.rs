use kanren::prelude::*;

dfa_relation! {
    fn absent(n) = include("machines/absent.dfa");
    fn no_order(n) = include("machines/ends-in-01.jff");
    fn other_order(n) = include("machines/div5.dfa", lsb_first);
    fn no_start(w) = include("machines/turnstile.dot");
    fn unknown_start(w) = include("machines/turnstile.dot", start = "lokced");
    fn mealy(w) = include("machines/mealy.dot");
    fn too_few(n) = include("machines/successor.txt");

    fn unknown_option(n) = include("machines/div5.dfa", msb);
    fn two_orders(n) = include("machines/div5.dfa", msb_first, words);
    fn bare_start(n) = include("machines/div5.dfa", start = q0);
    fn no_comma(n) = include("machines/div5.dfa" msb_first);
    fn bare_path(n) = include(div5.dfa);
    fn outside(n) = include("machines/div5.dfa"), msb_first;
    fn other_call(n) = include_str("machines/div5.dfa");
    fn no_semicolon(n) = include("machines/div5.dfa")
}

fn main() {
    let _ = run!(|q| absent(q), no_order(q), other_order(q), no_start(q), unknown_start(q), mealy(q), too_few(q));
    let _ = run!(|q| unknown_option(q), two_orders(q), bare_start(q), no_comma(q), bare_path(q), outside(q));
    let _ = run!(|q| other_call(q), no_semicolon(q));
}

dfa_relation! {
    fn unset(n) = include(concat!(env!("KANREN_NO_SUCH_VARIABLE"), "/div5.dfa"));
    fn unknown_macro(n) = include(concat!(folder!(), "/div5.dfa"));
    fn large_base(n) = include("machines/div5.dfa", base = 37);
    #[answers(families)]
    fn decimal_families(n) { base 10; start a; accept a; a: 1 => a; }
}
