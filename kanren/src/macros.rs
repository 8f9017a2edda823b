//! The language's syntax. Each macro only builds a [`Goal`](crate::Goal) or a [`Term`](crate::Term).
//!
//! An expansion must mean the same among any of the user's items. So it calls functions by their full paths, never
//! methods, and its own names begin with `__kanren`, since a pattern would take a user's `const` of the same name.

/// Declares relations by their automata, which are minimized at compile time.
///
/// A declaration is a table, a formula, a regular expression or a file. It gives a function that makes a
/// [`Goal`](crate::Goal), and a module of the same name with `machine()`, the minimal machine, and `STATES`, its
/// states not counting a dead one. A formula that is too large for a machine has neither, and is solved when it is
/// called. So is one with a typed parameter, as in `fn multipleo(k: u64, n) where n % k == 0;`, which takes a Rust
/// integer. `#[answers(..)]` picks one of the [`Answers`](crate::Answers); other attributes pass through.
///
/// ```
/// use kanren::prelude::*;
///
/// dfa_relation! {
///     /// Multiples of three, least significant digit first.
///     pub fn div3o(n) {
///         start q1;
///         accept q1;
///         q1: 0 => q1, 1 => q2;
///         q2: 0 => q3, 1 => q1;
///         q3: 0 => q2, 1 => q3;
///     }
///
///     #[answers(ascending)]
///     fn div7o(n) where n % 7 == 0;
///     fn tripleo(x, y) where y == 3 * x;
/// }
///
/// # fn main() {
/// assert_eq!((div3o::STATES, div7o::STATES), (3, 7));
/// assert!(holds(div3o(num(42))));
/// assert_eq!(run!(|q| div7o(q)).nth(2).unwrap().to_u64(), Ok(14));
/// assert_eq!(run!(|q| tripleo(q, num(42))).next().unwrap().to_u64(), Ok(14));
/// # }
/// ```
///
/// With `alphabet Event::{Coin, Push};`, a table reads lists of the unit variants of an enum that
/// [derives `Term`](derive@crate::Term). It must list them all, or end the list with `..`.
///
/// `fn div5o(n) = include("machines/div5.jff", msb_first);` reads a `.dfa`, JFLAP, DOT or Walnut file, by its path from
/// the crate's `Cargo.toml`. The options are `lsb_first`, `msb_first` or `words`, `base = 10`, and `start = "NAME"`.
///
/// `fn montho(text) = regex(r"\d{4}-\d\d");` holds of the [`chars`](crate::chars) of what the pattern matches. It takes
/// the same options but `start`, and is read as [`Machine::from_regex`](crate::automata::Machine::from_regex) reads it.
#[macro_export]
macro_rules! dfa_relation {
    ($($declarations:tt)*) => {
        $crate::__private::dfa_relation! { $crate; $($declarations)* }
    };
}

/// A list of terms. `list![a, b; rest]` has `rest` as its tail, like Scheme's `(a b . rest)`.
#[macro_export]
macro_rules! list {
    ($($item:expr),* $(,)?) => {
        $crate::list![$($item),*; $crate::__private::NIL]
    };
    ($($item:expr),*; $tail:expr) => {
        $crate::Term::list(
            $crate::__vec![$(<$crate::Term as ::core::convert::From<_>>::from($item)),*],
            <$crate::Term as ::core::convert::From<_>>::from($tail),
        )
    };
    ($($fault:tt)*) => {
        ::core::compile_error!("write `list![a, b]`, or `list![a, b; rest]` with one term for the tail")
    };
}

/// Like `vec!`, and compiled in time proportional to its items however many they are.
#[doc(hidden)]
#[macro_export]
macro_rules! __vec {
    (
        $a:expr, $b:expr, $c:expr, $d:expr, $e:expr, $f:expr, $g:expr, $h:expr,
        $i:expr, $j:expr, $k:expr, $l:expr, $m:expr, $n:expr, $o:expr, $p:expr, $($more:expr),+
    ) => {
        $crate::__private::long_vec!($crate; $a $b $c $d $e $f $g $h $i $j $k $l $m $n $o $p $($more)+)
    };
    ($($item:expr),*) => {
        $crate::__private::vec([$($item),*])
    };
}

