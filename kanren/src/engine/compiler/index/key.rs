//! The hash of a term, which is the same in every engine.

use crate::engine::heap::Word;
use crate::engine::store::Store;

#[derive(Clone, Copy)]
pub(crate) struct Key {
    /// It is never 0.
    pub(super) hash: u32,
    /// The pairs and atoms that went into it.
    pub(super) size: usize,
}

/// The top of a term, wherever that is kept.
pub(crate) enum Node {
    Var,
    /// With its hash.
    Atom(u32),
    Pair([Word; 2]),
}

impl Key {
    /// The most pairs and atoms of a row that go into its key.
    pub(crate) const LONGEST: usize = 1024;

    /// The key of a term's first `most` pairs and atoms, unless a variable is among them.
    #[inline]
    pub(crate) fn of(mut term: Word, most: usize, mut open: impl FnMut(Word) -> Node) -> Option<Key> {
        // The innermost tail is kept apart, so that a flat list allocates nothing.
        let (mut hash, mut size, mut tail, mut outer_tails) = (0_u64, 0, None, Vec::new());
        loop {
            let (value, next) = match open(term) {
                Node::Var => return None,
                Node::Atom(hash) => (u64::from(hash) + 2, tail.take().or_else(|| outer_tails.pop())),
                Node::Pair([head, rest]) => {
                    if let Some(outer) = tail.replace(rest) {
                        outer_tails.push(outer);
                    }
                    (1, Some(head))
                }
            };
            hash = (hash.rotate_left(26) ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            size += 1;
            match next {
                Some(next) if size < most => term = next,
                _ => return Some(Key { hash: ((hash >> u32::BITS) as u32).max(1), size }),
            }
        }
    }
}

impl Node {
    #[inline(always)]
    pub(super) fn in_branch(store: &mut Store, term: Word) -> Node {
        let term = store.walk(term);
        Node::on_heap(store, term)
    }

    /// It follows no binding.
    #[inline(always)]
    pub(crate) fn on_heap(store: &Store, term: Word) -> Node {
        if term.is_atom() {
            Node::Atom(store.atoms.hash(term))
        } else if term.is_pair() {
            Node::Pair(store.heap.split(term))
        } else {
            Node::Var
        }
    }
}
