//! `kanren::int`: its goals alone and in `solve!`, and the best answer.

use std::panic::catch_unwind;
use std::time::Duration;

use kanren::int::{constrain, counto, distincto, maximize, minimize, rangeo, sumo, weighted_sumo};
use kanren::prelude::*;
use kanren::{BigUint, Relation, chars};
use kanren_tests::{ended, on_stack, printed, sorted};

dfa_relation! {
    fn multipleo(k: u64, n) where n % k == 0;
    fn belowo(bound: BigUint, n) where n < bound;
    fn codeo(word) = regex("[1-3]{2,3}");
    fn markso(word) { alphabet -7, a, 5_000_000_000_000_000_000; start s; accept t; s: _ => t; }
}

defrel! {
    fn lengtho(items, n) {
        matche! { items,
            [[] => eq(n, 0)],
            [|rest, m| [_; rest] => constrain!(|m, n| m >= 0 && n == m + 1), lengtho(rest, m)],
        }
    }

    fn onceso(count: usize, items) {
        if count == 0 { nullo(items) } else { fresh!(|rest| eq(items, cons(1, rest)), onceso(count - 1, rest)) }
    }

    /// A walk from a place to 3, round a ring of 5 whose steps cost 2 forwards and 7 backwards.
    fn walko(from, cost) {
        conde! {
            [eq(from, 3), eq(cost, 0)],
            [fresh!(|to, rest| constrain!(|from, to, cost, rest| rest >= 0 && to == (from + 4) % 5 && cost == rest + 7), walko(to, rest))],
            [fresh!(|to, rest| constrain!(|from, to, cost, rest| rest >= 0 && to == (from + 1) % 5 && cost == rest + 2), walko(to, rest))],
        }
    }
}

fn rows(query: Query) -> Vec<Vec<i64>> {
    ended(query).iter().map(|answer| answer.parts().iter().map(|part| part.to_int().unwrap()).collect()).collect()
}

fn column(query: Query) -> Vec<i64> {
    rows(query).concat()
}

#[test]
fn a_last_unknown_with_one_value_is_bound_at_once() {
    let known = |goal: fn(Var, Var) -> Goal| {
        column(run!(|y| fresh!(
            |x| goal(x, y),
            eq(x, -4),
            project!(|y| if y.to_int().is_ok() { succeed() } else { fail() })
        )))
    };
    assert_eq!(known(|x, y| constrain!(|x, y| 5 * y == 9 * x + 161)), [25]);
    assert_eq!(known(|x, y| constrain!(|x, y| y == x / 3)), [-2]);
    assert_eq!(known(|x, y| constrain!(|x, y| y > x && y < -2)), [-3]);
    assert_eq!(known(|x, y| sumo(list![x, y, y], 10)), [7]);
    assert_eq!(known(|x, y| weighted_sumo([2u8, 3], list![x, 1], y)), [-5]);
    assert_eq!(known(|x, y| counto(x, list![-4, y, 1], 2)), [-4]);
    assert_eq!(known(|_, y| rangeo(y, 6..7)), [6]);
    assert_eq!(known(|x, y| constrain!(|x, y| y > x)), []);
}

#[test]
fn each_goal_is_false_of_anything_but_integers() {
    let goals: [fn(Var) -> Goal; 7] = [
        |x| constrain!(|x| true),
        |x| rangeo(x, ..),
        |x| distincto(list![x]),
        |x| fresh!(|total| sumo(list![x], total)),
        |x| fresh!(|items| sumo(items, x)),
        |x| fresh!(|n| counto(1, list![2, x], n)),
        |x| counto(x, list![], 0),
    ];
    for goal in goals {
        assert!(holds(fresh!(|x| goal(x), eq(x, i64::MIN))));
        for other in [sym("a"), num(0), num(1), "7".into(), true.into()] {
            assert!(!holds(fresh!(|x| goal(x), eq(x, &other))) && !holds(fresh!(|x| eq(x, &other), goal(x))));
        }
        assert!(!holds(fresh!(|x| goal(x), symbolo(x))) && !holds(fresh!(|x| goal(x), multipleo(1, x))));
    }
    assert!(!holds(sumo(list![1; 2], 3)) && !holds(distincto(5)) && !holds(fresh!(|x| sumo(x, x))));
}

