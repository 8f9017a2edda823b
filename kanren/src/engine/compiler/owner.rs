//! Which relation some code belongs to.

/// One of the relations that an engine has met.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DefinitionId(pub(crate) u32);

/// What some code is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Definition(DefinitionId),
    /// A relation that a primitive made.
    Member,
    /// A relation with values for its typed parameters.
    Instance,
}
