//! A set and a map that keep their keys in order of arrival, and all use one type of hash table.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// So many keys are searched one by one, and need no hash table.
const FEW: usize = 8;

/// A set whose keys are numbered from 0, in order of arrival.
pub struct Numbering<K> {
    keys: Vec<K>,
    /// Has every key, once they are more than a few.
    index: Index,
}

/// A map whose entries are in order of arrival.
pub struct Map<K, V> {
    keys: Numbering<K>,
    values: Vec<V>,
}

/// The numbers of some keys, by their hashes. A key whose hash is taken has the next one that is free.
#[derive(Default)]
struct Index(FxHashMap<u64, u32>);

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Numbering { keys: Vec::new(), index: Index::default() }
    }
}

impl<K: Hash + Eq> Numbering<K> {
    /// The keys, each at its number.
    pub fn keys(&self) -> &[K] {
        &self.keys
    }

    /// The key's number, if it has one.
    pub fn find(&self, key: &K) -> Option<usize> {
        if self.keys.len() <= FEW {
            return self.keys.iter().position(|other| other == key);
        }
        self.index.find(FxBuildHasher.hash_one(key), &|number| self.keys[number] == *key)
    }

    /// Whether the key has a number.
    pub fn contains(&self, key: &K) -> bool {
        self.find(key).is_some()
    }

    /// The key's number, which is the next if it is new.
    pub fn number(&mut self, key: K) -> usize {
        if let Some(number) = self.find(&key) {
            return number;
        }
        self.keys.push(key);
        while self.keys.len() > FEW && self.index.0.len() < self.keys.len() {
            self.index.push(FxBuildHasher.hash_one(&self.keys[self.index.0.len()]));
        }
        self.keys.len() - 1
    }

    /// Returns whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        let count = self.keys.len();
        self.number(key) == count
    }

    /// Forgets every key, and keeps the memory.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.index.0.clear();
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

    /// The values, in the same order.
    pub fn values(&self) -> &[V] {
        &self.values
    }

    /// The keys with their values, in that order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        (0..self.values.len()).map(|number| (&self.keys.keys[number], &self.values[number]))
    }

    /// The key's value, if it has one.
    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.values[self.keys.find(key)?])
    }

    /// Whether the key has a value.
    pub fn contains_key(&self, key: &K) -> bool {
        self.keys.contains(key)
    }

    /// The key's value, which is made if it has none.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let number = self.keys.find(&key).unwrap_or(self.values.len());
        if number == self.values.len() {
            self.insert(key, make());
        }
        &mut self.values[number]
    }

    /// Gives the key this value, in place of any that it had.
    pub fn insert(&mut self, key: K, value: V) {
        match self.values.get_mut(self.keys.number(key)) {
            Some(old) => *old = value,
            None => self.values.push(value),
        }
    }
}

impl Index {
    fn find(&self, mut hash: u64, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        loop {
            let number = *self.0.get(&hash)? as usize;
            if is_wanted(number) {
                return Some(number);
            }
            hash = hash.wrapping_add(1);
        }
    }

    /// Adds the next number.
    fn push(&mut self, mut hash: u64) {
        let number = self.0.len() as u32;
        while *self.0.entry(hash).or_insert(number) != number {
            hash = hash.wrapping_add(1);
        }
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
