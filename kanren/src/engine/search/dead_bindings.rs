//! Collecting the bindings of variables that nothing mentions any more.
//!
//! To the heap's collector every binding is alive, because a branch holds its whole substitution. So before a full
//! collection, each branch is traced from its registers and its continuation, and gets a new substitution with only the
//! cells that were reached. The variables that are left get dense numbers again, in their old order and alike in all
//! branches, as those share terms. A loop thus runs in constant space, and never runs out of numbers.
//!
//! Tracing pays for each branch on its own, also where they share. It gives up if that would cost too much.

use kanren_automata_core::collections::CollectVec;

use super::Engine;
use crate::engine::compiler::Point;
use crate::engine::heap::{Heap, Kind, Tag, Word, room};
use crate::engine::store::Store;

/// A stream that has yet to run may hold its first variables as offsets, of up to this many below its count.
const OFFSETS: u32 = 1 << u8::BITS;

/// The fields that leaves and held answers have in common. After those come a leaf's point, or an answer's rest.
const VARS: usize = 2;
const CONTINUATION: usize = 3;
const AFTER_CONTINUATION: usize = 4;

/// The new numbers of the variables.
pub(super) struct Renumbering {
    /// The numbers below this stay as they are, because Rust code may hold them.
    fixed: u32,
    /// Which of the later ones are kept, and how many are kept before each word of those bits.
    kept: Bits,
    before: Vec<u32>,
}

struct Bits(Vec<u64>);

/// Finds what one branch after another can reach.
struct Tracer {
    floor: usize,
    seen_objects: Bits,
    seen_vars: Bits,
    /// The objects and variables that were seen in this branch.
    seen: Vec<Word>,
}

impl Engine {
    /// Replaces the substitutions of `stream` and of the other branches, unless tracing all but the largest takes more
    /// than `budget` steps or there is little to gain. The caller must collect from `floor` up, and renumber what is
    /// left.
    #[inline(never)]
    pub(super) fn drop_dead_bindings(&mut self, stream: Word, floor: usize, budget: usize) -> Option<Renumbering> {
        let mut streams = Vec::new();
        for frame in &self.search.frames {
            room::push(&mut streams, frame.other);
        }
        room::push(&mut streams, stream);
        if let Some(tabling) = &self.tabling {
            tabling.add_streams(&mut streams);
        }
        let first_vars = (0..Store::RESERVED_VARS + self.arity).map(|number| Word::new(Tag::Var, number));
        let (store, mut pinned) = (&mut self.search.store, first_vars.collect_vec());
        pinned.extend_from_slice(self.pinned.keys());
        let mut branches = branches(&store.heap, streams);
        let vars_of = |heap: &Heap, branch| heap.field(branch, VARS).payload();
        let mut fixed = pinned.iter().fold(0, |fixed, var| (var.payload() + 1).max(fixed));
        // A generator may hold any variable of its branch, so that is left as it is.
        branches.retain(|&branch| {
            let is_generator = store.heap.kind(branch) == Kind::Leaf
                && store.heap.field(branch, AFTER_CONTINUATION) == Word::count(Point::GENERATE.0);
            fixed = fixed.max(if is_generator { vars_of(&store.heap, branch) } else { 0 });
            !is_generator
        });
        let most = branches.iter().map(|&branch| vars_of(&store.heap, branch)).max()?;

        let mut tracer = Tracer {
            floor,
            seen_objects: Bits::new((store.heap.top() - floor) / 2),
            seen_vars: Bits::new(most as usize),
            seen: Vec::new(),
        };
        let mut numbering =
            Renumbering { fixed, kept: Bits::new(most.saturating_sub(fixed) as usize), before: Vec::new() };
        let (mut cells, mut ends, mut spent, mut largest) = (Vec::new(), Vec::new(), 0, 0);
        for &branch in &branches {
            tracer.trace(store, branch, &pinned);
            let start = cells.len();
            for &var in tracer.seen.iter().filter(|word| word.is_var()) {
                numbering.keep(var.payload());
                if store.cell(var) != Word::UNBOUND {
                    room::push(&mut cells, (var, store.cell(var)));
                }
            }
            for number in (store.vars.saturating_sub(OFFSETS)..store.vars).step_by(u64::BITS as usize) {
                numbering.keep_word(number);
            }
            numbering.keep_word(store.vars);
            room::push(&mut ends, cells.len());
            (spent, largest) = (spent + tracer.seen.len(), largest.max(tracer.seen.len()));
            if spent - largest > budget || cells.len() - start > most as usize / 4 * 3 {
                return None;
            }
        }

        numbering.count();
        let mut start = 0;
        for (&branch, &end) in branches.iter().zip(&ends) {
            store.clear(numbering.number(vars_of(&store.heap, branch)));
            for &(var, content) in &cells[std::mem::replace(&mut start, end)..end] {
                store.replace_cell(numbering.var(var), content);
            }
            for (field, &word) in store.snapshot().iter().enumerate() {
                store.heap.set_field(branch, field, word);
            }
        }
        Some(numbering)
    }
}

