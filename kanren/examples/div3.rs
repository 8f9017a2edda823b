//! Declares the machine for multiples of three, runs it in each direction, and times it beside the paper's relations.

use std::time::Instant;

use kanren::div3::*;
use kanren::prelude::*;

dfa_relation! {
    /// Multiples of three, least significant digit first.
    fn div3o(n) {
        start q1;
        accept q1;
        q1: 0 => q1, 1 => q2;
        q2: 0 => q3, 1 => q1;
        q3: 0 => q2, 1 => q3;
    }
}

type Way = fn(Term) -> Goal;

const WAYS: [(&str, Way); 6] = [
    ("div3o/3*x", div3o_3_times_x),
    ("div3o/x*3", div3o_x_times_3),
    ("div3o/3+x", div3o_3_plus_x),
    ("div3o/x+3", div3o_x_plus_3),
    ("div3o/even-odd", div3o_even_odd),
    ("div3o/dfa", div3o_dfa),
];

fn main() {
    println!("The minimal machine has {} states.\n", div3o::STATES);
    for n in [9, 10, 2025] {
        println!("{n} is {}, and div3o {}", num(n), if holds(div3o(num(n))) { "holds" } else { "fails" });
    }

    println!("\nThe first multiples: {:?}", numbers(run!(|q| div3o(q)).take(12)));
    let filled = run!(|q| fresh!(|a, b, c| eq(q, list![1, a, 0, b, c, 1]), div3o(q)));
    println!("Those of the form (1 _ 0 _ _ 1): {:?}", numbers(filled));

    let sizes = [99, 999, 1999];
    println!("\nMicroseconds to find all answers for a known n, at best of three:");
    println!("{:16}{}", "", sizes.map(|n| format!("{n:>12}")).concat());
    for (name, way) in WAYS {
        println!("{name:16}{}", sizes.map(|n| format!("{:12.1}", microseconds(way, n))).concat());
    }
}

fn numbers(answers: impl Iterator<Item = Answer>) -> Vec<u64> {
    answers.map(|answer| answer.to_u64().expect("the answers are ground numerals")).collect()
}

fn microseconds(way: Way, n: u64) -> f64 {
    let time = |_| {
        let start = Instant::now();
        assert_eq!(run!(|_q| way(num(n))).count(), usize::from(n.is_multiple_of(3)));
        start.elapsed().as_secs_f64() * 1e6
    };
    (0..3).map(time).fold(f64::INFINITY, f64::min)
}
