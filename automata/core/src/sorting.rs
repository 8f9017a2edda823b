//! One sort for every list that is not in an inner loop.
//!
//! The standard library's sort is compiled anew for each type and key, and is large: a few dozen copies would be an
//! eighth of this crate. So here it only ever sorts places in a list.

use std::cmp::Ordering;

/// Sorts by a key, and keeps the order of items with equal keys.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

/// Likewise, by a comparison.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = sorted_places(items.len(), &|one, other| compare(&items[one], &items[other]));
    permute(sources, &mut |one, other| items.swap(one, other));
}

/// For each place, the one whose item belongs there.
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by(|&one, &other| compare(one, other));
    places
}

/// Brings each item to its place, one cycle of the permutation at a time.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[test]
fn agrees_with_the_standard_sort() {
    let mut rng = fastrand::Rng::with_seed(61);
    for length in 0..200 {
        let mut ours = Vec::from_iter((0..length).map(|place| (rng.u8(..20), place)));
        let mut theirs = ours.clone();
        sort_by_key(&mut ours, |&(key, _)| key);
        theirs.sort_by_key(|&(key, _)| key);
        assert_eq!(ours, theirs);
    }
}
