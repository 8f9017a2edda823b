//! When to collect, and what to keep between queries.

use super::Engine;
use crate::engine::heap::{Collector, Word};
use crate::engine::store::Store;

/// The words allocated between two collections. They fit a core's own cache.
const NURSERY: usize = 1 << 18;
/// The old generation may grow to this multiple of what was alive in it.
const GROWTH: usize = 3;
/// An engine with more words of heap, or more entries in its tables, is not kept for the next query.
const KEPT_HEAP: usize = 8 * NURSERY;
const KEPT_ENTRIES: usize = 1 << 16;

pub(crate) struct Generations {
    /// Below this lie the constants of earlier queries' code, which never move again.
    floor: usize,
    /// The number of those constants.
    settled: usize,
    /// Below this lies what has survived a collection, including so many constants.
    old: usize,
    old_constants: usize,
    /// A full collection is due when the old generation or the loose atoms reach these.
    old_limit: usize,
    loose_limit: usize,
}

impl Generations {
    pub(crate) fn new(store: &Store) -> Generations {
        Generations::above(store.heap.top(), 0)
    }

    fn above(floor: usize, settled: usize) -> Generations {
        let old_limit = floor + 4 * NURSERY;
        Generations { floor, settled, old: floor, old_constants: settled, old_limit, loose_limit: 1024 }
    }
}

impl Engine {
    /// Collects garbage while `stream` is the running branch, and returns where that has moved to.
    #[inline(never)]
    pub(crate) fn collect(&mut self, mut stream: Word) -> Word {
        let Generations { floor, settled, old, old_constants, old_limit, loose_limit } = self.generations;
        let Store { heap, atoms, .. } = &mut self.search.store;
        let full = old > old_limit || atoms.loose() > loose_limit;
        let constants = &mut self.relations.program.constants[if full { settled } else { old_constants }..];
        let frames = self.search.frames.iter_mut().map(|frame| &mut frame.other);
        let roots =
            |collector: &mut Collector| frames.chain([&mut stream]).chain(constants).for_each(|r| collector.keep(r));
        if full {
            heap.collect(floor, roots, |word| atoms.mark(word));
            atoms.sweep();
            self.generations.old_limit = floor + (GROWTH * (heap.top() - floor)).max(4 * NURSERY);
            self.generations.loose_limit = (2 * atoms.loose() + heap.top() / 16).max(1024);
        } else {
            heap.collect(old, roots, |_| {});
        }
        (self.generations.old, self.generations.old_constants) = (heap.top(), self.relations.program.constants.len());
        self.plan_collection();
        stream
    }

    /// Every collection goes through the frames, so a deep search gets a larger nursery.
    pub(crate) fn plan_collection(&mut self) {
        self.search.heap_limit = self.generations.old + NURSERY.max(16 * self.search.frames.len());
    }

    pub(crate) fn is_worth_keeping(&self) -> bool {
        let store = &self.search.store;
        store.heap.capacity() <= KEPT_HEAP
            && self.relations.member_weight + store.atoms.weight() + self.search.frames.capacity() <= KEPT_ENTRIES
    }

    /// Frees everything but the compiled code and its constants.
    pub(crate) fn release(&mut self) {
        self.strays.clear();
        let Store { heap, atoms, .. } = &mut self.search.store;
        let constants = &mut self.relations.program.constants[self.generations.settled..];
        heap.collect(self.generations.floor, |collector| constants.iter_mut().for_each(|c| collector.keep(c)), |_| {});
        atoms.sweep();
        self.generations = Generations::above(heap.top(), self.relations.program.constants.len());
    }
}
