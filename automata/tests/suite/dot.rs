use kanren_automata::{FileOptions, ReadAs, SourceFile};

use crate::files::{assert_words, read, read_from};
use crate::mistakes::check;
use crate::model::{formula, on_small_stack, word};

/// A graph that starts at `s` and accepts at `t`.
pub(crate) fn graph(body: &str) -> String {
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
        (r#""{a,b}""#, &["a", "b"], Some("a set of alternatives")),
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
    assert_words(&graph("j [shape=point]; j -> t [label=a]"), &[""], Some("label `a` is not read"));
    assert_words(&graph("s -> s [label=a]"), &[], Some("accepts nothing"));
}

#[test]
fn text_is_as_graphviz_draws_it() {
    let cases: [(&str, &[&str], Option<&str>); 8] = [
        (r#""&alpha;, &Omega;, &eacute;, &diams;, &amp;lt""#, &["α", "Ω", "é", "♦", "&lt"], None),
        ("<&sigmaf;, &sum;&apos;x, &nbsp;&yuml;>", &["ς", "∑'x", "ÿ"], Some("other symbols")),
        (r#""&sigmoid;""#, &["&sigmoid;"], Some("none that is known")),
        (r#""a,&#92;nb""#, &["a", "b"], None),
        (r#""\d""#, &["d"], Some("for an escape")),
        (r#""\rho""#, &["ho"], Some("for an escape")),
        (r#""\\lambda""#, &[""], Some("LaTeX")),
        (r#""$\epsilon$""#, &[""], None),
    ];
    for (label, words, warning) in cases {
        assert_words(&graph(&format!("s -> t [label={label}]")), words, warning);
    }
}

#[test]
fn a_transition_follows_the_arrowheads_that_are_drawn() {
    for (attributes, forward, back) in [
        ("arrowtail=normal", true, false),
        ("dir=back", false, true),
        ("dir=back, arrowhead=none", false, true),
        ("dir=Back", true, false),
        ("dir=both", true, true),
        ("dir=both, arrowhead=none", false, true),
        ("dir=both, arrowtail=none", true, false),
    ] {
        let accepts_a = |edge: &str| {
            let reading = read("-", graph(&format!("{edge} [label=a, {attributes}]")), None).unwrap();
            reading.machine.accepts(&word(["a"]))
        };
        assert_eq!((accepts_a("s -> t"), accepts_a("t -> s")), (forward, back), "{attributes}");
    }
    for line in ["dir=none", "arrowhead=none", "dir=back, arrowtail=none"] {
        assert_words(&graph(&format!("s -> t [label=a, {line}]")), &["a"], Some("without an arrowhead"));
        assert_words(&graph(&format!("s -> t [label=a]; t -> s [{line}]")), &["a"], None);
    }
}

/// The expected edges are those of `dot -Tcanon`.
#[test]
fn repeated_edges_are_merged_as_graphviz_merges_them() {
    let cases: [(&str, &str, &[&str], Option<&str>); 9] = [
        ("", "s -> t [key=k, label=a]; { s -> t [key=k, label=b] }", &["b"], Some("`a` is lost; remove the `key`")),
        ("", "s -> t [key=j, label=a]; s -> t [key=k, label=b]; s -> t [label=c]", &["a", "b", "c"], None),
        ("", "edge [key=k]; s -> t [label=a]; s -> t [label=b]", &["a", "b"], None),
        ("", "s -> x [key=k, label=a]; x -> t [key=k, label=b]", &["a b"], None),
        ("", "t -> s [key=k, label=a]; t -> s [key=k, dir=back]", &["a"], None),
        ("strict", "s -> t [label=a]; edge [label=b, dir=back]; s -> t", &["a"], Some("`b` is lost")),
        ("strict", "t -> s [dir=back]; t -> s [label=a]", &["a"], None),
        ("strict", "s -> t [label=a]; s -> t [key=k, label=b]", &["a"], Some("`b` is lost")),
        ("strict", "s -> t [label=a]; s -> t [style=invis]", &[], Some("accepts nothing")),
    ];
    for (strict, body, words, warning) in cases {
        assert_words(&format!("{strict} {}", graph(body)), words, warning);
    }
    let namesakes = "subgraph c { subgraph d { node [peripheries=2] } } subgraph d { x } s -> x -> t [label=a]";
    assert_words(&graph(namesakes), &["a a"], None);
}

#[test]
fn what_says_start_is_one_and_a_caption_is_not() {
    let cases: [(&str, Option<&str>); 17] = [
        ("m [label=start]; m -> s", None),
        ("m [label=<<b>Initial state:</b>>, shape=none]; m -> s", None),
        ("node [label=\"\\N\"]; __start0 -> s", None),
        ("m [label=\"\"]; m -> s [label=Start]", None),
        ("m [shape=plain, label=\"two words\"]; m -> s [label=start]", None),
        ("m [shape=none]; m -> s", None),
        ("m [shape=point]; m -> s [arrowhead=none]", None),
        ("m [shape=none, label=Anfang]; m -> s", Some("this edge from `Anfang` does")),
        ("m -> s [label=start]", Some("`m` is no state")),
        ("s [xlabel=start]", Some("this state, which says so")),
        ("s [label=START]", Some("this state, which says so")),
        ("start -> s; n [shape=plaintext, label=\"accepting state\"]; n -> t", None),
        ("start -> s; n [shape=plaintext]; n -> t [style=dashed]; n -> s [style=invis]", None),
        ("start -> s; n [shape=note]; t -> n [style=dotted]; s -> n [dir=none]", None),
        ("start -> s; n [shape=plaintext, label=final]; n -> t", Some("`final` is read as a caption")),
        ("start -> s; start2 -> s", None),
        ("start -> s; subgraph cluster { k [shape=plaintext, label=start]; k -> q }", Some("several starts")),
    ];
    for (body, warning) in cases {
        assert_words(&format!("digraph {{ t [shape=doublecircle]; s -> t [label=a]; {body} }}"), &["a"], warning);
    }
    // A state and a symbol may be called so too.
    assert_words(&graph("s -> start [label=start]; start -> t [label=init]"), &["start init"], None);
    let mut options = FileOptions::default();
    options.start = Some("init".to_owned());
    let file = SourceFile::from_reader("-", &b"digraph { t [peripheries=2]; init -> t [label=start] }"[..]).unwrap();
    assert!(file.read(&options).unwrap().machine.accepts(&word(["start"])));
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
            ("digraph { i [shape=point]; i -> «0»; 0 [label=\"0/1\"]; 0 -> 0 [label=1] }", "Moore"),
            ("digraph { start -> «\"even | 1\"» }", "Moore"),
            ("«digraph» { n [shape=plaintext, label=\"the only state\"]; n -> s }", "no start state"),
            ("«digraph» { n [shape=note]; n -> s [style=dotted] }", "no start state"),
            (&graph("«s -> t»"), "no label"),
            (&graph("bend [shape=point]; «s -> bend [arrowhead=none]» bend -> t [label=0]"), "no label"),
            (&graph("s -> t [label=«\"a \\to b\"»]"), "pushdown"),
            (&graph("s -> t [label=«\"a / 0\"»]"), "Mealy"),
            (&graph("s -> t [label=«\"a, Z → AZ\"»]"), "pushdown"),
            (&graph("s -> t [label=«<&sigmoid;>»]"), "unknown entity"),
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

#[test]
fn repeated_edges_count_once_toward_the_limit_on_transitions() {
    let edges = |times| graph(&"s -> t [label=\"[一-龥]\"] t -> s [label=x] ".repeat(times));
    let [once, often] = [1, 1_000].map(|times| read("-", edges(times), None).unwrap().machine);
    assert_eq!(once, often);
    let changed = graph("edge [label=a] s -> t; edge [label=b] s -> t");
    assert_words(&changed, &["a", "b"], None);
}
