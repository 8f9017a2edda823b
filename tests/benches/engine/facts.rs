//! Lookups among facts, by their number, by how they are written, and by column.

use std::sync::OnceLock;
use std::time::Duration;

use kanren::Facts;
use kanren::prelude::*;
use kanren_tests::measure::{best_of, in_new_process, peak_memory};

type Lookup = fn(Term, Term) -> Goal;

const STYLES: [(&str, Lookup); 5] = [
    ("`Facts`", factso),
    ("An `eq` for each column", columnso),
    ("Rows", rowso),
    ("`matche!`", patternso),
    ("One list", recordo),
];
const SIZES: [i64; 2] = [10_000, 1_000_000];
const LOOKUPS: i64 = 200_000;

/// The number of facts in this process.
static ROWS: OnceLock<i64> = OnceLock::new();

fn partner(key: i64) -> i64 {
    key * 7919 % ROWS.get().unwrap()
}

fn any_row(row: impl Fn(i64, i64) -> Goal) -> Goal {
    any((0..*ROWS.get().unwrap()).map(|key| row(key, partner(key))))
}

fn factso(a: Term, b: Term) -> Goal {
    static FACTS: OnceLock<Facts> = OnceLock::new();
    FACTS.get_or_init(|| (0..*ROWS.get().unwrap()).map(|key| (key, partner(key))).collect()).goal((a, b))
}

defrel! {
    fn columnso(a, b) { any_row(|key, value| all([eq(a, key), eq(b, value)])) }
    fn rowso(a, b) { any_row(|key, value| eq(list![a, b], list![key, value])) }
    fn patternso(a, b) { any_row(|key, value| matche! { list![a, b], [[key, value]] }) }
    fn recordso(record) { any_row(|key, value| eq(record, list![key, value])) }
    fn recordo(a, b) { recordso(list![a, b]) }
}

pub(crate) fn section() {
    println!(
        "| Written as | Facts | First query, ms | Its second longest slice, ms | By first, µs | By second, µs | Peak MiB |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (style, (name, _)) in STYLES.iter().enumerate() {
        for rows in SIZES {
            let [first, slice, forward, back, peak] = in_new_process(&format!("facts {style} {rows}"))[..] else {
                panic!()
            };
            println!("| {name} | {rows} | {first:.0} | {slice:.1} | {forward:.2} | {back:.2} | {peak:.0} |");
        }
    }
}

/// The first query runs in slices of 1 ms, of which the longest may have the closure that makes the rows. Each lookup
/// is a query of its own, for all its answers, and the keys come in a scattered order.
pub(crate) fn task(arguments: &str) {
    let (style, rows) = arguments.split_once(' ').unwrap();
    let (relation, rows) = (STYLES[style.parse::<usize>().unwrap()].1, *ROWS.get_or_init(|| rows.parse().unwrap()));
    let check = |query: Query, wanted| assert!(query.map(|answer| answer.to_int().unwrap()).eq([wanted]));
    let forward = |key: i64| check(run!(|q| relation(key.into(), q.into())), partner(key));
    let back = |key: i64| check(run!(|q| relation(q.into(), partner(key).into())), key);
    let mut slices = vec![0.0];
    let first = best_of(1, || {
        let (mut query, mut outcome) = (run!(|q| relation(1.into(), q.into())), Outcome::OutOfTime);
        while outcome == Outcome::OutOfTime {
            slices.push(best_of(1, || outcome = query.next_for(Duration::from_millis(1))));
        }
    });
    slices.sort_by(|one, other| other.total_cmp(one));
    let each = |lookup: &dyn Fn(i64)| {
        let mut rng = fastrand::Rng::with_seed(1);
        best_of(3, || (0..LOOKUPS).for_each(|_| lookup(rng.i64(0..rows)))) * 1000.0 / LOOKUPS as f64
    };
    println!("{first} {} {} {} {}", slices[1], each(&forward), each(&back), peak_memory());
}
