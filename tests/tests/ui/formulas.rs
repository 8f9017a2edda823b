use kanren::prelude::*;

dfa_relation! {
    fn zero_divisor(n) where n % 0 == 1;
    fn product(x, y) where x * y == 6;
    fn unknown_name(count) where cuont < 3;
    fn assignment(n) where n = 3;
    fn no_condition(n) where n + 1;
    fn nothing(n) where ;
    fn too_many_states(n) where n % 4_000_000_007 == 0;
    fn too_many_numerals(a, b, c, d, e, f, g, h, i) where a == i;
}

macro_rules! multiples {
    ($name:ident, $k:expr) => {
        dfa_relation! { fn $name(n) where n % $k == 0; }
    };
}

multiples!(from_a_macro, 2 - 2);

macro_rules! past_the_limit {
    ([] $($k:tt)*) => {
        dfa_relation! { fn large_constant(n) where n < $($k)*; }
    };
    ([+ $($more:tt)*] $($k:tt)*) => {
        past_the_limit!([$($more)*] ($($k)*) * ($($k)*));
    };
}

past_the_limit!([+ + + + + + +] 0xffff_ffff_ffff);

fn main() {
    let _ = run!(|q| zero_divisor(q), product(q, q), unknown_name(q), assignment(q), no_condition(q), nothing(q));
    let _ = run!(|q| too_many_states(q), too_many_numerals(q, q, q, q, q, q, q, q, q));
    let _ = run!(|q| from_a_macro(q), large_constant(q));
}
