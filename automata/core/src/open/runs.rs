//! Runs of consecutive characters.

use std::ops::RangeInclusive;

use crate::SymbolId;
use crate::collections::{CollectVec, sort_distinct};

/// Characters outside the alphabet that a machine treats alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    pub(crate) first: char,
    pub(crate) last: char,
    pub(crate) column: SymbolId,
    /// Whether they join the alphabet of a machine that comes to read them, as `é` does in the complement of `[^é]`.
    pub(crate) is_named: bool,
}

impl Run {
    pub(crate) fn new(characters: RangeInclusive<char>, column: SymbolId, is_named: bool) -> Run {
        Run { first: *characters.start(), last: *characters.end(), column, is_named }
    }

    pub(crate) fn characters(&self) -> RangeInclusive<char> {
        self.first..=self.last
    }

    pub(crate) fn size(&self) -> usize {
        self.characters().size_hint().0
    }

    /// Takes in the next run, if nothing tells the two apart, and returns whether it did.
    pub(super) fn absorb(&mut self, next: &Run) -> bool {
        let is_alike = (self.column, self.is_named) == (next.column, next.is_named);
        let is_one = is_alike && after(self.last) == Some(next.first);
        if is_one {
            self.last = next.last;
        }
        is_one
    }
}

/// All characters in order, cut at both ends of each range. So a piece is wholly inside or outside of any of them.
pub(crate) fn pieces(ranges: &[RangeInclusive<char>]) -> Vec<RangeInclusive<char>> {
    let mut firsts = vec!['\0'];
    for range in ranges {
        firsts.push(*range.start());
        if let Some(next) = after(*range.end()) {
            firsts.push(next);
        }
    }
    sort_distinct(&mut firsts);
    let last = |place: usize| firsts.get(place + 1).and_then(|&next| ('\0'..next).next_back()).unwrap_or(char::MAX);
    (0..firsts.len()).map(|place| firsts[place]..=last(place)).collect_vec()
}

fn after(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}

#[test]
fn pieces_cover_every_character_across_the_surrogates() {
    let cut = pieces(&['b'..='\u{d7ff}', 'c'..=char::MAX]);
    assert_eq!(cut, ['\0'..='a', 'b'..='b', 'c'..='\u{d7ff}', '\u{e000}'..=char::MAX]);
}
