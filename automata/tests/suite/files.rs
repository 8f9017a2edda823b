//! What all formats share: encodings, detection, options and limits.

use std::io::{Read, repeat};

use kanren_automata::{Atom, Diagnostic, FileOptions, Machine, ReadAs, Reading, SourceFile, Value};

use crate::fuzz::fuzz;
use crate::mistakes::check;
use crate::model::{formula, table};

const DIV3: [(&str, &str); 5] = [
    ("div3.dfa", include_str!("../fixtures/div3.dfa")),
    ("div3.dot", include_str!("../fixtures/div3.dot")),
    ("div3.jff", include_str!("../fixtures/div3.jff")),
    ("div3.jflap", include_str!("../fixtures/div3.jflap")),
    ("div3.txt", include_str!("../fixtures/div3.txt")),
];

pub(crate) fn read(name: &str, bytes: impl AsRef<[u8]>, read_as: Option<ReadAs>) -> Result<Reading, Diagnostic> {
    let mut options = FileOptions::default();
    options.read_as = read_as;
    SourceFile::from_reader(name, bytes.as_ref())?.read(&options)
}

pub(crate) fn read_from(start: &str, text: &str) -> Result<Machine, Diagnostic> {
    let mut options = FileOptions::default();
    (options.read_as, options.start) = (Some(ReadAs::MsbFirst), Some(start.to_owned()));
    Ok(SourceFile::from_reader("-", text.as_bytes())?.read(&options)?.machine)
}

/// Checks that a file accepts just these words, whose symbols are split by spaces, and has this warning or none.
#[track_caller]
pub(crate) fn assert_words(text: &str, words: &[&str], warning: Option<&str>) {
    let reading = read("-", text, Some(ReadAs::Words)).unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!(reading.machine.count(), Some(words.len().into()), "{text}");
    for word in words {
        let atom = |name: &str| name.parse().map_or_else(|_| Atom::Symbol(name.replace('␣', " ")), Atom::Integer);
        assert!(reading.machine.accepts(&Value::Word(word.split_whitespace().map(atom).collect())), "{word} in {text}");
    }
    match warning {
        Some(part) => assert!(reading.warnings.iter().any(|it| it.message().contains(part)), "{:?}", reading.warnings),
        None => assert_eq!(reading.warnings, []),
    }
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn files_as_people_save_them() {
    let savers: [fn(&str) -> Vec<u8>; 11] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\n\n{text}\u{1a}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', " \t\r\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        |text| text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        latin1,
    ];
    let expected = formula("n", "n % 3 == 0");
    for (name, text) in DIV3 {
        for (saver, name) in
            savers.iter().flat_map(|it| [name, &name.to_uppercase(), "-"].map(|name| (it, name.to_owned())))
        {
            let reading = read(&name, saver(text), Some(ReadAs::MsbFirst)).unwrap();
            assert_eq!((&reading.machine, reading.states_before, reading.warnings), (&expected, 3, vec![]));
        }
    }
}

#[test]
fn a_code_page_is_taken_from_the_file_or_else_guessed_aloud() {
    let greek = latin1(&DIV3[2].1.replace("UTF-8", "windows-1253").replace("<read>1", "<read>\u{e1}"));
    let reading = read("a.jff", greek, None).unwrap();
    assert!(reading.warnings.is_empty() && reading.machine.to_string().starts_with("alphabet 0, \"α\";"));
    let warnings = read("a.dot", latin1(&DIV3[1].1.replace("label=0", "label=é")), None).unwrap().warnings;
    assert!(warnings[0].message().contains("Windows-1252; if the symbol `é` is wrong"));
    assert!(read("a.dfa", b"start z\xa8\xa6ro;", None).unwrap_err().message().contains("save it as UTF-8"));
}

#[test]
fn options_choose_the_start_and_the_reading() {
    // From the state for remainder 1, the digits of n make 2^length + n.
    let after_a_one = read_from("un", DIV3[0].1).unwrap();
    assert!((1..99u64).all(|n| crate::model::holds(&after_a_one, &[n]) == ((2 << n.ilog2()) + n).is_multiple_of(3)));
    for (start, (_, text)) in ["un", "un", "1", "un", "1"].into_iter().zip(DIV3) {
        assert_eq!(read_from(start, text).unwrap(), after_a_one);
        assert!(read_from("zero", text).unwrap_err().message().contains("there is no state `zero`"));
    }
    assert!(read_from("reste", DIV3[2].1).unwrap_err().message().contains("several states are named"));

    let words = table(&format!("alphabet 0, 1; {}", DIV3[0].1));
    for (name, text) in DIV3 {
        assert_eq!(read(name, text, Some(ReadAs::Words)).unwrap().machine, words);
    }
    for (name, text) in &DIV3[1..4] {
        assert!(read(name, text, None).unwrap_err().message().contains("digit order is not stated"));
    }
}

