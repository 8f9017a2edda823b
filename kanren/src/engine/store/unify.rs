//! Unification, with the occurs check, and the ways to ask what it would do.

use rustc_hash::FxHashSet;

use super::Store;
use crate::engine::heap::{Tag, Word, room};

/// The pairs that [`Store::compare`] looks into.
const GLANCE: u32 = 96;
/// A traversal that has met this many branching pairs starts to remember them.
const SHORT_TRAVERSAL: u32 = 256;

/// What the traversals have yet to do. The stacks are empty between uses.
#[derive(Default)]
pub(super) struct Scratch {
    to_unify: Vec<(Word, Word)>,
    to_search: Vec<Word>,
    pub(super) to_constrain: Vec<Word>,
}

/// The branching pairs that a traversal has met. A term that shares its parts can be exponentially larger than its
/// memory, and a search that runs ahead must not get lost in one. A short traversal only counts.
#[derive(Default)]
pub(super) struct Visited {
    count: u32,
    /// It is boxed to be quick to set up, as it is rarely needed.
    pairs: Option<Box<FxHashSet<(Word, Word)>>>,
}

impl Visited {
    #[inline(always)]
    pub(super) fn again(&mut self, left: Word, right: Word) -> bool {
        if self.count < SHORT_TRAVERSAL {
            self.count += 1;
            return false;
        }
        self.recall(left, right)
    }

    #[cold]
    fn recall(&mut self, left: Word, right: Word) -> bool {
        let pairs = self.pairs.get_or_insert_default();
        pairs.try_reserve(1).unwrap_or_else(|_| room::give_up());
        !pairs.insert((left, right))
    }
}

impl Store {
    /// Unifies two terms. The caller then calls [`Store::wake`].
    #[inline(never)]
    pub(crate) fn unify(&mut self, left: Word, right: Word) -> bool {
        self.unify_with::<false>(left, right)
    }

