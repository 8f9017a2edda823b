use roxmltree::Document;

use crate::{HOSTILE, assert_refused, dfarel, dfarel_reading, output};

#[test]
fn tables_and_graphs_read_back() {
    for formula in ["n % 12 == 5", "x + y == z", "n == 0", "n < 0", "x + y < 0", "a + b + c + d < e"] {
        for format in ["dfa", "dot"] {
            let shown = dfarel(&format!("show --where '{formula}' --format {format}")).out;
            assert_eq!(dfarel_reading(&format!("equiv - --as lsb_first --where '{formula}'"), &shown).out, "equal\n");
        }
    }
    assert_eq!(dfarel_reading("equiv - hostile.dfa", &output("show hostile.dfa")).out, "equal\n");
}

#[test]
fn a_graph_of_words_reads_back_or_says_that_it_will_not() {
    let through_dot = |symbols: &str| {
        let table = format!("alphabet {symbols}; start a; accept b; a: _ => b;");
        let graph = dfarel_reading("show - --format dot", &table);
        let words = |source: &str| {
            let mut words: Vec<_> =
                dfarel_reading("query - --as words", source).out.lines().map(str::to_owned).collect();
            words.sort();
            words
        };
        (words(&graph.out) == words(&table), graph.err.contains("only a picture"))
    };
    assert_eq!(through_dot(r#""\"];", "<b>&lt;", "a|b", "\\N\\", "é", -2, "(0,1)""#), (true, false));
    for symbol in [r#""a,b""#, r#""ε""#, r#""a/0""#, r#""7""#, r#""two\nlines""#] {
        assert_eq!(through_dot(symbol), (false, true), "{symbol}");
    }
}

#[test]
fn a_picture_has_each_state_and_edge() {
    // Seven remainders, each with two different successors, and one accepting.
    let svg = output("show --where 'n % 7 == 0' --format svg");
    let document = Document::parse(&svg).unwrap();
    let count = |test: fn(&roxmltree::Node<'_, '_>) -> bool| document.descendants().filter(test).count();
    assert_eq!(count(|node| node.has_tag_name("circle")), 7 + 1);
    assert_eq!(count(|node| node.has_attribute("marker-end")), 14 + 1);
    for table in ["start a; a: _ => a;", "alphabet x; start a; accept a;"] {
        assert!(Document::parse(&dfarel_reading("show - --format svg", table).out).is_ok(), "{table}");
    }
}

#[test]
fn symbols_in_a_picture_stay_text() {
    let svg = output("show hostile.dfa --format svg");
    let document = Document::parse(&svg).unwrap();
    let text: String = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
    HOSTILE.iter().for_each(|symbol| assert!(text.contains(&symbol.replace('\n', "\\n")), "{symbol}"));
}

#[test]
fn a_large_picture_is_refused() {
    assert_refused("show --where 'n % 10_007 == 0' --format svg", "64 states");
    assert_refused("show --where '(x + 3 * y) % 61 == 0' --format svg", "160 edges");
    assert_refused("show --where 'a + b + c + d == e + f + g + h' --format svg", "10000 characters");
}

#[test]
fn labels_and_states_do_not_overlap() {
    let formulas = ["x + 2 * y < z", "n % 13 == 0"].map(|formula| output(&format!("show --where '{formula}'")));
    for source in formulas.into_iter().chain((0..150).map(with_long_labels)) {
        let svg = dfarel_reading("show - --format svg", &source).out;
        let document = Document::parse(&svg).unwrap();
        let bounds = |node: roxmltree::Node<'_, '_>| {
            let get = |name: &str| node.attribute(name)?.parse::<f64>().ok();
            match get("r") {
                Some(r) => Some([get("cx")? - r, get("cy")? - r, 2.0 * r, 2.0 * r]).filter(|_| r > 20.0),
                None => Some([get("x")?, get("y")?, get("width")?, get("height")?]),
            }
        };
        // The first is the background.
        let boxes: Vec<_> = document.descendants().filter_map(bounds).skip(1).collect();
        for (place, a) in boxes.iter().enumerate() {
            let overlaps =
                |b: &[f64; 4]| (0..2).all(|axis| a[axis] < b[axis] + b[axis + 2] && b[axis] < a[axis] + a[axis + 2]);
            assert!(!boxes[..place].iter().any(overlaps), "{source}: {a:?}");
        }
    }
}

/// A random table of six states.
fn with_long_labels(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let symbols: Vec<_> = ('a'..='j').map(|c| c.to_string().repeat([1, 3, 12, 60][random.usize(..4)])).collect();
    let mut table = format!("alphabet {}; start 0; accept 0, 3;", symbols.join(", "));
    for state in 0..6 {
        let arms: Vec<_> = symbols.iter().map(|symbol| format!("{symbol} => {}", random.usize(..6))).collect();
        table += &format!("{state}: {};", arms.join(", "));
    }
    table
}

#[test]
fn a_run_of_letters_is_drawn_as_a_class() {
    let graph = output("show --regex '[a-z0-9_]x[abc]' --format dot");
    assert!(graph.contains(r#"label="[0-9], _, [a-z]""#) && graph.contains(r#"label="a, b, c""#), "{graph}");
    assert_eq!(dfarel_reading("equiv - --regex '[a-z0-9_]x[abc]'", &graph).out, "equal\n");
}

#[test]
fn any_other_character_is_drawn_and_printed() {
    let svg = output(r"show --regex '[^a-z].[^\S\n](?s).' --format svg");
    for label in ["[^a-z]", r"[^\n]", r"[\t\u{b}-\r ]", r"[\s\S]"] {
        assert!(svg.contains(&format!(">{label}<")), "{label} in {svg}");
    }
    assert_eq!(dfarel_reading("equiv - --regex '[^é]+.'", &output("show --regex '[^é]+.'")).out, "equal\n");
    for command in ["show --format dot", "emit scheme"] {
        let run = dfarel(&format!("{command} --regex '[^a]'"));
        assert!(run.status == Some(0) && run.err.contains("any other character"), "{run:?}");
    }
}

#[test]
fn a_picture_keeps_the_names_of_a_machine_that_is_already_minimal() {
    let paper = "start q1; accept q1; q1: 0 => q1, 1 => q2; q2: 0 => q3, 1 => q1; q3: 0 => q2, 1 => q3;";
    let drawn = |source: &str, format| dfarel_reading(&format!("show - --format {format}"), source).out;
    assert!(drawn(paper, "dot").contains("start -> q1;") && drawn(paper, "dot").contains("q3 -> q3 [label=\"1\"]"));
    assert!(drawn(paper, "svg").contains(">q3<") && !drawn(paper, "svg").contains(">q0<"));
    assert!(output("show div3.dot --as msb_first --format dot").contains("start -> q0;"));

    let awkward = r#"alphabet x, y; start start; accept "a \"<b>"; start: x => node; node: y => "a \"<b>";"#;
    assert_eq!(dfarel_reading("equiv - --regex xy", &drawn(awkward, "dot")).out, "equal\n");
    assert!(drawn(awkward, "svg").contains(">a \"&lt;b&gt;<"));
    assert!(drawn("alphabet x, ..; start s; accept t; s: .. => t, x => u; u: x => t;", "dot").contains("u -> t"));
}
