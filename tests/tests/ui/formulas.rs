use kanren::prelude::*;

dfa_relation! {
    fn zero_divisor(n) where n % 0 == 1;
    fn product(x, y) where x * y == 6;
    fn unknown_name(count) where cuont < 3;
    fn assignment(n) where n = 3;
    fn no_condition(n) where n + 1;
    fn nothing(n) where ;
    fn large_quantified_part(n) where n > 5 && exists(|m| (n + m) % 4_000_000_007 == 0 && m % 4_000_000_009 == 1);
    #[answers(families)]
    fn way_that_needs_a_table(n) where n % 4_000_000_007 == 0;
    fn only_typed(k: u64) where k < 3;
    fn wrong_type(k: f64, n) where n < k;
    fn typed_product(k: u64, x, y) where k * x * y == 6;
    fn path(n) where n < u64::MAX;
}

dfa_relation! {
    fn from_elsewhere(n) where div2o(n);
    fn there(n) where back(n);
    fn back(n) where there(n / 2);
    fn word(text) = regex("a*");
    fn calls_a_word(n) where word(n);
    fn decimal(n) { base 10; start s; accept s; s: _ => s; }
    fn calls_a_decimal(n) where decimal(n);
    fn multiple(k: u64, n) where n % k == 0;
    fn too_few(n) where multiple(n);
    fn no_constant(m, n) where multiple(m, n);
    fn calls_a_mistake(n) where too_few(n);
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
    let _ = run!(|q| large_quantified_part(q), way_that_needs_a_table(q), there(q), calls_a_mistake(q));
    let _ = run!(|q| from_a_macro(q), large_constant(q));
}
