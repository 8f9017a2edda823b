//! Machines over numerals in bases other than 2.

use fastrand::Rng;
use kanren_automata::{
    Alphabet, Diagnostic, FileOptions, Machine, ReadAs, Reading, SourceFile, SymbolId, Value, read_formula_in_base,
    read_table,
};

use crate::mistakes::check;
use crate::model::{Model, formula, holds, table};
use crate::tables::assert_round_trips;
use crate::walnut;

/// The model's verdict on the digits of these numbers, padded to the longest and no further.
pub(crate) fn direct_run(model: &Model, base: u32, msb_first: bool, numbers: &[u64]) -> bool {
    let (base, mut numbers, mut symbols) = (u64::from(base), numbers.to_vec(), Vec::new());
    while numbers.iter().any(|&number| number > 0) {
        symbols.push(numbers.iter().rev().fold(0, |symbol, number| symbol * base + number % base) as usize);
        numbers.iter_mut().for_each(|number| *number /= base);
    }
    if msb_first {
        symbols.reverse();
    }
    model.accepts_from(0, &symbols) || msb_first && symbols.is_empty() && model.accepts_from(0, &[0])
}

fn in_base(base: u32, text: &str) -> Machine {
    read_formula_in_base(text, None, base).unwrap().machine
}

#[test]
fn tables_agree_with_a_direct_run() {
    let mut rng = Rng::with_seed(30);
    for _ in 0..200 {
        let (tracks, msb_first) = (rng.usize(1..=2), rng.bool());
        let base = rng.u32(2..=[36, 7][tracks - 1]);
        let label =
            |symbol| if tracks == 1 { format!("{symbol}") } else { format!("({}, {})", symbol % base, symbol / base) };
        let labels: Vec<_> = (0..base.pow(tracks as u32)).map(label).collect();
        let model = Model::random(&mut rng, 4, labels.len());
        let options = format!("base {base}; {}", if msb_first { "msb_first;" } else { "" });
        let text = model.table(&options, &labels.iter().map(String::as_str).collect::<Vec<_>>());
        let machine = read_table(&text, Some(tracks)).unwrap().machine;
        let complement = machine.complement().unwrap();
        for _ in 0..200 {
            let numbers: Vec<_> = (0..tracks).map(|_| rng.u64(..1 << 16) >> rng.u32(..=16)).collect();
            let expected = direct_run(&model, base, msb_first, &numbers);
            assert_eq!((holds(&machine, &numbers), holds(&complement, &numbers)), (expected, !expected), "{text}");
        }
        assert_round_trips(&machine);
    }
}

fn read_in(base: Option<u32>, read_as: Option<ReadAs>, text: &str) -> Result<Reading, Diagnostic> {
    let mut options = FileOptions::default();
    (options.base, options.read_as) = (base, read_as);
    SourceFile::from_reader("-", text.as_bytes())?.read(&options)
}

#[test]
fn files_of_every_format_agree_with_a_direct_run() {
    let mut rng = Rng::with_seed(33);
    for _ in 0..100 {
        let (base, msb_first) = (rng.u32(2..=36), rng.bool());
        let model = Model::random(&mut rng, 4, base as usize);
        let integers: Vec<_> = (0..base).map(|digit| digit.to_string()).collect();
        let letter = |symbol: usize| char::from_digit(symbol as u32, base).unwrap();
        let jflap = model.written(
            "<structure><type>fa</type>",
            |state| {
                let marks = [(state == 0, "<initial/>"), (model.accepting[state], "<final/>")];
                format!("<state id='{state}'>{}</state>", marks.map(|(has, mark)| if has { mark } else { "" }).concat())
            },
            |from, symbol, to| {
                format!("<transition><from>{from}</from><to>{to}</to><read>{}</read></transition>", letter(symbol))
            },
        ) + "</structure>";
        let dot = model.written(
            "digraph { start -> 0; ",
            |state| format!("{state} [peripheries={}];", 1 + u8::from(model.accepting[state])),
            |from, symbol, to| match from % 2 {
                0 => format!("{from} -> {to} [label={symbol}];"),
                _ => format!("{from} -> {to} [label={}];", letter(symbol).to_ascii_uppercase()),
            },
        ) + "}";
        let (order, read_as) = if msb_first { ("msd", ReadAs::MsbFirst) } else { ("lsd", ReadAs::LsbFirst) };
        let machine =
            read_in(None, None, &walnut::file(&model, &format!("{order}_{base}"), &integers)).unwrap().machine;
        for n in (0..200).map(|_| rng.u64(..1 << 20) >> rng.u32(..=20)) {
            assert_eq!(holds(&machine, &[n]), direct_run(&model, base, msb_first, &[n]));
        }
        let set = walnut::file(&model, &format!("{{{}}}", integers.join(",")), &integers);
        assert_eq!(read_in(None, Some(read_as), &set).unwrap().machine, machine);
        for text in [jflap, dot, set, model.table("", &integers.iter().map(String::as_str).collect::<Vec<_>>())] {
            assert_eq!(read_in(Some(base), Some(read_as), &text).unwrap().machine, machine, "{text}");
        }
    }
}

