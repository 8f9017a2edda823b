//! The engine's one kind of value: 29 bits of payload over a 3-bit tag.

/// A term, or a pointer to one of the engine's own objects. Everything on the heap is a word, so the collector needs
/// no layouts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Word(u32);

/// The numbers let [`Word`] test for a group of tags with one mask.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tag {
    /// A variable. Each branch of the search numbers its variables from 0, oldest first.
    Var = 0b000,
    Pair = 0b001,
    /// Left by the collector where an object was.
    Moved = 0b010,
    /// An object that begins with its kind and length.
    Record = 0b011,
    Int = 0b100,
    /// A pair with no unbound variable below it, in any branch that can reach this word. It may have bound ones.
    GroundPair = 0b101,
    /// An index into the table of atoms.
    Atom = 0b110,
    /// A node of a trie: of a substitution, or of a set of atoms.
    Chunk = 0b111,
}

impl Word {
    /// What a substitution holds for an unconstrained variable. It also points to the chunk that holds only those.
    pub(crate) const UNBOUND: Word = Word::new(Tag::Chunk, 0);
    pub(crate) const NIL: Word = Word::new(Tag::Atom, 0);
    pub(crate) const FALSE: Word = Word::new(Tag::Atom, 1);
    pub(crate) const TRUE: Word = Word::new(Tag::Atom, 2);
    pub(crate) const ZERO: Word = Word::count(0);
    pub(crate) const ONE: Word = Word::count(1);
    pub(crate) const PAYLOADS: usize = 1 << 29;

    #[inline(always)]
    pub(crate) const fn new(tag: Tag, payload: u32) -> Word {
        Word(payload << 3 | tag as u32)
    }

    /// A number of the engine's own.
    #[inline(always)]
    pub(crate) const fn count(count: u32) -> Word {
        Word::new(Tag::Int, count)
    }

    /// A count of up to 58 bits, in two words.
    #[inline(always)]
    pub(crate) fn wide(count: i64) -> [Word; 2] {
        [Word::count(count as u32), Word::count((count >> 29) as u32)]
    }

    #[inline(always)]
    pub(crate) fn joined(low: Word, high: Word) -> i64 {
        i64::from(high.payload()) << 29 | i64::from(low.payload())
    }

    /// The integer, if it is small enough to need no table entry.
    #[inline(always)]
    pub(crate) fn small_int(value: i64) -> Option<Word> {
        (-(1 << 28)..1 << 28).contains(&value).then(|| Word::new(Tag::Int, value as u32))
    }

    /// Objects lie at even addresses.
    #[inline(always)]
    pub(crate) fn pointer(tag: Tag, address: usize) -> Word {
        Word((address as u32) << 2 | tag as u32)
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Var,
            1 => Tag::Pair,
            2 => Tag::Moved,
            3 => Tag::Record,
            4 => Tag::Int,
            5 => Tag::GroundPair,
            6 => Tag::Atom,
            _ => Tag::Chunk,
        }
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(crate) fn payload(self) -> u32 {
        self.0 >> 3
    }

    #[inline(always)]
    pub(crate) fn signed(self) -> i32 {
        self.0.cast_signed() >> 3
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        (self.0 >> 2 & !1) as usize
    }

    #[inline(always)]
    pub(crate) fn is_var(self) -> bool {
        self.tag() == Tag::Var
    }

    #[inline(always)]
    pub(crate) fn is_pair(self) -> bool {
        self.0 & 0b011 == Tag::Pair as u32
    }

    #[inline(always)]
    pub(crate) fn is_atom(self) -> bool {
        self.0 & 0b101 == Tag::Int as u32
    }

    /// Only for a term.
    #[inline(always)]
    pub(crate) fn is_ground(self) -> bool {
        self.0 & 0b100 != 0
    }

    /// Whether this content of a substitution is a binding, not [`Word::UNBOUND`] or a record of constraints.
    #[inline(always)]
    pub(crate) fn is_term(self) -> bool {
        self.0 & 0b011 != Tag::Record as u32
    }

    /// Whether it points to an object at or above the address.
    #[inline(always)]
    pub(crate) fn points_above(self, floor: usize) -> bool {
        // The lowest bit marks a pointer. As the highest, it lets one comparison ask both.
        self.0.rotate_right(1) >= Word::pointer(Tag::Pair, floor).0.rotate_right(1)
    }
}

impl From<bool> for Word {
    fn from(value: bool) -> Word {
        if value { Word::TRUE } else { Word::FALSE }
    }
}
