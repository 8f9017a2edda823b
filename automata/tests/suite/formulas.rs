use fastrand::Rng;
use kanren_automata::{BigUint, Machine, Value, read_formula, read_formula_in_base};

use crate::model::{formula, holds};

type Meaning<T> = Box<dyn Fn(&[i64]) -> T>;

const NAMES: [&str; 4] = ["x", "y", "a", "b"];

fn random_term(rng: &mut Rng, names: usize, depth: u32) -> (String, Meaning<i64>) {
    let constant = rng.i64(1..=9) * if rng.u8(..5) == 0 { -1 } else { 1 };
    if depth == 0 {
        let name = rng.usize(..names);
        return match rng.u8(..3) {
            0 => (constant.to_string(), Box::new(move |_| constant)),
            _ => (NAMES[name].to_owned(), Box::new(move |values| values[name])),
        };
    }
    let ((left, f), other_depth) = (random_term(rng, names, depth - 1), rng.u32(..depth));
    let (right, g) = random_term(rng, names, other_depth);
    match rng.u8(..8) {
        0 => (format!("({left} + {right})"), Box::new(move |v| f(v) + g(v))),
        1 => (format!("({left} - {right})"), Box::new(move |v| f(v) - g(v))),
        2 => (format!("({constant} * ({left}))"), Box::new(move |v| constant * f(v))),
        3 => (format!("(-({left}) + {constant})"), Box::new(move |v| constant - f(v))),
        4 | 5 => (format!("{left} / {constant}"), Box::new(move |v| f(v).div_euclid(constant))),
        _ => (format!("{left} % {constant}"), Box::new(move |v| f(v).rem_euclid(constant))),
    }
}

fn random_condition(rng: &mut Rng, names: usize, depth: u32) -> (String, Meaning<bool>) {
    if depth == 0 {
        let depths = [rng.u32(..4), rng.u32(..2)];
        let [(left, f), (right, g)] = depths.map(|depth| random_term(rng, names, depth));
        let tests = [i64::eq, i64::ne, i64::lt, i64::le, i64::gt, i64::ge];
        let choice = rng.usize(..6);
        let operator = ["==", "!=", "<", "<=", ">", ">="][choice];
        return (format!("{left} {operator} {right}"), Box::new(move |v| tests[choice](&f(v), &g(v))));
    }
    if rng.u8(..4) == 0 {
        let (body, f) = random_condition(rng, names + 1, depth - 1);
        let witnessed = move |v: &[i64]| (0..6).any(|witness| f(&[v, &[witness]].concat()));
        return (format!("exists(|{0}| {0} < 6 && ({body}))", NAMES[names]), Box::new(witnessed));
    }
    let [(left, f), (right, g)] = [depth - 1, 0].map(|depth| random_condition(rng, names, depth));
    match rng.u8(..4) {
        0 => (format!("({left}) && {right}"), Box::new(move |v| f(v) && g(v))),
        1 => (format!("{left} || {right}"), Box::new(move |v| f(v) || g(v))),
        2 => (format!("({left}) == ({right})"), Box::new(move |v| f(v) == g(v))),
        _ => (format!("!({left})"), Box::new(move |v| !f(v))),
    }
}

#[test]
fn random_formulas_agree_with_arithmetic() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1000 {
        let depth = rng.u32(..3);
        let (text, meaning) = random_condition(&mut rng, 2, depth);
        let machine = formula("x y", &text);
        for _ in 0..200 {
            let [x, y] = [(); 2].map(|()| rng.u64(..1 << 30) >> if rng.bool() { 26 } else { rng.u32(..30) });
            assert_eq!(holds(&machine, &[x, y]), meaning(&[x as i64, y as i64]), "{text} at {x}, {y}");
        }
    }
}

#[test]
fn random_formulas_agree_with_arithmetic_in_other_bases() {
    let mut rng = Rng::with_seed(31);
    for _ in 0..200 {
        let (depth, base) = (rng.u32(..2), rng.u32(3..=6));
        let (text, meaning) = random_condition(&mut rng, 2, depth);
        let machine = read_formula_in_base(&text, Some(&["x", "y"]), base).expect(&text).machine;
        assert_eq!(machine.alphabet().base(), Some(base));
        for _ in 0..200 {
            let [x, y] = [(); 2].map(|()| rng.u64(..1 << 30) >> if rng.bool() { 26 } else { rng.u32(..30) });
            assert_eq!(holds(&machine, &[x, y]), meaning(&[x as i64, y as i64]), "{text} at {x}, {y} in base {base}");
        }
    }
}

#[test]
fn constants_near_a_machine_word_agree_with_arithmetic_in_every_base() {
    let mut rng = Rng::with_seed(32);
    for base in 2..=36 {
        let bound = rng.u128(1 << 50..1 << 60);
        let modulus = u128::from(base).pow(bound.ilog(base.into())) * rng.u128(1..8);
        let read = |text: String| read_formula_in_base(&text, None, base).unwrap().machine;
        let (below, congruent) = (read(format!("3 * n < {bound}")), read(format!("(n + {bound}) % {modulus} == 0")));
        for n in [bound / 3, 9 * modulus - bound % modulus].into_iter().flat_map(|n| n - 2..n + 3) {
            assert_eq!(below.accepts(&Value::numbers([n])), 3 * n < bound);
            assert_eq!(congruent.accepts(&Value::numbers([n])), (n + bound).is_multiple_of(modulus));
        }
    }
}

