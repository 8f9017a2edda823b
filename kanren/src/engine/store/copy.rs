//! Copying a term between the heap and some other home, without recursion and keeping what it shares shared.

use rustc_hash::FxHashMap;

use crate::engine::heap::{Word, room};

/// A copy of more pairs than this starts to remember them.
const SHORT_COPY: usize = 256;

/// The two homes.
pub(crate) trait Copier {
    fn open(&mut self, term: Word) -> Opened;

    /// Makes the copy of a pair from the copies of its parts.
    fn pair(&mut self, head: Word, tail: Word) -> Word;
}

pub(crate) enum Opened {
    /// The copy, which takes no more work.
    Copied(Word),
    /// A pair, with its head and tail.
    Pair(Word, [Word; 2]),
}

/// A pair whose parts are being copied.
enum Open {
    AtHead { pair: Word, tail: Word },
    AtTail { pair: Word, copied_head: Word },
}

/// Heads are opened before tails.
#[inline(always)]
pub(crate) fn copy(copier: &mut impl Copier, term: Word) -> Word {
    match copier.open(term) {
        Opened::Copied(copy) => copy,
        opened => copy_pair(copier, opened),
    }
}

#[inline(never)]
fn copy_pair(copier: &mut impl Copier, mut opened: Opened) -> Word {
    let (mut open, mut known, mut pairs) = (Vec::new(), FxHashMap::default(), 0);
    loop {
        let mut copy = match opened {
            Opened::Copied(copy) => copy,
            Opened::Pair(pair, [head, tail]) => match known.get(&pair) {
                Some(&copy) => copy,
                None => {
                    room::push(&mut open, Open::AtHead { pair, tail });
                    opened = copier.open(head);
                    continue;
                }
            },
        };
        opened = loop {
            match open.pop() {
                None => return copy,
                Some(Open::AtHead { pair, tail }) => {
                    open.push(Open::AtTail { pair, copied_head: copy });
                    break copier.open(tail);
                }
                Some(Open::AtTail { pair, copied_head }) => {
                    (copy, pairs) = (copier.pair(copied_head, copy), pairs + 1);
                    if pairs > SHORT_COPY {
                        known.try_reserve(1).unwrap_or_else(|_| room::give_up());
                        known.insert(pair, copy);
                    }
                }
            }
        };
    }
}
