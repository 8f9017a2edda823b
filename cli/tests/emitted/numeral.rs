/// Holds of what its machine accepts.
pub fn div3o(n: impl ::core::convert::Into<::kanren::Term>) -> ::kanren::Goal {
    ::kanren::__private::Generated::call(
        &div3o::RELATION,
        [::core::convert::Into::into(n)],
    )
}

/// The machine of the relation `div3o`.
pub mod div3o {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 3;
    /// The minimal machine. Each call decodes it, in time proportional to its size.
    #[must_use]
    pub fn machine() -> ::kanren::automata::Machine {
        ::kanren::automata::Machine::decode(TABLE)
    }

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

    const _: fn() -> ::kanren::automata::Machine = machine;
    static TABLE: &[u8] = b"\x01\x05\0\x01\x04\x02\0\x04\x01\x02";
    pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
        "div3o",
        ::kanren::Answers::Clauses,
        TABLE,
        ::core::option::Option::Some(clauses),
    );
}
