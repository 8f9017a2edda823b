use fastrand::Rng;
use kanren_automata::{Alphabet, Atom, FileOptions, Machine, ReadAs, Value, read_formula_in_base, read_regex};

use crate::mistakes::check;
use crate::model::{holds, on_small_stack, strings};

pub(crate) fn text(text: &str) -> Value {
    Value::Word(text.chars().map(Atom::from).collect())
}

#[track_caller]
pub(crate) fn pattern(pattern: &str) -> Machine {
    Machine::from_regex(pattern).unwrap_or_else(|error| panic!("{error} in {pattern}"))
}

/// The `regex` crate's matcher for whole strings.
pub(crate) fn oracle(pattern: &str) -> regex::Regex {
    regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

pub(crate) fn random_pattern(rng: &mut Rng, leaves: &[&str], depth: u32) -> String {
    let kind = if depth == 0 { 0 } else { rng.u8(..8) };
    let (group, times) =
        (["", "?:", "?i:", "?-i:", "?s:"], ["*", "+", "?", "*?", "{2}", "{0}", "{2,}", "{0,2}", "{1,3}"]);
    let (leaf, group, times) = (leaves[rng.usize(..leaves.len())], group[rng.usize(..5)], times[rng.usize(..9)]);
    let mut part = || random_pattern(rng, leaves, depth - 1);
    match kind {
        0 => leaf.to_owned(),
        1..=3 => part() + &part(),
        4 => format!("{}|{}", part(), part()),
        5 => format!("({group}{}|{}|{})", part(), part(), part()),
        _ => format!("({group}{}){times}", part()),
    }
}

fn numerals(read_as: ReadAs, base: Option<u32>) -> FileOptions {
    let mut options = FileOptions::default();
    (options.read_as, options.base) = (Some(read_as), base);
    options
}

#[test]
fn random_patterns_match_what_the_regex_crate_matches() {
    let leaves = [
        "a",
        "a",
        "b",
        "A",
        "1",
        "",
        " ",
        ".",
        "(?i)",
        r"\d",
        r"\w",
        r"\W",
        r"\S",
        "[ab]",
        "[^a]",
        "[^A-Z1]",
        r"[\w&&[^b]]",
        "[a-z--a]",
        "[ab~~b1]",
        "[[:upper:]]",
        "[[:^lower:] ]",
    ];
    let letters = ['a', 'b', 'A', '1', ' '];
    let words: Vec<String> = strings(5, 4).iter().map(|word| word.iter().map(|&at| letters[at]).collect()).collect();
    for seed in 0..400 {
        let written = random_pattern(&mut Rng::with_seed(seed), &leaves, 4);
        let (machine, oracle) = (pattern(&written), oracle(&written));
        words
            .iter()
            .for_each(|word| assert_eq!(machine.accepts(&text(word)), oracle.is_match(word), "{written} {word:?}"));
    }
}

#[test]
fn random_patterns_over_digits_match_numerals() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (base, is_msb) = ([2, 3, 10, 16][rng.usize(..4)], rng.bool());
        let top = char::from_digit(base - 1, base).unwrap().to_string();
        let written = random_pattern(&mut rng, &["0", "1", &top, ".", "[^0]", r"\d", "^", r"\B"], 3);
        let options = numerals(if is_msb { ReadAs::MsbFirst } else { ReadAs::LsbFirst }, Some(base));
        let (machine, oracle) = (read_regex(&written, &options).unwrap().machine, oracle(&written));
        for n in 1..600u64 {
            let digits = kanren_automata::BigUint::from(n).to_str_radix(base);
            let digits = if is_msb { digits } else { digits.chars().rev().collect() };
            assert_eq!(holds(&machine, &[n]), oracle.is_match(&digits), "{written} {base} {digits}");
        }
        assert_eq!(holds(&machine, &[0]), oracle.is_match("") || is_msb && oracle.is_match("0"), "{written}");
    }
}

#[test]
fn each_ascii_class_is_the_regex_crates() {
    let names = "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit".split(' ');
    for class in names.map(|name| format!("[[:{name}:]]")).chain([r"\d", r"\s", r"\w"].map(String::from)) {
        let (machine, oracle) = (pattern(&class), oracle(&class));
        for word in ('\0'..='\x7f').map(String::from) {
            assert_eq!(machine.accepts(&text(&word)), oracle.is_match(&word), "{class} {word:?}");
        }
    }
}

