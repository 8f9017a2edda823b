//! `dfao` and `appendo` on two other miniKanrens for Rust, beside this one. `cargo bench` runs it.
//!
//! Each is written in its library's own idiom. They search in different orders, so `dfao`'s answers differ.

mod mini;
mod vulcan;

use std::time::Instant;

use kanren::div3::dfao;
use kanren::prelude::*;

/// A workload takes its size, and returns the number of answers.
type Workload = fn(usize) -> usize;

fn main() {
    // The peers recurse on the stack.
    std::thread::Builder::new().stack_size(2 << 30).spawn(compare).unwrap().join().unwrap();
}

fn compare() {
    let multiples: Workload = |count| run!(|q| dfao(q, sym("q1"))).take(count).count();
    let splits: Workload = |length| run!(|x, y| appendo(x, y, Term::from_iter(0..length as i64))).count();
    println!(
        "| Workload | kanren, ms | mini-kanren, ms | ratio | proto-vulcan, ms | ratio |\n|---|--:|--:|--:|--:|--:|"
    );
    row("`dfao`, 2,000 answers", 2000, 2000, [multiples, mini::multiples, vulcan::multiples]);
    row("`appendo`, all splits of 1,000", 1000, 1001, [splits, mini::splits, vulcan::splits]);
}

fn row(name: &str, size: usize, answers: usize, workloads: [Workload; 3]) {
    let time = |workload: Workload| {
        let start = Instant::now();
        assert_eq!(workload(size), answers);
        start.elapsed().as_secs_f64() * 1000.0
    };
    let [ours, mini, vulcan] = workloads.map(|workload| (0..3).map(|_| time(workload)).fold(f64::INFINITY, f64::min));
    println!("| {name} | {ours:.1} | {mini:.0} | {:.0} | {vulcan:.0} | {:.0} |", mini / ours, vulcan / ours);
}