/// The answers of some goals in conjunction, as a lazy [`Query`](crate::Query).
///
/// With several variables, each answer is the list of their values.
///
/// ```
/// use kanren::prelude::*;
///
/// let answer = run!(|x, y| eq(x, 1), eq(y, list![x, x])).next().unwrap();
/// assert_eq!(answer.to_string(), "(1 (1 1))");
/// ```
#[macro_export]
macro_rules! run {
    (|$($var:ident),+ $(,)?| $($goal:expr),* $(,)?) => {{
        $(let $var = $crate::Var::__new();)+
        $crate::__private::query($crate::__vec![$($var),+], $crate::__vec![$($goal),*])
    }};
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `run!(|x, y| goal, goal)`, with one or more names between the bars, no types, and commas between \
             the goals"
        )
    };
}

/// Some goals in conjunction, over new variables.
///
/// ```
/// use kanren::prelude::*;
///
/// let answer = run!(|q| fresh!(|a, d| eq(q, cons(a, d)), eq(a, 1))).next().unwrap();
/// assert_eq!(answer.to_string(), "(1 . _.0)");
/// ```
#[macro_export]
macro_rules! fresh {
    (|| $($goal:expr),* $(,)?) => {
        $crate::fresh!(| | $($goal),*)
    };
    (|$($var:ident),* $(,)?| $($goal:expr),* $(,)?) => {{
        $(let $var = $crate::Var::__new();)*
        $crate::__private::fresh($crate::__vec![$($var),*], $crate::__vec![$($goal),*])
    }};
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `fresh!(|x, y| goal, goal)`, with names between the bars, no types, and commas between the goals"
        )
    };
}

/// A disjunction of clauses, each a conjunction. The answers of the clauses interleave.
///
/// ```
/// use kanren::prelude::*;
///
/// assert_eq!(run!(|x, y| conde! { [eq(x, 1), eq(y, 2)], [eq(x, y)] }).count(), 2);
/// ```
#[macro_export]
macro_rules! conde {
    ($([$($goal:expr),* $(,)?]),* $(,)?) => {
        $crate::__private::choice($crate::__private::Choice::Every, $crate::__vec![$($crate::__vec![$($goal),*]),*])
    };
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `conde! { [goal, goal], [goal] }`, with each clause in square brackets, and commas between \
             clauses and between goals"
        )
    };
}

/// Commits to the first clause whose first goal succeeds. The order of goals then matters.
///
/// ```
/// use kanren::prelude::*;
///
/// assert_eq!(run!(|q| conda! { [membero(q, list![1, 2])], [eq(q, 3)] }).count(), 2);
/// ```
#[macro_export]
macro_rules! conda {
    ($([$($goal:expr),+ $(,)?]),* $(,)?) => {
        $crate::__private::choice($crate::__private::Choice::First, $crate::__vec![$($crate::__vec![$($goal),+]),*])
    };
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `conda! { [test, goal], [test] }`, with one or more goals in each pair of square brackets, and \
             commas between clauses and between goals"
        )
    };
}

/// Like [`conda!`], but takes only the first answer of the clause's first goal.
///
/// ```
/// use kanren::prelude::*;
///
/// assert_eq!(run!(|q| condu! { [membero(q, list![1, 2])], [eq(q, 3)] }).count(), 1);
/// ```
#[macro_export]
macro_rules! condu {
    ($([$($goal:expr),+ $(,)?]),* $(,)?) => {
        $crate::__private::choice($crate::__private::Choice::Once, $crate::__vec![$($crate::__vec![$($goal),+]),*])
    };
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `condu! { [test, goal], [test] }`, with one or more goals in each pair of square brackets, and \
             commas between clauses and between goals"
        )
    };
}

/// Goals that Rust code builds from the current values of some variables.
///
/// Within, each listed variable is a `&Term`. The code runs every time that the search gets there, in the search's
/// order and never ahead of it. It is a `move` closure, so what it captures must be `Send + Sync + 'static`.
///
/// ```
/// use kanren::prelude::*;
///
/// let square = |x: Var, y: Var| project!(|x| x.to_int().map_or(fail(), |n| eq(y, n * n)));
/// let answer = run!(|q| fresh!(|x| eq(x, 7), square(x, q))).next().unwrap();
/// assert_eq!(answer.to_int(), Ok(49));
/// ```
#[macro_export]
macro_rules! project {
    (|$($var:ident),+ $(,)?| $($goal:expr),* $(,)?) => {
        $crate::__private::project(
            [$(<$crate::Term as ::core::convert::From<_>>::from(&$var)),+],
            move |[$($var),+]| $crate::__vec![$($goal),*],
        )
    };
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `project!(|x, y| goal, goal)`, with one or more variables between the bars, no types, and commas \
             between the goals"
        )
    };
}

