//! Relations from formulas, in every mode, against plain arithmetic.

use fastrand::Rng;
use kanren::automata::Machine;
use kanren::prelude::*;
use kanren::{Answers, BigUint, Relation};
use kanren_tests::{numbers, printed, sorted};

dfa_relation! {
    fn div3o(n) where n % 3 == 0;
    fn sparseo(n) where n % 6 == 4 || n == 1;
    fn ends_in_abo(word) { alphabet a, "b", -7; start s; accept ab; s: a => a, _ => s; a: a => a, b => ab; ab: a => a, b => s; }
    #[answers(ascending)]
    fn ascending3o(n) where n % 3 == 0;
    fn tripleo(x, y) where y == 3 * x;
    fn equalo(x, y) where x == y;
    fn lesso(x, y) where x < y;
    fn sumo(x, y, z) where x + y == z;
    fn eighto(a, b, c, d, e, f, g, h) where a + b + c + d == e + f + g + h;
}

type Predicate = Box<dyn Fn(i64, i64) -> bool>;

fn random_formula(rng: &mut Rng, depth: usize) -> (String, Predicate) {
    if depth > 0 && rng.bool() {
        let ((left, one), (right, other)) = (random_formula(rng, depth - 1), random_formula(rng, depth - 1));
        return match rng.bool() {
            true => (format!("({left} && !({right}))"), Box::new(move |x, y| one(x, y) && !other(x, y))),
            false => (format!("({left} || {right})"), Box::new(move |x, y| one(x, y) || other(x, y))),
        };
    }
    let (a, b, c, k) = (rng.i64(0..4), rng.i64(0..4), rng.i64(0..12), rng.i64(1..7));
    let (text, term) = (format!("({a} * x - {b} * y + {c})"), move |x, y| a * x - b * y + c);
    match rng.u8(..4) {
        0 => (format!("{text} == {k}"), Box::new(move |x, y| term(x, y) == k)),
        1 => (format!("{text} < {k}"), Box::new(move |x, y| term(x, y) < k)),
        2 => (format!("{text} % {k} == 1"), Box::new(move |x, y| term(x, y).rem_euclid(k) == 1)),
        _ => (format!("exists(|z| {text} == {k} * z)"), Box::new(move |x, y| term(x, y) >= 0 && term(x, y) % k == 0)),
    }
}

#[test]
fn random_formulas_in_every_mode() {
    const BOUND: u64 = 32;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (formula, predicate) = random_formula(&mut rng, 2);
        let relation = Relation::new("f", Machine::from_formula(&["x", "y"], &formula).unwrap());
        let (f, known) = (|x: Term, y: Term| relation.call([x, y]).unwrap(), rng.u64(..BOUND));
        let truth = |x: u64, y: u64| predicate(x as i64, y as i64);
        let check = |goal: &dyn Fn(Term) -> Goal, holds: &dyn Fn(u64) -> bool| {
            let found = run!(|q| goal(q.into())).map(|answer| answer.to_u64().unwrap()).take_while(|&n| n < BOUND);
            assert_eq!(Vec::from_iter(found), Vec::from_iter((0..BOUND).filter(|&n| holds(n))), "{formula}, {known}");
        };
        check(&|q| f(q, num(known)), &|n| truth(n, known));
        check(&|q| f(num(known), q), &|n| truth(known, n));
        check(&|q| f(q.clone(), q), &|n| truth(n, n));
        check(&|q| f(cons(1, &q), q), &|n| truth(2 * n + 1, n));
        let both = run!(|x, y| f(x.into(), y.into())).map(|answer| [0, 1].map(|i| answer.parts()[i].to_u64().unwrap()));
        let square = (0..BOUND).flat_map(|x| (0..BOUND).map(move |y| [x, y]));
        let found = sorted(both.take_while(|&[x, y]| x.max(y) < BOUND));
        assert_eq!(found, Vec::from_iter(square.filter(|&[x, y]| truth(x, y))), "{formula}");
        assert_eq!(holds(f(num(known), num(seed))), truth(known, seed), "{formula}");
    }
}

