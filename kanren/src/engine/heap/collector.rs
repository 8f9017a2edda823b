//! A copying collector (Cheney, 1970).
//!
//! Its time goes to cache misses. Copying depth first, or without branches, gains nothing.

use std::hint::select_unpredictable;

use super::room::OutOfMemory;
use super::{CHUNK, Heap, Space, Tag, Word};

pub(crate) struct Collector<'a> {
    from: &'a mut [Word],
    to: &'a mut Space,
    floor: usize,
}

impl Heap {
    /// Has the system set aside what a collection from `floor` up may need, and `more` words after it.
    pub(crate) fn reserve_for_collection(&mut self, floor: usize, more: usize) -> Result<(), OutOfMemory> {
        self.survivors.reserve(self.top() - floor + CHUNK)?;
        self.space.reserve(self.top() + more + CHUNK)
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
    pub(crate) fn keep(&mut self, root: &mut Word) {
        if root.points_above(self.floor) {
            let first = self.from[root.address()];
            self.to.make_room(if first.tag() == Tag::Moved { 0 } else { size(*root, first).max(CHUNK) });
            let Space { words, top } = self.to;
            *root = evacuate(*root, self.from, words, top, self.floor).expect("there is room");
        }
    }

    fn scan(&mut self) {
        let mut scanned = 0;
        loop {
            let Space { words, top } = self.to;
            scanned = scan_while_there_is_room(scanned, self.from, words, top, self.floor);
            if scanned == self.to.top {
                return;
            }
            let mut word = self.to.words[scanned];
            self.keep(&mut word);
            self.to.words[scanned] = word;
            scanned += 1;
        }
    }
}

/// Returns how far it came. It is a function of its own so that its state stays in registers.
#[inline(never)]
fn scan_while_there_is_room(
    mut scanned: usize,
    from: &mut [Word],
    to: &mut [Word],
    top: &mut usize,
    floor: usize,
) -> usize {
    let mut end = *top;
    while scanned < end {
        let word = to[scanned];
        if word.points_above(floor) {
            let Some(moved) = evacuate(word, from, to, &mut end, floor) else { break };
            to[scanned] = moved;
        }
        scanned += 1;
    }
    *top = end;
    scanned
}

/// The words of the object that begins with `first`. Its kind is hard to predict, so this does not branch.
#[inline(always)]
fn size(pointer: Word, first: Word) -> usize {
    let size = select_unpredictable(pointer.tag() == Tag::Chunk, CHUNK, 2);
    select_unpredictable(pointer.tag() == Tag::Record, super::length(first), size)
}

/// Where the object has moved to, unless there is no room. It copies a chunk's worth of words, whatever it keeps.
#[inline(always)]
fn evacuate(pointer: Word, from: &mut [Word], to: &mut [Word], top: &mut usize, floor: usize) -> Option<Word> {
    let (address, start) = (pointer.address(), *top as u32 as usize);
    let first = from[address..address + CHUNK][0];
    if first.tag() == Tag::Moved {
        return Some(Word::new(pointer.tag(), first.payload()));
    }
    let size = size(pointer, first);
    to.get_mut(start..start + CHUNK)?.copy_from_slice(&from[address..address + CHUNK]);
    if size > CHUNK {
        to.get_mut(start + CHUNK..start + size)?.copy_from_slice(&from[address + CHUNK..address + size]);
    }
    from[address] = Word::pointer(Tag::Moved, floor + start);
    *top = start + size;
    Some(Word::pointer(pointer.tag(), floor + start))
}
