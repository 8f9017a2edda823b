//! A query's heap: bump allocation and a generational copying collector.
//!
//! Only the running branch writes to an existing object, and only to one that it made since the last collection. So
//! no old object points to a young one, and no write barrier is needed. Allocation never collects: the search calls
//! [`Heap::collect`] where it knows every root.

mod atoms;
mod collector;
pub(crate) mod room;
mod word;

pub(crate) use atoms::{AtomSet, Atoms, CacheKey, Shared, Value};
pub(crate) use collector::Collector;
pub(crate) use room::OutOfMemory;
pub(crate) use word::{Tag, Word};

pub(crate) const CHUNK_BITS: u32 = 3;
pub(crate) const CHUNK: usize = 1 << CHUNK_BITS;
/// A space touches its memory so many words at a time.
const STRIDE: usize = 1 << 11;

pub(crate) struct Heap {
    space: Space,
    /// Where the collector gathers survivors. It is kept to save allocating it.
    survivors: Space,
}

/// Words, of which those below `top` are in use.
#[derive(Default)]
struct Space {
    words: Vec<Word>,
    top: usize,
}

/// What a record is, with its fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A stream that has yet to run: its substitution in three words, continuation, point, detail, registers.
    Leaf,
    /// Two streams in turn: first, second, level, and the gap in two words.
    Plus,
    /// A stream that a committed choice waits on: stream, alternative, level, once.
    Condition,
    /// An answer that waits for its turn: its substitution, continuation, rest, and the delay in two words.
    Answer,
    /// Goals that remain: point, parent, level, registers.
    Continuation,
    /// Plain data, known to whoever made it.
    Data,
}

impl Heap {
    /// As many as a pointer can reach: 4 GiB.
    pub(crate) const MOST_WORDS: usize = 2 * Word::PAYLOADS;

    pub(crate) fn new() -> Heap {
        Heap { space: Space { words: vec![Word::UNBOUND; CHUNK], top: CHUNK }, survivors: Space::default() }
    }

    #[inline(always)]
    pub(crate) fn top(&self) -> usize {
        self.space.top
    }

    /// Frees everything that was made since the top was there.
    pub(crate) fn truncate(&mut self, top: usize) {
        self.space.top = top;
    }

