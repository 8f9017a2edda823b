//! Large constants, typed parameters, calls, and other bases.

use std::panic::catch_unwind;

use kanren::automata::Machine;
use kanren::prelude::*;
use kanren::{Answers, BigUint, Formula, Relation};
use kanren_tests::{numbers, printed, sorted};

dfa_relation! {
    fn primeo(n) where n % 1_000_000_007 == 0;
    #[answers(deferred)]
    fn deferred_primeo(n) where n % 1_000_000_007 == 0;
    fn multipleo(k: u64, n) where n % k == 0;
    fn hugeo(n, k: BigUint) where n % k == 1;
    fn lineo(slope: i8, x, offset: usize, y) where y == slope * x + offset;
    fn payableo(a: u64, b: u64, n) where exists(|i, j| n == a * i + b * j);
    fn belowo(bound: u128, n) where n < bound;
    fn nineo(a, b, c, d, e, f, g, h, i) where a + b + c + d + e + f + g + h + i == 2;

    fn calls_latero(n) where eveno(n - 3) && !eveno(n / 2) && n < 20;
    fn eveno(n) { start first; accept first, even; first: 0 => even; even: _ => even; }
    fn not_eveno(n) where !eveno(5 - n);
    fn neighbouro(n) where primeo(n + 1) || primeo(n - 1);
    fn teno(k: u64, n) where multipleo(10 * k, n) && !eveno(n / 10);
    fn powerlesso(n) where forall(|m| !eveno(m) || m != n);
    #[cfg(any())]
    fn choseno(n) where n == 1;
    #[cfg(all())]
    fn choseno(n) where n == 2;
    #[cfg(any())]
    fn choseno(n) where n == 3;
    fn after_choseno(n) where choseno(n - 1);

    fn has_seveno(n) = regex(r"\d*7\d*", msb_first, base = 10);
    fn only_oneso(n) = regex("1*", msb_first, base = 10);
    fn no_ternary_twoo(n) { base 3; start s; accept s; s: 0 | 1 => s; }
    fn ends_in_oneo(text) = regex(r"\d*1");
    fn twelveso(text) = regex("(12)+");
}

const PRIME: u64 = 1_000_000_007;

#[test]
fn a_large_divisor_in_each_way() {
    assert_eq!(numbers(run!(|q| primeo(q)).take(3)), [0, PRIME, 2 * PRIME]);
    assert_eq!(printed(run!(|q| deferred_primeo(q))), ["(_.0 (deferred_primeo _.0))"]);
    assert_eq!(numbers(run!(|q| deferred_primeo(q), neq(q, num(0)), label(q)).take(1)), [PRIME]);
    let long = BigUint::from(PRIME) << 50_000u32;
    assert!(holds(primeo(Term::numeral(long.clone()))) && !holds(primeo(Term::numeral(long + 1u8))));
    for malformed in [list![0], list![2], list![1; 1], sym("a"), list![list![1]]] {
        assert!(!holds(multipleo(1, &malformed)) && !holds(fresh!(|n| eq(n, &malformed), multipleo(1, n))));
    }
}

#[test]
fn typed_parameters_of_any_integer_type_and_in_any_place() {
    fn generic<const K: u64>() -> Vec<u64> {
        numbers(run!(|q| multipleo(K, q)).take(2))
    }
    assert_eq!(generic::<12>(), [0, 12]);
    let k: BigUint = (BigUint::from(1u8) << 4000) + 1u8;
    assert_eq!(run!(|q| hugeo(q, k.clone())).nth(1).unwrap().to_biguint(), Ok(k + 1u8));
    assert_eq!(numbers(run!(|y| fresh!(|x| lineo(-3, x, 10, y)))).len(), 4);
    assert!(holds(lineo(-3, num(2), 10, num(4))) && !holds(lineo(-3, num(4), 10, num(2))));
    assert!(
        holds(belowo(u128::MAX, Term::numeral(u128::MAX - 1))) && !holds(belowo(u128::MAX, Term::numeral(u128::MAX)))
    );
    for k in 1..6_000 {
        assert_eq!(holds(fresh!(|n| eq(n, num(720_720)), multipleo(k, n))), 720_720 % k == 0);
    }
}

#[test]
fn a_typed_parameter_within_a_quantifier() {
    for (a, b) in [(3, 5), (4, 7)] {
        let wanted = (0..30).filter(|n| (0..=n / a).any(|i| (n - a * i) % b == 0));
        assert_eq!(numbers(run!(|q| solve!(|q| payableo(a, b, q), belowo(30, q)))), Vec::from_iter(wanted));
    }
}

