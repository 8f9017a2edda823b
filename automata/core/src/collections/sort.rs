//! Sorts that are quick to compile.
//!
//! The standard library's sort is large, and is compiled anew for each type and key. So here it only ever sorts places
//! in a list. Inner loops, which sort short lists, have a small sort of their own.

use std::cmp::Ordering;

/// A list, as far as sorting needs to know it.
trait List {
    fn compare(&self, one: usize, other: usize) -> Ordering;
    fn swap(&mut self, one: usize, other: usize);
}

impl<T, F: Fn(&T, &T) -> Ordering> List for (&mut [T], F) {
    fn compare(&self, one: usize, other: usize) -> Ordering {
        self.1(&self.0[one], &self.0[other])
    }

    fn swap(&mut self, one: usize, other: usize) {
        self.0.swap(one, other);
    }
}

/// Like `slice::sort_by`.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    sort(items.len(), &mut (items, compare));
}

/// Like `slice::sort_by_key`.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

/// Sorts, and drops the repeats.
#[inline(never)]
pub fn sort_distinct<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::cmp);
    items.dedup();
}

/// A sort for inner loops, which allocates nothing and is not stable. It is Donald Shell's (1959).
#[inline(never)]
pub fn sort_in_place<T>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    let mut gap = items.len();
    while gap > 1 {
        // Odd gaps with this ratio rarely share a factor. A short list gets only the last pass.
        gap = if gap < 12 { 1 } else { (gap * 3 / 8) | 1 };
        for mut place in gap..items.len() {
            while place >= gap && is_less(&items[place], &items[place - gap]) {
                items.swap(place, place - gap);
                place -= gap;
            }
        }
    }
}

#[inline(never)]
fn sort(count: usize, list: &mut dyn List) {
    if (1..count).all(|place| list.compare(place - 1, place).is_le()) {
        return;
    }
    // For each place, the place of the item that belongs there.
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&one, &other| list.compare(one, other));
    // Each cycle of that permutation is followed once.
    for first in 0..count {
        let mut place = first;
        while sources[place] != first {
            list.swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}

#[test]
fn they_agree_with_the_standard_stable_sort() {
    let mut rng = fastrand::Rng::with_seed(0);
    for length in 0..200 {
        let mut ours = Vec::from_iter((0..length / 2).map(|place| (rng.u8(..8), place)));
        let (mut wanted, mut in_place) = (ours.clone(), ours.clone());
        sort_in_place(&mut in_place, PartialOrd::lt);
        sort_by_key(&mut ours, |&(key, _)| key);
        wanted.sort_by_key(|&(key, _)| key);
        assert_eq!((&ours, &in_place), (&wanted, &wanted));
    }
}