#[test]
fn huge_constants_agree_with_arithmetic() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..60 {
        let (a, b, c) = (rng.i128(-5..=5), rng.i128(-5..=5), rng.i128(-1 << 80..1 << 80) >> rng.u32(..30));
        let (k, shift) = (rng.i128(1..12) << 70, rng.u32(50..70));
        let less = formula("x y", &format!("{a} * x + {b} * y < {c}"));
        let congruent = formula("x y", &format!("({a} * x + {b} * y - {c}) % {k} == 0"));
        let bits = formula("x y", &format!("(x + {c}) / {} % 4 == y % 4", 1i128 << shift));
        for _ in 0..100 {
            let y = rng.i128(0..1 << 80) >> rng.u32(..80);
            let near = (c - b * y + k * rng.i128(-1..=1)).checked_div(a).unwrap_or(y);
            let x = (near + rng.i128(-1..=1)).abs();
            let value = Value::numbers([x, y].map(i128::cast_unsigned));
            assert_eq!(less.accepts(&value), a * x + b * y < c);
            assert_eq!(congruent.accepts(&value), (a * x + b * y - c) % k == 0);
            assert_eq!(bits.accepts(&value), (x + c) >> shift & 3 == y & 3);
        }
    }
}

#[test]
fn a_congruence_has_m_plus_a_states() {
    for k in 1..=300usize {
        let a = k.trailing_zeros() as usize;
        for r in [0, k / 3, k - 1] {
            let machine = formula("n", &format!("n % {k} == {r}"));
            assert_eq!(machine.states(), (k >> a) + a, "n % {k} == {r}");
            assert!((0..3 * k).all(|n| holds(&machine, &[n as u64]) == (n % k == r)));
        }
    }
}

#[test]
fn large_congruences_are_built_directly_however_they_are_spelled() {
    let multiples = formula("n", "n % 10_007 == 0");
    assert_eq!(multiples.states(), 10_007);
    for same in ["0 == n % 10_007", "n % 10_007 < 1", "!(n % 10_007 > 0)", "!(n % 10_007 != 0)", "-3 * n % 10_007 == 0"]
    {
        assert_eq!(formula("n", same), multiples, "{same}");
    }
    assert_eq!(formula("n", "n / 10_007 * 10_007 == n"), multiples);
    assert_eq!(formula("x y", "x % 10_007 == y % 10_007").states(), 10_007);
    assert_eq!(formula("n", "n % 262_143 == 1").states(), 262_143);
}

#[test]
fn divisions_do_not_explode() {
    fn check(text: &str, meaning: fn(u64, u64) -> bool) {
        let (machine, mut rng) = (formula("x y", text), Rng::with_seed(4));
        for _ in 0..5000 {
            let [x, y] = [(); 2].map(|()| rng.u64(..) >> rng.u32(..64));
            assert_eq!(holds(&machine, &[x, y]), meaning(x, y), "{text} at {x}, {y}");
        }
    }
    check("x / 7 % 3 == 1", |x, _| x / 7 % 3 == 1);
    check("x % 1000 < 10", |x, _| x % 1000 < 10);
    check("x % 1000 >= 500", |x, _| x % 1000 >= 500);
    check("x / 0x100_0000_0000 % 2 == 1", |x, _| x >> 40 & 1 == 1);
    check("x / 0x10_0000 % 2 + y / 0x4000_0000 % 4 == 2", |x, y| (x >> 20 & 1) + (y >> 30 & 3) == 2);
    check("x / 1_000_000_007 > 5", |x, _| x / 1_000_000_007 > 5);
    check("y == x % 10_007", |x, y| y == x % 10_007);
    check("x % 10 + x / 10 % 10 == y", |x, y| x % 10 + x / 10 % 10 == y);
    check("x % 10_007 < 5 && x < 50_000", |x, _| x % 10_007 < 5 && x < 50_000);
    assert_eq!(formula("x y", "y == 1_000_003 * x && x < 100").count(), Some(100u8.into()));
}

#[test]
fn divisions_do_not_count_as_numerals() {
    let text = "a % 2 + b % 2 + c % 2 + d % 2 + e % 2 + f % 2 + g % 2 + h / 2 % 2 == 3";
    let machine = formula("a b c d e f g h", text);
    assert!(holds(&machine, &[1, 3, 0, 0, 4, 6, 8, 2]) && !holds(&machine, &[1, 3, 0, 0, 4, 6, 8, 1]));
}

#[test]
fn constants_may_be_huge() {
    let big = BigUint::from(10u8).pow(40);
    assert_eq!(formula("n", &format!("n < {big}")).count(), Some(big.clone()));
    assert_eq!(formula("n", &format!("n / {big} == 3")).count(), Some(big.clone()));
    assert_eq!(formula("x y", &format!("x + y == {big}")).count(), Some(&big + 1u8));
    let power = BigUint::from(1u8) << 200;
    let machine = formula("n", &format!("n % (3 * {power}) == {big}"));
    assert_eq!(machine.states(), 203);
    assert!(machine.accepts(&Value::numbers([power * 6u8 + big])));
}

#[test]
fn witnesses_may_be_longer_than_the_parameters() {
    assert_eq!(formula("n", "exists(|m| m > 1000 * n + 77)"), formula("n", "true"));
    assert_eq!(formula("n", "!exists(|a, b, c| n == 6 * a + 9 * b + 20 * c)").count(), Some(22u8.into()));
    assert_eq!(formula("n", "exists(|n| { n == 5 },) && n == 2"), formula("n", "n == 2"));
}

#[test]
fn free_names_are_parameters_in_order() {
    let reading = read_formula("y == 3 * x && exists(|k| k == r#z)", None).unwrap();
    assert_eq!(reading.parameters, ["y", "x", "z"]);
    assert_eq!(Ok(reading.machine), Machine::from_formula(&["a", "b", "_"], "a == 3 * b"));
    assert!(reading.warnings.is_empty());
    assert!(read_formula("n < 0", None).unwrap().warnings[0].message().contains("accepts nothing"));
}