    /// Likewise, where one is an atom.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unify_atom(&mut self, term: Word, atom: Word) -> bool {
        let term = self.walk(term);
        if term.is_var() {
            self.bind(term, atom);
            return true;
        }
        term == atom
    }

    /// Unifies without regard to constraints, noting the bindings in `added`.
    pub(super) fn assume(&mut self, left: Word, right: Word) -> bool {
        self.unify_with::<true>(left, right)
    }

    /// Whether the terms unify, leaving in `added` the bindings that it takes, and making none.
    #[inline(never)]
    pub(crate) fn trial(&mut self, left: Word, right: Word) -> bool {
        self.added.clear();
        self.supposing(|store| store.assume(left, right))
    }

    /// Whether the terms are equal already.
    pub(super) fn identical(&mut self, left: Word, right: Word) -> bool {
        let (left, right) = (self.walk(left), self.walk(right));
        if !(left.is_pair() && right.is_pair()) {
            return left == right;
        }
        self.compare(left, right).unwrap_or_else(|| self.trial(left, right) && self.added.is_empty())
    }

    /// Whether the terms are equal, if a glance shows that they are already or that they never can be.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn compare(&mut self, left: Word, right: Word) -> Option<bool> {
        let (left, right) = (self.walk(left), self.walk(right));
        if are_different_pairs(left, right) {
            return self.compare_pairs(left, right, &mut { GLANCE });
        }
        compare_leaves(left, right)
    }

    fn compare_pairs(&mut self, mut left: Word, mut right: Word, effort: &mut u32) -> Option<bool> {
        let mut is_open = false;
        loop {
            *effort = effort.checked_sub(1)?;
            let ([left_head, left_tail], [right_head, right_tail]) = (self.heap.split(left), self.heap.split(right));
            let last = if left_tail == right_tail {
                (left_head, right_head)
            } else {
                if left_head != right_head {
                    let (left, right) = (self.walk(left_head), self.walk(right_head));
                    let heads = if are_different_pairs(left, right) {
                        self.compare_pairs(left, right, effort)
                    } else {
                        compare_leaves(left, right)
                    };
                    if heads == Some(false) {
                        return heads;
                    }
                    is_open |= heads.is_none();
                }
                (left_tail, right_tail)
            };
            (left, right) = (self.walk(last.0), self.walk(last.1));
            if !are_different_pairs(left, right) {
                return compare_leaves(left, right).filter(|&equal| !(equal && is_open));
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unify_with<const ASSUMING: bool>(&mut self, left: Word, right: Word) -> bool {
        let (left, right) = (self.walk(left), self.walk(right));
        if !(left.is_pair() && right.is_pair()) {
            return self.unify_leaves::<ASSUMING>(left, right);
        }
        let holds = self.unify_pairs::<ASSUMING>(left, right);
        self.scratch.to_unify.clear();
        holds
    }

    /// Heads go before tails, which shows in how constraints print.
    #[inline(never)]
    fn unify_pairs<const ASSUMING: bool>(&mut self, mut left: Word, mut right: Word) -> bool {
        let mut visited = Visited::default();
        loop {
            let next = if are_different_pairs(left, right) {
                let ([left_head, left_tail], [right_head, right_tail]) =
                    (self.heap.split(left), self.heap.split(right));
                if left_head != right_head {
                    let heads = (self.walk(left_head), self.walk(right_head));
                    if are_different_pairs(heads.0, heads.1) {
                        if visited.again(left, right) {
                            right = left;
                        } else {
                            if left_tail != right_tail {
                                room::push(&mut self.scratch.to_unify, (left_tail, right_tail));
                            }
                            (left, right) = heads;
                        }
                        continue;
                    }
                    if !self.unify_leaves::<ASSUMING>(heads.0, heads.1) {
                        return false;
                    }
                }
                (left_tail, right_tail)
            } else if !self.unify_leaves::<ASSUMING>(left, right) {
                return false;
            } else if let Some(next) = self.scratch.to_unify.pop() {
                next
            } else {
                return true;
            };
            (left, right) = (self.walk(next.0), self.walk(next.1));
        }
    }

    /// Unifies two walked terms that are not different pairs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unify_leaves<const ASSUMING: bool>(&mut self, left: Word, right: Word) -> bool {
        if left == right {
            return true;
        }
        let (var, term) = orient(left, right);
        let Some(checked) = var.is_var().then(|| self.without(var, term)).flatten() else { return false };
        if ASSUMING {
            // The term may be ground only by what is assumed, so it keeps its tag.
            self.replace_cell(var, term);
            self.added.push((var, term));
        } else {
            self.bind(var, checked);
        }
        true
    }

    /// The occurs check: the walked `term`, unless the unbound `var` is in it. If it turns out to have no unbound
    /// variable at all, the result is tagged as ground, and is not searched again.
    #[inline(always)]
    pub(crate) fn without(&mut self, var: Word, term: Word) -> Option<Word> {
        if term.tag() == Tag::Pair { self.pair_without(var, term) } else { (term != var).then_some(term) }
    }

    #[inline(never)]
    fn pair_without(&mut self, var: Word, whole: Word) -> Option<Word> {
        let (mut pair, mut visited, mut is_open) = (whole, Visited::default(), false);
        loop {
            let [head, tail] = self.heap.split(pair);
            let (head, tail) = (self.walk(head), self.walk(tail));
            if head == var || tail == var {
                self.scratch.to_search.clear();
                return None;
            }
            is_open |= head.is_var() | tail.is_var();
            pair = match (head.tag() == Tag::Pair, tail.tag() == Tag::Pair) {
                (true, true) if !visited.again(pair, pair) => {
                    room::push(&mut self.scratch.to_search, tail);
                    head
                }
                (true, false) => head,
                (false, true) => tail,
                _ => match self.scratch.to_search.pop() {
                    Some(pair) => pair,
                    None => return Some(if is_open { whole } else { Word::new(Tag::GroundPair, whole.payload()) }),
                },
            };
        }
    }
}

#[inline(always)]
fn are_different_pairs(left: Word, right: Word) -> bool {
    left.is_pair() && right.is_pair() && left != right
}

#[inline(always)]
fn compare_leaves(left: Word, right: Word) -> Option<bool> {
    (left == right || !(left.is_var() || right.is_var())).then_some(left == right)
}

/// Puts first the one of two walked terms that unification would bind. Of two variables that is the younger, which
/// shows in how constraints print.
#[inline(always)]
pub(super) fn orient(left: Word, right: Word) -> (Word, Word) {
    if left.is_var() && !(right.is_var() && right > left) { (left, right) } else { (right, left) }
}
