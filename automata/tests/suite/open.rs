//! Machines that judge characters outside their alphabets.

use fastrand::Rng;
use kanren_automata::{Alphabet, Atom, Machine, Value, read_table};

use crate::mistakes::check;
use crate::model::strings;
use crate::regexes::{oracle, pattern, random_pattern, text};

/// Only `a` and `é` are ever named.
const CHARACTERS: [char; 9] = ['a', 'é', 'z', ' ', '\n', '\r', '\t', '雪', '🦀'];

const LEAVES: &str =
    r"a é . . (?s:.) (?R:.) [^a] [^é] [^\n] [^\s] \S \W \D \w [^\S\n] [^\x00-\x7f] [[:^alpha:]] [\W&&[^é]]";

const ASSERTIONS: &str = r"\b \b \B ^ $ \A \z (?m:^) (?m:$) (?mR:^) (?mR:$) \< \> \b{start-half} \b{end-half}";

/// The `regex` crate's matcher, with the classes and boundaries that are ASCII here written so.
fn ascii_oracle(written: &str) -> regex::Regex {
    let classes = [(r"\w", "word"), (r"\W", "^word"), (r"\s", "space"), (r"\S", "^space"), (r"\D", "^digit")];
    let written =
        classes.iter().fold(written.to_owned(), |text, (old, new)| text.replace(old, &format!("[[:{new}:]]")));
    let boundary = regex::Regex::new(r"\\b\{[a-z-]+\}|\\[bB<>]").unwrap();
    oracle(&boundary.replace_all(&written, "(?-u:$0)"))
}

fn words(longest: u32) -> Vec<String> {
    strings(CHARACTERS.len(), longest).iter().map(|word| word.iter().map(|&at| CHARACTERS[at]).collect()).collect()
}

#[test]
fn random_patterns_match_what_the_regex_crate_matches() {
    let (leaves, words) = (Vec::from_iter(LEAVES.split(' ').chain(ASSERTIONS.split(' '))), words(3));
    for seed in 0..600 {
        let written = random_pattern(&mut Rng::with_seed(seed), &leaves, 3);
        let (machine, oracle) = (pattern(&written), ascii_oracle(&written));
        for word in &words {
            assert_eq!(machine.accepts(&text(word)), oracle.is_match(word), "{written} {word:?}");
        }
    }
}

/// The long alternative makes sure that it has a negated class.
fn random_open(rng: &mut Rng) -> (Machine, regex::Regex) {
    let leaves = Vec::from_iter(LEAVES.split(' '));
    let written = format!("{}|[^é]{{5}}", random_pattern(rng, &leaves, 2));
    (pattern(&written), ascii_oracle(&written))
}

#[test]
fn the_algebra_holds_of_all_characters() {
    let words = words(3);
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (left, in_left) = random_open(&mut rng);
        let (right, in_right) =
            if rng.bool() { random_open(&mut rng) } else { (pattern("[a雪]+z?"), oracle("[a雪]+z?")) };
        let made = [left.intersection(&right), left.union(&right), right.difference(&left), left.complement()];
        let more = [left.concatenation(&right), left.repetition(2..=2), left.reversal()];
        let made = Vec::from_iter(made.into_iter().chain(more).map(Result::unwrap));
        for word in &words {
            let (a, b) = (in_left.is_match(word), in_right.is_match(word));
            let splits = |second: &regex::Regex| {
                let mut halves = (0..=word.len()).filter_map(|at| word.split_at_checked(at));
                halves.any(|(front, back)| in_left.is_match(front) && second.is_match(back))
            };
            let backwards = in_left.is_match(&String::from_iter(word.chars().rev()));
            let expected = [a && b, a || b, b && !a, !a, splits(&in_right), splits(&in_left), backwards];
            assert_eq!(Vec::from_iter(made.iter().map(|it| it.accepts(&text(word)))), expected, "{seed} {word:?}");
        }
        match left.counterexample(&right).unwrap() {
            Some(value) => assert_ne!(left.accepts(&value), right.accepts(&value), "{seed}"),
            None => assert!(words.iter().all(|word| in_left.is_match(word) == in_right.is_match(word)), "{seed}"),
        }
        assert_eq!(made[3].complement().unwrap().counterexample(&left), Ok(None), "{seed}");
        for machine in made.iter().chain([&left]) {
            assert_eq!(Machine::from_table(&machine.to_string()).as_ref(), Ok(machine), "{seed}");
            assert_eq!(&Machine::decode(&machine.encode()), machine, "{seed}");
        }
    }
}

