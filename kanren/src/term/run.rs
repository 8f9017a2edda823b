//! How a term stores its pairs.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::{Repr, Term};

/// Consecutive pairs, stored as an array so that long lists are cheap to make, read and drop.
pub(crate) struct Run {
    pub(super) items: Items,
    pub(super) tail: Term,
    pub(super) ground: bool,
    /// Whether a list is among the items or the tail.
    nested: bool,
}

/// At least one term. Most lists are short, and those need no allocation besides their run's.
pub(super) enum Items {
    One([Term; 1]),
    Two([Term; 2]),
    Three([Term; 3]),
    Many(Vec<Term>),
}

impl Run {
    #[inline]
    pub(super) fn list(items: Items, tail: Term) -> Term {
        let (mut open, mut nested) = (tail.is_var(), matches!(tail.0, Repr::List(..)));
        for item in &*items {
            (open, nested) = (open | item.is_var(), nested | matches!(item.0, Repr::List(..)));
        }
        let ground = !open && (!nested || tail.is_ground() && items.iter().all(Term::is_ground));
        Term(Repr::List(Arc::new(Run { items, tail, ground, nested }), 0))
    }

    pub(super) fn is_ground_from(&self, skip: usize) -> bool {
        if self.ground {
            return true;
        }
        let mut pending: Vec<&Term> = Vec::new();
        let mut next = Some((&self.items[skip..], &self.tail));
        while let Some((items, tail)) = next {
            for term in items.iter().chain([tail]) {
                match &term.0 {
                    Repr::List(run, 1..) if !run.ground => pending.push(term),
                    _ if !term.is_ground() => return false,
                    _ => {}
                }
            }
            next = pending.pop().and_then(Term::run);
        }
        true
    }

    /// Drops the lists within, or leaves them in `orphans` if they are deeper than `depth`.
    fn release_children(&mut self, depth: u32, orphans: &mut Vec<Arc<Run>>) {
        self.nested = false;
        let mut release = |child: &mut Term| {
            if let Repr::List(run, _) = &child.0
                && run.nested
                && let Repr::List(run, _) = std::mem::replace(&mut child.0, Repr::Nil)
            {
                if depth == 0 { orphans.push(run) } else { Run::release(run, depth - 1, orphans) }
            }
        };
        self.items.iter_mut().for_each(&mut release);
        release(&mut self.tail);
    }

    fn release(run: Arc<Run>, depth: u32, orphans: &mut Vec<Arc<Run>>) {
        if let Some(mut run) = Arc::into_inner(run) {
            run.release_children(depth, orphans);
        }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        /// A little recursion saves allocating the list of orphans.
        const DEPTH: u32 = 16;
        if self.nested {
            let mut orphans = Vec::new();
            self.release_children(DEPTH, &mut orphans);
            while let Some(run) = orphans.pop() {
                Run::release(run, DEPTH, &mut orphans);
            }
        }
    }
}

impl Deref for Items {
    type Target = [Term];

    #[inline]
    fn deref(&self) -> &[Term] {
        match self {
            Items::One(items) => items,
            Items::Two(items) => items,
            Items::Three(items) => items,
            Items::Many(items) => items,
        }
    }
}

impl DerefMut for Items {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Term] {
        match self {
            Items::One(items) => items,
            Items::Two(items) => items,
            Items::Three(items) => items,
            Items::Many(items) => items,
        }
    }
}
