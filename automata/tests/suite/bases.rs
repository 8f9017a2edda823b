//! Machines over numerals in bases other than 2.

use fastrand::Rng;
use kanren_automata::{Alphabet, Machine, SymbolId, Value, read_formula_in_base, read_table};

use crate::model::{Model, formula, holds, table};
use crate::tables::assert_round_trips;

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