#[test]
fn what_a_class_ranges_over() {
    let counts = [
        (".", 95u32),
        ("[^a]", 94),
        (r"\W", 95 - 63),
        (r"é|.", 96),
        ("[^é]", 95),
        (r"\n{0}.", 95),
        (r"(?s)\n{0}.", 96),
        (r"(?R)\r{0}.", 95),
        (r"\s{0}[^a]", 99),
        ("(?i)[ks]", 4),
        (r"(?i)[\W]", 32),
        ("(?i)σ", 3),
        ("(?i)[^a]", 93),
        ("a(?i)b|c", 4),
        ("((?i)a)b", 2),
        ("(?x) a b # c", 1),
        (r"(?-u:\w)", 63),
        (r"^(a$|^b|c\z)$", 3),
        (r"(?m)(\Aa)?b$", 2),
        (r"[\x{D7FF}-\x{E000}]", 2),
        ("", 1),
        ("[a&&b]", 0),
    ];
    counts.iter().for_each(|&(written, count)| assert_eq!(pattern(written).count(), Some(count.into()), "{written}"));
    let atoms = ["-".to_owned(), "A".to_owned(), "é".to_owned()].map(Atom::Symbol);
    let [minus, letter, accented] = atoms;
    assert_eq!(pattern("é7A-").alphabet(), &Alphabet::Words(vec![minus, Atom::Integer(7), letter, accented]));
}

#[test]
fn letters_are_digits_in_either_case() {
    let read = |written| read_regex(written, &numerals(ReadAs::MsbFirst, Some(16))).unwrap().machine;
    assert_eq!(read(".*[^A]"), read_formula_in_base("n % 16 != 10", None, 16).unwrap().machine);
    assert_eq!(read("fF"), read_formula_in_base("n == 255", None, 16).unwrap().machine);
}

#[test]
fn mistakes_point_into_the_pattern() {
    check(
        |written| read_regex(written, &FileOptions::default()),
        &[
            ("ab«(»c", "unclosed group"),
            ("é[«z-a»]", "invalid character class range"),
            (r"(a)«\1»", "backreference is not regular"),
            ("a«(?=»b)", "look-around is not supported"),
            (r"a«\p{Greek}»", "Unicode properties"),
            (r"[a«\pL»]", "Unicode properties"),
            (r"(?-u)«\xFF»", "not bytes"),
        ],
    );
    check(
        |written| read_regex(written, &numerals(ReadAs::MsbFirst, None)),
        &[("1«2»", "`2` is not a digit in base 2"), ("[«0-9»]", "`2` is not a digit in base 2")],
    );
    let warnings = read_regex(r"1\d", &numerals(ReadAs::MsbFirst, None)).unwrap().warnings;
    assert_eq!(Vec::from_iter(warnings.iter().map(|warning| warning.span())), [Some(1..3)]);
    assert_eq!(Machine::from_regex("a\nb(").unwrap_err().to_string(), "2:2: unclosed group");
}

#[test]
fn limits_are_named() {
    check(
        |written| read_regex(written, &FileOptions::default()),
        &[
            ("«(a|b)*a(a|b){40}»", "limit of 262,144 states"),
            ("«.*a.{40}»", "limit of 262,144 states"),
            ("b«(a{1000}){1000}»", "limit of 262,144 states"),
            ("«(){4000000000}»", "limit of 262,144 states"),
            (r"a«[\x00-\x{10FFFF}]»", "limit of 262,144 characters"),
            (r"«[\x{4E00}-\x{9FFF}]{1000}»", "limit of 16,777,216 transitions"),
            (&"a".repeat(5 << 20), "limit of 4 MiB"),
        ],
    );
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    assert!(Machine::from_regex(&nested(100_000)).unwrap_err().message().contains("limit of 256 levels"));
    on_small_stack(move || assert_eq!(pattern(&nested(256)), pattern("a")));
}

