//! Numbers for the states that a construction discovers.

use std::hash::Hash;

use crate::collections::Numbering;
use crate::diagnostic::Result;
use crate::limits;

impl<S: Hash + Eq> Numbering<S> {
    /// The state's number, unless it is one state too many.
    pub(super) fn state(&mut self, state: S) -> Result<u32> {
        within_limit(self.number(state))
    }
}

/// A state's number, if a machine may have that state.
pub(super) fn within_limit(number: usize) -> Result<u32> {
    limits::STATES.check(number + 1)?;
    Ok(number as u32)
}
