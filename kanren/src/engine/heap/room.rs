//! Memory that the system may refuse.
//!
//! The search asks for room ahead of time, where it can stop cleanly. An operation that outgrows that room on its
//! own, such as copying in a huge term, has no way to report a refusal, and unwinds to the query instead.

use std::panic::{self, AssertUnwindSafe};

/// A query needs more memory than it may have.
#[derive(Clone, Copy)]
pub(crate) struct OutOfMemory;

/// Gives the vector a capacity of at least `needed`, with as much to spare as the system grants.
#[inline(never)]
pub(crate) fn reserve<T>(items: &mut Vec<T>, needed: usize) -> Result<(), OutOfMemory> {
    let mut granted =
        |capacity: usize| items.capacity() >= needed || items.try_reserve_exact(capacity - items.len()).is_ok();
    if granted(2 * needed) || granted(needed + needed / 8) { Ok(()) } else { Err(OutOfMemory) }
}

/// `Vec::push`, for a vector that can grow in proportion to the heap.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        grow(items);
    }
    items.push(item);
}

#[cold]
fn grow<T>(items: &mut Vec<T>) {
    reserve(items, (items.len() + 1).max(4)).unwrap_or_else(|OutOfMemory| give_up());
}

/// Leaves the innermost [`guarded`] call, with no message unless that aborts.
#[cold]
pub(crate) fn give_up() -> ! {
    if cfg!(panic = "abort") {
        panic!("a query is out of memory, and cannot unwind to report that");
    }
    panic::resume_unwind(Box::new(OutOfMemory))
}

/// Runs work that may [`give_up`]. What it worked on is then fit only to be dropped.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| if panic.is::<OutOfMemory>() { OutOfMemory } else { panic::resume_unwind(panic) })
}

/// Whether the system would grant so many more bytes just now.
pub(crate) fn probe(bytes: usize) -> Result<(), OutOfMemory> {
    let mut room = Vec::<u8>::new();
    let granted = room.try_reserve_exact(bytes);
    std::hint::black_box(&mut room);
    granted.map_err(|_| OutOfMemory)
}