/// A [`conde!`] whose clauses each begin by matching a term against a pattern.
///
/// A clause is `[|variables| pattern => goals]`, where the variables and the goals may be left out. A pattern is `_`,
/// a list `[a, b]` or `[a, b; rest]` of patterns, or any expression that gives a term, such as a
/// [`term!`](crate::term!), which here may have `_` and `..` among its fields.
///
/// Only the names between bars are new. Any other name is the outer variable, so nothing is shadowed
/// by accident. To match several terms, match a list of them.
///
/// ```
/// use kanren::prelude::*;
///
/// defrel! {
///     fn lasto(items, last) {
///         matche! { items,
///             [[last]],
///             [|rest| [_; rest] => lasto(rest, last)],
///         }
///     }
/// }
///
/// assert_eq!(run!(|q| lasto(list![1, 2, 3], q)).next().unwrap().to_int(), Ok(3));
/// ```
#[macro_export]
macro_rules! matche {
    // Rust's own `match`, and clauses with no term before them, would fail as expressions before the last rule.
    ($subject:ident { $($arms:tt)* }) => {
        $crate::matche!()
    };
    ([| $($clause:tt)*] $($clauses:tt)*) => {
        $crate::matche!()
    };
    ($subject:expr, $([$($clause:tt)+]),* $(,)?) => {{
        let __kanren_subject = <$crate::Term as ::core::convert::From<_>>::from($subject);
        $crate::any($crate::__vec![$($crate::__matche!(@clause __kanren_subject $($clause)+)),*])
    }};
    ($($fault:tt)*) => {
        ::core::compile_error!(
            "write `matche! { term, [|variables| pattern => goals], [pattern] }`, with each clause in square \
             brackets, and commas after the term and between clauses"
        )
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __matche {
    (@clause $subject:ident |$($var:ident),* $(,)?| $($rest:tt)+) => {{
        $(let $var = $crate::Var::__new();)*
        let __kanren_binder = &mut $crate::__private::Binder::new($crate::__vec![$($var),*]);
        let __kanren_goals = $crate::__matche!(@goals $subject __kanren_binder $($rest)+);
        $crate::__private::Binder::fresh(__kanren_binder, __kanren_goals)
    }};
    (@clause $subject:ident || $($rest:tt)+) => {
        $crate::__matche!(@clause $subject | | $($rest)+)
    };
    (@clause $subject:ident | $($rest:tt)*) => {
        $crate::__matche!(@fault)
    };
    (@clause $subject:ident $($rest:tt)+) => {
        $crate::__matche!(@clause $subject | | $($rest)+)
    };

    (@goals $subject:ident $vars:ident _ $(=> $($goal:expr),* $(,)?)?) => {
        $crate::__vec![$crate::eq($crate::__private::Binder::wildcard($vars), &$subject) $($(, $goal)*)?]
    };
    (@goals $subject:ident $vars:ident [$($items:tt)*] $(=> $($goal:expr),* $(,)?)?) => {
        $crate::__vec![$crate::eq($crate::__private::pattern!($crate; $vars $($items)*), &$subject) $($(, $goal)*)?]
    };
    (@goals $subject:ident $vars:ident $($name:ident)::+ ! $arguments:tt $(=> $($goal:expr),* $(,)?)?) => {
        $crate::__vec![
            $crate::eq($crate::__private::pattern!($crate; $vars = $($name)::+ ! $arguments), &$subject) $($(, $goal)*)?
        ]
    };
    (@goals $subject:ident $vars:ident $term:expr $(=> $($goal:expr),* $(,)?)?) => {
        $crate::__vec![$crate::eq($term, &$subject) $($(, $goal)*)?]
    };

    ($($fault:tt)*) => {
        ::core::compile_error!("a clause of `matche!` is `[|variables| pattern => goals]`, with no types")
    };
}
