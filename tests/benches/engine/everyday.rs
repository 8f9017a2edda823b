//! Programs of the kinds that people write: puzzles, list processing, constraints and loops.

use kanren::prelude::*;

use crate::Workload;

pub(crate) const WORKLOADS: [(&str, Workload); 7] = [
    ("Zebra, 200 times", || repeat(200, || run!(|street| zebrao(street)))),
    ("9 queens, 3 times", || repeat(3, || run!(|q| queenso(peanos(9), list![], q)))),
    ("Naive reverse of 30, 10,000 times", || repeat(10_000, || run!(|q| naive_reverseo(Term::from_iter(0..30), q)))),
    ("40,320 permutations", || run!(|q| permuteo(peanos(8), q)).collect()),
    ("400 `absento`s on 400 variables", || run!(|_q| absences(400)).collect()),
    ("5,000 typed terms", || run!(|term, kind| typeo(list![], term, kind)).take(5000).collect()),
    ("A countdown from 4,000,000", || run!(|_q| countdowno(num(4_000_000))).collect()),
];

fn repeat(times: usize, query: fn() -> Query) -> Vec<Answer> {
    (0..times).map(|_| query().collect()).reduce(|_, last| last).unwrap()
}

fn successor(n: impl Into<Term>) -> Term {
    list![sym("s"), n.into()]
}

fn peanos(count: usize) -> Term {
    std::iter::successors(Some(sym("z")), |n| Some(successor(n))).take(count).collect()
}

fn absences(count: u32) -> Goal {
    fresh_vars(1 + count as usize, |vars| {
        let (list, items) = (vars[0], &vars[1..]);
        let absent = (0..count).map(|n| absento(n, list));
        all(absent.chain([eq(list, items)]).chain(items.iter().map(|item| eq(item, sym("x")))))
    })
}

/// The zebra puzzle of Life International (1962). A house is a nation, a pet, a smoke, a drink and a colour.
fn clues(street: Var, blanks: &[Var]) -> Goal {
    let mut blanks = blanks.iter();
    let mut house = |text: &str| -> Term {
        text.split(' ').map(|word| if word == "_" { blanks.next().unwrap().into() } else { sym(word) }).collect()
    };
    let houses = ["norwegian _ _ _ _", "_ _ _ _ _", "_ _ _ milk _", "_ _ _ _ _", "_ _ _ _ _"].map(&mut house);
    let mut goals = vec![eq(street, houses)];
    for clue in [
        "english _ _ _ red",
        "spaniard dog _ _ _",
        "_ _ _ coffee green",
        "ukrainian _ _ tea _",
        "_ _ _ _ ivory < _ _ _ coffee green",
        "_ snails winston _ _",
        "_ _ kools _ yellow",
        "_ _ chesterfield _ _ | _ fox _ _ _",
        "_ _ kools _ _ | _ horse _ _ _",
        "_ _ lucky juice _",
        "japanese _ parliament _ _",
        "norwegian _ _ _ _ | _ _ _ _ blue",
        "_ zebra _ _ _",
        "_ _ _ water _",
    ] {
        goals.push(match (clue.split_once(" < "), clue.split_once(" | ")) {
            (Some((left, right)), _) => beforeo(house(left), house(right), street),
            (_, Some((one, other))) => besideo(house(one), house(other), street),
            _ => ino(house(clue), street),
        });
    }
    all(goals)
}

defrel! {
    fn zebrao(street) {
        fresh_vars(100, |blanks| clues(street, blanks))
    }

    fn ino(item, items) {
        fresh!(|head, tail| conso(head, tail, items), conde! { [eq(head, item)], [ino(item, tail)] })
    }

    fn beforeo(left, right, items) {
        matche! { items, [[left, right; _]], [|tail| [_; tail] => beforeo(left, right, tail)] }
    }

    fn besideo(one, other, items) {
        conde! { [beforeo(one, other, items)], [beforeo(other, one, items)] }
    }

    fn selecto(item, items, rest) {
        conde! {
            [conso(item, rest, items)],
            [fresh!(|head, tail, kept| conso(head, tail, items), conso(head, kept, rest), selecto(item, tail, kept))],
        }
    }

    fn permuteo(items, order) {
        conde! {
            [nullo(items), nullo(order)],
            [fresh!(|first, rest, others| conso(first, others, order), selecto(first, items, rest), permuteo(rest, others))],
        }
    }

    fn peano_pluso(n, m, sum) {
        conde! {
            [eq(n, sym("z")), eq(m, sum)],
            [fresh!(|less, part| eq(n, successor(less)), eq(sum, successor(part)), peano_pluso(less, m, part))],
        }
    }

    fn safeo(queen, distance, placed) {
        conde! {
            [nullo(placed)],
            [fresh!(|other, rest, up, down|
                conso(other, rest, placed),
                peano_pluso(distance, queen, up), neq(up, other),
                peano_pluso(distance, other, down), neq(down, queen),
                safeo(queen, successor(distance), rest))],
        }
    }

    fn queenso(free, placed, board) {
        conde! {
            [nullo(free), eq(placed, board)],
            [fresh!(|queen, rest|
                selecto(queen, free, rest),
                safeo(queen, successor(sym("z")), placed),
                queenso(rest, cons(queen, placed), board))],
        }
    }

    fn naive_reverseo(items, reversed) {
        conde! {
            [nullo(items), nullo(reversed)],
            [fresh!(|head, tail, front|
                conso(head, tail, items), naive_reverseo(tail, front), appendo(front, list![head], reversed))],
        }
    }

    fn lookupo(name, scope, kind) {
        matche! { scope,
            [[[name; kind]; _]],
            [|other, rest| [[other; _]; rest] => neq(other, name), lookupo(name, rest, kind)],
        }
    }

    /// The simply typed lambda calculus, with integers.
    fn typeo(scope, term, kind) {
        matche! { list![term, kind],
            [_ => symbolo(term), lookupo(term, scope, kind)],
            [[_, sym("int")] => numbero(term)],
            [|name, body, from, to| [[sym("fn"), name, body], [from, sym("->"), to]] =>
                symbolo(name), typeo(cons(cons(name, from), scope), body, to)],
            [|function, argument, from| [[sym("call"), function, argument], _] =>
                typeo(scope, function, list![from, sym("->"), kind]), typeo(scope, argument, from)],
        }
    }

    fn predecessoro(n, less) {
        matche! { list![n, less],
            [[[1], []]],
            [|digit, rest| [[1, digit; rest], [0, digit; rest]]],
            [|rest, fewer| [[0; rest], [1; fewer]] => predecessoro(rest, fewer)],
        }
    }

    fn countdowno(n) {
        conde! { [nullo(n)], [fresh!(|less| predecessoro(n, less), countdowno(less))] }
    }
}
