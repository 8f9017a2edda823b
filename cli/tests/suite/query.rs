use kanren::BigUint;
use serde_json::{Value, json};

use crate::{HOSTILE, assert_refused, dfarel, dfarel_reading, output};

fn numbers(arguments: &str) -> Vec<u64> {
    output(arguments).split_whitespace().map(|number| number.parse().unwrap()).collect()
}

fn json_lines(arguments: &str) -> Vec<Value> {
    output(arguments).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_wildcard_is_fresh_and_numbered_ones_are_shared() {
    let expected: Vec<_> = (8..).filter(|n| n % 3 == 0 && n & 0b101 == 0b001).take(30).collect();
    assert_eq!(numbers("query --where 'n % 3 == 0' '(1 _ 0 . _)' --limit 30"), expected);
    assert_eq!(numbers("query --where 'n > 0' '(_ _ 1)'"), [4, 5, 6, 7]);
    assert_eq!(numbers("query --where 'n > 0' '(_.0 _.0 _)'"), [4, 7]);
    assert_eq!(numbers("query --where 'x + y == 10' _.0 _.0"), [5, 5]);
}

#[test]
fn numbers_have_any_size() {
    let x = BigUint::from(7u8).pow(3_000);
    let y = &x * 3u8;
    assert_eq!(output(&format!("query --where 'y == 3 * x' {y} _")), format!("{y} {x}\n"));
    assert_eq!(output(&format!("query --where 'y == 3 * x' --params x,y {x} _ --json")), format!("[{x},{y}]\n"));
}

#[test]
fn the_status_tells_whether_there_is_an_answer() {
    for (arguments, status) in [("10", 1), ("10 --limit 0", 1), ("9 --limit 0", 0), ("--limit 0", 0)] {
        let run = dfarel(&format!("query --where 'n % 3 == 0' {arguments}"));
        assert_eq!((run.status, &*run.out, &*run.err), (Some(status), "", ""), "{arguments}");
    }
}

#[test]
fn what_cannot_hold_gets_a_warning() {
    for (arguments, cause) in [
        ("--where 'n < 0'", "accepts nothing"),
        ("--where 'n < 0' _", "accepts nothing"),
        ("--where 'n < 0' 5", "accepts nothing"),
        ("--where 'x < y && y < x' _ _", "accepts nothing"),
        ("--where 'x < y && y < x || x + y < 0' '(1 . _)' 3", "accepts nothing"),
        ("--where 'x == 1000003 * y && x % 1000003 == 1 || x < y && y < x'", "accepts nothing"),
        ("--where 'n > 0' '(1 0)'", "ends in 0"),
        ("--where 'n > 0' '(2 . _)'", "not a binary digit"),
        ("vending.dot '(coin coffee)'", "`coffee` is not in the alphabet"),
    ] {
        let run = dfarel(&format!("query {arguments}"));
        assert!(run.status == Some(1) && run.err.starts_with("warning") && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn every_way_answers() {
    for way in ["clauses", "ascending"] {
        let mut found = numbers(&format!("query --where 'n % 5 == 1 && n < 40' --answers {way}"));
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter((1..40).step_by(5)));
    }
    let families = json_lines("query --where 'n % 2 == 1' --answers families --json --limit 5");
    assert!(families.iter().any(|answer| answer[0]["term"].as_str().is_some_and(|term| term.contains("_.0"))));
    let deferred = json_lines("query vending.dot --answers deferred --json");
    assert_eq!(deferred, [json!([{ "term": "_.0", "where": ["(relationo _.0)"] }])]);
}

#[test]
fn words_keep_their_spelling() {
    assert_eq!(json_lines("query hostile.dfa --json"), HOSTILE.map(|symbol| json!([symbol])));
    for word in output("query hostile.dfa").lines() {
        assert_eq!(output(&format!("query hostile.dfa {}", shlex::try_quote(word).unwrap())), format!("{word}\n"));
    }
}

#[test]
fn a_file_can_be_standard_input() {
    let run = dfarel_reading("query - --as msb_first --limit 3", include_str!("../machines/div3.dot"));
    assert_eq!(run.out, "0\n3\n6\n");
    let run = dfarel_reading("query -", "start a;\naccept a;\na: 2 => a;");
    assert!(run.err.contains("<stdin>:3:4") && run.err.contains("3 | a: 2 => a;\n  |    ^\n"), "{run:?}");
}

#[test]
fn mistakes_are_refused() {
    for (arguments, cause) in [
        ("", "no SOURCE"),
        ("absent.dfa", "absent.dfa: cannot read"),
        ("'n == 3'", "put --where before it"),
        ("div3.dot", "digit order"),
        ("--where 'n > 0' -5", "not negative"),
        ("--where 'n > 0' 1.5", "natural number in decimal"),
        ("--where 'n > 0' 12x", "natural number in decimal"),
        ("--where 'n > 0' ''", "natural number in decimal"),
        ("--where 'n > 0' '(1 é'", "lacks its `)`"),
        ("--where 'n > 0' '((1))'", "a list in it"),
        ("vending.dot '(coin, tea)'", "not commas"),
        ("--where 'n > 0' '(1 . 1)'", "the tail"),
        ("--where 'n > 0' 1 2", "takes 1 argument, not 2"),
        ("--where 'x < y' 1", "each of x, y"),
        ("--where 'x < y' --answers families", "one parameter"),
        ("--where 'x < y' --params x", "unknown name `y`"),
        ("--where 'n > 0' --as words", "cannot be used with"),
        ("--where 'n % 4_000_000_007 == 0' --count", "262,144 states"),
        ("vending.dot coin", "a list of symbols"),
        ("vending.dot coin tea", "one list"),
    ] {
        assert_refused(&format!("query {arguments}"), cause);
    }
}

#[test]
fn a_timeout_ends_a_listing_or_a_search() {
    let endless = dfarel("query --where 'n % 3 == 0' --timeout 0.05");
    let count = endless.out.lines().count();
    assert!(endless.out.lines().eq((0..count).map(|n| (3 * n).to_string())));
    assert!(
        endless.status == Some(2) && endless.err.contains(&format!("over after {count} answer")),
        "{}",
        endless.err
    );

    assert_refused("query --where 'n > 1_000_000_000_000' --answers clauses --timeout 0.1", "after 0 answers");
    assert_eq!(output("query --where 'n < 2' --timeout 1e15"), "0\n1\n");
    for seconds in ["-1", "nan", "inf", "1m"] {
        assert_refused(&format!("query --where 'n < 2' --timeout {seconds}"), "a number of seconds");
    }
}
