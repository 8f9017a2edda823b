//! Counting what answers stand for, and answers that stand for many.

use std::collections::BTreeSet;

use fastrand::Rng;
use kanren::automata::Machine;
use kanren::div3::div3o_even_odd;
use kanren::prelude::*;
use kanren::{Answers, BigUint, Reach, Relation, reach};
use kanren_tests::machines::Table;
use kanren_tests::printed;

fn count(answers: &[Answer]) -> BigUint {
    let Reach::Finite(count) = reach(answers) else { panic!("{}", reach(answers)) };
    count
}

fn answer(text: &str) -> Answer {
    run!(|q| eq(q, text.parse::<Term>().unwrap())).next().unwrap()
}

fn families(formula: &str) -> Relation {
    Relation::new("f", Machine::from_formula(&["n"], formula).unwrap()).with_answers(Answers::Families).unwrap()
}

#[test]
fn the_papers_reach_figure() {
    let figure: [u32; 20] = [
        14350, 39216, 81918, 107158, 153206, 223846, 266598, 292778, 353566, 418614, 588222, 611494, 649022, 728358,
        754342, 799814, 880602, 965974, 1018790, 1143606,
    ];
    let answers: Vec<Answer> = run!(|q| div3o_even_odd(q)).take(20_000).collect();
    for (thousands, published) in (1..).zip(figure) {
        assert_eq!(count(&answers[..1000 * thousands]), published.into());
    }
}

#[test]
fn overlapping_answers_of_two_numerals_against_listing_them() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (table, lengths) = (Table::random(&mut rng, Some(2)), [rng.usize(1..7), rng.usize(..4)]);
        let numeral = |rng: &mut Rng, length: usize| -> Term {
            let digits = (0..length)
                .map(|place| rng.choice(&["0", "1", "_.0", "_.1", "_.2", "_.3"][usize::from(place + 1 == length)..]));
            digits.map(|digit| digit.unwrap().parse::<Term>().unwrap()).collect()
        };
        let answers: Vec<Answer> = (0..rng.usize(..40))
            .flat_map(|_| run!(|x, y| eq(x, numeral(&mut rng, lengths[0])), eq(y, numeral(&mut rng, lengths[1]))))
            .collect();
        let listed: BTreeSet<_> = answers.iter().flat_map(|answer| table.instances(answer.parts(), 7)).collect();
        assert_eq!(count(&answers), listed.len().into(), "seed {seed}");
    }
}

#[test]
fn large_families_are_not_listed() {
    let vars = |range: std::ops::Range<usize>| range.map(|n| format!("_.{n} ")).collect::<String>();
    let with_one_at = |place| answer(&format!("({} 1 {} 1)", vars(0..place), vars(place + 1..200)));
    let answers: Vec<Answer> = (0..200).map(with_one_at).collect();
    assert_eq!(count(&answers), (BigUint::from(1u8) << 200) - 1u8);
}

#[test]
fn what_is_infinite_and_what_cannot_be_counted() {
    for text in ["_.0", "(1 . _.0)", "((1) _.0)", "(a (0 . _.0))"] {
        assert_eq!(reach([answer(text)]), Reach::Infinite, "{text}");
    }
    for text in ["(a _.0)", "(_.0 0)", "(_.0 . _.0)", "(_.0 2)", "(a . _.0)", "(_.0 . 1)"] {
        assert!(reach([answer(text)]).to_string().starts_with("cannot count"), "{text}");
    }
    assert!(matches!(reach(run!(|q| neq(q, 1))), Reach::Error(_)));
    assert_eq!(reach(run!(|x, y| eq(x, y))), Reach::Infinite);
    assert_eq!(count(&["a", "a", "(a (_.0 1))", "(a (1 1))", "(1 0)", "(_.0 _.1)", "1"].map(answer)), 7u8.into());
    assert_eq!(count(&[]), BigUint::ZERO);
}