#[test]
fn a_value_that_cannot_be_used_panics_with_the_relations_name() {
    let message = |goal: fn() -> Goal| *catch_unwind(goal).unwrap_err().downcast::<String>().unwrap();
    for zero in [(|| multipleo(0, num(5))) as fn() -> Goal, || fresh!(|n| multipleo(0, n))] {
        assert!(message(zero).contains("`multipleo`") && message(zero).contains("divisor is zero"));
    }
    assert!(message(|| payableo(1 << 40, (1 << 41) + 1, num(5))).contains("limit"));
    assert!(message(|| digitso(37, num(1), list![1])).contains("from 2 to 36"));
    assert!(holds(multipleo(5, num(5))));
}

#[test]
fn more_than_eight_parameters() {
    let found = Query::new(9, |v| nineo(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]));
    assert_eq!(found.count(), 9 * 10 / 2);
    let names = Vec::from_iter((0..65).map(|index| format!("x{index}")));
    let make = |count: usize| {
        Formula::new(
            "r",
            &Vec::from_iter(names[..count].iter().map(String::as_str)),
            &format!("{} == 1", names[..count].join(" + ")),
        )
    };
    assert_eq!(Query::new(64, |vars| make(64).unwrap().call(vars).unwrap()).count(), 64);
    assert!(make(65).unwrap_err().message().contains("limit of 64 parameters"));
}

#[test]
fn calls_of_machines_and_of_formulas() {
    let below = |bound: u64, goal: fn(Var) -> Goal| numbers(run!(|q| solve!(|q| goal(q), belowo(bound.into(), q))));
    assert_eq!(below(99, calls_latero), Vec::from_iter((3..20).filter(|n| n % 2 == 1 && n / 2 % 2 == 1)));
    assert_eq!(below(9, not_eveno), [0, 2, 4, 6, 7, 8]);
    assert_eq!(below(2 * PRIME, neighbouro), [1, PRIME - 1, PRIME + 1, 2 * PRIME - 1]);
    assert_eq!(below(160, |n| teno(3, n)), [30, 90, 150]);
    assert_eq!(powerlesso::machine(), eveno::machine().complement().unwrap());
    assert_eq!(below(9, after_choseno), [3]);
}

#[test]
fn text_at_run_time() {
    let formula = Formula::new("windowo", &["n"], "n % 10_007 < 2").unwrap();
    assert_eq!(numbers(run!(|q| formula.call([q]).unwrap()).take(4)), [0, 1, 10_007, 10_008]);
    assert!(formula.call([1, 2]).unwrap_err().to_string().contains("takes 1 argument"));
    assert!(formula.with_answers(Answers::Families).unwrap_err().to_string().contains("needs a table"));
    assert!(Machine::from_formula(&["n"], "n % 1_000_000_007 == 0").is_err());
    let error = Formula::new("r", &["n"], "n > 1 && exists(|m| (n + m) % 1_000_000_007 == 0)").unwrap_err();
    assert!(error.message().contains("quantified part"), "{error}");
}

#[test]
fn machines_in_other_bases_meet_any_formula() {
    let has_seven = |n: &u64| n.to_string().contains('7');
    assert_eq!(numbers(run!(|q| has_seveno(q)).take(50)), Vec::from_iter((0..).filter(has_seven).take(50)));
    let wanted = (0..).step_by(1_001).filter(has_seven).take(5);
    assert_eq!(numbers(run!(|q| solve!(|q| has_seveno(q), multipleo(1_001, q))).take(5)), Vec::from_iter(wanted));
    // A number of n ones is a multiple of 41 just when 5 divides n, and is never even.
    assert_eq!(numbers(run!(|q| solve!(|q| only_oneso(q), multipleo(41, q))).take(3)), [0, 11_111, 1_111_111_111]);
    assert_eq!(numbers(run!(|q| solve!(|q| only_oneso(q), multipleo(2, q)))), [0]);
    assert_eq!(run!(|q| solve!(|q| only_oneso(q), has_seveno(q))).count(), 0);
    let deferred = Relation::new("seveno", has_seveno::machine()).with_answers(Answers::Deferred).unwrap();
    assert_eq!(numbers(run!(|q| deferred.call([q]).unwrap(), label(q)).take(2)), [7, 17]);
}

