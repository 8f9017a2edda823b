//! How many ground values some answers stand for.
//!
//! Few programs ask, so the larger functions are `#[inline]`, and only those programs compile them.

mod union;

use std::borrow::Borrow;
use std::fmt;

use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll};
use num_bigint::BigUint;
use union::{Bit, Counter};

use crate::term::Repr;
use crate::{Answer, Term, Var};

/// Counts the distinct ground values that the answers stand for, exactly and without listing them.
///
/// A list of digits and variables is read as a numeral: a fresh digit is 0 or 1, a fresh last digit is 1, and a fresh
/// tail or a fresh numeral has infinitely many values. So ask for whole numerals, not for their digits. An answer may
/// hold several numerals, and any ground terms. Values that several answers share count once. It stops at the first
/// answer that is infinite or cannot be counted.
///
/// ```
/// use kanren::prelude::*;
/// use kanren::{Reach, reach};
///
/// let answers = run!(|q| fresh!(|x, y| conde! { [eq(q, list![x, x, 1])], [eq(q, list![0, x, y])] }));
/// assert_eq!(reach(answers), Reach::Finite(3u8.into()));
/// assert_eq!(reach(run!(|q| poso(q))), Reach::Infinite);
/// ```
pub fn reach(answers: impl IntoIterator<Item = impl Borrow<Answer>>) -> Reach {
    let mut by_shape: Map<Vec<Shape>, Vec<Vec<Bit>>> = Map::default();
    for answer in answers {
        match outline(answer.borrow()) {
            Ok(Some((shape, bits))) => by_shape.get_or_insert_with(shape, Vec::new).push(bits),
            Ok(None) => return Reach::Infinite,
            Err(reason) => return uncountable(format_args!("{}: {reason}", answer.borrow().excerpt())),
        }
    }
    let mut counter = Counter::new(by_shape.values().iter().flatten());
    match by_shape.values().iter().map(|patterns| counter.count(patterns.clone())).sum() {
        Some(count) => Reach::Finite(count),
        None => uncountable("these answers: they overlap in too many ways to count within the limit on work"),
    }
}

/// The result of [`reach`]. It displays as the number, as `infinite`, or as the error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Reach {
    /// Exactly this many values.
    Finite(BigUint),
    /// Infinitely many.
    Infinite,
    /// The answers cannot be counted.
    Error(ReachError),
}

/// Why some answers cannot be counted.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReachError(String);

fn uncountable(what: impl fmt::Display) -> Reach {
    Reach::Error(ReachError(format!("cannot count {what}")))
}

/// A piece of a term whose digits are left out. Terms of different shapes have no value in common.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    /// This many pairs, whose heads and last tail follow.
    List(usize),
    /// A proper list of this many digits.
    Digits(usize),
    Digit,
    Atom(Term),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// It stands alone, so it is a numeral unless it is a digit somewhere else.
    Alone,
    Digit,
    LastDigit,
}

type Outline = (Vec<Shape>, Vec<Bit>);

/// The answer's shape and digits, or `None` if it has infinitely many values.
#[inline]
fn outline(answer: &Answer) -> Result<Option<Outline>, &'static str> {
    if !answer.constraints().is_empty() {
        return Err("it has constraints; use `label` on deferred relations");
    }
    let (mut shape, mut digits) = (Vec::new(), Vec::new());
    let (mut roles, mut tails) = (Map::<Var, Role>::default(), Vec::new());
    let mut cast = |term: &Term, role: Role| {
        if let Repr::Var(var) = term.0 {
            let known = roles.get_or_insert_with(var, || role);
            *known = role.max(*known);
        }
    };
    let is_digit = |term: &Term| matches!(term.0, Repr::Var(_) | Repr::Int(0 | 1));
    let mut pending = answer.parts().iter().rev().collect_vec();
    while let Some(term) = pending.pop() {
        let (items, end) = (term.items().collect_vec(), term.end());
        if is_digit(term) {
            cast(term, Role::Alone);
            shape.push(Shape::Digit);
            digits.push(term);
        } else if items.is_empty() {
            shape.push(Shape::Atom(term.clone()));
        } else if items.iter().all(|item| is_digit(item)) && (end.is_nil() || end.is_var()) {
            items.iter().for_each(|item| cast(item, Role::Digit));
            match (&end.0, items[items.len() - 1]) {
                (Repr::Var(tail), _) => tails.push(*tail),
                (_, Term(Repr::Int(0))) if !term.is_ground() => return Err("a list with fresh digits ends in 0"),
                (_, last) => cast(last, Role::LastDigit),
            }
            shape.push(Shape::Digits(items.len()));
            digits.extend_from_slice(&items);
        } else {
            let is_numeral = |term: &&Term| term.is_var() || term.end().is_nil() || term.end().is_var();
            if end.is_var() || items.iter().any(|item| item.is_var()) && !(end.is_nil() && items.iter().all(is_numeral))
            {
                return Err("it has a variable that is neither a digit nor a numeral");
            }
            shape.push(Shape::List(items.len()));
            pending.push(end);
            pending.push_all(items.iter().rev().copied());
        }
    }
    if tails.iter().any(|tail| roles.get(tail).is_some_and(|&role| role != Role::Alone)) {
        return Err("a variable is both a digit and a tail");
    }
    if !tails.is_empty() || roles.values().contains(&Role::Alone) {
        return Ok(None);
    }
    let mut numbers = Numbering::default();
    let bit = |digit: &Term| match digit.0 {
        Repr::Var(var) if roles.get(&var) == Some(&Role::Digit) => Bit::var(numbers.number(var)),
        Repr::Int(0) => Bit::ZERO,
        _ => Bit::ONE,
    };
    Ok(Some((shape, digits.into_iter().map(bit).collect_vec())))
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reach::Finite(count) => count.fmt(f),
            Reach::Infinite => f.pad("infinite"),
            Reach::Error(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for ReachError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// As it displays, since this is what `?` prints from `main`.
impl fmt::Debug for ReachError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ReachError {}
