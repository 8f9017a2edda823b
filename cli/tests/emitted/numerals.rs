/// Holds of what its machine accepts.
pub fn r#match(
    r#type: impl ::core::convert::Into<::kanren::Term>,
    r#gen: impl ::core::convert::Into<::kanren::Term>,
) -> ::kanren::Goal {
    ::kanren::__private::Generated::call(
        &r#match::RELATION,
        [::core::convert::Into::into(r#type), ::core::convert::Into::into(r#gen)],
    )
}

/// The machine of the relation `match`.
pub mod r#match {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 2;
    /// The minimal machine. Each call decodes it, in time proportional to its size.
    #[must_use]
    pub fn machine() -> ::kanren::automata::Machine {
        ::kanren::automata::Machine::decode(TABLE)
    }

    const _: fn() -> ::kanren::automata::Machine = machine;
    static TABLE: &[u8] = b"\x02\x08\0\0\x01\0\t\x01\0\x01\x01";
    pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
        "match",
        ::kanren::Answers::Ascending,
        TABLE,
        ::core::option::Option::None,
    );
}
