/// Holds of what its machine accepts.
pub fn relationo(n: impl ::core::convert::Into<::kanren::Term>) -> ::kanren::Goal {
    ::kanren::__private::Generated::call(
        &relationo::RELATION,
        [::core::convert::Into::into(n)],
    )
}

/// The machine of the relation `relationo`.
pub mod relationo {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 2;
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
                    [::kanren::fresh!(|rest| eq(n, cons(sym("\"); panic!(\""), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("</text>&amp;"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("a|b\\"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("two\nlines"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("*/ ;"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("unquote"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("é"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(sym("_"), rest)), next.enter(1, rest))],
                    [::kanren::fresh!(|rest| eq(n, cons(-2i64, rest)), next.enter(1, rest))],
                }
            }
            1 => {
                ::kanren::conde! {
                    [nullo(n)],
                }
            }
            _ => next.none(),
        }
    }

    const _: fn() -> ::kanren::automata::Machine = machine;
    static TABLE: &[u8] = b"\0\t\r\"); panic!(\"\r</text>&amp;\x05a|b\\\ntwo\nlines\x05*/ ;\x08unquote\x03\xC3\xA9\x02_\0\xFE\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01\x12\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01";
    pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
        "relationo",
        ::kanren::Answers::Clauses,
        TABLE,
        ::core::option::Option::Some(clauses),
    );
}
