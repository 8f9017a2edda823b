use kanren_automata::ReadAs;

use crate::files::{assert_words, read, read_from};
use crate::mistakes::check;
use crate::model::{formula, on_small_stack};

/// A graph that starts at `s` and accepts at `t`.
fn graph(body: &str) -> String {
    format!("digraph {{ i [shape=point]; t [shape=doublecircle]; i -> s; {body} }}")
}

#[test]
fn labels() {
    let cases: [(&str, &[&str], Option<&str>); 17] = [
        ("gum", &["gum"], None),
        ("-7", &["-7"], None),
        (r#""a, b,5c""#, &["a", "b", "5c"], None),
        (r#""ε, a""#, &["", "a"], None),
        (r#""&epsilon;""#, &[""], None),
        (r#"<<b>a</b>, &#955;>"#, &["a", ""], None),
        (r#"",""#, &[","], None),
        (r#""(, ), /, ,""#, &["(", ")", "/", ","], None),
        (r#""f(x,y), g""#, &["f(x,y)", "g"], None),
        (r#""(0, 1) (1,1), [1,0]""#, &["(0,1)", "(1,1)", "(1,0)"], None),
        ("\"a\\\nb\" + \"\\\"\\\\\"", &["ab\"\\"], None),
        (r#""a,\nb""#, &["a", "b"], None),
        (r#""a\nb""#, &["a", "b"], Some("one a line")),
        (r#""""#, &[""], Some("empty move")),
        (r#""a|b""#, &["a|b"], Some("the one symbol")),
        (r#""{a,b}""#, &["{a", "b}"], Some("the one symbol")),
        ("eps", &["eps"], Some("the one symbol")),
    ];
    for (label, words, warning) in cases {
        assert_words(&graph(&format!("s -> t [label={label}]")), words, warning);
    }
    let padded = read("-", graph("s -> t [label=\"07, +7, 7\"]"), None).unwrap().machine;
    assert!(padded.to_string().starts_with(r#"alphabet 7, "+7", "07";"#));
}

#[test]
fn structure() {
    let cases: [(&str, &[&str]); 11] = [
        ("s -> 00 -> 01 -> t [label=a]; 0 -> t [label=b]", &["a a a"]),
        ("edge [label=a]; s -> {x y}; {x; y} -> t [label=b]; y -> t", &["a b", "a a"]),
        ("s -> subgraph { x -> y [label=b] } -> t [label=a]", &["a a", "a b a"]),
        ("s:n -> x:p:se, y [color=red][label=a; weight=2]; y -> t [xlabel=b]", &["a b"]),
        ("x; { NODE [shape=DoubleCircle]; x; y } z; s->x [label=a] s->y [label=b] s->z [label=c]", &["b"]),
        ("subgraph c { node [peripheries=2] } subgraph c { x } s -> x [label=a]", &["a"]),
        ("s -> t [label=a]; t [shape=circle]; s -> \"x\" [label=b]; x [peripheries=2]", &["b"]),
        ("s -> t [label=a]; s -> t [style=invis]; i -> t [style=invis]", &["a"]),
        ("t -> s [label=a, dir=back]", &["a"]),
        ("node [shape=plaintext]; caption; s -> x [label=a]; x -> t [label=b]", &["a b"]),
        ("rankdir=LR // c\n# 1 \"line\"\n graph [label=\"a/b\"] /* s -> t */ s -> t [label=a]", &["a"]),
    ];
    for (body, words) in cases {
        assert_words(&graph(body), words, None);
    }
    assert_words(&graph("j [style=\"dashed,invis\"]; j -> t; s -> t [label=a]"), &["", "a"], Some("several starts"));
    assert_words("digraph { t [peripheries=2]; \"\" -> t }", &[""], None);
    assert_words(&format!("strict {}", graph("s -> t [label=a]; s -> t [label=b]")), &["b"], Some("remove `strict`"));
    assert_words(&graph("j [shape=none]; j -> t [label=a]"), &[""], Some("label `a` is not read"));
    assert_words(&graph("s -> s [label=a]"), &[], Some("accepts nothing"));
}

#[test]
fn tuples_are_several_numerals() {
    let less =
        graph(r#"s -> s [label="(0,0),(1,1)"]; s -> t [label="(0,1)"]; t -> t [label="(0,0),(0,1),(1,0),(1,1)"]"#);
    assert_eq!(read("-", less, Some(ReadAs::MsbFirst)).unwrap().machine, formula("x y", "x < y"));
    let by_caption = read_from("q0", "digraph { n [label=q0, shape=doublecircle] }");
    assert_eq!(by_caption.unwrap(), formula("n", "n == 0"));
}

#[test]
fn mistakes() {
    check(
        |text| read("a.gv", text, Some(ReadAs::LsbFirst)),
        &[
            ("«digraph» { a -> b }", "no start state"),
            ("«graph» { a -- b }", "undirected"),
            ("digraph { a «--» b }", "undirected"),
            ("«a» -> b", "expected `digraph`"),
            ("digraph { a -> b«»", "truncated"),
            ("digraph { a [label=«\"»0] }", "string never ends"),
            ("digraph { a [label=«<»0] }", "HTML string never ends"),
            ("digraph { «/»* }", "comment never ends"),
            ("digraph { a -> b [label=0,1«]» }", "needs double quotes"),
            ("digraph { node «->» b }", "needs quotes to name a node"),
            ("digraph {} «digraph» {}", "one graph"),
            ("digraph «MONA_DFA» {}", "MONA"),
            ("digraph { «a» [shape=record, label=\"a|1\"] }", "Moore"),
            (&graph("«s -> t»"), "no label"),
            (&graph("s -> t [label=«\"a / 0\"»]"), "Mealy"),
            (&graph("s -> t [label=«\"a, Z → AZ\"»]"), "pushdown"),
            (&graph("s -> t [label=«\"&sigma;\"»]"), "unknown entity"),
            (&graph("s -> t [label=«\"\\T\"»]"), "from a name"),
            (&graph("s -> t [label=«2»]"), "not binary"),
            (&graph("s -> t [label=0]; s -> t [label=«\"(0,1)\"»]"), "same width"),
            (&graph("s -> t [label=«\"(0,0,0,0,0,0,0,0,0)\"»]"), "limit of 8 numerals"),
            (&graph("subgraph c {} «s -> subgraph c {}»"), "reopened"),
        ],
    );
}

#[test]
fn limits() {
    on_small_stack(|| {
        let nested = |depth| format!("{} s -> t [label=a] {}", "{".repeat(depth), "}".repeat(depth));
        assert_words(&graph(&nested(255)), &["a"], None);
        assert!(read("-", graph(&nested(100_000)), None).unwrap_err().message().contains("limit of 256 levels"));
    });
    let nodes = |count| (0..count).map(|node| format!("{node} ")).collect::<String>();
    let message = |body: &str| read("-", graph(body), None).unwrap_err().message().to_owned();
    assert!(message(&format!("{{{0}}} -> {{{0}}}", nodes(4097))).contains("limit of 16,777,216 transitions"));
    assert!(message(&nodes(262_144)).contains("limit of 262,144 states"));
}
