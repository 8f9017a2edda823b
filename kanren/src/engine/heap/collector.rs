//! A copying collector (Cheney, 1970).
//!
//! Whether a word is a pointer, what it points to and whether that has moved are all hard to predict, so the loops
//! here compute with those facts and do not branch on them.

use std::hint::select_unpredictable;

use super::room::OutOfMemory;
use super::{CHUNK, Heap, Space, Tag, Word};

/// The words that are searched for pointers at a time.
const BLOCK: usize = 64;

pub(crate) struct Collector<'a> {
    from: &'a mut [Word],
    to: &'a mut Space,
    floor: usize,
}

impl Heap {
    /// Has the system set aside what a collection from `floor` up may need, and `more` words after it.
    pub(crate) fn reserve_for_collection(&mut self, floor: usize, more: usize) -> Result<(), OutOfMemory> {
        self.survivors.reserve(self.top() - floor)?;
        self.space.reserve(self.top() + more)
    }

    /// Compacts everything from `floor` up. `roots` must pass each root through [`Collector::keep`].
    pub(crate) fn collect(&mut self, floor: usize, roots: impl FnOnce(&mut Collector)) {
        self.space.make_room(CHUNK);
        let mut collector = Collector { from: &mut self.space.words, to: &mut self.survivors, floor };
        roots(&mut collector);
        collector.scan();
        let count = std::mem::take(&mut self.survivors.top);
        self.space.top = floor + count;
        self.space.words[floor..][..count].copy_from_slice(&self.survivors.words[..count]);
    }
}

impl Collector<'_> {
    #[inline]
    pub(crate) fn keep(&mut self, root: &mut Word) {
        if self.moves(*root) {
            *root = self.evacuate(*root);
        }
    }

    fn scan(&mut self) {
        let (mut scanned, mut pointers) = (0, [0; BLOCK]);
        while scanned < self.to.top {
            let (end, mut count) = (self.to.top.min(scanned + BLOCK), 0);
            for (offset, &word) in self.to.words[scanned..end].iter().enumerate() {
                pointers[count % BLOCK] = offset as u8;
                count += usize::from(self.moves(word));
            }
            for &offset in &pointers[..count] {
                let address = scanned + usize::from(offset);
                self.to.words[address] = self.evacuate(self.to.words[address]);
            }
            scanned = end;
        }
    }

    #[inline(always)]
    fn moves(&self, word: Word) -> bool {
        word.is_pointer() & (word.address() >= self.floor)
    }

    /// It always copies a chunk's worth of words, and then keeps as many as the object has.
    #[inline(always)]
    fn evacuate(&mut self, pointer: Word) -> Word {
        let (address, top) = (pointer.address(), self.to.top);
        let start: &mut [Word; CHUNK] = (&mut self.from[address..address + CHUNK]).try_into().expect("a chunk");
        let (first, is_moved) = (start[0], start[0].tag() == Tag::Moved);
        self.to.make_room(CHUNK).copy_from_slice(start);
        let moved = select_unpredictable(is_moved, first, Word::pointer(Tag::Moved, self.floor + top));
        start[0] = moved;
        let length = select_unpredictable(pointer.tag() == Tag::Chunk, CHUNK, 2);
        let length = select_unpredictable(pointer.tag() == Tag::Record, super::length(first), length);
        let length = select_unpredictable(is_moved, 0, length);
        if length > CHUNK {
            self.to.make_room(length)[CHUNK..].copy_from_slice(&self.from[address + CHUNK..address + length]);
        }
        self.to.top = top + length;
        Word::new(pointer.tag(), moved.payload())
    }
}
