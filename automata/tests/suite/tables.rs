use std::collections::BTreeSet;

use fastrand::Rng;
use kanren_automata::{Alphabet, Atom, Machine, StateId, SymbolId, Value, read_table};

use crate::model::{Model, formula, holds, strings, table, word};

const ABC: [&str; 3] = ["a", "b", "c"];

#[test]
fn minimizing_keeps_the_language_and_leaves_one_state_for_each_future() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let symbols = rng.usize(1..=3);
        let most_states = [12, 8, 5][symbols - 1];
        let model = Model::random(&mut rng, most_states, symbols);
        let machine = model.machine(&ABC[..symbols]);
        // With the dead state there are at most `most_states + 1`, so these strings reach and tell apart all.
        let strings = strings(symbols, most_states as u32);
        for string in &strings {
            assert_eq!(machine.accepts(&word(string.iter().map(|&i| ABC[i]))), model.accepts_from(0, string));
        }
        let reached: BTreeSet<_> =
            strings.iter().filter_map(|string| string.iter().try_fold(0, |state, &i| model.rows[state][i])).collect();
        let future = |state| strings.iter().map(|string| model.accepts_from(state, string)).collect::<Vec<_>>();
        let futures: BTreeSet<_> = reached.into_iter().map(future).filter(|it| it.contains(&true)).collect();
        assert_eq!(machine.states(), futures.len());
    }
}

#[test]
fn shapes_that_have_broken_other_minimizers() {
    let finite = table("alphabet a; start 0; accept 0, 1, 2; 0: a => 1; 1: a => 2;");
    assert_eq!((finite.states(), finite.count()), (3, Some(3u8.into())));
    let dead_cycle = table("alphabet a, b; start s; accept t; s: a => t, b => x; x: a => y; y: _ => x;");
    assert_eq!((dead_cycle.states(), dead_cycle.count()), (2, Some(1u8.into())));
    let no_accepting = table("start s; s: _ => s;");
    assert_eq!((no_accepting.states(), no_accepting.start()), (0, None));
    let only_start = table("alphabet a; start s; accept s;");
    assert_eq!((only_start.states(), only_start.count()), (1, Some(1u8.into())));
    assert_eq!(table("start s; accept s;"), formula("n", "n == 0"));
}

#[test]
fn numerals_are_read_exactly_in_either_order() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let model = Model::random(&mut rng, 5, 4);
        let labels = ["(0, 0)", "(1, 0)", "(0, 1)", "(1, 1)"];
        let read = |options| read_table(&model.table(options, &labels), Some(2)).unwrap().machine;
        let (lsb, msb) = (read(""), read("msb_first;"));
        for (x, y) in (0..256).map(|both| (both % 16, both / 16)) {
            let length = u64::BITS - u64::leading_zeros(x | y);
            let mut digits: Vec<_> = (0..length).map(|i| ((x >> i & 1) + 2 * (y >> i & 1)) as usize).collect();
            assert_eq!(holds(&lsb, &[x, y]), model.accepts_from(0, &digits));
            digits.reverse();
            let expected = model.accepts_from(0, &digits) || length == 0 && model.accepts_from(0, &[0]);
            assert_eq!(holds(&msb, &[x, y]), expected);
        }
        for machine in [lsb, msb] {
            for state in (0..machine.states()).map(StateId::new) {
                let after_zeros = machine.next(state, SymbolId::new(0)).is_some_and(|it| machine.is_accepting(it));
                assert_eq!(machine.is_accepting(state), after_zeros);
            }
            assert_round_trips(&machine);
        }
    }
}

#[test]
fn equal_relations_give_equal_machines() {
    let paper = table("start q1; accept q1; q1: 0 => q1, 1 => q2; q2: 0 => q3, 1 => q1; q3: 0 => q2, 1 => q3;");
    assert_eq!(paper, formula("n", "n % 3 == 0"));
    assert_eq!(paper, formula("n", "exists(|k| n == k * 3)"));
    let by_four = table("msb_first; start 0; accept 0; 0: 0 => 0, 1 => 1; 1: 0 => 2, 1 => 1; 2: 0 => 0, 1 => 1;");
    assert_eq!(by_four, formula("n", "n % 4 == 0"));
    let adder = "start p; accept p; p: (0,0,0) | (0,1,1) | (1,0,1) => p, (1,1,0) => c;
                 c: (0,1,0) | (1,0,0) | (1,1,1) => c, (0,0,1) => p;";
    assert_eq!(table(adder), formula("x y z", "x + y == z"));
    assert_eq!(table("start s; accept t; s: (1, _) => t; t: _ => t;"), formula("x y", "x % 2 == 1"));
}

