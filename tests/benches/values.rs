//! Derived types: relations with `term!` beside the same with `list!` and `sym`, and the time to convert long lists.

use kanren::prelude::*;
use kanren::{ToTerm, term};
use kanren_tests::measure::{best_of, sections};

#[derive(Term)]
enum Expr {
    Number(u32),
    Negate(Box<Expr>),
    Add { left: Box<Expr>, right: Box<Expr> },
}

/// Every expression, twice: in a relation that is compiled once, and in one that is built for each call.
macro_rules! expressions {
    ($compiled:ident, $built:ident, |$a:ident, $b:ident| $number:expr, $negate:expr, $add:expr) => {
        defrel! {
            fn $compiled(expr) {
                matche! { expr,
                    [|$a| $number],
                    [|$a| $negate => $compiled($a)],
                    [|$a, $b| $add => $compiled($a), $compiled($b)],
                }
            }

            fn $built(depth: u32, expr) {
                matche! { expr,
                    [|$a| $number],
                    [|$a| $negate => $built(depth + 1, $a)],
                    [|$a, $b| $add => $built(depth + 1, $a), $built(depth + 1, $b)],
                }
            }
        }
    };
}

expressions!(
    derivedo,
    derived_builto,
    |a, b| term!(Expr::Number(a)),
    term!(Expr::Negate(a)),
    term!(Expr::Add { right: b, left: a })
);
expressions!(listedo, listed_builto, |a, b| list![sym("Number"), a], list![sym("Negate"), a], list![sym("Add"), a, b]);

fn relations() {
    let time = |relation: &dyn Fn(Var) -> Goal| best_of(9, || run!(|q| relation(q)).nth(50_000));
    println!("| Relation | `term!`, ms | `list!`, ms | Ratio |\n|---|---|---|---|");
    let compiled = [time(&derivedo), time(&listedo)];
    let built = [time(&|q| derived_builto(0, q)), time(&|q| listed_builto(0, q))];
    for (name, [derived, listed]) in [("compiled once", compiled), ("built for each call", built)] {
        println!("| {name} | {derived:.1} | {listed:.1} | {:.2} |", derived / listed);
    }
}

fn conversions() {
    println!("| Values | To a term, ns each | Back, ns each |\n|---|---|---|");
    for count in [10_000, 100_000, 1_000_000] {
        let values = Vec::from_iter((0..count).map(Expr::Number));
        let term = values.to_term();
        let times = [best_of(5, || values.to_term()), best_of(5, || term.get::<Vec<Expr>>().unwrap())];
        let [there, back] = times.map(|milliseconds| milliseconds * 1e6 / f64::from(count));
        println!("| {count} | {there:.0} | {back:.0} |");
    }
}

fn main() {
    sections(&[("relations", relations), ("conversions", conversions)]);
}
