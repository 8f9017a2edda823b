//! Tabled programs over facts, and relations with typed parameters.

use kanren::Facts;
use kanren::prelude::*;
use kanren_tests::measure::{best_of, in_new_process, peak_memory};

type Program = fn() -> Query;

const PROGRAMS: [(&str, Program); 9] = [
    ("Reaching 300,000 nodes", || run!(|b| lefto(graph(300_000), 0, b))),
    ("All paths among 1,000 nodes, recurring on the left", || run!(|a, b| lefto(graph(1000), a, b))),
    ("Among 700, on the right", || run!(|a, b| righto(graph(700), a, b))),
    ("Among 150, on both sides", || run!(|a, b| doubleo(graph(150), a, b))),
    ("Cousins in a tree of 2,048", || run!(|a, b| cousino((2..2048).map(|i| (i, i / 2)).collect(), a, b))),
    ("A left-recursive grammar on a sum of 6,000 items", || {
        run!(|_q| sumo(Term::from_iter((0..11_999).map(|i| if i % 2 == 0 { 1.into() } else { sym("+") })), list![]))
    }),
    ("An ambiguous grammar on 150 items", || run!(|_q| bracketso(vec![1; 150], list![]))),
    ("A join of a million facts", || {
        let edges = graph(500_000);
        run!(|a, c| fresh!(|b| edges.goal((a, b)), edges.goal((c, b))))
    }),
    ("A chain of a million calls", || run!(|_q| righto((0..1_000_000).map(|i| (i, i + 1)).collect(), 0, -1))),
];

fn graph(nodes: i64) -> Facts {
    (0..nodes).flat_map(|i| [(i, (i + 1) % nodes), (i, (7 * i + 3) % nodes)]).collect()
}

defrel! {
    #[tabled]
    fn lefto(edges: Facts, a, b) {
        conde! { [fresh!(|m| lefto(edges.clone(), a, m), edges.goal((m, b)))], [edges.goal((a, b))] }
    }

    #[tabled]
    fn righto(edges: Facts, a, b) {
        conde! { [fresh!(|m| edges.goal((a, m)), righto(edges.clone(), m, b))], [edges.goal((a, b))] }
    }

    #[tabled]
    fn doubleo(edges: Facts, a, b) {
        conde! { [fresh!(|m| doubleo(edges.clone(), a, m), doubleo(edges.clone(), m, b))], [edges.goal((a, b))] }
    }

    #[tabled]
    fn cousino(parents: Facts, a, b) {
        fresh!(|p, q| parents.goal((a, p)), conde! { [eq(p, q)], [cousino(parents.clone(), p, q)] }, parents.goal((b, q)))
    }

    #[tabled]
    fn sumo(text, rest) {
        conde! { [fresh!(|middle| sumo(text, middle), eq(middle, list![sym("+"), 1; rest]))], [eq(text, cons(1, rest))] }
    }

    #[tabled]
    fn bracketso(text, rest) {
        conde! { [fresh!(|middle| bracketso(text, middle), bracketso(middle, rest))], [eq(text, cons(1, rest))] }
    }
}

/// Naive reverse, with a parameter of some type or with none.
macro_rules! reversal {
    ($module:ident $(, $value:ident: $type:ty)?) => {
        mod $module {
            use kanren::prelude::*;

            defrel! {
                fn joino($($value: $type,)? front, back, whole) {
                    conde! {
                        [eq(front, list![]), eq(back, whole)],
                        [fresh!(|a, d, r| eq(front, cons(a, d)), eq(whole, cons(a, r)), joino($(Clone::clone(&$value),)? d, back, r))],
                    }
                }

                pub(super) fn turno($($value: $type,)? items, turned) {
                    conde! {
                        [eq(items, list![]), eq(turned, list![])],
                        [fresh!(|a, d, r|
                            eq(items, cons(a, d)),
                            turno($(Clone::clone(&$value),)? d, r),
                            joino($(Clone::clone(&$value),)? r, list![a], turned))],
                    }
                }
            }
        }
    };
}

reversal!(untyped);
reversal!(flag, value: bool);
reversal!(text, value: String);
reversal!(float, value: f64);

pub(crate) fn section() {
    println!("| Program | Answers | ms | Peak MiB |\n|---|--:|--:|--:|");
    for (index, (name, _)) in PROGRAMS.iter().enumerate() {
        let [answers, time, peak] = in_new_process(&format!("tabled {index}"))[..] else { panic!() };
        println!("| {name} | {answers} | {time:.0} | {peak:.0} |");
    }
}

pub(crate) fn task(index: &str) {
    let mut answers = 0;
    let time = best_of(1, || answers = PROGRAMS[index.parse::<usize>().unwrap()].1().count());
    println!("{answers} {time} {}", peak_memory());
}

/// Each is the time of naive reverse with such a parameter, over its time with none.
pub(crate) fn typed_section() {
    println!("| Items | `bool` | `String` | `f64` |\n|--:|--:|--:|--:|");
    for (items, queries) in [(30, 300), (500, 1)] {
        let reversals: [fn(&Term, Var) -> Goal; 4] = [
            |list, q| untyped::turno(list, q),
            |list, q| flag::turno(true, list, q),
            |list, q| text::turno("name".to_owned(), list, q),
            |list, q| float::turno(0.5, list, q),
        ];
        let list = Term::from_iter(0..items);
        let [none, flag, text, float] = reversals
            .map(|reverse| best_of(9, || (0..queries).map(|_| run!(|q| reverse(&list, q)).count()).sum::<usize>()));
        println!("| {items} | {:.2} | {:.2} | {:.0} |", flag / none, text / none, float / none);
    }
}
