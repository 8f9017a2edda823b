//! The Rust that is emitted is kept in `tests/emitted` and compiled here. `UPDATE_EXPECT=1` renews it.

use expect_test::expect_file;
use kanren::prelude::*;

use crate::{HOSTILE, assert_refused, dfarel_reading, output};

#[deny(warnings, clippy::pedantic)]
#[expect(unreachable_pub, reason = "the items are meant for a library")]
mod emitted {
    include!("../emitted/numeral.rs");
    include!("../emitted/numerals.rs");
    include!("../emitted/words.rs");
}

#[test]
fn rust_is_as_kept() {
    expect_file!["../emitted/numeral.rs"].assert_eq(&output("emit rust --where 'None % 3 == 0' --name div3o"));
    expect_file!["../emitted/numerals.rs"].assert_eq(&output("emit rust --where 'type < gen' --name match"));
    expect_file!["../emitted/words.rs"].assert_eq(&output("emit rust hostile.dfa"));
}

#[test]
fn rust_runs() {
    assert_eq!([emitted::div3o::STATES, emitted::r#match::STATES, emitted::relationo::STATES], [3, 2, 2]);
    (0..50).for_each(|n| assert_eq!(holds(emitted::div3o(num(n))), n % 3 == 0));
    assert!(run!(|q| emitted::div3o(q)).take(50).all(|answer| answer.to_u64().unwrap() % 3 == 0));
    assert_eq!(run!(|q| emitted::r#match(q, num(9))).count(), 9);
    let letters = run!(|q| emitted::relationo(list![q]));
    let names: Vec<_> = letters.map(|it| it.to_symbol().map_or_else(|_| it.to_string(), str::to_owned)).collect();
    assert_eq!(names, HOSTILE);
}

#[test]
fn scheme_is_as_kept() {
    let sources = ["--where 'x < y' --name lesso", "--where 'n == 2' --name twoo", "hostile.dfa"];
    let definitions = sources.map(|source| output(&format!("emit scheme {source}"))).join("\n");
    expect_file!["../emitted/relations.scm"].assert_eq(&definitions);
}

/// Defined again, each of these gives wrong answers or none in faster-miniKanren.
#[test]
fn scheme_keeps_clear_of_what_minikanren_needs() {
    for name in ["var", "suspend", "bind", "take", "let", "list", "state", "'walk*'", "data-val", "absento"] {
        assert_refused(&format!("emit scheme vending.dot --name {name}"), "faster-miniKanren needs that name");
    }
    assert!(output("emit scheme vending.dot --name my-var").starts_with("(defrel (my-var n)"));
}

#[test]
fn scheme_reads_only_binary_numerals() {
    let run = dfarel_reading("emit scheme -", "base 3; start s; accept s; s: _ => s;");
    assert!(run.out.is_empty() && run.err.contains("this machine reads base 3"), "{}", run.err);
}

#[test]
fn a_name_must_be_a_name() {
    for name in ["''", "'a b'", "'a() {} fn b'", "'a) (exit'", "'a/**/ '", "3", "_", "'r#a'"] {
        assert_refused(&format!("emit rust vending.dot --name {name}"), "cannot name");
        assert_refused(&format!("emit scheme vending.dot --name {name}"), "cannot name");
    }
    assert_refused("emit rust vending.dot --name self", "cannot name");
    assert_refused("emit scheme vending.dot --name conde", "cannot name");
    assert_refused("emit scheme vending.dot --answers families", "only `clauses`");
    assert_refused("emit rust --where 'x < y' --answers families", "one parameter");
}
