//! The engine's workloads, its memory over many queries, and the other miniKanrens for Rust.

#[path = "../../kanren/examples/quines/interpreter.rs"]
mod interpreter;

use std::process::Command;

use kanren::div3::*;
use kanren::prelude::*;
use kanren_tests::measure::{best_of, in_new_process, peak_memory, sections, task};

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

fn main() {
    match task() {
        Some(name) => {
            let (_, workload) = WORKLOADS.iter().find(|(known, _)| *known == name).unwrap();
            println!("{} {}", best_of(1, workload), peak_memory());
        }
        None => sections(&[("workloads", workloads), ("queries", queries), ("peers", peers)]),
    }
}

/// Each run is a new process, so the time includes compiling the relations and growing the heap.
fn workloads() {
    println!("| Workload | ms | Peak MiB |\n|---|--:|--:|");
    for (name, _) in WORKLOADS {
        let best = (0..5).map(|_| in_new_process(name)).min_by(|one, other| one[0].total_cmp(&other[0])).unwrap();
        println!("| {name} | {:.1} | {:.0} |", best[0], best[1]);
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
