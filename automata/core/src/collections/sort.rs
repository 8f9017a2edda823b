//! Stable sorts for every list that is not in an inner loop.
//!
//! The standard library's sort is large, and is compiled anew for each type and key. So here it only ever sorts places
//! in a list.

use std::cmp::Ordering;

/// Like `slice::sort_by`.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = sorted_places(items.len(), &|one, other| compare(&items[one], &items[other]));
    permute(order, &mut |one, other| items.swap(one, other));
}

/// Like `slice::sort_by_key`.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

/// Sorts, and drops the repeats.
pub fn sort_distinct<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::cmp);
    items.dedup();
}

/// For each place, the place of the item that belongs there. It is empty if they are in order already.
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|place| compare(place - 1, place).is_le()) {
        return Vec::new();
    }
    let mut places = Vec::from_iter(0..count);
    places.sort_by(|&one, &other| compare(one, other));
    places
}

/// Brings each item to its place, one cycle of the permutation at a time.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        while sources[place] != first {
            swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}

#[test]
fn it_agrees_with_the_standard_stable_sort() {
    let mut rng = fastrand::Rng::with_seed(0);
    for length in 0..200 {
        let mut ours = Vec::from_iter((0..length / 2).map(|place| (rng.u8(..8), place)));
        let mut wanted = ours.clone();
        sort_by_key(&mut ours, |&(key, _)| key);
        wanted.sort_by_key(|&(key, _)| key);
        assert_eq!(ours, wanted);
    }
}