#[test]
fn nothing_overflows() {
    let (least, most) = (i64::MIN, i64::MAX);
    assert_eq!(column(run!(|x| solve!(|x| constrain!(|x| 3 * x < 3 * least + 7)))), [least, least + 1, least + 2]);
    assert_eq!(column(run!(|x| sumo(list![most, most, least, x], most))), [1]);
    assert_eq!(column(run!(|x| sumo(list![most, 1], x))), []);
    assert_eq!(column(run!(|x| constrain!(|x| -x == least))), []);
    assert_eq!(column(run!(|x| weighted_sumo([u128::MAX, u128::MAX], list![most, x], 0))), [-most]);
    assert!(!holds(rangeo(most, most..most)) && holds(rangeo(least, ..=least)));
    let ends = |low: i64, high: i64| {
        let query = Query::new(3, |xs| solve!(|xs| all(xs.iter().map(|x| rangeo(x, low..=high))), distincto(xs)));
        rows(query).len()
    };
    assert_eq!([ends(least, least + 2), ends(most - 2, most), ends(most - 1, most)], [6, 6, 0]);
    assert_eq!(column(run!(|x| maximize!(x, || rangeo(x, 0..)))).last(), Some(&most));
    assert_eq!(column(run!(|x| minimize!(x, ||))).last(), Some(&least));
}

#[test]
fn division_is_euclidean_below_zero() {
    for (k, r) in [(7i64, 3), (-5, 0), (12, 11)] {
        let found = rows(run!(|x, q| solve!(|x, q| rangeo(x, -30..30), constrain!(|x, q| x % k == r && q == x / k))));
        let wanted = (-30..30i64).filter(|x| x.rem_euclid(k) == r).map(|x| vec![x, x.div_euclid(k)]);
        assert_eq!(sorted(found), Vec::from_iter(wanted));
    }
}

#[test]
fn a_cell_is_an_integer_if_its_letter_is() {
    let big = 5_000_000_000_000_000_000;
    assert_eq!(sorted(column(run!(|c| solve!(|c| markso(list![c]), rangeo(c, ..))))), [-7, big]);
    assert_eq!(
        column(run!(|x| solve!(|x| fresh!(|c| markso(list![c]), constrain!(|c, x| x == c + 1))))),
        [-6, big + 1]
    );
    let apart = run!(|c, x| solve!(|c, x| markso(list![c]), rangeo(x, -7..=-6), neq(c, x)));
    assert_eq!(ended(apart).len(), 5);
}

#[test]
fn a_list_may_come_later_or_be_a_word() {
    let later =
        run!(|total| fresh!(|items| sumo(items, total), distincto(items), appendo(list![1, 2], list![4], items)));
    assert_eq!(column(later), [7]);
    assert_eq!(printed(run!(|items| weighted_sumo([2, 3], items, 7), caro(items, 2))), ["(2 1)"]);
    assert!(!holds(fresh!(|items| weighted_sumo([2, 3], items, 7), eq(items, list![2, 1, 0]))));
    assert!(
        !holds(fresh!(|rest| distincto(list![1, 1; rest]))) && !holds(fresh!(|rest| counto(1, list![1, 1; rest], 1)))
    );
    let words = run!(|word| solve!(|word| codeo(word), sumo(word, 6), counto(3, word, 1), distincto(word)));
    let texts = ended(words).into_iter().map(|word| word.to_text().unwrap());
    assert_eq!(Vec::from_iter(texts), ["123", "132", "213", "231", "312", "321"]);
    assert_eq!(
        column(run!(|total| solve!(|total| fresh!(|word| codeo(word), sumo(word, total))))),
        Vec::from_iter(2..=9)
    );
    let absent = run!(|x| solve!(|x| fresh!(|word| codeo(word), sumo(word, 2), rangeo(x, 0..3), absento(x, word))));
    assert_eq!(column(absent), [0, 2]);
    assert!(holds(fresh!(|word| eq(word, chars("12")), sumo(word, 3))));
}