    /// Gives back to the system all but so many unused words of each space.
    pub(crate) fn shrink(&mut self, spare: usize) {
        for Space { words, top } in [&mut self.space, &mut self.survivors] {
            if words.len() > *top + spare {
                words.truncate(*top + spare);
                words.shrink_to_fit();
            }
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, address: usize) -> Word {
        self.space.words[address]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, address: usize, word: Word) {
        self.space.words[address] = word;
    }

    /// Every word from `floor` up.
    pub(crate) fn words_from(&mut self, floor: usize) -> &mut [Word] {
        &mut self.space.words[floor..self.space.top]
    }

    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [Word; N] {
        self.space.words[address..address + N].try_into().expect("N words")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn allocate(&mut self, tag: Tag, length: usize) -> (Word, &mut [Word]) {
        // The casts lose nothing, and tell the compiler that the sum cannot overflow.
        let top = self.space.top as u32 as usize;
        let end = top + length as u32 as usize;
        self.space.top = end;
        (Word::pointer(tag, top), self.space.range(top, end))
    }

    #[inline(always)]
    fn append<const N: usize>(&mut self, tag: Tag, words: [Word; N]) -> Word {
        let (pointer, object) = self.allocate(tag, N);
        object.copy_from_slice(&words);
        pointer
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pair(&mut self, head: Word, tail: Word) -> Word {
        self.append(if head.is_ground() & tail.is_ground() { Tag::GroundPair } else { Tag::Pair }, [head, tail])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn split(&self, pair: Word) -> [Word; 2] {
        self.read(pair.address())
    }

    #[inline]
    pub(crate) fn list(&mut self, items: impl DoubleEndedIterator<Item = Word>, tail: Word) -> Word {
        items.rfold(tail, |list, item| self.pair(item, list))
    }

    /// The items of a list that [`Heap::list`] made.
    pub(crate) fn items(&self, mut list: Word) -> impl Iterator<Item = Word> {
        std::iter::from_fn(move || {
            let [item, rest] = list.is_pair().then(|| self.split(list))?;
            list = rest;
            Some(item)
        })
    }

    #[inline(always)]
    pub(crate) fn new_chunk(&mut self, words: [Word; CHUNK]) -> Word {
        self.append(Tag::Chunk, words)
    }

    #[inline(always)]
    pub(crate) fn chunk(&self, chunk: Word) -> [Word; CHUNK] {
        self.read(chunk.address())
    }

    #[inline(always)]
    pub(crate) fn record<const N: usize>(&mut self, kind: Kind, fields: [Word; N]) -> Word {
        self.record_with(kind, fields, std::iter::empty())
    }

    /// A record of `fields` and then `more`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn record_with<const N: usize>(
        &mut self,
        kind: Kind,
        fields: [Word; N],
        more: impl ExactSizeIterator<Item = Word>,
    ) -> Word {
        let length = (2 + N + more.len()) & !1;
        if length >= Word::PAYLOADS >> 3 {
            room::give_up();
        }
        let (record, words) = self.allocate(Tag::Record, length);
        words[length - 1] = Word::NIL;
        words[0] = Word::count((length as u32) << 3 | kind as u32);
        words[1..1 + N].copy_from_slice(&fields);
        words[1 + N..].iter_mut().zip(more).for_each(|(place, word)| *place = word);
        record
    }

    #[inline(always)]
    pub(crate) fn kind(&self, record: Word) -> Kind {
        match self.at(record.address()).payload() & 7 {
            0 => Kind::Leaf,
            1 => Kind::Plus,
            2 => Kind::Condition,
            3 => Kind::Answer,
            4 => Kind::Continuation,
            _ => Kind::Data,
        }
    }

    /// The first `N` fields.
    #[inline(always)]
    pub(crate) fn fields<const N: usize>(&self, record: Word) -> [Word; N] {
        self.read(record.address() + 1)
    }

    #[inline(always)]
    pub(crate) fn field(&self, record: Word, index: usize) -> Word {
        self.at(record.address() + 1 + index)
    }

    #[inline(always)]
    pub(crate) fn some_fields(&self, record: Word, first: usize, count: usize) -> &[Word] {
        let start = record.address() + 1 + first;
        &self.space.words[start..start + count]
    }

    /// Every field, and perhaps a `()` after them.
    #[inline(always)]
    pub(crate) fn all_fields(&self, record: Word) -> &[Word] {
        &self.space.words[record.address() + 1..record.address() + length(self.at(record.address()))]
    }

    /// Only for a record that nothing older refers to, or just before a full collection.
    pub(crate) fn set_field(&mut self, record: Word, index: usize, word: Word) {
        self.set(record.address() + 1 + index, word);
    }
}

/// The words of the record that begins with this header.
#[inline(always)]
fn length(header: Word) -> usize {
    header.payload() as usize >> 3
}

impl Space {
    /// The next so many words, which are not allocated by this.
    #[inline(always)]
    fn make_room(&mut self, count: usize) -> &mut [Word] {
        self.range(self.top, self.top + count)
    }

    #[inline(always)]
    fn range(&mut self, start: usize, end: usize) -> &mut [Word] {
        if end <= self.words.len() { &mut self.words[start..end] } else { &mut self.grow(end)[start..end] }
    }

    #[cold]
    fn grow(&mut self, end: usize) -> &mut [Word] {
        self.reserve(end).unwrap_or_else(|OutOfMemory| room::give_up());
        self.words.resize(end + STRIDE, Word::UNBOUND);
        &mut self.words
    }

    fn reserve(&mut self, end: usize) -> Result<(), OutOfMemory> {
        if end + STRIDE > Heap::MOST_WORDS { Err(OutOfMemory) } else { room::reserve(&mut self.words, end + STRIDE) }
    }
}
