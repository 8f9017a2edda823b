mod relations {
    kanren::dfa_relation! {
        #[answers(descending)]
        pub fn unknown_way(n) where n < 3;
        #[answers(families)]
        pub fn several(x, y) where x < y;
        #[answers = "ascending"]
        pub fn assigned_way(n) where n < 3;
        #[answers(clauses)]
        #[answers(deferred)]
        pub fn two_ways(n) where n < 3;
        #[3]
        pub fn odd_attribute(n) where n < 3;

        pub fn no_semicolon(n) where n < 3
        /// Its neighbour's mistake does not take its docs or visibility.
        pub(crate) fn sound(n) where n < 3;
        pub const fn qualified(n) where n < 3;
        pub no_fn(n) where n < 3;
        pub fn generic<T>(n) where n < 3;
        pub fn returning(n) -> fn(u8) { start a; accept a; }
        pub fn no_list where n < 3;
        pub fn no_parameter() where 1 < 3;
        pub fn typed(k: u64, n) { start a; accept a; };
        pub fn twice(n, n) where n < 3;
        pub fn no_comma(x y) where x < y;
        pub fn no_braces(n) start a; accept a; a: 1 => a;
        pub fn stray_hash(n) where n < # 3;
        pub fn sound(n) where n < 4;
        pub fn 3(n) where n < 3;
        pub fn no_source(n)
    }

    kanren::dfa_relation! {
        pub struct Other;
    }

    kanren::dfa_relation! {
        pub fn last(n) where n < 3;
        /// Nothing follows.
    }
}

use kanren::run;
use relations::*;

fn main() {
    let _ = run!(|q| unknown_way(q), several(q, q), assigned_way(q), two_ways(q), odd_attribute(q), no_semicolon(q));
    let _ = run!(|q| sound(q), qualified(q), no_fn(q), generic(q), returning(q), no_list(q), no_parameter(q), typed(3, q));
    let _ = run!(|q| twice(q, q), no_comma(q, q), no_braces(q), stray_hash(q), no_source(q), last(q));
}
