//! Small problems that must end, each with several constants and shapes.

use kanren::automata::Machine;
use kanren::int::{constrain, distincto};
use kanren::prelude::*;
use kanren::{BigUint, Formula, Relation};
use kanren_tests::{ended, numbers, printed};

dfa_relation! {
    fn belowo(k: u64, n) where n < k;
    fn multipleo(k: u64, n) where n % k == 0;
    fn timeso(k: u64, x, y) where y == k * x;
    fn offseto(k: u64, p) where (9 - p) / k == p - 39;
    fn divideso(k: u64, n) where k == 0 && n == 0 || k != 0 && n % k == 0;
    fn guardedo(k: i64, n) where n < 3 && (multipleo(k, n) && k > 0 || !(k != 0));
    fn oddo(n) where n % 2 == 1;
    fn nexto(x, y) where x + 1 == y;
    fn addo(x, y, z) where x > 0 && y > 0 && x + y == z;
    fn ends_eveno(word) = regex("[0-9]*[02468]");
    fn zeros_and_oneso(word) = regex("1[01]*");
    fn no_ternary_twoo(n) { base 3; start s; accept s; s: 0 | 1 => s; }
    fn power_of_twoo(n) { start s; accept t; s: 0 => s, 1 => t; t: 0 => t; }
}

defrel! {
    fn fibo(n, f) {
        conde! {
            [membero(n, list![num(0), num(1)]), eq(f, num(1))],
            [fresh!(|a, b, x, y| nexto(a, n), nexto(b, a), addo(x, y, f), fibo(a, x), fibo(b, y))],
        }
    }
}

const LARGE: [u64; 4] = [97, 1_000_003, 4_294_967_311, 18_446_744_073_709_551_557];

/// The answers of a formula in `x`, `y` and `z`, as a relation with no table.
fn answers(text: &str) -> Vec<Answer> {
    let names = Vec::from_iter(["x", "y", "z"].into_iter().filter(|name| text.contains(name)));
    let formula = Formula::new("formulao", &names, text).unwrap();
    ended(Query::new(names.len(), |vars| formula.call(vars).unwrap()))
}

fn first(mut query: Query) -> Answer {
    let Outcome::Answer(answer) = query.next_within(300_000) else { panic!("no answer") };
    answer
}

#[test]
fn an_equation_against_its_negation() {
    for k in LARGE {
        for text in [
            format!("x == {k} * y && x != {k} * y"),
            format!("x + z == {k} * y + 5 && 3 * x != 3 * {k} * y + 15 - 3 * z"),
            format!("x / {k} * {k} + x % {k} != x"),
            format!("x / {k} / 60 != x / (60 * {k}) || (x + {k} * y) % {k} != x % {k}"),
            format!("x / ({k} * 60) * {k} * 60 + x % ({k} * 60) / {k} * {k} + x % {k} != x"),
            format!("(x + y) / {k} < x / {k} + y / {k} || (x + y) / {k} > x / {k} + y / {k} + 1"),
            format!("(x % {k} + y % {k}) % {k} != (x + y) % {k}"),
        ] {
            assert_eq!(answers(&text), [], "{text}");
        }
        assert_eq!(answers(&format!("x == {k} * y && (y < 3 || x != {k} * y)")).len(), 3);
        assert_eq!(ended(run!(|x| solve!(|x| fresh!(|y, z| timeso(k, x, y), timeso(k, x, z), neq(y, z))))), []);
        let same =
            |x: Var, y: Var, z: Var| all([constrain!(|x, y, z| y == x / k && z == (x - x % k) / k), distincto([y, z])]);
        assert_eq!(ended(run!(|x, y, z| solve!(|x, y, z| same(x, y, z)))), []);
    }
}

#[test]
fn two_variables_with_large_factors() {
    for (a, b, width) in
        [(273_000i128, 245_001, 999), (9_000_000_001, 7_000_000_003, 50_000), (1 << 70, (1 << 69) + 5, 1 << 20)]
    {
        // The two sums differ by `x + y`, which leaves few values for that, and one pair for each.
        let (one, other) = (format!("{a} * x - {b} * y"), format!("({a} + 1) * x - ({b} - 1) * y"));
        let found = answers(&format!("0 <= {one} && {one} <= {width} && 1 <= {other} && {other} <= {width} + 1"));
        let fits = |total: &i128| {
            let x = (b * total + a + b - 1) / (a + b);
            (a + b) * x - b * total + total <= width + 1
        };
        assert_eq!(found.len(), (1..=width + 1).filter(fits).count(), "{a}");
    }
    // The largest amount that two coins cannot make is their product less their sum (Sylvester).
    let (a, b) = (1_000_000_007i128, 998_244_353);
    assert_eq!(answers(&format!("{a} * x + {b} * y == {}", a * b - a - b)), []);
    assert_eq!(answers(&format!("{a} * x + {b} * y == {}", a * b - a - b + 1)).len(), 1);
}

#[test]
fn hiding_a_variable_costs_nothing() {
    for k in LARGE {
        assert_eq!(ended(run!(|_q| fresh!(|p| solve!(|| offseto(k, p))))).len(), 1);
        let found =
            run!(|n| solve!(|n| fresh!(|m, l| belowo(3, n), timeso(k, m, l), multipleo(k - 2, l), nexto(n, m))));
        assert_eq!(ended(found), []);
    }
}

