/// Holds of what its machine accepts.
pub fn div3o(n: impl ::core::convert::Into<::kanren::Term>) -> ::kanren::Goal {
    mod machine {
        use ::kanren::{Goal, Var, cons, eq, nullo, poso};

        fn clauses(next: ::kanren::__private::States<'_>, state: usize, n: Var) -> Goal {
            match state {
                0 => {
                    ::kanren::conde! {
                        [nullo(n)],
                        [::kanren::fresh!(|rest| eq(n, cons(0, rest)), poso(rest), next.enter(0, rest))],
                        [::kanren::fresh!(|rest| eq(n, cons(1, rest)), next.enter(1, rest))],
                    }
                }
                1 => {
                    ::kanren::conde! {
                        [::kanren::fresh!(|rest| eq(n, cons(0, rest)), poso(rest), next.enter(2, rest))],
                        [::kanren::fresh!(|rest| eq(n, cons(1, rest)), next.enter(0, rest))],
                    }
                }
                2 => {
                    ::kanren::conde! {
                        [::kanren::fresh!(|rest| eq(n, cons(0, rest)), poso(rest), next.enter(1, rest))],
                        [::kanren::fresh!(|rest| eq(n, cons(1, rest)), next.enter(2, rest))],
                    }
                }
                _ => next.none(),
            }
        }

        pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
            "div3o",
            ::kanren::Answers::Clauses,
            b"\x01\x05\0\x01\x04\x02\0\x04\x01\x02",
            ::core::option::Option::Some(clauses),
        );
    }

    machine::RELATION.call([::core::convert::Into::into(n)])
}

/// The machine of the relation `div3o`.
pub mod div3o {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 3;
}