#[test]
fn a_machine_can_start_anywhere() {
    let sevens = formula("n", "n % 7 == 0");
    let after_one = sevens.next(sevens.start().unwrap(), SymbolId::new(1)).unwrap();
    assert_eq!(sevens.starting_at(after_one), formula("n", "(1 + 2 * n) % 7 == 0"));
    assert_eq!(sevens.next(after_one, SymbolId::new(2)), None);
}

#[test]
fn a_large_alphabet_stays_sparse() {
    let atoms: Vec<_> = (0..20_000).map(|atom| atom.to_string()).collect();
    let rows: String = (0..20_000).map(|state| format!("{state}: {state} => {};", state + 1)).collect();
    let chain = table(&format!("alphabet {}; start 0; accept 20000; {rows}", atoms.join(",")));
    assert_eq!(chain.next(StateId::new(700), SymbolId::new(700)), Some(StateId::new(701)));
    assert_eq!(chain.next(StateId::new(700), SymbolId::new(701)), None);
    assert_eq!(chain.union(&chain).unwrap(), chain);
}

#[test]
fn tokens_are_rusts() {
    let machine = table(
        r##"// A comment. /* not opened
        alphabet r#type, "a\tb\u{e9}\x41\
                 c", r#"q"q"#, größe, -0x10, 0b11u8, 1_0, "_", "7"; /* one /* nested */ more */
        start start; accept accept, "alphabet";
        start: "type" => accept, _ => alphabet,; 0o10: ; alphabet: 3 => 8;"##,
    );
    let symbol = |name: &str| Atom::Symbol(name.to_owned());
    let mut atoms = Vec::from(["type", "a\tbéAc", "q\"q", "größe"].map(symbol));
    atoms.extend([Atom::Integer(-16), Atom::Integer(3), Atom::Integer(10), symbol("_"), symbol("7")]);
    assert_eq!(machine.alphabet(), &Alphabet::Words(atoms));
    assert_eq!(machine.count(), Some(9u8.into()));
    assert!(!machine.accepts(&Value::Word(vec![Atom::Integer(7)])));
    assert_round_trips(&machine);
}

#[test]
fn a_range_is_its_integers() {
    let same = |short: &str, long: &str| assert_eq!(table(short), table(long));
    same(
        "alphabet x, -1..=2, 7..=7; start s; accept t; s: -1..=0 | 7 => t, _ => s;",
        "alphabet x, -1, 0, 1, 2, 7; start s; accept t; s: -1 | 0 | 7 => t, x | 1 | 2 => s;",
    );
    same("start s; accept t; s: 0..=1 => t;", "start s; accept t; s: _ => t;");
    same(
        "base 12; start s; accept t; s: (1..=2, 0xa..=11) => t;",
        "base 12; start s; accept t; s: (1, a) | (2, A) | (1, 11) | (2, b) => t;",
    );
}

#[test]
fn a_state_or_a_symbol_may_be_named_base() {
    assert_eq!(table("start base; accept base; base: 0 => base;"), formula("n", "n == 0"));
    assert!(table("alphabet base; start base; accept base; base: base => base;").accepts(&word(["base"])));
}

#[test]
fn odd_machines_round_trip() {
    assert_round_trips(&formula("x y z", "x < 0"));
    assert_round_trips(&formula("x y", "x >= 0"));
    assert_round_trips(&formula("n", "n % 1009 == 5"));
    assert_round_trips(&table("alphabet; start s; accept s;"));
    assert_round_trips(&table("alphabet; start s; s:;"));
    assert_round_trips(&table(r#"alphabet "", "\0\u{301}'", start, -9223372036854775808; start s; s: _ => s;"#));
}

#[test]
fn warnings() {
    let text = "start a; accept b;\na: _ => a;\nb: 0 => b;";
    let reading = read_table(text, None).unwrap();
    let [unreachable, nothing] = &reading.warnings[..] else { panic!("{:?}", reading.warnings) };
    assert!(unreachable.to_string().starts_with("3:1: state `b` is unreachable"));
    assert!(nothing.message().contains("accepts nothing"));
    assert_eq!(reading.states_before, 2);
    assert!(read_table("start a; accept a; a: 1 => trap; trap: _ => trap;", None).unwrap().warnings.is_empty());

    let many: String = (0..100).map(|state| format!("accept {state};")).collect();
    let warnings = read_table(&format!("start 0; {many}"), None).unwrap().warnings;
    assert!(warnings.len() == 10 && warnings[9].message().contains("like 89 more"));
}

#[track_caller]
pub(crate) fn assert_round_trips(machine: &Machine) {
    assert_eq!(&table(&machine.to_string()), machine);
    assert_eq!(&Machine::decode(&machine.encode()), machine);
}
