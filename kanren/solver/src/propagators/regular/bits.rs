//! Sets of values and of nodes, as bits.

use crate::literal::Literal;

/// The values in one word of a set.
pub(super) const BITS: usize = u32::BITS as usize;

/// Makes `set` the values whose literals pass a test.
#[inline(always)]
pub(super) fn collect_set(literals: &[Literal], test: impl Fn(Literal) -> bool, set: &mut Vec<u32>) {
    set.clear();
    // Two values are common, and there the loops cost more than the tests.
    if let &[first, second] = literals {
        return set.push(u32::from(test(first)) | u32::from(test(second)) << 1);
    }
    for chunk in literals.chunks(BITS) {
        set.push(chunk.iter().rfold(0, |word, &literal| word << 1 | u32::from(test(literal))));
    }
}

/// The values in one word of a set.
#[inline]
pub(super) fn members(word: usize, mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(word * BITS + bit as usize)
    })
}

#[inline(always)]
pub(super) fn has(set: &[u64], node: u32) -> bool {
    set[node as usize / 64] >> (node % 64) & 1 == 1
}

#[inline(always)]
pub(super) fn insert(set: &mut [u64], node: u32) {
    set[node as usize / 64] |= 1 << (node % 64);
}