#[test]
fn files_may_have_several_tracks() {
    let tenfold = in_base(10, "x == 10 * y && y < 10");
    let pairs = |pair: fn(u32) -> String| (1..10).map(pair).collect::<String>();
    let dot = pairs(|d| format!("0 -> {d} [label=\"(0,{d})\"]; {d} -> end [label=\"[{d}, 0]\"];"));
    let dot = format!("digraph {{ 0, end [peripheries=2]; start -> 0; {dot} }}");
    assert_eq!(read_in(Some(10), Some(ReadAs::LsbFirst), &dot).unwrap().machine, tenfold);
    let (first, others) = (pairs(|d| format!("{d} 0 -> {d}\n")), pairs(|d| format!("{d} 0\n0 {d} -> 10\n")));
    assert_eq!(read_in(None, None, &format!("10 msd_10\n0 1\n{first}{others}10 1")).unwrap().machine, tenfold);
}

#[test]
fn the_option_does_not_overrule_a_file() {
    let edge = |label| format!("digraph {{ start -> s; s -> s [label=«{label}»] }}");
    check(
        |text| read_in(Some(10), Some(ReadAs::MsbFirst), text),
        &[
            ("«base 3»; start s; accept s;", "reads `base 3`, not `base 10`"),
            ("«alphabet» a; start s; accept s;", "reads `words`, not `base 10`"),
            ("«msd_3»\n0 1", "reads `base 3`, not `base 10`"),
            ("«{0,10}»\n0 1", "`{0,10}` is not in base 10"),
            (&edge("a"), "`a` is not in base 10"),
            (&edge("10"), "`10` is not in base 10"),
        ],
    );
    check(|text| read_in(Some(10), None, text), &[(&edge("7"), "digit order")]);
    check(|text| read_in(Some(37), None, text), &[("start s; accept s;", "from 2 to 36")]);
    check(|text| read_in(Some(3), Some(ReadAs::Words), text), &[("start s; accept s;", "words have no base")]);
    check(
        |text| read_in(None, Some(ReadAs::Words), text),
        &[("«base 3»; start s; accept s;", "`base 3`, not `words`")],
    );
}

#[test]
fn an_alphabet_knows_its_base() {
    let pairs = table("base 16; start s; s: (_, _) => s;");
    assert_eq!(pairs.alphabet(), &Alphabet::Digits { base: 16, tracks: 2 });
    assert_eq!((pairs.alphabet().size(), pairs.alphabet().label(SymbolId::new(0x3f))), (256, "(15, 3)".to_owned()));
    assert_round_trips(&pairs);
    assert_eq!(table("base 2; start s; accept s;"), formula("n", "n == 0"));
    assert_eq!([Alphabet::Numerals(3).base(), Alphabet::Words(Vec::new()).base()], [Some(2), None]);
}

#[test]
fn the_algebra_works_within_one_base() {
    let digit_sum = table(
        "msb_first; base 10; start 0; accept 0;
         0: 0 | 3 | 6 | 9 => 0, 1 | 4 | 7 => 1, _ => 2;
         1: 0 | 3 | 6 | 9 => 1, 1 | 4 | 7 => 2, _ => 0;
         2: 0 | 3 | 6 | 9 => 2, 1 | 4 | 7 => 0, _ => 1;",
    );
    assert_eq!(digit_sum, in_base(10, "n % 3 == 0"));
    let small = digit_sum.intersection(&in_base(10, "n < 1234")).unwrap();
    assert_eq!((small.count(), digit_sum.count()), (Some((0..1234).step_by(3).count().into()), None));
    let but_one = in_base(10, "n % 3 == 0 && n != 4_071");
    assert_eq!(digit_sum.counterexample(&but_one).unwrap(), Some(Value::numbers([4071u32])));
    assert_eq!(in_base(5, "y == 37 * x + 1").projection(&[0]).unwrap(), in_base(5, "y % 37 == 1"));
    // The numeral that is dropped is the longer one.
    assert_eq!(in_base(5, "y == 37 * x + 1").projection(&[1]).unwrap(), in_base(5, "x >= 0"));
}

#[test]
fn bases_do_not_mix() {
    let error = in_base(10, "n < 5").union(&formula("n", "n < 5")).unwrap_err();
    assert!(error.message().contains("one numeral in base 10 and the other one numeral in base 2"), "{error}");
    assert!(read_formula_in_base("n < 5", None, 37).unwrap_err().message().contains("from 2 to 36"));
    let error = read_formula_in_base("a + b == c + d", None, 36).unwrap_err();
    assert!(error.message().contains("limit of 262,144 tuples of digits"), "{error}");
}
