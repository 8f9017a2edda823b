//! Generated relations: deciding, listing, solving, minimizing, and the four ways to answer.

use std::fmt::Write;
use std::hint::black_box;

use kanren::automata::Machine;
use kanren::div3::{dfao, div3o_dfa, div3o_even_odd};
use kanren::prelude::*;
use kanren::{Answers, BigUint, Relation, reach};
use kanren_tests::measure::{best_of, in_new_process, peak_memory, sections, task};

dfa_relation! {
    #[answers(ascending)]
    fn ascending3o(n) where n % 3 == 0;
    fn tripleo(x, y) where y == 3 * x;
}

fn main() {
    if let Some(count) = task() {
        let time = best_of(1, || run!(|q| ascending3o(q)).take(count.parse().unwrap()).count());
        return println!("{time} {}", peak_memory());
    }
    sections(&[
        ("deciding", deciding),
        ("listing", listing),
        ("solving", solving),
        ("minimizing", minimizing),
        ("families", families),
        ("conjoining", conjoining),
    ]);
}

fn random_digits(count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (1..count).map(|_| rng.u8(..2)).chain([1]).collect()
}

fn multiples_of(k: u64, answers: Answers) -> Relation {
    let machine = Machine::from_formula(&["n"], &format!("n % {k} == 0")).unwrap();
    Relation::new("multipleo", machine).with_answers(answers).unwrap()
}

fn deciding() {
    println!(
        "| Digits | Table loop, ms | `div3o(n)`, ms | ratio | `eq(q, n), div3o(q)`, ms | ratio |\n|--:|--:|--:|--:|--:|--:|"
    );
    for count in [100_000, 1_000_000, 10_000_000] {
        let digits = random_digits(count);
        let (numeral, table) = (Term::from_iter(&digits), black_box([[0, 1], [2, 0], [1, 2]]));
        let by_table =
            || black_box(&digits).iter().fold(0, |state: usize, &digit| table[state][usize::from(digit)]) == 0;
        assert_eq!(holds(div3o_dfa(&numeral)), by_table());
        let (plain, direct) = (best_of(9, by_table), best_of(9, || holds(div3o_dfa(&numeral))));
        let bound = best_of(5, || holds(fresh!(|q| eq(q, &numeral), div3o_dfa(q))));
        println!("| {count} | {plain:.2} | {direct:.2} | {:.1} | {bound:.2} | {:.1} |", direct / plain, bound / plain);
    }
}

fn listing() {
    println!("| Relation | Answers | ms | Answers a second | Peak MiB |\n|---|--:|--:|--:|--:|");
    for count in [100_000, 1_000_000, 10_000_000] {
        let [time, peak] = in_new_process(&count.to_string())[..] else { unreachable!() };
        println!("| `ascending` | {count} | {time:.0} | {:.0} | {peak:.1} |", f64::from(count) / time * 1000.0);
    }
    let others = [("`clauses`", div3o_dfa as fn(Var) -> Goal), ("`dfao`", |q| dfao(q, sym("q1")))];
    for (name, relation) in others {
        let time = best_of(3, || run!(|q| relation(q)).take(20_000).count());
        println!("| {name} | 20000 | {time:.0} | {:.0} | |", 20_000.0 / time * 1000.0);
    }
}

fn solving() {
    println!("| Digits of x | `y == 3 * x`, ms | ns a digit | `mulo(x, 3, y)`, ms | ratio |\n|--:|--:|--:|--:|--:|");
    for count in [6, 8, 10, 12, 10_000, 100_000, 1_000_000] {
        let x = BigUint::from_radix_le(&random_digits(count), 2).unwrap();
        let (y, x) = (Term::numeral(&x * 3u8), Term::numeral(x));
        let solve = |query: Query| assert!(query.map(|answer| answer.term().clone()).eq([x.clone()]));
        let time = best_of(5, || solve(run!(|q| tripleo(q, &y))));
        let by_mulo = (count < 100).then(|| best_of(1, || solve(run!(|q| mulo(q, num(3), &y)))));
        let beside = by_mulo.map_or(" |".to_owned(), |by_mulo| format!("{by_mulo:.1} | {:.0}", by_mulo / time));
        println!("| {count} | {time:.3} | {:.0} | {beside} |", time * 1e6 / count as f64);
    }
}

