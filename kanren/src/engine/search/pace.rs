//! How far the search may run ahead.
//!
//! A batch is a fixed share of the steps so far, so the work that a query does past its last answer is at most in
//! proportion to the work that it needed. A batch whose streams run further ahead than that is cut short.

use super::streams::Search;

const SMALLEST_BATCH: u64 = 64;
const LARGEST_BATCH: u64 = 1 << 24;
/// A batch is at most the steps so far, divided by this.
const SHARE: u64 = 4;
/// The suspensions that any batch may run through, beyond two for each of its steps.
const SPARE_FUEL: i32 = 1024;

#[derive(Default)]
pub(crate) struct Pace {
    /// The steps that the whole search has taken.
    pub(crate) now: u64,
    /// When this batch ends.
    horizon: u64,
    batch: u64,
    /// Whether this batch has met a projection. The next is then strict too.
    pub(crate) projected: bool,
}

impl Pace {
    /// The steps left in this batch, after beginning a new one if it is over.
    pub(crate) fn limit(&mut self, search: &mut Search) -> u64 {
        if self.now >= self.horizon {
            self.batch = (2 * self.batch).min(self.now / SHARE).clamp(SMALLEST_BATCH, LARGEST_BATCH);
            self.horizon = self.now + self.batch;
            search.fuel = 2 * self.batch as i32 + SPARE_FUEL;
            search.strict = std::mem::take(&mut self.projected);
        }
        self.horizon - self.now
    }

    /// Ends a batch that is out of fuel, and makes the next smaller.
    pub(crate) fn overran(&mut self, search: &mut Search) {
        (self.horizon, self.batch) = (0, self.batch / 8);
        search.fuel = i32::MAX;
        search.end_batch();
    }
}
