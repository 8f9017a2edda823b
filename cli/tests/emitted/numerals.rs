/// Holds of what its machine accepts.
pub fn r#match(
    r#type: impl ::core::convert::Into<::kanren::Term>,
    r#gen: impl ::core::convert::Into<::kanren::Term>,
) -> ::kanren::Goal {
    mod machine {
        pub(super) static RELATION: ::kanren::__private::Generated = ::kanren::__private::Generated::new(
            "match",
            ::kanren::Answers::Ascending,
            b"\x02\x08\0\0\x01\0\t\x01\0\x01\x01",
            ::core::option::Option::None,
        );
    }

    machine::RELATION
        .call([::core::convert::Into::into(r#type), ::core::convert::Into::into(r#gen)])
}

/// The machine of the relation `match`.
pub mod r#match {
    /// The number of states of the minimal machine, not counting a dead state.
    pub const STATES: usize = 2;
}
