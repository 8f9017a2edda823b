//! Constraints on plain integers, and the best answer.
//!
//! An integer is an integer atom, such as the `7` in `list![7]`: any `i64`. A cell of a word that holds a digit is one
//! too. Each goal here waits until it can tell, and is false of anything but integers. Values in between are exact,
//! and never overflow. A goal with one unknown left, and one value for it, binds it at once.
//! [`solve!`](crate::solve) gives the other values, and [`minimize!`] and [`maximize!`] give ever better ones.
//!
//! ```
//! use kanren::int::{constrain, rangeo};
//! use kanren::prelude::*;
//!
//! let celsius = run!(|c| fresh!(|f| constrain!(|c, f| 5 * f == 9 * c + 160), eq(f, 14))).next().unwrap();
//! assert_eq!(celsius.to_int(), Ok(-10));
//!
//! let odd = run!(|x| solve!(|x| rangeo(x, -3..3), constrain!(|x| x % 2 == 1)));
//! assert_eq!(odd.map(|x| x.to_int().unwrap()).collect::<Vec<_>>(), [-3, -1, 1]);
//! ```

mod macros;

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

#[doc(inline)]
pub use crate::__constrain as constrain;
#[doc(inline)]
pub use crate::__maximize as maximize;
#[doc(inline)]
pub use crate::__minimize as minimize;
pub use crate::relation::Constant;
use crate::relation::{OnIntegers, on_integers};
use crate::{Goal, Term, fail};

/// The most items in a list that a goal is made with.
const MOST_ITEMS: usize = 100_000;

/// Holds when `x` is an integer in the range.
pub fn rangeo(x: impl Into<Term>, range: impl RangeBounds<i64>) -> Goal {
    let end = |bound: Bound<&i64>, inwards: i64, open: i64| match bound {
        Bound::Included(&end) => Some(end),
        Bound::Excluded(end) => end.checked_add(inwards),
        Bound::Unbounded => Some(open),
    };
    match (end(range.start_bound(), 1, i64::MIN), end(range.end_bound(), -1, i64::MAX)) {
        (Some(low), Some(high)) if low <= high => on_integers("rangeo", OnIntegers::Range(low..=high), vec![x.into()]),
        _ => fail(),
    }
}

/// Holds when the items of the list are integers that all differ.
///
/// # Panics
/// If the list has more than 100,000 items.
#[track_caller]
pub fn distincto(items: impl Into<Term>) -> Goal {
    on_integers("distincto", OnIntegers::Distinct, vec![checked("distincto", items.into(), None)])
}

/// Holds when the items of the list are integers that add up to `total`.
///
/// # Panics
/// If the list has more than 100,000 items.
#[track_caller]
pub fn sumo(items: impl Into<Term>, total: impl Into<Term>) -> Goal {
    on_integers("sumo", OnIntegers::Sum(None), vec![checked("sumo", items.into(), None), total.into()])
}

/// Holds when the list has an integer for each weight, and their products add up to `total`.
///
/// ```
/// use kanren::int::weighted_sumo;
/// use kanren::prelude::*;
///
/// assert_eq!(run!(|dimes| weighted_sumo([25, 10], list![3, dimes], 95)).next().unwrap().to_int(), Ok(2));
/// ```
///
/// # Panics
/// If the list is written with another number of items, or there are more than 100,000 weights. Of a list that only
/// the search makes known, and that has another length, the goal is false.
#[track_caller]
pub fn weighted_sumo(
    weights: impl IntoIterator<Item: Constant>,
    items: impl Into<Term>,
    total: impl Into<Term>,
) -> Goal {
    let weights = weights.into_iter().take(MOST_ITEMS + 1);
    let weights: Arc<[_]> = weights.map(|it| it.small().map_or_else(|| it.large(), Into::into)).collect();
    let items = checked("weighted_sumo", items.into(), Some(weights.len()));
    on_integers("weighted_sumo", OnIntegers::Sum(Some(weights)), vec![items, total.into()])
}

/// Holds when the items of the list are integers, and `n` of them equal `value`.
///
/// # Panics
/// If the list has more than 100,000 items.
#[track_caller]
pub fn counto(value: impl Into<Term>, items: impl Into<Term>, n: impl Into<Term>) -> Goal {
    on_integers("counto", OnIntegers::Count, vec![value.into(), checked("counto", items.into(), None), n.into()])
}

/// The list, if it is not too long and can have an item for each of so many weights.
#[track_caller]
fn checked(goal: &str, items: Term, weights: Option<usize>) -> Term {
    let (mut length, mut rest) = (0, &items);
    while let Some((run, tail)) = rest.run() {
        (length, rest) = (length + run.len(), tail);
    }
    let longest = length.max(weights.unwrap_or(0));
    assert!(longest <= MOST_ITEMS, "`{goal}` is past its limit of 100,000 items; split the list into several");
    if let Some(weights) = weights {
        assert!(
            length == weights || length < weights && !rest.is_nil(),
            "`{goal}` needs an item for each weight, and has {length} for {weights}"
        );
    }
    items
}
