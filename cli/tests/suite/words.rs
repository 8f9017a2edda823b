//! `--regex`, `--text`, `--count`, `--skip`, `--sample` and `--base`.

use fastrand::Rng;

use crate::{assert_refused, command, dfarel, dfarel_reading, output};

#[test]
fn a_regex_is_a_source_for_every_command() {
    assert_eq!(output("query --regex '-?[ab]' '(- _)'"), "(- a)\n(- b)\n");
    assert_eq!(output("query --regex '1*' --as msb_first --limit 4"), "0\n1\n3\n7\n");
    let table = output(r#"show --regex '[ "\\]\d|é'"#);
    assert_eq!(dfarel_reading(r#"equiv - --regex 'é|["\\ ][0-9]'"#, &table).out, "equal\n");
    assert!(output("show --regex '<&' --format svg").contains("&lt;"));
    assert!(output("emit rust --regex 'a+'").contains("Answers::Ascending"));
    assert!(output("emit scheme --regex 'a1'").contains("`(1 . ,rest)"));
    assert_eq!(output("equiv --regex '(0|1(01*0)*1)*' div3.dot --as msb_first"), "equal\n");
    assert_eq!(output("equiv --where 'n % 2 == 1' --regex '1.*' --as lsb_first"), "equal\n");
    assert_eq!(dfarel("equiv --regex 'a*' --regex 'a?'").out, "not equal: (a a) is in `a*` but not in `a?`\n");
}

#[test]
fn a_mistake_in_a_regex_shows_its_place() {
    assert_refused("query --regex 'ab(c'", "--regex:1:3\n  |\n1 | ab(c\n  |   ^\n");
    assert_refused("show --regex '(a{1000}){1000}'", "limit of 262,144 states");
    assert_refused("show --regex a --where 'n < 1'", "two SOURCEs");
    assert_refused("show --regex a --start q", "--start");
    assert_refused("equiv --regex a --regex b --regex c", "two SOURCEs, not 3");
}

#[test]
fn text_in_and_out() {
    assert_eq!(output("query --regex '[a1] ?' --text"), "1\na\n1 \na \n");
    assert_eq!(output(r"query --regex '\(_|x' --text '(_'"), "(_\n");
    assert_eq!(output("query --regex 'a?' --text ''"), "\n");
    assert_eq!(output("query --regex 'a|b' --text _ --json"), "\"a\"\n\"b\"\n");
    assert_eq!(output(r"query --regex 'a\n' --text"), "a\\n\n");
    assert_eq!(dfarel(r"query --regex '\d\d' --text 123").status, Some(1));
    assert_refused("query vending.dot --text", "`coin` is not");
    assert_refused("query --where 'n < 3' --text", "--text is for words");
}

#[test]
fn counting_and_skipping_agree_with_listing() {
    let mut rng = Rng::with_seed(1);
    let mut list = |symbols: &[&str]| {
        let items: Vec<_> = (0..rng.usize(1..5)).map(|_| symbols[rng.usize(..symbols.len())]).collect();
        let list = format!("'({}{})'", items.join(" "), [" . _", ""][rng.usize(..2)]);
        if rng.u8(..5) == 0 { "_".to_owned() } else { list }
    };
    let mut queries = ["0 _", "_ 7", "'()' _.0", "_.0 _.0", "'(_ _.1 . _.0)' '(_.1 1 . _.0)'"]
        .map(|known| format!("query --where 'x + y < 30' {known}"))
        .to_vec();
    for _ in 0..30 {
        let digits = ["0", "1", "1", "_", "_", "_.0", "_.0", "_.1"];
        queries.push(format!("query --where 'x + y < 30 && x != y' {} {}", list(&digits), list(&digits)));
        queries.push(format!(
            "query --regex '(a|b1?){{0,3}}' {}",
            list(&["a", "b", "1", "_", "_", "_.0", "_.0", "_.0", "z"])
        ));
    }
    for query in queries {
        let (all, count, rest) =
            (dfarel(&query), dfarel(&format!("{query} --count")), dfarel(&format!("{query} --skip 2")));
        assert_eq!((count.out, count.status), (format!("{}\n", all.out.lines().count()), all.status), "{query}");
        assert!(rest.out.lines().eq(all.out.lines().skip(2)), "{query}");
        assert_eq!(rest.status, Some(i32::from(rest.out.is_empty())), "{query}");
    }
}

#[test]
fn counting_and_skipping_list_nothing() {
    let zeros = "0".repeat(100);
    assert_eq!(output(r"query --regex '\d{100}' --count"), format!("1{zeros}\n"));
    assert_eq!(output("query --where 'n % 97 == 0' --count"), "infinite\n");
    assert_eq!(output(&format!("query --where 'n % 97 == 0' --skip 1{zeros} --limit 1")), format!("97{zeros}\n"));
    assert_eq!(output("query --where 'y == 3 * x' --base 10 _ 14 --skip 0"), "42 14\n");
    assert_refused(&format!("query --regex 'a*' --skip 1{zeros}"), "limit of 1,048,576 symbols");
    assert_refused("query --where 'x < y' _.0 '(1 . _.0)' --count", "only after equally many items");
    assert_refused("query --where 'n < 9' --skip 1 --answers clauses", "`ascending`");
    assert_refused("query --where 'x < y' --base 10 --skip 1", "just one unknown number");
    assert_refused("query --where 'n < 9' --skip -1", "natural number");
}

#[test]
fn other_bases() {
    let fives = r"--regex '\d*[05]' --as msb_first --base 10";
    assert_eq!(output(&format!("equiv {fives} --where 'n % 5 == 0'")), "equal\n");
    assert!(dfarel(&format!("equiv {fives} --where 'n % 10 == 0'")).out.starts_with("not equal: n = 5 is in"));
    assert_eq!(output(&format!("query {fives} --skip 3 --limit 2")), "15\n20\n");
    assert_eq!(output(&format!("query {fives} --limit 4")), "0\n5\n10\n15\n");
    // The table states its base, and the formula follows it.
    let table = output(&format!("show {fives}"));
    assert_eq!(dfarel_reading("equiv - --where 'n % 5 == 0'", &table).out, "equal\n");
    let graph = output("show --where 'x == y + 11' --base 12 --format dot");
    assert!(graph.starts_with("// Read this back with `--as lsb_first --base 12`."));
    assert_eq!(dfarel_reading("equiv - --as lsb_first --base 12 --where 'x == y + 11'", &graph).out, "equal\n");
    assert!(output(&format!("show {fives} --format svg")).contains("Base 10"));
    assert!(output(&format!("emit rust {fives}")).contains("Answers::Ascending"));
    assert_refused(&format!("emit scheme {fives}"), "base 10");
    assert_refused(&format!("query {fives} --answers families"), "use `ascending` or `deferred`");
    assert_refused("query --where 'n < 3' --base 37", "2..=36");
    assert_refused("query --regex 7 --base 10", "digit order");
}

#[test]
fn samples_are_answers_and_follow_the_seed() {
    let draw = |options: &str| output(&format!("query --regex '[a-z]{{30}}' --text --sample 50 {options}"));
    assert!(draw("--seed 1").lines().all(|line| line.len() == 30) && draw("--seed 1").lines().count() == 50);
    assert!(draw("--seed 1") == draw("--seed 1") && draw("--seed 1") != draw("--seed 2") && draw("") != draw(""));
    assert_eq!(output("query --where 'x + y == 10' 3 _ --sample 2"), "3 7\n3 7\n");
    assert_eq!(output("query --regex a --sample 0"), "");
    assert_eq!(dfarel("query --regex 'a' '(b)' --sample 1").status, Some(1));
    assert_refused("query --regex 'a*' --sample 1", "infinite");
    assert_refused("query --regex a --seed 1", "--sample");
}

#[test]
fn a_query_takes_characters_that_the_pattern_does_not_name() {
    assert_eq!(output("query --regex '[^,]+' --text café"), "café\n");
    assert_eq!(output("query --regex '[ab].' '(_ é)'"), "(a é)\n(b é)\n");
    assert_eq!(output("query --regex '[^a]{2}' '(_ é)' --count"), "94\n");
    assert_eq!(output("query --regex '[^a]{2}' '(é _)' --skip 1 --limit 1"), "(é !)\n");
    assert!(dfarel("query --regex '[^ -~]'").err.contains("nothing to list"));
}

#[test]
fn a_timeout_bounds_the_whole_command() {
    // Its source never ends, so nothing but the timeout can stop it.
    let mut child = command("query - --count --timeout 0").spawn().unwrap();
    let _still_open = child.stdin.take();
    let run = child.wait_with_output().unwrap();
    assert!(run.status.code() == Some(2) && String::from_utf8_lossy(&run.stderr).contains("--timeout is over"));
    assert_eq!(output("query --regex 'a?' --count --timeout 100"), "2\n");
}
