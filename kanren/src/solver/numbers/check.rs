//! Constraints that can only be checked.

use super::{Domains, Empty, Narrowed, NumberId, Propagator};
use crate::solver::meter::Meter;

/// A test that waits until its numbers are fixed.
pub(in crate::solver) struct Check<F>(pub(in crate::solver) Vec<NumberId>, pub(in crate::solver) F);

impl<F: Fn(&Domains) -> bool + Send + Sync> Propagator for Check<F> {
    fn numbers(&self) -> Vec<NumberId> {
        self.0.clone()
    }

    fn narrow(&self, domains: &mut Domains, meter: &mut Meter) -> Narrowed {
        meter.spend(16 * self.0.len());
        if self.0.iter().all(|&number| domains[number].is_fixed()) && !self.1(domains) { Err(Empty) } else { Ok(()) }
    }
}