#[test]
fn a_pending_goal_prints_with_its_values() {
    let gap = 3;
    assert_eq!(
        printed(run!(|x, y| constrain!(|x, y| x + gap <= y), rangeo(x, 0..5))),
        [r#"((_.0 _.1) (num _.0 _.1) (constrain! "|x, y| x + gap <= y, gap = 3" _.0 _.1) (rangeo _.0 0 4))"#]
    );
    assert_eq!(
        printed(run!(|x| constrain!(|x| !(2 * (x + 1) == 8)))),
        [r#"(_.0 (num _.0) (constrain! "|x| !(2 * (x + 1) == 8)" _.0))"#]
    );
}

#[test]
fn bad_lists_and_divisors_get_a_message_that_names_the_goal() {
    let message = |goal: fn() -> Goal| *catch_unwind(goal).unwrap_err().downcast::<String>().unwrap();
    assert_eq!(
        message(|| weighted_sumo([1, 2], list![1], 1)),
        "`weighted_sumo` needs an item for each weight, and has 1 for 2"
    );
    assert!(message(|| fresh!(|rest| weighted_sumo([1], list![1, 2; rest], 1))).contains("`weighted_sumo`"));
    assert!(message(|| fresh!(|items| weighted_sumo(std::iter::repeat(1), items, 1))).contains("100,000"));
    assert!(message(|| sumo(vec![0; 100_001], 0)).contains("`sumo` is past its limit"));
    let by_zero = message(|| {
        let k = 0;
        fresh!(|x| constrain!(|x| x % k == 0))
    });
    assert!(by_zero.contains("`constrain!`") && by_zero.contains("divisor is zero"), "{by_zero}");
    let k = 0;
    assert_eq!(column(run!(|x| constrain!(|x| k != 0 && x % k == 0 || x == 4))), [4]);
}

#[test]
fn long_lists_and_chains_take_no_stack() {
    on_stack(256 << 10, || {
        const ITEMS: usize = 20_000;
        let bits = |bits: &[Var]| all(bits.iter().map(|bit| rangeo(bit, 0..=1)));
        let half = Query::new(ITEMS, |xs| solve!(|xs| bits(xs), sumo(xs, 10_000))).next().unwrap();
        assert_eq!(half.parts().iter().map(|bit| bit.to_int().unwrap()).sum::<i64>(), 10_000);

        let one_by_one = run!(|total| fresh_vars(ITEMS, |xs| all([sumo(xs, total), all(xs.iter().map(|x| eq(x, 2)))])));
        assert_eq!(column(one_by_one), [40_000]);
        assert_eq!(column(run!(|total| fresh!(|items| sumo(items, total), onceso(ITEMS, items)))), [20_000]);

        let link = |x: Var, y: Var| constrain!(|x, y| y == x + 1);
        let chain = |xs: &[Var]| all(xs.windows(2).map(|pair| link(pair[0], pair[1])));
        assert_eq!(
            column(run!(|last| fresh_vars(ITEMS, |xs| all([chain(xs), eq(xs[ITEMS - 1], last), eq(xs[0], 1)])))),
            [20_000]
        );
    });
}

#[test]
fn a_branch_that_cannot_succeed_is_dropped_while_it_runs() {
    assert_eq!(column(run!(|n| fresh!(|items| rangeo(n, ..40), lengtho(items, n)))), Vec::from_iter(0..40));
    assert!(ended(run!(|q| fresh!(|x, y| constrain!(|x, y| x < y), constrain!(|x, y| y < x)), listo(q))).is_empty());
    let apart = |xs: &[Var]| all([all(xs.iter().map(|x| rangeo(x, 1..30))), distincto(xs)]);
    assert!(ended(run!(|q| fresh_vars(30, apart), listo(q))).is_empty());
}

#[test]
fn the_best_so_far_stops_a_recursion() {
    for (from, best) in [(0, 6), (4, 7), (3, 0)] {
        let costs = column(run!(|cost| minimize!(cost, || walko(from, cost))));
        assert!(costs.is_sorted_by(|worse, better| worse > better) && costs.last() == Some(&best), "{costs:?}");
    }
}

#[test]
fn each_search_for_the_best_begins_afresh() {
    let query = run!(|low, cost| membero(low, list![1, 5, 3]), minimize!(cost, || constrain!(|low, cost| cost >= low)));
    let found = rows(query);
    assert!([1, 5, 3].iter().all(|&low| found.contains(&vec![low, low])), "{found:?}");
    assert_eq!(column(run!(|q| minimize!(7, |q| rangeo(q, 1..9)))).len(), 1);
    assert_eq!(column(run!(|q| minimize!(sym("a"), |q| rangeo(q, 1..9)))), []);
}

#[test]
fn a_cost_may_be_a_numeral_of_any_size() {
    let bound = BigUint::from(10u8).pow(40);
    let most = ended(run!(|n| maximize!(n, || multipleo(97, n), belowo(bound.clone(), n))));
    assert_eq!(most.last().unwrap().to_biguint(), Ok((bound - 1u8) / 97u8 * 97u8));
    let choices = || [num(9), num(4), num(0), num(6)].map(|n| move |cost: Var| eq(cost, &n));
    assert_eq!(
        printed(run!(|cost| maximize!(cost, || any(choices().map(|choice| choice(cost)))))).last().unwrap(),
        "(1 0 0 1)"
    );
}

#[test]
fn the_improving_answers_do_not_depend_on_the_budget() {
    let start = || {
        run!(|cost, x| minimize!(cost, |x| any((1..6)
            .map(|k| constrain!(|cost, x| cost == 50 * k + x % 97 && x > 7 * k && x < 400))
            .rev())))
    };
    let mut slow = start();
    let outcomes = std::iter::repeat_with(|| slow.next_within(1)).take_while(|it| *it != Outcome::Finished);
    let answers = outcomes.filter_map(|it| if let Outcome::Answer(answer) = it { Some(answer) } else { None });
    assert_eq!(printed(answers), printed(start()));
    assert_eq!(rows(start()).last().unwrap()[0], 50);
}

#[test]
fn a_knapsack_and_a_shop_without_a_horizon_reach_the_optimum() {
    let mut rng = fastrand::Rng::with_seed(1);
    let weights = Vec::from_iter((0..60).map(|_| rng.usize(10..99)));
    let (values, room) = (Vec::from_iter(weights.iter().map(|weight| weight + rng.usize(..30))), 1_500);
    let mut best = vec![0; room + 1];
    for (weight, value) in weights.iter().zip(&values) {
        (*weight..=room).rev().for_each(|load| best[load] = best[load].max(best[load - weight] + value));
    }
    let bags = run!(|worth| fresh_vars(60, |taken| maximize!(
        worth,
        || all(taken.iter().map(|item| rangeo(item, 0..=1))),
        fresh!(|load| weighted_sumo(&weights, taken, load), constrain!(|load| load <= room)),
        weighted_sumo(&values, taken, worth)
    )));
    assert_eq!(column(bags).last(), Some(&(best[room] as i64)));

    // On one machine the order makes no difference.
    let lengths = [3_000_000_007u64, 5, 1_000_003, 77, 4_000];
    let plans = run!(|end| fresh_vars(5, |starts| {
        let tasks = Vec::from_iter(starts.iter().copied().zip(lengths));
        let within = tasks.iter().map(|&(a, d)| constrain!(|a, end| a >= 0 && a + d <= end));
        let pairs = (0..5)
            .flat_map(|one| (0..one).map(move |other| (one, other)))
            .map(|(one, other)| (tasks[one], tasks[other]));
        minimize!(end, || all(within), all(pairs.map(|((a, d), (b, e))| constrain!(|a, b| a + d <= b || b + e <= a))))
    }));
    assert_eq!(column(plans).last(), Some(&(lengths.iter().sum::<u64>() as i64)));
}

#[test]
fn a_search_for_the_best_keeps_its_deadline_and_goes_on() {
    let digit = Relation::new("digito", kanren::automata::Machine::from_regex("[0-9]").unwrap());
    let mut query = run!(|x| maximize!(x, || digit.call([[x]]).unwrap()));
    let outcomes = std::iter::repeat_with(|| query.next_for(Duration::ZERO)).take_while(|it| *it != Outcome::Finished);
    let last = outcomes.filter_map(|it| if let Outcome::Answer(answer) = it { Some(answer) } else { None }).last();
    assert_eq!(last.unwrap().to_int(), Ok(9));
}