#[test]
fn written_clauses_and_those_built_at_run_time_give_one_order() {
    let table = "alphabet a, b, -7; start s; accept ab; s: a => a, _ => s; a: a => a, b => ab; ab: a => a, b => s;";
    let cases = [
        (div3o as fn(Var) -> Goal, Machine::from_formula(&["n"], "n % 3 == 0")),
        (sparseo, Machine::from_formula(&["n"], "n % 6 == 4 || n == 1")),
        (ends_in_abo, Machine::from_table(table)),
    ];
    for (written, machine) in cases {
        let built = Relation::new("built", machine.unwrap());
        let race = |goal: &dyn Fn(Var) -> Goal| printed(run!(|q| conde! { [goal(q)], [listo(q)] }).take(500));
        assert_eq!(race(&written), race(&|q| built.call([q]).unwrap()));
    }
}

#[test]
fn a_long_numeral_is_solved_for() {
    let x = BigUint::from(7u8).pow(30_000);
    let only = |query: Query| Vec::from_iter(query.map(|answer| answer.to_biguint().unwrap()));
    let tripled = Term::numeral(&x * 3u8);
    assert_eq!(only(run!(|q| tripleo(q, &tripled))), std::slice::from_ref(&x));
    assert_eq!(only(run!(|q| sumo(q, cons(0, q), &tripled))), [x]);
}

#[test]
fn sharing_too_wide_to_remember_still_gives_right_answers_and_ends() {
    let palindrome =
        |half: &[Var], tail: Term| Term::list(half.iter().chain(half.iter().rev()).map(Term::from).collect(), tail);
    let query = run!(|q| fresh_vars(30, |half| all([eq(q, palindrome(half, list![1, 0, 0, 1])), ascending3o(q)])));
    let values = numbers(query.take(100));
    assert!(
        values.len() == 100
            && values.is_sorted()
            && values.iter().all(|n| n % 3 == 0 && n << 4 == n.reverse_bits() & !15)
    );

    // With x = (a b c ... c b a . t) and y = (a b c ... c b a . t), x < y never holds, though it would without the
    // sharing.
    assert!(!holds(fresh_vars(12, |half| fresh!(|t| lesso(palindrome(half, t.into()), palindrome(half, t.into()))))));
    let shifted = |t: Var| Term::list(vec![1.into(); 12], t.into());
    assert!(!holds(fresh!(|t| lesso(shifted(t), t))) && !holds(fresh!(|t| equalo(shifted(t), t))));
    assert_eq!(numbers(run!(|t| lesso(t, shifted(t))).take(5)), [0, 1, 2, 3, 4]);
    assert_eq!(numbers(run!(|t| sumo(t, shifted(t), num(4095 + 4097 * 1000)))), [1000]);
}

#[test]
fn endless_answers_starve_nothing() {
    assert!(holds(conde! { [fresh!(|n| ascending3o(n), fail())], [pluso(num(20), num(22), num(42))] }));
    assert!(run!(|q| conde! { [ascending3o(q)], [olego(q)] }).take(200).any(|answer| answer.to_u64() == Ok(4)));
}

#[test]
fn eight_numerals() {
    // The ways to write 3 as a sum of four numbers.
    assert_eq!(run!(|a, b, c, d| eighto(a, b, c, d, num(1), num(0), num(2), num(0))).count(), 20);
}

#[test]
fn run_time_mistakes_are_errors() {
    let relation = Relation::new("lesso", Machine::from_formula(&["x", "y"], "x < y").unwrap());
    assert_eq!(relation.call([num(1)]).unwrap_err().to_string(), "`lesso` takes 2 arguments, not 1");
    assert!(relation.with_answers(Answers::Families).unwrap_err().to_string().contains("one parameter"));
    assert!("sorted".parse::<Answers>().unwrap_err().to_string().contains("`ascending`"));
}
