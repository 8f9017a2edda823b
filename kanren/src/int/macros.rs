//! The macros of [`int`](crate::int). A macro is exported from the crate's root, so they have hidden names there.

/// Holds when a formula about integers does.
///
/// The names between the bars exist already, as in [`solve!`](crate::solve), and are terms. Any other name is a Rust
/// integer. The language is that of `where` in [`dfa_relation!`](crate::dfa_relation), without quantifiers or calls,
/// and is checked at compile time. `/` and `%` are Euclidean, so `-1 % 7 == 6`.
///
/// ```
/// use kanren::int::constrain;
/// use kanren::prelude::*;
///
/// let gap = 5;
/// let apart = |x: i64, y: i64| holds(constrain!(|x, y| x + gap <= y || y + gap <= x));
/// assert!(apart(-3, 2) && !apart(-3, 1));
/// ```
///
/// # Panics
/// If it divides by a Rust integer that is 0, unless a condition on the Rust integers makes that of no account, as in
/// `k != 0 && x % k == 0`.
#[doc(hidden)]
#[macro_export]
macro_rules! __constrain {
    ($($formula:tt)*) => {
        $crate::__private::constrain! { $crate; $($formula)* }
    };
}

/// Like [`solve!`](crate::solve), but each answer has a lower cost than the one before.
///
/// The cost is an integer or a numeral, and gets a value too. The answers improve over all branches of the goals. If
/// they end, the last is the best, so `.last()` is the optimum, and [`next_for`](crate::Query::next_for) gives the best
/// so far.
///
/// ```
/// use kanren::int::{constrain, minimize};
/// use kanren::prelude::*;
///
/// let best = run!(|coins, threes, fives| minimize!(coins, |threes, fives|
///     constrain!(|threes, fives| threes >= 0 && fives >= 0 && 3 * threes + 5 * fives == 49),
///     constrain!(|coins, threes, fives| coins == threes + fives)));
/// assert_eq!(best.last().unwrap().to_string(), "(11 3 8)");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __minimize {
    ($($arguments:tt)*) => {
        $crate::__optimize!("minimize" false $($arguments)*)
    };
}

/// Like [`minimize!`](crate::int::minimize), but each answer has a higher value than the one before.
#[doc(hidden)]
#[macro_export]
macro_rules! __maximize {
    ($($arguments:tt)*) => {
        $crate::__optimize!("maximize" true $($arguments)*)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __optimize {
    ($macro:literal $is_maximized:literal | $($fault:tt)*) => {
        $crate::__optimize!(@fault $macro)
    };
    ($macro:literal $is_maximized:literal $cost:expr, || $($goal:expr),* $(,)?) => {
        $crate::__optimize!($macro $is_maximized $cost, | | $($goal),*)
    };
    ($macro:literal $is_maximized:literal $cost:expr, |$($name:ident),* $(,)?| $($goal:expr),* $(,)?) => {
        $crate::__private::optimize(
            $is_maximized,
            <$crate::Term as ::core::convert::From<_>>::from(&$cost),
            $crate::list![$(&$name),*],
            $crate::__vec![$($goal),*],
        )
    };
    ($(@fault)? $macro:literal $($fault:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "write `", $macro, "!(cost, |names| goals)`, with just names between the bars; name a term with `let` first",
        ))
    };
}