#[test]
fn counted_repetitions_match_what_the_regex_crate_matches() {
    fn random(rng: &mut Rng, depth: u32) -> String {
        let (least, more) = (rng.usize(..4), rng.usize(1..4));
        match if depth == 0 { 0 } else { rng.u8(..7) } {
            0 => ["a", "-", ".", ".", ".*", "a?", r"\b"][rng.usize(..7)].to_owned(),
            1 | 2 => random(rng, depth - 1) + &random(rng, depth - 1),
            3 => format!("({}|{})", random(rng, depth - 1), random(rng, depth - 1)),
            4 => format!("({}){{{},}}", random(rng, depth - 1), least + 1),
            _ => format!("({}){{{least},{}}}", random(rng, depth - 1), least + more),
        }
    }
    let words: Vec<String> = strings(2, 9).iter().map(|word| word.iter().map(|&at| ['a', '-'][at]).collect()).collect();
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (front, back) = (random(&mut rng, 1), random(&mut rng, 3));
        let written = format!("{front}{back}");
        if !written.contains(r"\b") {
            let joined = pattern(&front).concatenation(&pattern(&back)).unwrap();
            assert_eq!(joined.counterexample(&pattern(&written)), Ok(None), "{written}");
        }
        let (machine, oracle) = (pattern(&written), oracle(&written));
        for word in &words {
            assert_eq!(machine.accepts(&text(word)), oracle.is_match(word), "{written} {word:?}");
        }
    }
}

#[test]
fn an_address_with_the_lengths_of_the_standard_has_a_machine() {
    let written = r".{1,64}@.{1,255}\..{2,63}";
    let (machine, oracle, mut rng, mut matches) = (pattern(written), oracle(written), Rng::with_seed(2), 0);
    for _ in 0..2000 {
        let mut part = |most| String::from_iter((0..rng.usize(..most)).map(|_| b"@.a"[rng.usize(..90).min(2)] as char));
        let word = format!("{}@{}.{}", part(80), part(300), part(80));
        assert_eq!(machine.accepts(&text(&word)), oracle.is_match(&word), "{word}");
        matches += usize::from(oracle.is_match(&word));
    }
    assert!((500..1500).contains(&matches), "{matches}");
}

#[test]
fn counted_repetitions_do_not_blow_up() {
    // After the last `a`, a state for each length so far, and one for none within reach.
    for (written, most) in [(".*a.{0,17}", 17), (".*a.{0,3000}", 3000), (&format!(".*a{}", ".?".repeat(20)), 20)] {
        assert_eq!(pattern(written).states(), most + 2, "{written}");
    }
    assert_eq!(pattern(".*a.{40,}").states(), 42);
    assert_eq!(pattern(".*a").concatenation(&pattern(".{0,20}")), Ok(pattern(".*a.{0,20}")));
    assert_eq!(pattern(".{1,64}@").concatenation(&pattern(".{1,255}")), Ok(pattern(".{1,64}@.{1,255}")));
    let mut rng = Rng::with_seed(1);
    for written in [".+@.{1,64}", ".{1,64}@.{1,255}", ".*@.{20,64}", r".*\b@.{0,40}\b", "(.{1,20}@){1,6}.{2,20}"] {
        let (machine, oracle) = (pattern(written), oracle(written));
        for _ in 0..300 {
            let rarity = rng.u8(2..90);
            let word = String::from_iter((0..rng.usize(..330)).map(|_| if rng.u8(..rarity) == 0 { '@' } else { 'x' }));
            assert_eq!(machine.accepts(&text(&word)), oracle.is_match(&word), "{written} {word}");
        }
    }
    let sevens = read_regex(r"\d{0,30}7\d*", &numerals(ReadAs::MsbFirst, Some(10))).unwrap().machine;
    assert!(holds(&sevens, &[1_270]) && !holds(&sevens, &[1_280]));
}

#[test]
fn a_number_that_needs_high_zeros_gets_a_warning() {
    let warnings = |written| read_regex(written, &numerals(ReadAs::MsbFirst, Some(10))).unwrap().warnings;
    for (written, number) in [("0[1-9]|1[0-2]", "`1`"), (r"\d{3}", "`0`"), ("007|8", "`7`")] {
        assert!(matches!(&warnings(written)[..], [only] if only.message().contains(number)), "{written}");
    }
    ["0?[1-9]", r"\d*[05]", r"\d{1,3}", "0|10"].into_iter().for_each(|it| assert_eq!(warnings(it), [], "{it}"));
}

#[test]
fn a_long_list_of_words() {
    let mut rng = Rng::with_seed(1);
    let words: std::collections::BTreeSet<String> =
        (0..10_000).map(|_| (0..rng.usize(3..9)).map(|_| rng.lowercase()).collect()).collect();
    let listed = Vec::from_iter(words.iter().map(String::as_str)).join("|");
    let (one, several) = (pattern(&listed), pattern(&format!("({listed})( ({listed}))*")));
    assert_eq!(one.count(), Some(words.len().into()));
    assert!(words.iter().all(|word| one.accepts(&text(word)) && several.accepts(&text(&format!("{word} {word}")))));
}
