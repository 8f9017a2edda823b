//! When to collect, when a query has too much, and what to keep between queries.
//!
//! A collection is *fruitless* if more than half of what it looks at is alive. That is the rule in a search that keeps
//! widening, such as an interpreter that runs backwards. The copy then takes more memory than it frees, so the next
//! collection of that kind is put off.

use super::Engine;
use super::streams::Frame;
use crate::engine::heap::{Heap, OutOfMemory, Word, room};
use crate::engine::store::Store;

/// The words allocated between two collections. They fit a core's own cache.
const NURSERY: usize = 1 << 18;
/// Under a memory limit the nursery is smaller, down to this.
const LEAST_NURSERY: usize = 1 << 8;
/// The old generation may grow to this multiple of what was alive in it.
const GROWTH: usize = 3;
/// Or to this, if collecting it was fruitless.
const GROWTH_IF_FRUITLESS: usize = 6;
/// After a nursery was collected fruitlessly, so many more grow old where they lie.
const SPARED_NURSERIES: u32 = 7;
/// The bytes of loose atoms that never call for a collection.
const FEW_ATOM_BYTES: usize = 1 << 20;
/// A branch with fewer variables than this, for a whole nursery, is not searched for dead bindings.
const MANY_VARS: usize = 1 << 12;
/// Between queries, an engine may keep this many spare words of heap.
const KEPT_HEAP: usize = 2 * NURSERY;
/// It is dropped if it holds this much more that it may never need again than it has instructions.
const KEPT_ENTRIES: usize = 1 << 16;

pub(super) struct Generations {
    /// Below this lie the constants of earlier queries' code, which never move again.
    floor: usize,
    /// The number of those constants.
    settled: usize,
    /// Below this lies what has survived a collection, including so many constants.
    old: usize,
    old_constants: usize,
    /// A full collection is due when the old generation or the bytes of the loose atoms pass these.
    old_limit: usize,
    atom_limit: usize,
    /// Whether little was alive besides dead bindings, so that a full collection is quicker than keeping those.
    is_mostly_dead: bool,
    /// The nurseries that are still to be spared.
    spared: u32,
    /// The words that compiling took in this query, which do not count toward that.
    pub(super) compiled: usize,
}

impl Generations {
    pub(super) fn new(store: &Store) -> Generations {
        Generations::above(store.heap.top(), 0)
    }

    fn above(floor: usize, settled: usize) -> Generations {
        Generations {
            floor,
            settled,
            old: floor,
            old_constants: settled,
            old_limit: floor + 4 * NURSERY,
            atom_limit: FEW_ATOM_BYTES,
            is_mostly_dead: true,
            spared: 0,
            compiled: 0,
        }
    }
}

impl Engine {
    pub(crate) fn limit_memory(&mut self, bytes: usize) {
        self.search.store.memory_limit = bytes;
        self.generations.atom_limit = self.generations.atom_limit.min(bytes / 4);
        self.plan_collection();
    }

    pub(super) fn memory_limit(&self) -> usize {
        self.search.store.memory_limit
    }

    /// Collects garbage while `stream` is the running branch, and returns where that has moved to.
    #[inline(never)]
    pub(super) fn collect(&mut self, mut stream: Word) -> Result<Word, OutOfMemory> {
        let Generations { floor, settled, old, old_constants, old_limit, atom_limit, is_mostly_dead, spared, .. } =
            self.generations;
        let (top, nursery) = (self.search.store.heap.top(), self.nursery());
        let is_tight = top - floor + nursery > self.room();
        let has_many_vars = self.search.store.vars as usize >= MANY_VARS * nursery.min(NURSERY) / NURSERY;
        let is_full = is_tight
            || old > old_limit
            || self.search.store.atoms.bytes() > atom_limit
            || has_many_vars && is_mostly_dead;
        let (from, first_constant) = match spared {
            _ if is_full => (floor, settled),
            0 => (old, old_constants),
            _ => (top, old_constants),
        };
        self.search.store.heap.reserve_for_collection(from, nursery)?;

        let budget = (top - floor) / if is_tight { 2 } else { 8 };
        let numbering = if is_full && has_many_vars { self.drop_dead_bindings(stream, floor, budget) } else { None };
        self.search.store.forget(from);
        let Store { heap, atoms, .. } = &mut self.search.store;
        let constants = &mut self.relations.program.terms.constants;
        heap.collect(from, |collector| {
            if let Some(tabling) = &mut self.tabling {
                tabling.keep_roots(collector, from, is_full);
            }
            for frame in &mut self.search.frames {
                collector.keep(&mut frame.other);
            }
            collector.keep(&mut stream);
            for constant in &mut constants[first_constant..] {
                collector.keep(constant);
            }
        });
        (self.generations.old, self.generations.old_constants) = (heap.top(), constants.len());
        let is_fruitless = heap.top() - from > (top - from) / 2;

        if is_full {
            if let Some(numbering) = &numbering {
                numbering.apply(heap.words_from(floor));
            }
            // Sweeping reads the whole heap, which a few small atoms are not worth.
            if is_tight || atoms.bytes() > (heap.top() - floor).min(atom_limit) / 64 {
                atoms.sweep(heap.words_from(floor));
            }
            let alive = heap.top() - floor;
            self.generations.is_mostly_dead = numbering.is_some() && alive < NURSERY / 4;
            self.plan_full_collection(alive, if is_fruitless { GROWTH_IF_FRUITLESS } else { GROWTH })?;
        } else {
            self.generations.spared = if is_fruitless { SPARED_NURSERIES } else { spared.saturating_sub(1) };
        }
        self.plan_collection();
        Ok(stream)
    }

