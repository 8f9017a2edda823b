//! `solve!`, integers, and formulas without a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use kanren::automata::Machine;
use kanren::int::{self, constrain, distincto, maximize, rangeo, weighted_sumo};
use kanren::prelude::*;
use kanren::{BigUint, Formula, Relation};
use kanren_tests::measure::{best_of, in_new_process, peak_memory, sections, task};
use kanren_tests::puzzles::Puzzle;

dfa_relation! {
    fn lesso(x, y) where x < y;
    fn sumo(x, y, z) where x + y == z;
    fn smallo(n) where n < 100;
    fn tableo(n) where n % 10_007 == 0;
    fn primeo(n) where n % 1_000_000_007 == 0;
    fn multipleo(k: u64, n) where n % k == 0;
}

fn main() {
    if let Some(count) = task() {
        let ms = best_of(1, || run!(|q| primeo(q)).take(count.parse().unwrap()).count());
        return println!("{ms} {}", peak_memory());
    }
    sections(&[
        ("puzzles", puzzles),
        ("integers", integers),
        ("deadline", deadline),
        ("small", small),
        ("chain", chain),
        ("divisor", divisor),
        ("typed", typed),
        ("arithmetic", arithmetic),
    ]);
}

fn puzzles() {
    println!("| Puzzle | ms |\n|---|--:|");
    for (name, puzzle) in [
        ("Nonogram, 25 by 25, 40% filled", Puzzle::nonogram(25, 40, 1)),
        ("Nonogram, 50 by 50, 60% filled", Puzzle::nonogram(50, 60, 2)),
        ("Tiling, 10 by 8", Puzzle::tiling(10, 8, 3)),
        ("Roster, 12 nurses for 28 days", Puzzle::roster(28, [4, 2, 2, 4])),
        ("Roster with no solution", Puzzle::roster(14, [3, 2, 1, 1])),
        ("Latin square of 25, 45% holes", Puzzle::latin_square(25, 45, 4)),
    ] {
        assert_eq!(
            puzzle.solve().map(|values| puzzle.is_solved_by(&values)),
            (!name.contains("no solution")).then_some(true)
        );
        println!("| {name} | {:.1} |", best_of(3, || puzzle.solve()));
    }
}

fn integers() {
    let bits = |bits: &[Var]| all(bits.iter().map(|bit| rangeo(bit, 0..=1)));
    let mut rng = fastrand::Rng::with_seed(1);
    let weights = Vec::from_iter((0..200).map(|_| rng.i64(10..100)));
    let prices = Vec::from_iter(weights.iter().map(|weight| weight + rng.i64(-9..30)));
    let knapsack = |worth: Var, taken: &[Var]| {
        let fits = fresh!(|load| weighted_sumo(&weights, taken, load), rangeo(load, ..=5_000));
        maximize!(worth, || bits(taken), fits, weighted_sumo(&prices, taken, worth))
    };
    let diagonal = |rows: &[Var], slope: i64| {
        fresh_vars(rows.len(), |ends| {
            let link = |((row, end), column): ((&Var, &Var), i64)| constrain!(|row, end| end == row + slope * column);
            all(rows.iter().zip(ends).zip(0..).map(link).chain([distincto(ends)]))
        })
    };
    let queens = |rows: &[Var]| {
        solve!(
            |rows| all(rows.iter().map(|row| rangeo(row, 0..100))),
            distincto(rows),
            diagonal(rows, 1),
            diagonal(rows, -1)
        )
    };
    println!("| Problem | ms |\n|---|--:|");
    let row = |name: &str, ms: f64| println!("| {name} | {ms:.1} |");
    row(
        "The best knapsack of 200 items",
        best_of(3, || run!(|worth| fresh_vars(200, |it| knapsack(worth, it))).last()),
    );
    row("100 queens", best_of(3, || Query::new(100, queens).next().unwrap()));
    for count in [10_000, 100_000] {
        let half = |xs: &[Var]| solve!(|xs| bits(xs), int::sumo(xs, count as i64 / 2));
        row(
            &format!("{count} bits that add up to half as many"),
            best_of(1, || Query::new(count, half).next().unwrap()),
        );
    }
}

