/// The paper's machine.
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

#[cfg(test)]
fn paido(coins: impl ::core::convert::Into<::kanren::Term>) -> ::kanren::Goal {
    const _: () = {
        #[deprecated(
            note = "state `lost` is unreachable from the start; add a transition to it or remove it"
        )]
        struct Warning;
        let _ = Warning;
    };
    ::kanren::__private::Generated::call(
        &paido::RELATION,
        [::core::convert::Into::into(coins)],
    )
}

#[cfg(test)]
/// The machine of the relation `paido`.
mod paido {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 3;
    /// The minimal machine. Each call decodes it, in time proportional to its size.
    #[must_use]
    pub fn machine() -> ::kanren::automata::Machine {
        ::kanren::automata::Machine::decode(TABLE)
    }

    use ::kanren::{Goal, Var, cons, eq, nullo, sym};

    fn clauses(next: ::kanren::__private::States<'_>, state: usize, n: Var) -> Goal {
        match state {
            0 => {
                ::kanren::conde! {
                    [::kanren::fresh!(|rest| eq(n, cons(sym("5c"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(10i64, rest)), next.enter(2, rest))],
                }
            }
            1 => {
                ::kanren::conde! {
                    [::kanren::fresh!(|rest| eq(n, cons(sym("5c"), rest)), next.enter(2, rest))],
                }
            }
            2 => {
                ::kanren::conde! {
                    [nullo(n)],
                }
            }
            _ => next.none(),
        }
    }

    const _: fn() -> ::kanren::automata::Machine = machine;
    static TABLE: &[u8] = b"\0\x02\x035c\0\n\x04\x01\x02\x02\0\x02\x01";
    pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
        "paido",
        ::kanren::Answers::Clauses,
        TABLE,
        ::core::option::Option::Some(clauses),
    );
}

pub(crate) fn tripleo(
    x: impl ::core::convert::Into<::kanren::Term>,
    y: impl ::core::convert::Into<::kanren::Term>,
) -> ::kanren::Goal {
    ::kanren::__private::Generated::call(
        &tripleo::RELATION,
        [::core::convert::Into::into(x), ::core::convert::Into::into(y)],
    )
}

/// The machine of the relation `tripleo`.
pub(crate) mod tripleo {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 3;
    /// The minimal machine. Each call decodes it, in time proportional to its size.
    #[must_use]
    pub fn machine() -> ::kanren::automata::Machine {
        ::kanren::automata::Machine::decode(TABLE)
    }

    const _: fn() -> ::kanren::automata::Machine = machine;
    static TABLE: &[u8] = b"\x02\x05\0\0\x03\x01\x04\x01\x02\x02\0\x04\0\x01\x03\x02";
    pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
            "tripleo",
            ::kanren::Answers::Ascending,
            TABLE,
            ::core::option::Option::None,
        )
        .with_formula(::kanren::__private::Source {
            text: "y == 3 * x",
            parameters: ::core::option::Option::Some(&["x", "y"]),
            typed: &[],
        });
}
