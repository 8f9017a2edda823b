use crate::files::{assert_words, read};
use crate::mistakes::check;
use crate::model::on_small_stack;

/// In the layout of JFLAP 4, which has no `<automaton>` and no names. It starts at 0 and accepts at 1.
fn file(body: &str) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    format!("<structure><type>fa</type>{states}{body}</structure>")
}

pub(crate) fn labelled(label: &str) -> String {
    file(&format!("<transition><from>0</from><to> 1 </to>{label}</transition>"))
}

#[test]
fn labels() {
    let cases: [(&str, &[&str], Option<&str>); 14] = [
        ("", &[""], None),
        ("ab1", &["a b 1"], None),
        ("[7-9]", &["7", "8", "9"], None),
        (",", &[","], None),
        (" ", &["␣"], None),
        ("&lt;<![CDATA[&]]>", &["< &"], None),
        ("\n\t\ta\n\t", &["a"], None),
        ("a, bc", &["a", "b c"], Some("as alternatives")),
        ("a..c", &["a", "b", "c"], Some("as a range")),
        ("0..1,λ", &["0", "1", ""], Some("as a range")),
        ("&#955;", &[""], Some("as a lambda move")),
        ("ε", &[""], Some("as a lambda move")),
        ("a+b", &["a + b"], Some("one character after another")),
        ("eps", &["e p s"], Some("one character after another")),
    ];
    for (label, words, warning) in cases {
        assert_words(&labelled(&format!("<read>{label}</read>")), words, warning);
    }
    assert_words(&labelled(""), &[""], None);
}

/// JFLAP reads a label with a `[` as the range from the first character after it to the third.
#[test]
fn a_warning_says_what_jflap_reads() {
    let cases: [(&str, &[&str], Option<&str>); 7] = [
        ("[0,1]", &["0", "1"], None),
        ("[abc]", &["a", "b", "c"], None),
        ("[0,2]", &["0", "2"], Some("JFLAP reads it as the one range from `0` to `2`")),
        ("[a-bX-Y]", &["a", "b", "X", "Y"], Some("JFLAP reads it as the one range from `a` to `b`")),
        ("x[0-9]", &["x [ 0 - 9 ]"], Some("one character after another, though JFLAP reads it as the one range")),
        ("[", &["["], Some("JFLAP takes any `[` for the start of a range")),
        ("(0,1)", &["(0,1)"], Some("as a tuple, though JFLAP reads it literally")),
    ];
    for (label, words, warning) in cases {
        assert_words(&labelled(&format!("<read>{label}</read>")), words, warning);
    }
}

#[test]
fn several_starts_get_a_warning() {
    assert_words(
        &file(r#"<state id="2"><initial/><final/></state>"#),
        &[""],
        Some("several starts, such as `q0` and `q2`"),
    );
}

#[test]
fn version_8_may_declare_long_symbols() {
    let text = r#"<structure type="fsa">
        <structure type="input_alph"><symbol>coin</symbol><symbol>x</symbol></structure>
        <structure type="state_set"><state><id>4</id></state><state><id>5</id></state></structure>
        <structure type="start_state"><state><id>4</id></state></structure>
        <structure type="final_states"><state><id>5</id></state></structure>
        <structure type="transition_set">
            <fsa_trans><from><id>4</id></from><to><id>5</id></to><input>coin x</input></fsa_trans>
        </structure></structure>"#;
    assert_words(text, &["coin x"], None);
}

#[test]
fn a_tuple_is_the_same_symbol_alone_and_in_a_string() {
    let text = r#"<structure type="fsa">
        <structure type="input_alph"><symbol>(0,1)</symbol><symbol>go</symbol></structure>
        <structure type="state_set"><state><id>4</id></state><state><id>5</id></state></structure>
        <structure type="start_state"><state><id>4</id></state></structure>
        <structure type="final_states"><state><id>5</id></state></structure>
        <structure type="transition_set">
            <fsa_trans><from><id>4</id></from><to><id>5</id></to><input>(0,1)</input></fsa_trans>
            <fsa_trans><from><id>4</id></from><to><id>5</id></to><input>(0,1) go</input></fsa_trans>
        </structure></structure>"#;
    assert_words(text, &["(0,1)", "(0,1) go"], None);
}

#[test]
fn mistakes() {
    check(
        |text| read("a.jff", text, None),
        &[
            ("<structure>«<type>pda</type>»</structure>", "pushdown"),
            ("<structure>«<type>turing</type>»</structure>", "Turing"),
            ("<structure>«<type>mealy</type>»</structure>", "Mealy"),
            ("<structure>«<type>re</type>»</structure>", "regular expression"),
            ("<structure type=\"editor_panel\">«<structure» type=\"lsystem\"/></structure>", "of type `lsystem`"),
            ("«<structure»><type>fa</type><state id=\"0\"/></structure>", "no start state"),
            ("«<structure»/>", "has no `<type>`"),
            ("«<html»/>", "not JFLAP's"),
            ("<structure><type>«»", "ends before `</type>`"),
            ("<structure><type>fa«</structure>»", "add `</type>`"),
            ("<structure>«<»<", "malformed"),
            (&file("«<state» id=\"1\"/>"), "two states have the id `1`"),
            (&file("«<state»/>"), "no `id`"),
            (&file("«<block»/>"), "building blocks"),
            (&file("<transition><from>0</from>«<to>2</to>»</transition>"), "no state has the id `2`"),
            (&labelled("«<read>[9-0]</read>»"), "runs backwards"),
            (&labelled("<read>«&bomb;»</read>"), "unknown entity"),
            (&labelled("«<read>[!-\u{10ffff}]</read>»"), "limit of 262,144 symbols"),
            (&labelled(&format!("«<read>{}</read>»", "a".repeat(262_144))), "limit of 262,144 states"),
        ],
    );
}

#[test]
fn nesting_needs_no_stack() {
    on_small_stack(|| {
        let nested = |depth| read("-", file(&["<a>".repeat(depth), "</a>".repeat(depth)].concat()), None);
        assert!(nested(255).is_ok());
        assert!(nested(100_000).unwrap_err().message().contains("limit of 256 levels"));
    });
}
