//! Chains of `&&` whose parts are too large alone, or in some orders.

use fastrand::Rng;
use kanren_automata::{BigUint, Machine, Value, read_formula, read_formula_in_base};

use crate::model::{formula, holds};

/// The one machine that several orders and groupings of the conjuncts give, put in place of the `#` of `frame`.
#[track_caller]
fn in_any_order(rng: &mut Rng, parameters: &str, frame: &str, conjuncts: &[String]) -> Machine {
    let [first, others @ ..] = [(); 4].map(|()| {
        let mut parts = conjuncts.to_vec();
        rng.shuffle(&mut parts);
        while parts.len() > 1 {
            let place = rng.usize(1..parts.len());
            let right = parts.remove(place);
            parts[place - 1] = format!("({} && {right})", parts[place - 1]);
        }
        formula(parameters, &frame.replace('#', &parts[0]))
    });
    assert!(others.iter().all(|other| *other == first), "{conjuncts:?}");
    first
}

#[test]
fn bounded_congruences_have_a_table_in_any_order() {
    let mut rng = Rng::with_seed(51);
    for _ in 0..60 {
        let moduli: Vec<u64> = (0..rng.u8(1..=3)).map(|_| rng.u64(500..1 << 19)).collect();
        let period = moduli.iter().fold(1, |period, modulus| num_integer::lcm(period, *modulus));
        let (least, count) = (rng.u64(1..1 << 60), rng.u64(1..9));
        let mut conjuncts: Vec<_> = moduli.iter().map(|k| format!("7 * n % (7 * {k}) == 7 * {}", least % k)).collect();
        conjuncts.extend([format!("n >= {least}"), format!("n < {least} + {count} * {period}")]);
        let machine = in_any_order(&mut rng, "n", "#", &conjuncts);
        assert_eq!(machine.count(), Some(count.into()), "{conjuncts:?}");
        assert!((0..count).all(|place| holds(&machine, &[least + place * period])), "{conjuncts:?}");

        let doubles = in_any_order(&mut rng, "m", "exists(|n| # && m == 2 * n)", &conjuncts);
        assert_eq!(doubles.count(), Some(count.into()), "{conjuncts:?}");
        assert!(holds(&doubles, &[2 * least]), "{conjuncts:?}");
    }
}

#[test]
fn a_bound_reaches_a_congruence_through_an_equation_in_any_order() {
    let mut rng = Rng::with_seed(52);
    for _ in 0..5 {
        let (factor, modulus, x) = (rng.u64(1 << 20..1 << 21), rng.u64(1 << 18..1 << 19) | 1, rng.u64(..100));
        let residue = factor * x % modulus;
        let conjuncts = ["x < 100".to_owned(), format!("y == {factor} * x"), format!("y % {modulus} == {residue}")];
        let machine = in_any_order(&mut rng, "x y", "#", &conjuncts);
        assert_eq!(machine.count(), Some((0..100).filter(|x| factor * x % modulus == residue).count().into()));
        assert!(holds(&machine, &[x, factor * x]));
    }
}

#[test]
fn congruences_that_clash_accept_nothing() {
    assert!(formula("n", "n % 6_000_000_042 == 1 && n % 10_000_000_070 == 3").is_empty());
}

#[test]
fn large_inequalities_that_clash_need_not_be_written_first() {
    assert!(formula("x y", "x % 997 == 0 && 500 * x > 501 * y && 500 * x < 501 * y").is_empty());
}

#[test]
fn the_written_order_is_tried_last() {
    assert!(formula("x y", "500 * x > 501 * y && 500 * x < 501 * y && x % 997 == 0 && y % 999 == 0").is_empty());
}

#[test]
fn a_cryptarithm_has_a_table_in_any_order() {
    let letters = ["s", "e", "n", "d", "m", "o", "r", "y"];
    let sum = "1000 * (s + m) + 100 * (e + o) + 10 * (n + r) + d + e == 10000 * m + 1000 * o + 100 * n + 10 * e + y";
    let mut conjuncts = vec![sum.to_owned(), "m > 0".to_owned()];
    for (place, letter) in letters.iter().enumerate() {
        conjuncts.push(format!("{letter} <= 9"));
        conjuncts.extend(letters[..place].iter().map(|other| format!("{letter} != {other}")));
    }
    let machine = in_any_order(&mut Rng::with_seed(53), &letters.join(" "), "#", &conjuncts);
    assert_eq!(machine.count(), Some(1u8.into()));
    assert!(holds(&machine, &[9, 5, 6, 7, 1, 0, 8, 2]));
}

