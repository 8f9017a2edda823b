//! Terms as Rust values: what goes into a query and what comes out of it.

mod compare;
mod convert;
mod error;
mod parse;
mod print;
mod run;
mod text;
mod value;

use std::collections::TryReserveError;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use convert::num;
pub use error::ConversionError;
pub use parse::ParseError;
use run::{Items, Run};
pub use text::chars;
pub(crate) use value::support;
pub use value::{FromTerm, ToTerm};

/// An integer, boolean, symbol, string, variable, pair or empty list.
///
/// Terms are immutable, and cloning one takes constant time. They print as S-expressions and parse from them.
/// The variables of an answer print as `_.0`, `_.1` and so on; put into another query, they are variables again,
/// and those that print alike are one variable there.
///
/// ```
/// use kanren::prelude::*;
///
/// let term = list![sym("a"), 1, "text"; true];
/// assert_eq!(term.to_string(), r#"(a 1 "text" . #t)"#);
/// assert_eq!(term.to_string().parse(), Ok(term));
/// ```
#[derive(Clone)]
pub struct Term(pub(crate) Repr);

#[derive(Clone)]
pub(crate) enum Repr {
    Nil,
    Bool(bool),
    Int(i64),
    Symbol(Arc<String>),
    String(Arc<String>),
    Var(Var),
    /// A run without its first so many items, of which at least one is left.
    List(Arc<Run>, u32),
}

/// A logic variable, as bound by [`fresh!`](crate::fresh), [`run!`](crate::run) or a relation's parameter list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Var(u64);

/// A variable hashes as one marked number, so that a hasher can find the variables in any Rust value.
impl Hash for Var {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(u128::from(Var::HASH_MARK) << u64::BITS | u128::from(self.0));
    }
}

/// The types that a variable can be held to, in the order in which they print.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Number,
    String,
    Symbol,
}

impl Type {
    pub(crate) const ALL: [Type; 3] = [Type::Number, Type::String, Type::Symbol];
}

/// The symbol with the given name.
pub fn sym(name: impl Into<String>) -> Term {
    Term(Repr::Symbol(Arc::new(name.into())))
}

/// The pair of `head` and `tail`.
#[inline(never)]
pub fn cons(head: impl Into<Term>, tail: impl Into<Term>) -> Term {
    Term::pair(head.into(), tail.into())
}

impl Term {
    pub(crate) const NIL: Term = Term(Repr::Nil);

    fn pair(head: Term, tail: Term) -> Term {
        Run::list(Items::One([head]), tail)
    }

    /// The list of `items`, with `tail` in place of the final `()`.
    #[inline(never)]
    pub fn list(items: Vec<Term>, tail: Term) -> Term {
        if items.is_empty() {
            return tail;
        }
        Run::list(Items::Many(items), tail)
    }

    /// Likewise with the terms of a stack from `start` on, of which there is at least one. It takes them off.
    #[inline]
    pub(crate) fn pop_list(stack: &mut Vec<Term>, start: usize, tail: Term) -> Result<Term, TryReserveError> {
        let take = |item: &mut Term| std::mem::replace(item, Term::NIL);
        let items = match &mut stack[start..] {
            [a] => Items::One([take(a)]),
            [a, b] => Items::Two([take(a), take(b)]),
            [a, b, c] => Items::Three([take(a), take(b), take(c)]),
            many => {
                let mut items = Vec::new();
                items.try_reserve_exact(many.len())?;
                // `append` moves them as one block.
                if start == 0 {
                    items.append(stack)
                } else {
                    items.extend(stack.drain(start..))
                }
                Items::Many(items)
            }
        };
        stack.truncate(start);
        Ok(Run::list(items, tail))
    }

    /// Whether this is the empty list.
    pub fn is_nil(&self) -> bool {
        matches!(self.0, Repr::Nil)
    }

    /// Whether this is a variable.
    pub fn is_var(&self) -> bool {
        matches!(self.0, Repr::Var(_))
    }

    /// Whether this term holds no variable.
    #[inline]
    pub fn is_ground(&self) -> bool {
        match &self.0 {
            Repr::Var(_) => false,
            Repr::List(run, 0) => run.ground,
            Repr::List(run, skip) => run.is_ground_from(*skip as usize),
            _ => true,
        }
    }

