//! Relations that are rows of data.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::engine::FactRows;
use crate::goal::{Goal, Node};
use crate::term::Term;

/// Rows of data, as a relation.
///
/// They are indexed on whatever a call knows of a row, once for all queries and threads. Cloning takes constant time,
/// and only clones are equal, so facts are cheap to pass to a [`defrel!`](crate::defrel) as a typed parameter.
///
/// ```
/// use kanren::Facts;
/// use kanren::prelude::*;
///
/// let ages = Facts::new([("ada", 36), ("bo", 7), ("cy", 36)]);
/// let names: Vec<_> = run!(|name| ages.goal((name, 36))).map(|name| name.to_string()).collect();
/// assert_eq!(names, [r#""ada""#, r#""cy""#]);
/// ```
#[derive(Clone)]
pub struct Facts(Arc<FactRows>);

impl Facts {
    /// Facts with these rows, which are usually tuples or derived structs.
    ///
    /// A variable in a row stands for anything, anew in each match. If the rows take more than 4 GiB, at 8 bytes for
    /// each field, or more than the system grants, a query that calls them is [out of
    /// memory](crate::Outcome::OutOfMemory).
    pub fn new(rows: impl IntoIterator<Item: Into<Term>>) -> Facts {
        Facts(Arc::new(FactRows::new(&mut rows.into_iter().map(Into::into))))
    }

    /// The goal that `row` is one of the rows. It has an answer for each that matches, in their order.
    pub fn goal(&self, row: impl Into<Term>) -> Goal {
        Goal::new(Node::Facts(self.0.clone(), row.into()))
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<R: Into<Term>> FromIterator<R> for Facts {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Facts {
        Facts::new(rows)
    }
}

impl PartialEq for Facts {
    fn eq(&self, other: &Facts) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Facts {}

impl Hash for Facts {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl fmt::Debug for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Facts").field("rows", &self.len()).finish_non_exhaustive()
    }
}