/// A random table, and a cycle with one accepting state, which takes Moore's algorithm a round for each state.
fn minimizing() {
    println!("| Machine | 20,000 states, ms | 200,000 states, ms | ratio | n log n |\n|---|--:|--:|--:|--:|");
    let row = |name: &str, [small, large]: [f64; 2]| {
        let allowed = 10.0 * 200_000_f64.ln() / 20_000_f64.ln();
        println!("| {name} | {small:.1} | {large:.1} | {:.1} | {allowed:.1} |", large / small);
    };
    for name in ["A random table", "A cycle"] {
        let time = |states: usize| {
            let (mut rng, mut table) = (fastrand::Rng::with_seed(1), "alphabet a, b; start 0; accept 0;".to_owned());
            for state in 0..states {
                let other = if name == "A cycle" { state } else { rng.usize(..states) };
                write!(table, "{state}: a => {}, b => {other};", (state + 1) % states).unwrap();
            }
            best_of(15, || Machine::from_table(&table).unwrap())
        };
        row(name, [20_000, 200_000].map(time));
    }
    row("`n % k == 0`", [20_011, 200_003].map(|k| best_of(15, || multiples_of(k, Answers::Clauses))));
}

fn families() {
    println!("| First 20,000 answers | Reach | All below 2^16 within | Longest | ms |\n|---|--:|--:|--:|--:|");
    let row = |name: &str, query: &dyn Fn() -> Query| {
        let answers: Vec<Answer> = query().take(20_000).collect();
        let lengths: Vec<usize> = answers.iter().map(|answer| answer.to_vec().unwrap().len()).collect();
        let covered = lengths.iter().rposition(|&length| length <= 16).unwrap() + 1;
        let (longest, time) = (lengths.iter().max().unwrap(), best_of(5, || query().take(20_000).count()));
        println!("| {name} | {} | {covered} | {longest} | {time:.0} |", reach(answers));
    };
    row("`div3o_even_odd`", &|| run!(|q| div3o_even_odd(q)));
    for k in [3, 5, 7] {
        row(&format!("`n % {k} == 0`"), &|| run!(|q| multiples_of(k, Answers::Families).call([q]).unwrap()));
    }
}

/// The time to the 100th answer, or how far a query gets in its budget. `olego` grounds the digits of families.
fn conjoining() {
    const BUDGET: u64 = 100_000_000;
    println!("| Common multiples of 3, 5, 7 and 11 | Answers | ms | Largest |\n|---|--:|--:|--:|");
    let row = |name: &str, runs, goal: &dyn Fn(Var) -> Goal| {
        let mut found = Vec::new();
        let time = best_of(runs, || {
            let (mut query, mut slices) = (run!(|q| goal(q)), 0);
            found.clear();
            while found.len() < 100 && slices < 100 {
                match query.next_within(BUDGET / 100) {
                    Outcome::Answer(answer) => found.push(answer.to_u128().unwrap()),
                    _ => slices += 1,
                }
            }
        });
        assert!(found.iter().all(|n| n % 1155 == 0));
        println!("| {name} | {} | {time:.2} | {} |", found.len(), found.iter().max().unwrap());
    };
    for way in [Answers::Clauses, Answers::Ascending, Answers::Families, Answers::Deferred] {
        row(&format!("`{way}`"), 3, &|q| {
            let last = if way == Answers::Families { olego(q) } else { label(q) };
            all([3, 5, 7, 11].map(|k| multiples_of(k, way).call([q]).unwrap()).into_iter().chain([last]))
        });
    }
    row("`mulo`", 1, &|q| all([3, 5, 7, 11].map(|k| fresh!(|x| mulo(num(k), x, q))).into_iter().chain([olego(q)])));
}
