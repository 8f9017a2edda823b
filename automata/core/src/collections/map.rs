//! A set and a map that keep their keys in order of arrival.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use rustc_hash::FxBuildHasher;

use super::index::{HashIndex, Wanted};

/// A set whose keys are numbered from 0, in order of arrival.
pub struct Numbering<K> {
    keys: Vec<K>,
    index: HashIndex,
}

/// A map whose entries are in order of arrival.
pub struct Map<K, V> {
    keys: Numbering<K>,
    values: Vec<V>,
}

/// Some keys, and one to look for among them.
struct Among<'a, K, Q: ?Sized>(&'a [K], &'a Q);

impl<K: Borrow<Q>, Q: Eq + ?Sized> Wanted for Among<'_, K, Q> {
    fn is(&self, number: usize) -> bool {
        self.0[number].borrow() == self.1
    }
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Numbering { keys: Vec::new(), index: HashIndex::default() }
    }
}

impl<K: Hash + Eq> Numbering<K> {
    /// The keys, each at its number.
    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    /// How many keys there are.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there is no key.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The key's number, if it has one.
    #[inline(never)]
    pub fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.index.find(FxBuildHasher.hash_one(key), &Among(&self.keys, key))
    }

    /// Whether the key has a number.
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key).is_some()
    }

    /// The key's number, which is the next if it is new.
    #[inline(never)]
    pub fn number(&mut self, key: K) -> usize {
        let number = self.index.number(FxBuildHasher.hash_one(&key), &Among(&self.keys, &key));
        if number == self.keys.len() {
            self.keys.push(key);
        }
        number
    }

    /// Returns whether the key is new.
    #[inline(never)]
    pub fn insert(&mut self, key: K) -> bool {
        let count = self.keys.len();
        self.number(key) == count
    }

    /// Forgets every key.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.index.clear();
    }
}

impl<K: Hash + Eq> FromIterator<K> for Numbering<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut numbering = Numbering::default();
        for key in keys {
            numbering.insert(key);
        }
        numbering
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { keys: Numbering::default(), values: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// The keys, in order of arrival.
    pub fn keys(&self) -> &[K] {
        &self.keys.keys
    }

    /// How many keys there are.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there is no key.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> &[V] {
        &self.values
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> &mut [V] {
        &mut self.values
    }

    /// The keys with their values, in order of arrival.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        (0..self.values.len()).map(|number| (&self.keys.keys[number], &self.values[number]))
    }

    /// The key's value, if it has one.
    #[inline(never)]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.values[self.keys.find(key)?])
    }

    /// The key's value to change, if it has one.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        Some(&mut self.values[self.keys.find(key)?])
    }

    /// Whether the key has a value.
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    /// The key's value, which is made if it has none.
    #[inline(never)]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let number = self.keys.number(key);
        if number == self.values.len() {
            self.values.push(make());
        }
        &mut self.values[number]
    }

    /// Gives the key this value, and returns any that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let number = self.keys.number(key);
        if number < self.values.len() {
            return Some(std::mem::replace(&mut self.values[number], value));
        }
        self.values.push(value);
        None
    }

    /// Forgets every entry.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.values.clear();
    }
}

impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key has a value")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Map::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

#[test]
fn keys_with_the_same_hash_stay_apart() {
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Clashing(u8);

    impl Hash for Clashing {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            state.write_u8(self.0 % 3);
        }
    }

    let (mut rng, mut map, mut wanted) = (fastrand::Rng::with_seed(0), Map::default(), [None; 40]);
    for value in 0..200 {
        let key = rng.u8(..40);
        map.insert(Clashing(key), value);
        wanted[usize::from(key)] = Some(value);
        assert!((0..40).map(|key| map.get(&Clashing(key)).copied()).eq(wanted));
    }
}
