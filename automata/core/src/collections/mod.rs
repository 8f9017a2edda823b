//! Collecting, sorting and looking up, in forms that are quick to compile.
//!
//! The standard library compiles a whole sort for each comparison, a whole hash table for each type of key, and several
//! strategies for each `collect` or `extend`. That is right for an inner loop, and the inner loops use them. Everywhere
//! else they would be a third of the compiled code, so the versions here share all that does not depend on the type.

mod index;
mod map;
mod sort;

pub(crate) use index::{HashIndex, scramble};
pub use map::{Map, Numbering};
pub use sort::{sort_by, sort_by_key, sort_distinct, sort_in_place};

/// `extend`, as a plain loop.
pub trait PushAll<T> {
    /// Pushes the items, in order.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// `collect`, as a plain loop.
#[allow(clippy::while_let_on_iterator, reason = "`for` compiles one more function for each iterator")]
pub trait CollectVec: Iterator + Sized {
    /// The items, in order.
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }

    /// The items, unless one is `None`.
    fn try_collect_vec<T>(mut self) -> Option<Vec<T>>
    where
        Self: Iterator<Item = Option<T>>,
    {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item?);
        }
        Some(items)
    }

    /// The items, or else the first error.
    fn collect_results<T, E>(mut self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item?);
        }
        Ok(items)
    }
}

impl<I: Iterator> CollectVec for I {}