#[test]
fn across_bases_no_answer_is_lost_and_a_finite_side_ends() {
    let is_ternary_binary = |n: &u64| std::iter::successors(Some(*n), |n| (*n > 0).then_some(n / 3)).all(|n| n % 3 < 2);
    let wanted = || (0..).filter(is_ternary_binary).filter(|n| n.to_string().contains('7'));
    assert_eq!(
        numbers(run!(|q| solve!(|q| has_seveno(q), no_ternary_twoo(q))).take(20)),
        Vec::from_iter(wanted().take(20))
    );
    let small = Relation::new("smallo", Machine::from_formula(&["n"], "n < 1000").unwrap());
    let found = run!(|q| solve!(|q| has_seveno(q), no_ternary_twoo(q), small.call([q]).unwrap()));
    assert_eq!(numbers(found), Vec::from_iter(wanted().take_while(|&n| n < 1000)));
}

#[test]
fn digits_are_as_people_write_them() {
    for (base, n) in [2, 3, 10, 36].into_iter().flat_map(|base| [0, 1, 35, 36, 1_000, u64::MAX].map(|n| (base, n))) {
        let digits = Term::from(BigUint::from(n).to_radix_be(base));
        assert_eq!(printed(run!(|q| digitso(base, num(n), q))), [digits.to_string()]);
        assert_eq!(numbers(run!(|q| digitso(base, q, &digits))), [n]);
    }
    for malformed in [list![], list![0, 7], list![10], list![sym("a")], list![1; 2]] {
        assert_eq!(run!(|q| digitso(10, q, &malformed)).count(), 0);
    }
    assert_eq!(sorted(numbers(run!(|q| fresh!(|a| digitso(3, q, list![a, a]))))), [4, 8]);
    let all_ways = run!(|n, digits| digitso(10, n, digits)).take(40);
    assert!(all_ways.into_iter().all(|it| it.parts()[1].to_text() == Ok(it.parts()[0].to_u64().unwrap().to_string())));
}

#[test]
fn digits_tie_a_pattern_to_arithmetic() {
    let solved = |pattern: fn(Var) -> Goal, k| {
        run!(|n| solve!(|n| fresh!(|text| digitso(10, n, text), pattern(text), multipleo(k, n))))
    };
    assert_eq!(solved(ends_in_oneo, 2).count(), 0);
    assert!(!holds(solve!(|| fresh!(|n, one, other| digitso(10, n, one), digitso(10, n, other), neq(one, other)))));
    assert_eq!(numbers(solved(ends_in_oneo, 7).take(3)), [21, 91, 161]);
    let least = (1..).map(|count| "12".repeat(count).parse::<BigUint>().unwrap()).find(|n| n % 97u8 == BigUint::ZERO);
    assert_eq!(solved(twelveso, 97).next().unwrap().to_biguint().ok(), least);
}

#[test]
fn searches_that_one_method_alone_would_not_end() {
    let first = |parameters: &[&str], text: &str| {
        let formula = Formula::new("r", parameters, text).unwrap();
        match Query::new(parameters.len(), |vars| formula.call(vars).unwrap()).next_within(50_000) {
            Outcome::Answer(answer) => Some(Vec::from_iter(answer.parts().iter().map(|part| part.to_u64().unwrap()))),
            Outcome::Finished => None,
            _ => panic!("no end: {text}"),
        }
    };
    assert_eq!(first(&["n"], "n % 1_000_003 < 5 && (n + 100) % 1_000_003 < 5"), None);
    assert_eq!(first(&["x", "y"], "10 * y < x && x < y + 2 && x > 1"), None);
    // Three shares that come to more than the whole.
    assert_eq!(
        first(&["a", "b", "c"], "b + c <= 2 * a && a + c <= 2 * b && 1000 * (a + b) <= 1999 * c && c > 0"),
        None
    );
    let pair = first(&["x", "y"], "x % 1_000_003 == y % 1_000_003 && x != y").unwrap();
    assert_eq!(pair[0].abs_diff(pair[1]), 1_000_003);
    let least = (0..).step_by(700_001).flat_map(|start| start..start + 400).find(|n| n % 900_001 > 899_700);
    assert_eq!(first(&["n"], "n % 700_001 < 400 && n % 900_001 > 899_700"), least.map(|n| vec![n]));

    let long = run!(
        |n| fresh_vars(60, |low| fresh!(|t| eq(n, Term::list(low.iter().map(Term::from).collect(), t.into())))),
        primeo(n)
    );
    assert_eq!(numbers(long.take(1)), [(1u64 << 59).next_multiple_of(PRIME)]);
}
