//! A query's heap: bump allocation and a generational copying collector (Cheney, 1970).
//!
//! Only the running branch writes to an existing object, and only to one that it made since the last collection. So
//! no old object points to a young one, and no write barrier is needed. Allocation never collects: the search calls
//! [`Heap::collect`] where it knows every root.

mod atoms;
mod word;

pub(crate) use atoms::{AtomSet, Atoms, Key, Shared, Value};
pub(crate) use word::{Tag, Word};

pub(crate) const CHUNK_BITS: u32 = 3;
pub(crate) const CHUNK: usize = 1 << CHUNK_BITS;

pub(crate) struct Heap {
    words: Vec<Word>,
    /// Where the collector gathers survivors. It is kept to save allocating it.
    survivors: Vec<Word>,
}

/// What a record is, with its fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A stream that has yet to run: point, bindings, variable count, continuation, detail, registers.
    Leaf,
    /// Two streams in turn: first, second, gap, level.
    Plus,
    /// A stream that a committed choice waits on: stream, alternative, level, once.
    Condition,
    /// An answer that waits for its turn: bindings, variable count, continuation, rest, delay.
    Answer,
    /// Goals that remain: point, parent, level, registers.
    Continuation,
    /// Plain data, known to whoever made it.
    Data,
}

impl Heap {
    pub(crate) fn new() -> Heap {
        Heap { words: vec![Word::UNBOUND; CHUNK], survivors: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn top(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn capacity(&self) -> usize {
        self.words.capacity() + self.survivors.capacity()
    }

    /// Frees everything that was made since the top was there.
    pub(crate) fn truncate(&mut self, top: usize) {
        self.words.truncate(top);
    }

    #[inline(always)]
    pub(crate) fn at(&self, address: usize) -> Word {
        self.words[address]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, address: usize, word: Word) {
        self.words[address] = word;
    }

    #[inline(always)]
    fn read<const N: usize>(&self, address: usize) -> [Word; N] {
        self.words[address..address + N].try_into().expect("N words")
    }

    /// Makes room for `count` more words.
    #[inline(always)]
    fn reserve(&mut self, count: usize) {
        if self.words.capacity() - self.words.len() < count {
            self.grow(count);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        let (needed, limit) = (self.top() + count, 2 * Word::PAYLOADS);
        assert!(needed <= limit, "the query goes past the limit of 4 GiB on its heap");
        self.words.reserve_exact((2 * needed).min(limit) - self.top());
    }

    #[inline(always)]
    fn append<const N: usize>(&mut self, tag: Tag, words: [Word; N]) -> Word {
        self.reserve(N);
        let pointer = Word::pointer(tag, self.top());
        self.words.extend_from_slice(&words);
        pointer
    }

    #[inline(always)]
    pub(crate) fn pair(&mut self, head: Word, tail: Word) -> Word {
        self.append(if head.is_ground() & tail.is_ground() { Tag::GroundPair } else { Tag::Pair }, [head, tail])
    }

    #[inline(always)]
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
    pub(crate) fn copy_chunk(&mut self, chunk: Word) -> Word {
        self.append(Tag::Chunk, self.read::<CHUNK>(chunk.address()))
    }

    #[inline(always)]
    pub(crate) fn record<const N: usize>(&mut self, kind: Kind, fields: [Word; N]) -> Word {
        self.record_with(kind, fields, 0, || Word::NIL)
    }

    /// A record of `fields` and then `count` words from `next`.
    #[inline(always)]
    pub(crate) fn record_with<const N: usize>(
        &mut self,
        kind: Kind,
        fields: [Word; N],
        count: usize,
        mut next: impl FnMut() -> Word,
    ) -> Word {
        let length = (1 + N + count).next_multiple_of(2);
        assert!(length < Word::PAYLOADS >> 3, "a scope has more than 2^24 variables");
        self.reserve(length);
        let record = Word::pointer(Tag::Record, self.top());
        self.words.push(Word::count((length as u32) << 3 | kind as u32));
        self.words.extend_from_slice(&fields);
        self.words.extend((0..count).map(|_| next()));
        if length > 1 + N + count {
            self.words.push(Word::NIL);
        }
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

    /// Compacts everything from `floor` up. `roots` must pass each root through [`Collector::keep`], and `reached`
    /// is shown every word of the survivors.
    pub(crate) fn collect(&mut self, floor: usize, roots: impl FnOnce(&mut Collector), mut reached: impl FnMut(Word)) {
        let mut collector = Collector { words: &mut self.words, survivors: &mut self.survivors, floor };
        roots(&mut collector);
        let mut scanned = 0;
        while let Some(&word) = collector.survivors.get(scanned) {
            reached(word);
            if collector.moves(word) {
                collector.survivors[scanned] = collector.evacuate(word);
            }
            scanned += 1;
        }
        self.words.truncate(floor);
        self.words.append(&mut self.survivors);
    }
}

pub(crate) struct Collector<'a> {
    words: &'a mut [Word],
    survivors: &'a mut Vec<Word>,
    floor: usize,
}

impl Collector<'_> {
    #[inline]
    pub(crate) fn keep(&mut self, root: &mut Word) {
        if self.moves(*root) {
            *root = self.evacuate(*root);
        }
    }

    #[inline(always)]
    fn moves(&self, word: Word) -> bool {
        word.is_pointer() & (word.address() >= self.floor)
    }

    #[inline(always)]
    fn evacuate(&mut self, pointer: Word) -> Word {
        let address = pointer.address();
        let first = self.words[address];
        if first.tag() == Tag::Moved {
            return Word::new(pointer.tag(), first.payload());
        }
        let target = self.floor + self.survivors.len();
        match pointer.tag() {
            Tag::Chunk => self.survivors.extend_from_slice(&self.words[address..address + CHUNK]),
            Tag::Record => self.survivors.extend_from_slice(&self.words[address..][..first.payload() as usize >> 3]),
            _ => self.survivors.extend_from_slice(&self.words[address..address + 2]),
        }
        self.words[address] = Word::pointer(Tag::Moved, target);
        Word::pointer(pointer.tag(), target)
    }
}
