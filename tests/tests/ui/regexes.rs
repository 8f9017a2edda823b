use kanren::prelude::*;

dfa_relation! {
    fn unclosed(text) = regex(r"\d{4}-(0[1-9]|1[0-2]");
    fn not_regular(text) = regex(r"abcdefghijklmnopqrstuvwxyz abcdefghijklmnopqrstuvwxyz (\w)\1 abcdefghijklmnopqrstuvwxyz abcdefghijklmnopqrstuvwxyz");
    fn too_large(text) = regex("b(a{1000}){1000}");
    fn no_digit(n) = regex("1*7", msb_first);
    fn no_order(n) = regex("1*7", base = 10);
    fn two(x, y) = regex("a");
    fn unquoted(text) = regex(a+);
    fn started(text) = regex("a", start = "q");
}

fn main() {
    let _ = (unclosed::machine(), run!(|q| not_regular(q)));
}
