//! How far the search may run ahead, and when it looks at the time.
//!
//! A batch is a fixed share of the steps so far, so the work that a query does past its last answer is at most in
//! proportion to the work that it needed. A batch whose streams run further ahead than that is cut short: it is out of
//! fuel. Under a deadline the fuel is handed out in slices, with a look at the time between them.

use std::time::{Duration, Instant};

use super::streams::Search;

const SMALLEST_BATCH: u64 = 64;
const LARGEST_BATCH: u64 = 1 << 24;
/// A batch is at most the steps so far, divided by this.
const SHARE: u64 = 4;
/// The suspensions that any batch may run through, beyond two for each of its steps.
const SPARE_FUEL: i64 = 1024;
/// A slice is twice the last, up to the largest, as long as that was quick. Otherwise it is one suspension.
const LARGEST_SLICE: i64 = 512;
const QUICK_SLICE: Duration = Duration::from_micros(250);

#[derive(Default)]
pub(super) struct Pace {
    /// The steps that the whole search has taken.
    pub(super) now: u64,
    /// When this batch ends.
    horizon: u64,
    batch: u64,
    /// The batch's fuel that the search has not been handed yet.
    reserve: i64,
    timer: Option<Timer>,
    /// Whether this batch has met a projection. The next is then strict too.
    pub(super) projected: bool,
    /// Whether every batch is strict, as branches share something that changes.
    pub(super) keeps_to_turns: bool,
}

struct Timer {
    deadline: Instant,
    slice: i64,
    slice_began: Instant,
}

impl Pace {
    /// The steps left in this batch, after beginning a new one if it is over.
    pub(super) fn limit(&mut self, search: &mut Search, is_always_strict: bool) -> u64 {
        if self.now >= self.horizon {
            self.batch = (2 * self.batch).min(self.now / SHARE).clamp(SMALLEST_BATCH, LARGEST_BATCH);
            self.horizon = self.now + self.batch;
            self.hand_out(search, 2 * self.batch as i64 + SPARE_FUEL);
            search.strict = std::mem::take(&mut self.projected);
        }
        search.strict |= is_always_strict || self.keeps_to_turns;
        self.horizon - self.now
    }

    /// The most steps that a batch which has begun may still take.
    pub(super) fn batch(&self) -> u64 {
        self.horizon.saturating_sub(self.now)
    }

    #[inline]
    pub(super) fn set_deadline(&mut self, search: &mut Search, deadline: Option<Instant>) {
        self.timer = deadline.map(|deadline| Timer { deadline, slice: 1, slice_began: Instant::now() });
        self.hand_out(search, self.reserve + search.fuel);
    }

    #[inline]
    pub(super) fn is_late(&self) -> bool {
        self.timer.as_ref().is_some_and(|timer| Instant::now() >= timer.deadline)
    }

    pub(super) fn has_deadline(&self) -> bool {
        self.timer.is_some()
    }

    /// Hands out the next slice. If the batch has no more, it ends that and makes the next smaller.
    pub(super) fn refuel(&mut self, search: &mut Search) {
        if let Some(timer) = &mut self.timer {
            let began = std::mem::replace(&mut timer.slice_began, Instant::now());
            timer.slice =
                if timer.slice_began - began < QUICK_SLICE { (2 * timer.slice).min(LARGEST_SLICE) } else { 1 };
        }
        let mut fuel = self.reserve + search.fuel;
        if fuel < 0 {
            (self.horizon, self.batch, fuel) = (0, self.batch / 8, i32::MAX.into());
            search.end_batch();
        }
        self.hand_out(search, fuel);
    }

    fn hand_out(&mut self, search: &mut Search, fuel: i64) {
        search.fuel = self.timer.as_ref().map_or(fuel, |timer| timer.slice.min(fuel));
        self.reserve = fuel - search.fuel;
    }
}