/// The leaves and held answers in some streams.
fn branches(heap: &Heap, mut pending: Vec<Word>) -> Vec<Word> {
    let mut branches = Vec::new();
    while let Some(stream) = pending.pop() {
        if stream.tag() != Tag::Record {
            continue;
        }
        let kind = heap.kind(stream);
        if matches!(kind, Kind::Leaf | Kind::Answer) {
            room::push(&mut branches, stream);
        }
        let inner = match kind {
            Kind::Leaf => 0..0,
            Kind::Answer => AFTER_CONTINUATION..AFTER_CONTINUATION + 1,
            _ => 0..2,
        };
        for field in inner {
            room::push(&mut pending, heap.field(stream, field));
        }
    }
    branches
}

impl Tracer {
    /// Makes the branch the store's, and leaves in `seen` what it reaches.
    fn trace(&mut self, store: &mut Store, branch: Word, pinned: &[Word]) {
        while let Some(word) = self.seen.pop() {
            let (bits, index) = self.mark_of(word);
            bits.0[index / 64] = 0;
        }
        store.restore(store.heap.fields(branch));
        let fields = &store.heap.all_fields(branch)[CONTINUATION..];
        let roots = if store.heap.kind(branch) == Kind::Leaf { fields } else { &fields[..1] };
        self.see_all(roots);
        for &var in pinned {
            if var.payload() < store.vars {
                self.see(var);
            }
        }
        let mut traced = 0;
        while let Some(&word) = self.seen.get(traced) {
            match word.tag() {
                Tag::Var => self.see(store.cell(word)),
                Tag::Record => self.see_all(store.heap.all_fields(word)),
                // It is a set of atoms.
                Tag::Chunk => {}
                _ => self.see_all(&store.heap.split(word)),
            }
            traced += 1;
        }
    }

    #[inline]
    fn see_all(&mut self, words: &[Word]) {
        for &word in words {
            self.see(word);
        }
    }

    #[inline(always)]
    fn see(&mut self, word: Word) {
        if word.is_var() || word.points_above(self.floor) {
            let (bits, index) = self.mark_of(word);
            if bits.insert(index) {
                room::push(&mut self.seen, word);
            }
        }
    }

    #[inline(always)]
    fn mark_of(&mut self, word: Word) -> (&mut Bits, usize) {
        if word.is_var() {
            return (&mut self.seen_vars, word.payload() as usize);
        }
        (&mut self.seen_objects, (word.address() - self.floor) / 2)
    }
}

impl Renumbering {
    /// Gives the variables among some words their new numbers.
    pub(super) fn apply(&self, words: &mut [Word]) {
        for word in words {
            if word.is_var() {
                *word = self.var(*word);
            }
        }
    }

    fn keep(&mut self, number: u32) {
        if let Some(index) = number.checked_sub(self.fixed) {
            self.kept.insert(index as usize);
        }
    }

    /// Keeps the number's neighbours too, 64 in all.
    fn keep_word(&mut self, number: u32) {
        self.kept.0[number.saturating_sub(self.fixed) as usize / 64] = u64::MAX;
    }

    fn count(&mut self) {
        let mut count = self.fixed;
        let before = |bits: &u64| {
            count += bits.count_ones();
            count - bits.count_ones()
        };
        self.before = self.kept.0.iter().map(before).collect_vec();
    }

    fn number(&self, old: u32) -> u32 {
        let Some(index) = old.checked_sub(self.fixed) else { return old };
        let (word, bit) = (index as usize / 64, index % 64);
        self.before[word] + (self.kept.0[word] & ((1 << bit) - 1)).count_ones()
    }

    fn var(&self, old: Word) -> Word {
        Word::new(Tag::Var, self.number(old.payload()))
    }
}

impl Bits {
    /// An empty set, for the numbers up to `most`.
    fn new(most: usize) -> Bits {
        let mut words = Vec::new();
        words.try_reserve_exact(most / 64 + 1).unwrap_or_else(|_| room::give_up());
        words.resize(most / 64 + 1, 0);
        Bits(words)
    }

    /// Returns whether the number is new.
    #[inline(always)]
    fn insert(&mut self, number: usize) -> bool {
        let (word, bit) = (&mut self.0[number / 64], 1 << (number % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }
}