#[test]
fn families_reach_far_and_cover_small_numbers_early() {
    for (k, least_reach, cover, longest) in
        [(3, 1_143_606_000_u64, 7283, 64), (5, 100_000_000, 7283, 64), (7, 1_000_000, 14_567, 80)]
    {
        let relation = families(&format!("n % {k} == 0"));
        let answers: Vec<Answer> = run!(|q| relation.call([q]).unwrap()).take(20_000).collect();
        let digits = |answer: &Answer| answer.to_vec().unwrap();
        let total = count(&answers);
        assert!(total >= least_reach.into() && answers.iter().all(|answer| digits(answer).len() <= longest), "{k}");
        assert_eq!(answers.chunks(1).map(count).sum::<BigUint>(), total, "{k}: the families are disjoint");
        let short: Vec<Answer> = answers[..cover].iter().filter(|answer| digits(answer).len() <= 16).cloned().collect();
        assert_eq!(count(&short), (0..1_u32 << 16).step_by(k).count().into(), "{k}");
        // A family holds only multiples if its constants make one, and each variable's places do.
        for digits in answers.iter().map(digits) {
            let weight = |of: &Term| {
                (0..).zip(&digits).filter(|(_, digit)| *digit == of).map(|(place, _)| 1_u128 << place).sum::<u128>()
            };
            assert!(digits.iter().all(|digit| *digit == 0.into() || weight(digit) % k as u128 == 0), "{k}");
        }
    }
}

#[test]
fn many_unknown_digits_get_families_at_once() {
    let threes = families("n % 3 == 0");
    let mut query = run!(|q| fresh_vars(101, |digits| all([eq(q, digits.to_vec()), threes.call([q]).unwrap()])));
    let Outcome::Answer(first) = query.next_within(1000) else { panic!("no answer") };
    assert_eq!(first.to_vec().unwrap().len(), 101);
    let all_of_twenty: Vec<Answer> =
        run!(|q| fresh_vars(20, |digits| all([eq(q, digits.to_vec()), threes.call([q]).unwrap()]))).collect();
    assert_eq!(count(&all_of_twenty), (1_u32 << 19..1 << 20).filter(|n| n % 3 == 0).count().into());
    assert!(all_of_twenty.len() < 30_000);
}

#[test]
fn families_respect_shared_digits_as_they_go() {
    let (sevens, shape) = (families("n % 7 == 0"), |x: Var| Term::list(vec![x.into(); 59], list![1]));
    let mut query = run!(|q| sevens.call([shape(q)]).unwrap());
    let outcomes = [(); 2].map(|()| query.next_within(1000));
    // 2^60 - 1 is a multiple of 7, and 2^59 is not.
    assert!(matches!(&outcomes, [Outcome::Answer(digit), Outcome::Finished] if digit.to_int() == Ok(1)));
}

#[test]
fn a_tail_stays_fresh_where_anything_may_follow() {
    let list = |formula, text: &str| {
        printed(run!(|q| eq(q, text.parse::<Term>().unwrap()), families(formula).call([q]).unwrap()))
    };
    assert_eq!(list("n % 2 == 0", "_.0"), ["()", "(0 _.0 . _.1)"]);
    assert_eq!(list("n % 2 == 0", "(0 . _.0)"), ["(0 _.0 . _.1)"]);
    assert_eq!(list("n % 2 == 0", "(0 _.0 _.1)"), ["(0 _.0 1)"]);
    assert_eq!(list("n % 4 == 3", "_.0"), ["(1 1 . _.0)"]);
    assert_eq!(list("n >= 0", "_.0"), ["_.0"]);
    assert_eq!(list("n > 0", "_.0"), ["(_.0 . _.1)"]);
    assert_eq!(list("n >= 4", "_.0"), ["(_.0 _.1 _.2 . _.3)"]);
}

#[test]
fn the_elements_of_words_are_ground() {
    let words =
        |table| Relation::new("w", Machine::from_table(table).unwrap()).with_answers(Answers::Families).unwrap();
    let two_letters = words("alphabet a, b, c; start 0; accept 2; 0: _ => 1; 1: _ => 2;");
    assert_eq!(reach(run!(|q| two_letters.call([q]).unwrap())), Reach::Finite(9u8.into()));
    let from_a = words("alphabet a, b; start 0; accept 1; 0: a => 1; 1: _ => 1;");
    assert_eq!(printed(run!(|q| from_a.call([q]).unwrap())), ["(a . _.0)"]);
    assert_eq!(printed(run!(|x, y| from_a.call([list![x, y]]).unwrap())), ["(a a)", "(a b)"]);
}
