//! What JFLAP and DOT labels share.

use std::collections::BTreeSet;

use fastrand::Rng;
use kanren_automata::{Diagnostic, ReadAs, Reading};

use crate::files::{assert_words, read};
use crate::{dot, jflap};

/// A file of each format with one transition, which has this label.
fn files(label: &str) -> [String; 2] {
    [
        dot::graph(&format!("s -> t [label=\"{}\"]", label.replace('"', "\\\""))),
        jflap::labelled(&format!("<read><![CDATA[{label}]]></read>")),
    ]
}

fn readings(label: &str) -> [Result<Reading, Diagnostic>; 2] {
    files(label).map(|text| read("-", text, Some(ReadAs::Words)))
}

#[test]
fn a_class_is_any_one_of_its_characters() {
    let cases: [(&str, &[&str]); 8] = [
        ("[01]", &["0", "1"]),
        ("[10]", &["0", "1"]),
        ("[a-cX-Y]", &["a", "b", "c", "X", "Y"]),
        ("[0-17-8]", &["0", "1", "7", "8"]),
        ("[a]", &["a"]),
        ("[-+]", &["+", "-"]),
        ("[(),/]", &["(", ")", ",", "/"]),
        ("[α-γ], [_-]", &["α", "β", "γ", "_", "-"]),
    ];
    for (label, words) in cases {
        let [dot, jflap] = files(label);
        assert_words(&dot, words, None);
        assert_words(&jflap, words, Some("though JFLAP"));
    }
}

#[test]
fn random_classes_hold_their_ranges() {
    let mut rng = Rng::with_seed(41);
    for _ in 0..200 {
        let (mut label, mut members) = (String::new(), BTreeSet::new());
        for _ in 0..rng.usize(1..5) {
            let kind = rng.choice(['0'..='9', 'a'..='z', 'A'..='Z', 'а'..='я']).unwrap();
            let (first, is_range) = (rng.char(kind.clone()), rng.bool());
            let last = if is_range { rng.char(first..=*kind.end()) } else { first };
            label += &if is_range { format!("{first}-{last}") } else { first.to_string() };
            members.extend((first..=last).map(String::from));
        }
        let [dot, jflap] = readings(&format!("[{label}]")).map(|reading| reading.unwrap().machine);
        assert_eq!((dot.count(), &jflap), (Some(members.len().into()), &dot), "{label}");
        assert_eq!(
            dot.to_string().lines().next().unwrap().replace('"', ""),
            format!("alphabet {};", Vec::from_iter(members).join(", "))
        );
    }
}

#[test]
fn other_notation_is_read_with_a_warning() {
    let cases: [(&str, &[&str], &str); 19] = [
        ("0..2", &["0", "1", "2"], "as a range"),
        ("x … z", &["x", "y", "z"], "as a range"),
        ("7-9", &["7", "8", "9"], "as a range"),
        ("A–C", &["A", "B", "C"], "as a range"),
        ("0, 1, ..., 4", &["0", "1", "2", "3", "4"], "as a range"),
        ("1,3,…,9", &["1", "3", "5", "7", "9"], "as a range"),
        ("Z, a, ..., c", &["Z", "a", "b", "c"], "as a range"),
        (r"$a, \ldots, c$", &["a", "b", "c"], "as LaTeX"),
        (r"a, \lambda", &["a", ""], "as LaTeX"),
        (r"$\Lambda$, a", &["a", ""], "as LaTeX"),
        (r"a, \varepsilon", &["a", ""], "as LaTeX"),
        ("{a, b}", &["a", "b"], "as a set"),
        ("[a, c]", &["a", "c"], "as a list"),
        ("[ 0 2 ]", &["0", "2"], "as a list"),
        ("[1..3]", &["1", "2", "3"], "as a list"),
        ("[11]", &["1"], "any one of its characters"),
        ("[0-23]", &["0", "1", "2", "3"], "single digits"),
        ("[12-35]", &["1", "2", "3", "5"], "single digits"),
        ("[yes]", &["y", "e", "s"], "any one of its characters"),
    ];
    for (label, words, warning) in cases {
        files(label).iter().for_each(|text| assert_words(text, words, Some(warning)));
    }
    assert_words(&files("9..11")[0], &["9", "10", "11"], Some("as a range"));
}

#[test]
fn what_looks_like_notation_is_never_kept_in_silence() {
    let lists = "a b c¦0 1¦10 20¦a or b¦red green blue¦a|b|c¦a+b+c¦a;b¦a ∪ b¦a、b¦a，b¦(a,b)¦<a,b>¦⟨a,b⟩¦{a}¦','";
    let ranges =
        "a-zA-Z¦z-a¦a~z¦'a'-'z'¦0x30-0x39¦[0-9]+¦[a-z][0-9]¦[[:digit:]]¦a*¦Σ¦Σ-a¦¬a¦otherwise¦else¦*¦Any other symbol";
    let ellipses = "...¦…¦0, 1, ...¦0,1,...9¦0, 4, ..., 9¦q1..q9¦0,···,9,x¦a, b, etc.¦［01］¦ε\u{200b}";
    let empty_words = r#"EPS¦Epsilon¦(eps)¦_eps_¦lambda¦∊¦𝜖¦∅¦ε-move¦""¦\epsilon¦$\lambda$¦\alpha"#;
    let pairs = r"a:b¦a : ε¦ε:a¦a↦b¦a => b¦a/¦a∕b¦a⟹b¦a:¦a \mapsto b";
    for label in [lists, ranges, ellipses, empty_words, pairs].iter().flat_map(|labels| labels.split('¦')) {
        for reading in readings(label) {
            assert_ne!(reading.unwrap().warnings, [], "{label}");
        }
    }
}

#[test]
fn ordinary_symbols_get_no_warning() {
    for label in
        "insert coin¦e-mail¦SYN-ACK¦on_timeout¦S($end)¦c++¦<=¦||¦::¦-7¦3.14¦5c¦.¦other side¦$¦e¦κέρμα¦μετά¦硬币"
            .split('¦')
    {
        assert_words(&files(label)[0], &[&label.replace(' ', "␣")], None);
    }
}

#[test]
fn what_cannot_be_listed_is_refused() {
    let cases = [
        ("[^a]", "negated class"),
        ("[48-57]", "from `8` to `5` runs backwards"),
        ("9..0", "runs backwards"),
        ("0..9223372036854775807", "limit of 262,144 symbols"),
        ("-9223372036854775808, ..., 9223372036854775807", "limit of 262,144 symbols"),
    ];
    assert!(readings(r"[\d]")[1].as_ref().unwrap_err().message().contains("`\\d` has no meaning"));
    for (label, cause) in cases {
        for reading in readings(label) {
            assert!(reading.unwrap_err().message().contains(cause), "{label}");
        }
    }
}