/// How late `next_for` returns, while a proof grows to its limit and is dropped.
fn deadline() {
    let less = Relation::new("lesso", Machine::from_formula(&["x", "y"], "x < y").unwrap());
    let cycle =
        |xs: &[Var]| solve!(|xs| all((0..24).map(|place| less.call([xs[place], xs[(place + 1) % 24]]).unwrap())));
    let mut query = Query::new(24, cycle);
    let slice = |_| {
        let began = Instant::now();
        assert_eq!(query.next_for(Duration::from_millis(10)), Outcome::OutOfTime);
        began.elapsed()
    };
    println!("the longest of 1,000 calls of next_for(10 ms): {:.1?}", (0..1_000).map(slice).max().unwrap_or_default());
}

/// The calls are made within one search, which lists the totals.
fn small() {
    const CALLS: usize = 100_000;
    let search = |inner: fn(Var) -> Goal| {
        let totals = || any((1..=100).map(|total| fresh!(|z| eq(z, num(total)), inner(z))));
        best_of(3, || {
            assert_eq!(run!(|q| any((0..CALLS as i64 / 100).map(|turn| eq(q, turn))), totals()).count(), CALLS)
        })
    };
    let solved = search(|z| fresh!(|x, y| onceo(solve!(|x, y| smallo(x), smallo(y), sumo(x, y, z), lesso(x, y)))));
    let listed = search(|z| fresh!(|x, y| onceo(all([sumo(x, y, z), smallo(x), smallo(y), lesso(x, y)]))));
    println!(
        "{CALLS} calls on two numerals below 100: {:.1} µs each, {:.2} times the same goals in their best order without solve!",
        solved / 100.0,
        solved / listed
    );
}

fn chain() {
    for count in [1_000, 10_000] {
        let links = |vars: &[Var]| all(vars.windows(2).map(|pair| lesso(pair[0], pair[1])));
        let open = best_of(3, || Query::new(count, |vars| solve!(|vars| links(vars))).next().unwrap());
        let closed = best_of(3, || {
            assert!(!holds(fresh_vars(count, |vars| solve!(|vars| links(vars), lesso(vars[count - 1], vars[0])))))
        });
        println!("{count} numerals: a chain's first answer in {open:.0} ms, and a cycle refuted in {closed:.0} ms");
    }
}

fn divisor() {
    for digits in [10_000u32, 100_000, 1_000_000] {
        let n = Term::numeral(BigUint::from(1_000_000_007u32) * ((BigUint::from(1u8) << digits) / 3u8));
        println!(
            "deciding {digits} digits: {:.1} ns a digit",
            best_of(5, || assert!(holds(primeo(&n)))) * 1e6 / f64::from(digits)
        );
    }
    for count in [100_000, 5_000_000] {
        let [ms, peak] = in_new_process(&count.to_string())[..] else { unreachable!() };
        println!("listing {count}: {:.2} million a second, in {peak:.1} MiB", f64::from(count) / ms / 1000.0);
    }
}

fn typed() {
    let numbers: Vec<Term> =
        (1..=10_000u64).map(|index| num(index.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1 << 63)).collect();
    let time = |call: &dyn Fn(u64, &Term) -> Goal| {
        best_of(20, || numbers.iter().zip(1_000_003..).filter(|(n, k)| holds(call(black_box(*k), n))).count())
    };
    let (table, typed) = (time(&|_, n| tableo(n)), time(&|k, n| multipleo(k, n)));
    println!(
        "a known 64-bit number: {:.0} ns with a table, and {:.2} times that over 10,000 values of k",
        table * 100.0,
        typed / table
    );
}

fn arithmetic() {
    println!("| Formula | Answers | ms |\n|---|--:|--:|");
    for (parameters, text, count) in [
        ("n", "n % 1_000_003 == 17 && n % 999_983 == 5 && n % 65_537 == 1", 10),
        ("n", "n % 1_000_003 < 3 && n % 999_983 > 999_979", 10),
        ("y", "y > 2000 && (y + (y - 1) / 4 - (y - 1) / 100 + (y - 1) / 400) % 7 == 0", 10),
        ("a b c d e", "612_121 * a + 733_333 * b + 410_009 * c + 900_001 * d + 555_557 * e == 170_000_000", 1),
    ] {
        let names: Vec<&str> = parameters.split(' ').collect();
        let solve = || {
            let formula = Formula::new("formulao", &names, text).unwrap();
            assert_eq!(Query::new(names.len(), |vars| formula.call(vars).unwrap()).take(count).count(), count);
        };
        println!("| `{text}` | {count} | {:.2} |", best_of(3, solve));
    }
}