#[test]
fn patterns_that_meet_name_characters_for_each_other() {
    let count = |machine: Result<Machine, _>| u32::try_from(machine.unwrap().count().unwrap()).unwrap();
    assert_eq!(count(pattern("[a-zé]{2}").intersection(&pattern(".*a.*"))), 27 * 27 - 26 * 26);
    assert_eq!(count(pattern(".").union(&pattern("[^a]"))), 95);
    assert_eq!(count(pattern(".").difference(&pattern("[^é]"))), 1);
    assert_eq!(count(pattern("é").concatenation(&pattern("."))), 96);
    assert_eq!(pattern("[^é]*").complement().unwrap().nth(0u8), Some(text("é")));
    let differences = [("[^é]", "[^ü]", Some("é")), ("(?s).", ".", Some("\n")), (".", "[ -~]", Some("À"))];
    for (left, right, word) in differences.into_iter().chain([("[^a]*", r"([^a]|\s)*", None)]) {
        assert_eq!(pattern(left).counterexample(&pattern(right)), Ok(word.map(text)), "{left}");
    }
}

#[test]
fn what_is_listed_keeps_to_the_alphabet() {
    let foreign = pattern(r"a*[^\x00-\x7f]");
    assert!(foreign.accepts(&text("aé")) && !foreign.is_empty());
    assert_eq!((foreign.count(), foreign.start(), foreign.nth(0u8)), (Some(0u8.into()), None, None));
    assert_eq!(
        pattern("[^a]").alphabet(),
        &Alphabet::Words((' '..='~').filter(|&c| c != 'a').map(Atom::from).collect())
    );
    assert!(!pattern(".").accepts(&Value::Word(vec![Atom::Symbol("two".into())])));

    let tail = pattern("a[^b]");
    let (_, after_a) = tail.transitions(tail.start().unwrap()).next().unwrap();
    assert_eq!(tail.starting_at(after_a).counterexample(&pattern("[^b]")), Ok(None));
}

#[test]
fn a_range_that_is_too_large_to_list_can_be_left_out() {
    let basic = pattern(r"[^\x{10000}-\x{10FFFF}]");
    let astral = pattern("(?s).").difference(&basic).unwrap();
    assert_eq!(
        ["雪", "🦀"].map(|word| [&basic, &astral].map(|it| it.accepts(&text(word)))),
        [[true, false], [false, true]]
    );
    assert_eq!([&basic, &astral].map(Machine::count), [95u8, 0].map(|count| Some(count.into())));
}

#[test]
fn only_a_negated_class_folds_an_ascii_letter_to_a_sign() {
    let kelvin = text("\u{212a}");
    assert!(["(?i)k", "(?i)[^k]", "(?i)[[:^lower:]]"].iter().all(|written| !pattern(written).accepts(&kelvin)));
    assert!(pattern("[^k]").accepts(&kelvin));
}

#[test]
fn a_table_can_say_any_other_character() {
    let table = "alphabet \" \"..=\"`\", \"b\"..=\"~\", ..;\nexcept a;\nunlisted \"\\n\";\nstart q0;\naccept q2;\n\
                 q0: \" \"..=\"`\" | \"b\"..=\"~\" | \"\\n\" | .. => q1;\nq1: x => q2;\n";
    let dot_or_line_feed = Machine::from_table(table).unwrap();
    assert_eq!(dot_or_line_feed, pattern("[^a]x"));
    assert_eq!(pattern("[^a]x").to_string(), table.replace("unlisted \"\\n\";\n", "").replace("\"\\n\" | ", ""));

    let rest = Machine::from_table("alphabet a, go, ..; except b; start s; accept t; s: a => s, _ => t;").unwrap();
    assert_eq!(["aé", "7", "b", "a"].map(|word| rest.accepts(&text(word))), [true, true, false, false]);
    check(
        |text| read_table(text, None),
        &[
            ("alphabet a; start s; accept s; s: «..» => s;", "end its `alphabet` with `..`"),
            ("alphabet a; unlisted «b»; start s; accept s;", "end its `alphabet` with `..`"),
            ("alphabet c, ..; except «\"a\"..=\"z\"»; start s; accept s;", "`c` is twice"),
            ("alphabet ..; unlisted «go»; start s; accept s;", "no character"),
            ("alphabet ..; except b; start s; accept s; s: «b» => s;", "`b` is outside the alphabet"),
            ("alphabet ..; start s; accept t; s: .. => s, «..» => t;", "two targets for `..`"),
            ("alphabet «\"z\"..=\"a\"»;", "range is empty"),
            ("alphabet «\"\\0\"..=\"\\u{10ffff}\"»;", "limit of 262,144 symbols"),
        ],
    );
}
