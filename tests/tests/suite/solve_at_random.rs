//! The solver, held to brute force where all is finite, and to the formula's own table where it is not.

use fastrand::Rng;
use kanren::automata::{Machine, Value};
use kanren::prelude::*;
use kanren::{Answers, Formula, Relation};
use kanren_tests::systems::{NAMES, System, condition};
use kanren_tests::{seeds, sorted};

const STEPS: u64 = 300_000;

/// The first so many answers, or all. The query must come to each, or to its end.
fn rows(mut query: Query, most: usize, what: &str) -> Vec<Vec<Term>> {
    let next = || match query.next_within(STEPS) {
        Outcome::Answer(answer) => Some(answer.parts().to_vec()),
        Outcome::Finished => None,
        _ => panic!("no end: {what}"),
    };
    std::iter::from_fn(next).take(most).collect()
}

fn numbers(rows: Vec<Vec<Term>>) -> Vec<Vec<u64>> {
    rows.iter().map(|row| row.iter().map(|part| part.to_u64().unwrap()).collect()).collect()
}

#[test]
fn finite_systems_have_the_answers_of_brute_force() {
    const LONGEST: usize = 3;
    let mut solvable = 0;
    for seed in seeds(1500) {
        let mut rng = Rng::with_seed(seed);
        let system = System::random(&mut rng, LONGEST);
        let mut order = Vec::from_iter(0..system.variables);
        rng.shuffle(&mut order);
        let (named, early) = (rng.usize(1..=system.variables), rng.usize(system.variables..=system.constraints.len()));
        let what = format!(
            "seed {seed}, {:?} of {:#?}",
            &order[..named],
            Vec::from_iter(system.constraints.iter().map(|it| &it.text))
        );
        let query = Query::new(named, |shown| {
            fresh_vars(system.variables - named, |hidden| {
                let mut vars = Vec::from_iter(order.iter().zip(shown.iter().chain(hidden).copied()));
                vars.sort();
                let mut goals = system.goals(&Vec::from_iter(vars.into_iter().map(|(_, var)| var)));
                let later = goals.split_off(early);
                rng.shuffle(&mut goals);
                match rng.bool() {
                    true => all([solve!(|| all(goals)), solve!(|shown| all(later))]),
                    false => solve!(|shown| all(later), all(goals)),
                }
            })
        });
        let project =
            |solution: Vec<Term>| Vec::from_iter(order[..named].iter().map(|&variable| solution[variable].clone()));
        let mut wanted = sorted(system.solutions(LONGEST).into_iter().map(project));
        wanted.dedup();
        solvable += usize::from(!wanted.is_empty());
        assert_eq!(sorted(rows(query, usize::MAX, &what)), wanted, "{what}");
    }
    assert!(solvable > 300, "{solvable}");
}

/// Each condition is a goal of its own, as a table or as a formula.
#[test]
fn unbounded_systems_have_the_answers_of_one_table() {
    const MOST: usize = 12;
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let (arity, named) = [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (3, 3)][rng.usize(..6)];
        let texts = Vec::from_iter((0..rng.usize(1..=4)).map(|_| condition(&mut rng, arity, 1).0));
        let what = format!("seed {seed}, {named} of {texts:?}");
        let Ok(whole) = Machine::from_formula(&NAMES[..arity], &format!("({})", texts.join(") && ("))) else {
            continue;
        };
        let whole = whole.projection(&Vec::from_iter(0..named)).unwrap();
        let query = Query::new(named, |shown| {
            fresh_vars(arity - named, |hidden| {
                let vars = [shown, hidden].concat();
                let goal = |text: &String| match rng.bool() {
                    true => {
                        Relation::new("r", Machine::from_formula(&NAMES[..arity], text).unwrap()).call(&vars).unwrap()
                    }
                    false => Formula::new("r", &NAMES[..arity], text).unwrap().call(&vars).unwrap(),
                };
                let goals = all(texts.iter().map(goal));
                solve!(|shown| goals)
            })
        });
        let found = numbers(rows(query, MOST, &what));
        let count = whole.count().map_or(MOST, |count| count.min(MOST.into()).try_into().unwrap());
        assert_eq!(std::collections::BTreeSet::from_iter(&found).len(), count, "{what}");
        assert_eq!(found.len(), count, "{what}");
        for (place, row) in found.iter().enumerate() {
            let value = Value::numbers(row.iter().copied());
            assert!(
                if named == 1 { whole.nth(place) == Some(value) } else { whole.accepts(&value) },
                "{row:?} for {what}"
            );
        }
    }
}

#[test]
fn a_formula_without_a_machine_agrees_with_arithmetic_and_with_its_table() {
    const MOST: usize = 40;
    let length = |row: &Vec<u64>| u64::BITS - row.iter().fold(0, |bits, n| bits | n).leading_zeros();
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let arity = rng.usize(1..=3);
        let (text, test) = condition(&mut rng, arity, 2);
        let formula = Formula::new("r", &NAMES[..arity], &text).unwrap();
        for _ in 0..20 {
            let values = Vec::from_iter((0..arity).map(|_| rng.i64(0..1 << 40) >> rng.u8(20..40)));
            assert_eq!(
                holds(formula.call(values.iter().map(|&n| num(n as u64))).unwrap()),
                test(&values),
                "{text} of {values:?}"
            );
        }
        let Ok(machine) = Machine::from_formula(&NAMES[..arity], &text) else { continue };
        let table = Relation::new("r", machine).with_answers(Answers::Ascending).unwrap();
        let known = Vec::from_iter((0..arity).map(|_| (rng.u8(..3) == 0).then(|| rng.u64(..20))));
        let what = format!("seed {seed}, {text} of {known:?}");
        let ask = |goal: &dyn Fn(&[Var]) -> Goal| {
            let given = |vars: &[Var]| all(vars.iter().zip(&known).filter_map(|(var, n)| Some(eq(var, num((*n)?)))));
            rows(Query::new(arity, |vars| all([given(vars), goal(vars)])), MOST, &what)
        };
        let wanted = ask(&|vars| table.call(vars).unwrap());
        let listed = ask(&|vars| formula.call(vars).unwrap());
        let deferred = formula.with_answers(Answers::Deferred).unwrap();
        if known.iter().filter(|n| n.is_none()).count() < 2 {
            assert_eq!(listed, wanted, "{what}");
            assert_eq!(ask(&|vars| all([deferred.call(vars).unwrap(), label(vars)])), wanted, "{what}");
        }
        assert_eq!(ask(&|vars| deferred.call(vars).unwrap()).len(), wanted.len().min(1), "{what}");
        let (listed, wanted) = (numbers(listed), numbers(wanted));
        // Within one length, the order of several unknowns is the solver's.
        let longest = wanted.get(MOST - 1).map_or(u32::MAX, length);
        let shorter = |rows: &[Vec<u64>]| sorted(rows.iter().filter(|row| length(row) < longest).cloned());
        assert!(listed.iter().map(length).eq(wanted.iter().map(length)), "{what}");
        assert_eq!(shorter(&listed), shorter(&wanted), "{what}");
    }
}
