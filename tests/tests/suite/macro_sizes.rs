//! Long patterns, lists and disjunctions expand another way than short ones, and must mean the same.

use kanren::prelude::*;
use kanren_tests::printed;

/// Calls a macro with its arguments and then the items, doubled once for each `x`.
macro_rules! doubled {
    ($then:ident $arguments:tt [] $($item:tt)*) => { $then!($arguments $($item)*) };
    ($then:ident $arguments:tt [x $($more:tt)*] $($item:tt)*) => {
        doubled!($then $arguments [$($more)*] $($item)* $($item)*)
    };
}

#[test]
fn a_pattern_longer_than_the_recursion_limit() {
    macro_rules! matching {
        (($q:ident) $($items:tt)*) => { matche! { $q, [[$($items)* 9; _]] } };
    }
    let answers = printed(run!(|q| doubled!(matching (q) [x x x x x x] sym("a"), _, [-1; [_]],)));
    let items: String = (0..64).map(|place| format!("a _.{} (-1 _.{}) ", 2 * place, 2 * place + 1)).collect();
    assert_eq!(answers, [format!("({items}9 . _.128)")]);
}

#[test]
fn a_pattern_holds_any_expression() {
    fn second<A, B>(_: A, second: B) -> B {
        second
    }
    macro_rules! twice {
        ($q:ident, $k:expr, $kind:ty) => {
            matche! { $q, [[$k * 2, second::<[u8; 1], _>([0], $k * 3), <$kind>::MAX, 1 < 2, 4 >> 1; <Term>::from(5)]] }
        };
    }
    assert_eq!(printed(run!(|q| twice!(q, 1 + 1, u8))), ["(4 6 255 #t 2 . 5)"]);
}

#[test]
fn many_clauses_are_built_once_each_and_in_order() {
    macro_rules! choosing {
        (($q:ident) $($value:tt)*) => { conde! { $([eq($q, $value)]),* } };
    }
    macro_rules! matching {
        (($q:ident) $($value:tt)*) => { matche! { $q, $([[$value, _]]),* } };
    }
    let mut counter = 0..;
    let written = printed(run!(|q| doubled!(choosing (q) [x x x x x x] (counter.next().unwrap()))));
    assert_eq!(written, printed(run!(|q| any((0..64).map(|value| eq(q, value))))));
    let written = printed(run!(|q| doubled!(matching (q) [x x x x x] (counter.next().unwrap()))));
    assert_eq!(written, Vec::from_iter((64..96).map(|value| format!("({value} _.0)"))));
}

#[test]
fn a_long_list_may_move_a_value_or_leave_its_function() {
    macro_rules! or_return {
        ($value:expr) => {
            match $value {
                Ok(value) => value,
                Err(_) => return None,
            }
        };
    }
    let make = |first: Option<i64>, second: &str, owned: String| {
        Some(list![first?, 1, 2, 3, 4, 5, 6, 7, or_return!(second.parse::<u8>()), 1, 2, 3, 4, 5, 6, 7, owned])
    };
    assert_eq!(make(Some(0), "8", "s".into()).unwrap().to_string(), r#"(0 1 2 3 4 5 6 7 8 1 2 3 4 5 6 7 "s")"#);
    assert_eq!([make(None, "8", String::new()), make(Some(0), "x", String::new())], [None, None]);
}
