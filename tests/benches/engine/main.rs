//! The engine's workloads, its facts and tabling, its memory and limits, and the other miniKanrens for Rust.

mod everyday;
mod facts;
#[path = "../../../kanren/examples/quines/interpreter.rs"]
mod interpreter;
mod tabling;

use std::process::Command;
use std::time::Duration;

use kanren::div3::*;
use kanren::prelude::*;
use kanren_tests::measure::{best_of, in_new_process, peak_memory, sections, task};

type Start = fn() -> Query;
type Workload = fn() -> Vec<Answer>;

const WORKLOADS: [(&str, Workload); 9] = [
    ("`dfao`, 20,000 answers", || run!(|q| dfao(q, sym("q1"))).take(20_000).collect()),
    ("`div3o/even-odd`, 20,000 answers", || run!(|q| div3o_even_odd(q)).take(20_000).collect()),
    ("`div3o/3*x` of 2,000", || run!(|_q| div3o_3_times_x(num(2000))).collect()),
    ("`div3o/x*3` of 2,000", || run!(|_q| div3o_x_times_3(num(2000))).collect()),
    ("`div3o/3+x` of 200,000", || run!(|_q| div3o_3_plus_x(num(200_000))).collect()),
    ("`logo` of 243, base 3", || run!(|q, r| logo(num(243), num(3), q, r)).collect()),
    ("`expo` 3^5", || run!(|q| expo(num(3), num(5), q)).collect()),
    ("`appendo`, all splits of 1,000", || run!(|x, y| appendo(x, y, Term::from_iter(0..1000))).collect()),
    ("100 quines", || run!(|q| interpreter::evalo(q, list![], q)).take(100).collect()),
];

defrel! {
    /// Ever more branches, and no answer.
    fn spreado(x) {
        conde! { [fresh!(|y| eq(x, cons(0, y)), spreado(y))], [fresh!(|y| eq(x, cons(1, y)), spreado(y))] }
    }
}

fn main() {
    let Some(task) = task() else {
        return sections(&[
            ("workloads", || workloads(&WORKLOADS)),
            ("everyday", || workloads(&everyday::WORKLOADS)),
            ("facts", facts::section),
            ("tabled", tabling::section),
            ("typed", tabling::typed_section),
            ("queries", queries),
            ("control", control),
            ("peers", peers),
        ]);
    };
    if let Some(arguments) = task.strip_prefix("facts ") {
        facts::task(arguments);
    } else if let Some(index) = task.strip_prefix("tabled ") {
        tabling::task(index);
    } else if let Some(mib) = task.strip_prefix("limit ") {
        let mut query = run!(|q| spreado(q)).with_memory_limit(mib.parse::<usize>().unwrap() << 20);
        let time = best_of(1, || assert_eq!(query.next_within(u64::MAX), Outcome::OutOfMemory));
        println!("{time} {}", peak_memory());
    } else {
        let (_, workload) = WORKLOADS.iter().chain(&everyday::WORKLOADS).find(|(name, _)| *name == task).unwrap();
        println!("{} {}", best_of(1, workload), peak_memory());
    }
}

/// Each run is a new process, so the time includes compiling the relations and growing the heap.
fn workloads(workloads: &[(&str, Workload)]) {
    println!("| Workload | ms | Peak MiB |\n|---|--:|--:|");
    for (name, _) in workloads {
        let best = (0..5).map(|_| in_new_process(name)).min_by(|one, other| one[0].total_cmp(&other[0])).unwrap();
        println!("| {name} | {:.1} | {:.0} |", best[0], best[1]);
    }
}

/// What a memory limit comes to, how late a deadline is seen, and what a profile costs.
fn control() {
    println!("| Limit, MiB | ms until out of memory | Peak MiB |\n|--:|--:|--:|");
    for mib in [8, 32, 256] {
        let figures = in_new_process(&format!("limit {mib}"));
        println!("| {mib} | {:.0} | {:.0} |", figures[0], figures[1]);
    }

    println!(
        "\n| Query | ms | In slices of 1 ms | Median slice | Longest slice | Profiled |\n|---|--:|--:|--:|--:|--:|"
    );
    let queries: [(&str, Start); 2] = [
        ("`div3o/x*3` of 2,000", || run!(|_q| div3o_x_times_3(num(2000)))),
        ("`div3o/3+x` of 20,000", || run!(|_q| div3o_3_plus_x(num(20_000)))),
    ];
    for (name, query) in queries {
        let mut slices = Vec::new();
        let sliced = best_of(3, || {
            let (mut query, mut outcome) = (query(), Outcome::OutOfTime);
            while outcome != Outcome::Finished {
                slices.push(best_of(1, || outcome = query.next_for(Duration::from_millis(1))));
            }
        });
        slices.sort_by(f64::total_cmp);
        let (median, longest) = (slices[slices.len() / 2], slices[slices.len() - 1]);
        let (plain, profiled) = (best_of(3, || query().count()), best_of(3, || query().profiled().count()));
        println!("| {name} | {plain:.1} | {sliced:.1} | {median:.2} | {longest:.2} | {profiled:.1} |");
    }
}

fn queries() {
    println!("| Queries so far | µs each | Peak MiB |\n|--:|--:|--:|");
    let mut done = 0;
    for total in [1000, 10_000, 100_000] {
        let query = |n: u64| run!(|q| neq(q, sym(format!("s{n}"))), pluso(num(n), q, num(2 * n))).next().unwrap();
        let time = best_of(1, || (done..total).for_each(|n| drop(query(n))));
        println!("| {total} | {:.1} | {:.1} |", time * 1000.0 / (total - done) as f64, peak_memory());
        done = total;
    }
}

fn peers() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--release", "--target-dir", concat!(env!("CARGO_TARGET_TMPDIR"), "/peers")]);
    assert!(cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/peers")).status().unwrap().success());
}