#[test]
fn options_do_not_overrule_a_table() {
    let as_lsb =
        [("«msb_first»; start a; accept a;", "`msb_first`, not `lsb_first`"), ("«alphabet» a;", "`words`, not")];
    check(|text| read("a.dfa", text, Some(ReadAs::LsbFirst)), &as_lsb);
    check(|text| read("a.dfa", text, Some(ReadAs::Words)), &[("start a; a: «x» => a;", "add an `alphabet`")]);
    check(|text| read("a.dfa", text, None), &[("«a»: 0 => a;", "no start")]);
}

#[test]
fn what_is_no_machine() {
    let message = |bytes: &[u8]| read("m", bytes, None).unwrap_err().to_string();
    assert!(message(b" \n").starts_with("m: the file is empty"));
    assert!(message(b"\nDear reader").starts_with("m:2:1: this is in no known format"));
    assert!(message(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").contains("not text"));
    assert!(message(b"\xff\xfem\0s").contains("truncated"));
    let missing = SourceFile::open("tests/fixtures/absent.dot").unwrap_err();
    assert!(missing.to_string().starts_with("tests/fixtures/absent.dot: cannot read the file"));
    assert!(SourceFile::open("tests/fixtures").is_err());
    assert_eq!(SourceFile::open("tests/fixtures/div3.dfa").unwrap().name(), "tests/fixtures/div3.dfa");
}

#[test]
fn truncated_markup_is_refused() {
    for (name, text) in &DIV3[1..4] {
        for end in (0..text.trim_end().len()).filter(|&end| text.is_char_boundary(end)) {
            assert!(read(name, &text[..end], Some(ReadAs::MsbFirst)).is_err(), "{}", &text[..end]);
        }
    }
}

#[test]
fn reading_stops_at_the_size_limit() {
    assert!(SourceFile::from_reader("endless", repeat(b' ')).unwrap_err().message().contains("limit of 32 MiB"));
    assert!(SourceFile::from_reader("full", repeat(b' ').take(32 << 20)).is_ok());
}

#[test]
fn damaged_files_do_not_panic() {
    let pieces = r#"< > </ /> <a> & &# &#x1; <![CDATA[ <!-- <!DOCTYPE " \ { } [ ] ( ) , ; : = + - -> .. * # /* λ 0 1 subgraph ... … $ \ldots ⟨ ^ key=k"#;
    let rich = r#"strict digraph { s [style=invis]; s -> a; subgraph c { edge [label=<x<br/>&lt;>]; a:n -> { b c } }
                  b -> c [label="(0,1) [1,1], ,, (a)\n)" + "\"", dir=back]; c [peripheries=2] }"#;
    let tracks = "{0,1} lsd_2\n0 1\n* 1 -> 0 1\n1 0\n";
    for read_as in [ReadAs::MsbFirst, ReadAs::Words] {
        let mut seeds = DIV3.map(|(_, text)| text).to_vec();
        seeds.extend([rich, tracks].iter().filter(|_| read_as == ReadAs::Words));
        fuzz(&seeds, pieces, |text| {
            // Spans index the decoded text, so only text that decodes to itself can be checked against them.
            let text = SourceFile::from_reader("-", text.as_bytes()).ok().filter(|file| file.text() == text);
            read("-", text.as_ref().map_or("", SourceFile::text), Some(read_as))
        });
    }
}

#[test]
fn a_spreadsheet_is_in_no_known_format() {
    for text in
        ["state;0;1\nq0;q0;q1\n", "from,to,label\na,b,\"x;y\"\n", "start state;end state\na;b\n", "a;b;\n1;2;\n"]
    {
        let error = read("machine.csv", text, None).unwrap_err();
        assert!(error.message().contains("no known format"), "{error}");
    }
    assert!(read("-", "start a;\nacept a;", None).unwrap_err().message().contains("did you mean `accept`"));
}