#[test]
fn days_of_the_week_agree_with_arithmetic() {
    let mut rng = Rng::with_seed(54);
    for day in 0..7 {
        let congruence = format!("(13 * (m + 1) / 5 + y + y / 4 - y / 100 + y / 400) % 7 == {day}");
        let conjuncts = [&congruence, "m >= 3", "m <= 14", "y > 1582"].map(str::to_owned);
        let machine = in_any_order(&mut rng, "m y", "#", &conjuncts);
        for _ in 0..3000 {
            let (m, y) = (rng.u64(..17), rng.u64(..1 << 60) >> rng.u32(..55));
            let is_day = (13 * (m + 1) / 5 + y + y / 4 - y / 100 + y / 400) % 7 == day;
            assert_eq!(holds(&machine, &[m, y]), is_day && (3..=14).contains(&m) && y > 1582, "{day} at {m}, {y}");
        }
    }
}

#[test]
fn bounded_sums_agree_with_arithmetic_in_several_bases() {
    let mut rng = Rng::with_seed(55);
    for _ in 0..400 {
        let [a, b, c] = [(); 3].map(|()| rng.i64(-1 << 56..1 << 56) >> rng.u32(..56));
        let (base, modulus, [x, y]) =
            (rng.u32(2..6), rng.i64(2..1 << 56) >> rng.u32(..50) | 2, [(); 2].map(|()| rng.i64(0..20)));
        let (sum, value) = (format!("{a} * x + {b} * y + {c}"), |x: i64, y: i64| a * x + b * y + c);
        let (near, choice) = (value(x, y), rng.usize(..4));
        let comparison = match choice {
            0 => format!("{sum} == {near}"),
            1 => format!("{sum} != {near}"),
            2 => format!("{sum} < {near}"),
            _ => format!("({sum} - {near}) % {modulus} == 0"),
        };
        let text = format!("{comparison} && x < 20 && y > 2 && y < 23");
        let machine = read_formula_in_base(&text, Some(&["x", "y"]), base).expect(&text).machine;
        for (x, y) in (0..25).flat_map(|x| (0..25).map(move |y| (x, y))) {
            let excess = value(x, y) - near;
            let expected = [excess == 0, excess != 0, excess < 0, excess % modulus == 0][choice];
            let expected = expected && x < 20 && (3..23).contains(&y);
            assert_eq!(holds(&machine, &[x as u64, y as u64]), expected, "{text} at {x}, {y} in base {base}");
        }
    }
}

#[test]
fn a_huge_congruence_has_a_table_under_a_bound() {
    let modulus = (BigUint::from(1u8) << 2000) + 1u8;
    let machine = formula("n", &format!("n % {modulus} == {modulus} / 3 && n < 4 * {modulus}"));
    assert_eq!(machine.count(), Some(4u8.into()));
    assert!(machine.accepts(&Value::numbers([&modulus / 3u8 + &modulus * 3u8])));
}

#[test]
fn a_comparison_that_always_holds_needs_no_tracks() {
    let remainders: Vec<_> = (2..16).map(|k| format!("n % {k}")).collect();
    assert_eq!(formula("n", &format!("{} < 1000", remainders.join(" + "))), formula("n", "true"));
}

#[test]
fn what_is_too_large_is_refused_in_any_order() {
    let shares = [("a", 1), ("b", 3), ("c", 5), ("d", 9), ("e", 13)];
    let shares = shares.map(|(name, share)| format!("{share} * (a + b + c + d + e) <= 34 * {name}"));
    let (mut rng, mut conjuncts) = (Rng::with_seed(56), shares.to_vec());
    for _ in 0..10 {
        rng.shuffle(&mut conjuncts);
        assert_too_large(&conjuncts.join(" && "));
    }
    // These are refused only by building them, in each order that is tried.
    assert_too_large("n / 1000 % 10 == 6 && n > 1000 && n % 3 == 1");
    assert_too_large("n % 861_204 > 3 && n % 866_136 < 3");
}

#[track_caller]
fn assert_too_large(text: &str) {
    let error = read_formula(text, None).unwrap_err();
    assert!(error.message().contains("limit of 262,144 states"), "{error}");
}