    /// The head and tail, if this is a pair.
    pub fn split(&self) -> Option<(Term, Term)> {
        let Repr::List(run, skip) = &self.0 else { return None };
        let tail = match (&run.items[*skip as usize + 1..], skip.checked_add(1)) {
            ([], _) => run.tail.clone(),
            (_, Some(skip)) => Term(Repr::List(run.clone(), skip)),
            (rest, None) => Term::list(rest.to_vec(), run.tail.clone()),
        };
        Some((run.items[*skip as usize].clone(), tail))
    }

    /// The leading items that are stored together, and what follows them, if this is a pair.
    #[inline]
    pub(crate) fn run(&self) -> Option<(&[Term], &Term)> {
        match &self.0 {
            Repr::List(run, skip) => Some((&run.items[*skip as usize..], &run.tail)),
            _ => None,
        }
    }

    /// The elements along this list's spine.
    pub(crate) fn items(&self) -> impl Iterator<Item = &Term> {
        let (mut items, mut tail): (&[Term], _) = (&[], self);
        std::iter::from_fn(move || {
            if items.is_empty() {
                (items, tail) = tail.run()?;
            }
            items.split_off_first()
        })
    }

    /// What ends this list's spine: `()` for a proper list, and the term itself if it is no pair.
    pub(crate) fn end(&self) -> &Term {
        let mut end = self;
        while let Some((_, tail)) = end.run() {
            end = tail;
        }
        end
    }

    /// An identity for a list that other terms may share.
    pub(crate) fn shared_identity(&self) -> Option<(usize, u32)> {
        match &self.0 {
            Repr::List(run, skip) if Arc::strong_count(run) > 1 => Some((Arc::as_ptr(run).addr(), *skip)),
            _ => None,
        }
    }
}

/// Variables fall in three ranges: an answer's numbered ones, those that binders make, and a running search's own.
impl Var {
    const FIRST_BOUND: u64 = 1 << 32;
    const IN_SEARCH: u64 = 1 << 63;
    const HASH_MARK: u64 = 0xB7E1_5162_8AED_2A6B;

    /// A variable distinct from every other.
    #[doc(hidden)]
    #[inline(never)]
    pub fn __new() -> Var {
        static NEXT: AtomicU64 = AtomicU64::new(Var::FIRST_BOUND);
        Var(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    #[inline(never)]
    pub(crate) fn distinct(count: usize) -> Vec<Var> {
        // Goals keep these, so there is no room to spare.
        (0..count).map(|_| Var::__new()).collect()
    }

    /// The variable `_.number` of an answer.
    pub(crate) fn numbered(number: u32) -> Var {
        Var(number.into())
    }

    /// The variable that the search `search` knows as `index`.
    pub(crate) fn in_search(search: u32, index: u32) -> Var {
        Var(Var::IN_SEARCH | u64::from(search) << 31 | u64::from(index))
    }

    pub(crate) fn index_in(self, search: u32) -> Option<u32> {
        let index = (self.0 & ((1 << 31) - 1)) as u32;
        (self == Var::in_search(search, index)).then_some(index)
    }

    /// The variable that hashes as this number, if any does.
    pub(crate) fn hashed_as(number: u128) -> Option<Var> {
        (number >> u64::BITS == Var::HASH_MARK.into()).then_some(Var(number as u64))
    }

    pub(crate) fn bits(self) -> u64 {
        self.0
    }

    /// The number that it prints with.
    fn number(self) -> u64 {
        match self.0 {
            ..Var::FIRST_BOUND => self.0,
            Var::IN_SEARCH.. => self.0 & ((1 << 31) - 1),
            _ => self.0 - Var::FIRST_BOUND,
        }
    }

    fn name(self) -> String {
        match self.0 {
            ..Var::FIRST_BOUND => format!("_.{}", self.number()),
            Var::IN_SEARCH.. => format!("#<var {}>", self.number()),
            _ => format!("#<unbound {}>", self.number()),
        }
    }
}