#[test]
fn numerals_are_counted_as_cells_are() {
    let different = |count: usize, each: fn(Var) -> Goal| {
        let query = Query::new(count, |xs| {
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| neq(xs[a], xs[b])));
            solve!(|xs| all(xs.iter().copied().map(each)), all(pairs))
        });
        ended(query.with_memory_limit(16 << 20))
    };
    assert_eq!(different(30, |x| belowo(29, x)), []);
    assert_eq!(different(20, |x| all([belowo(38, x), oddo(x)])), []);
    assert_eq!(different(12, |x| fresh!(|y| belowo(11, y), addo(y, num(1 << 40), x))), []);
}

#[test]
fn a_value_that_cannot_be_refuted_hides_no_other() {
    // Whether a power of two above 256 has no 2 in base 3 is a question of Erdős (1979), which nobody has answered.
    let unsettled = Formula::new("eithero", &["n", "m"], "n == 0 && m > 256 || n > 0 && n < 3 && m == 4").unwrap();
    let mut query =
        run!(|n| solve!(|n| fresh!(|m| unsettled.call([n, m]).unwrap(), power_of_twoo(m), no_ternary_twoo(m))));
    let mut next = || if let Outcome::Answer(answer) = query.next_within(300_000) { answer } else { panic!("hidden") };
    assert_eq!(numbers([next(), next()]), [1, 2]);

    let [letter, only_a] = ["[ab]", "a+"].map(|it| Relation::new("patterno", Machine::from_regex(it).unwrap()));
    let found =
        run!(|c| solve!(|c| fresh!(|w| letter.call([[c]]).unwrap(), only_a.call([w]).unwrap(), absento(list![c], w))));
    assert_eq!(printed(ended(found)), ["b"]);
}

#[test]
fn digits_may_be_a_numeral_too() {
    assert_eq!(
        numbers(ended(run!(|n| solve!(|n| fresh!(|m| belowo(12, n), oddo(m), digitso(2, n, m)))))),
        [1, 3, 5, 7, 9, 11]
    );
    assert_eq!(numbers(ended(run!(|n| solve!(|n| fresh!(|m| belowo(8, m), digitso(10, n, m)))))), [1, 11, 101, 111]);
}

#[test]
fn remainders_meet_written_digits() {
    for (k, ones) in [(99, 18), (999, 27), (9_999, 36)] {
        let least = first(run!(|n| solve!(|n| fresh!(|w| digitso(10, n, w), zeros_and_oneso(w), multipleo(k, n)))));
        assert_eq!(least.to_biguint(), Ok("1".repeat(ones).parse::<BigUint>().unwrap()));
    }
    for text in ["n % 2 == 1", "n % 10 == 3 || n % 14 == 5", "n > 1_000_000 && n % 1_006 == 7"] {
        let odd = Relation::new("oddo", Machine::from_formula(&["n"], text).unwrap());
        assert_eq!(
            ended(run!(|n| solve!(|n| fresh!(|w| digitso(10, n, w), ends_eveno(w), odd.call([n]).unwrap())))),
            []
        );
    }
}

#[test]
fn bounds_stop_a_recursion_on_numerals() {
    assert_eq!(numbers(ended(run!(|n| solve!(|n| fibo(n, num(21)))))), [7]);
    assert_eq!(ended(run!(|n| solve!(|n| fibo(n, num(12))))), []);
}

#[test]
fn a_guard_protects_a_divisor() {
    assert_eq!(numbers(ended(run!(|n| divideso(0, n)))), [0]);
    assert_eq!(numbers(ended(run!(|n| guardedo(0, n)))), [0, 1, 2]);
    assert_eq!(numbers(ended(run!(|n| guardedo(2, n)))), [0, 2]);
    assert!(holds(divideso(0, num(0))) && !holds(divideso(0, num(3))));
}

#[test]
fn a_long_choice_takes_a_few_steps_for_each_side() {
    let values = Vec::from_iter((0..3_000u64).map(|index| index * index + 7));
    let text = Vec::from_iter(values.iter().rev().map(|value| format!("n == {value}"))).join(" || ");
    let formula = Formula::new("choiceo", &["n"], &text).unwrap();
    let mut query = run!(|n| formula.call([n]).unwrap());
    assert_eq!(numbers(query.by_ref()), values);
    assert!(query.steps() < 10 * 3_000, "{}", query.steps());
    assert_eq!(Machine::from_formula(&["n"], &text).unwrap().count(), Some(3_000u32.into()));
}

#[test]
fn a_proof_gives_way_to_the_memory_limit() {
    let less = Relation::new("lesso", Machine::from_formula(&["x", "y"], "x < y").unwrap());
    let cycle =
        |xs: &[Var]| solve!(|xs| all((0..20).map(|place| less.call([xs[place], xs[(place + 1) % 20]]).unwrap())));
    assert_eq!(Query::new(20, cycle).with_memory_limit(4 << 20).next_within(6_000), Outcome::OutOfSteps);
}