    /// Fails if so many words alive leave too little room to go on without collecting all the time.
    fn plan_full_collection(&mut self, alive: usize, growth: usize) -> Result<(), OutOfMemory> {
        let (room, atoms) = (self.room(), self.search.store.atoms.bytes());
        if alive + self.nursery() > room - room.saturating_sub(self.generations.compiled) / 8 {
            return Err(OutOfMemory);
        }
        let more_atoms = (atoms + alive * size_of::<Word>())
            .max(FEW_ATOM_BYTES)
            .min((room - alive).saturating_mul(size_of::<Word>()));
        self.generations.old_limit = self.generations.floor + growth.saturating_mul(alive).max(4 * NURSERY);
        self.generations.atom_limit = atoms + more_atoms;
        // Rust code allocates what atoms hold, and would abort if the system refused.
        if atoms > FEW_ATOM_BYTES { room::probe(2 * more_atoms) } else { Ok(()) }
    }

    /// The words that the query's part of the heap may have, given that a collection needs as many again.
    fn room(&self) -> usize {
        let memos = self.tabling.as_ref().map_or(0, |tabling| tabling.bytes());
        let outside = memos + self.search.store.atoms.bytes() + self.search.frames.len() * size_of::<Frame>();
        let words = self.search.store.memory_limit.saturating_sub(outside) / size_of::<Word>() / 2;
        (words + self.generations.compiled).min((Heap::MOST_WORDS - NURSERY).saturating_sub(self.generations.floor))
    }

    /// Every collection goes through the frames, so a deep search gets a larger nursery.
    fn nursery(&self) -> usize {
        let most = self.search.store.memory_limit / size_of::<Word>() / 16;
        NURSERY.max(16 * self.search.frames.len()).min(most).max(LEAST_NURSERY)
    }

    pub(super) fn plan_collection(&mut self) {
        self.search.heap_limit = self.generations.old + self.nursery();
    }

    /// Brings the next collection forward if Rust code has added much to the atoms.
    #[inline]
    pub(super) fn collect_soon_if_atoms_grew(&mut self) {
        if self.search.store.atoms.bytes() > self.generations.atom_limit {
            self.search.heap_limit = 0;
        }
    }

    /// Frees everything but the compiled code and its constants, and returns whether the engine is worth keeping.
    pub(crate) fn release(&mut self, keeps_heap: bool) -> bool {
        let Generations { floor, settled, .. } = self.generations;
        if self.profiler.is_some() || self.search.store.heap.reserve_for_collection(floor, 0).is_err() {
            return false;
        }
        (self.strays, self.pinned, self.tabling) = Default::default();
        self.relations.instances.release(&mut self.relations.program, &mut self.search.store);
        (self.search.store.memory_limit, self.search.store.has_agendas) = (usize::MAX, false);
        self.search.frames.truncate(1);
        self.search.frames.shrink_to(KEPT_ENTRIES);
        self.search.store.forget(floor);
        let (heap, constants) = (&mut self.search.store.heap, &mut self.relations.program.terms.constants);
        heap.collect(floor, |collector| constants[settled..].iter_mut().for_each(|root| collector.keep(root)));
        heap.shrink(if keeps_heap { KEPT_HEAP } else { 0 });
        self.generations = Generations::above(heap.top(), constants.len());
        self.search.store.atoms.release();
        self.relations.member_weight + self.search.store.atoms.surplus()
            <= KEPT_ENTRIES + self.relations.definition_weight
    }
}
