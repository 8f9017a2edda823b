//! Nothing recurses on the native stack in proportion to a term, a goal or a search.

use std::hash::{BuildHasher, RandomState};

use kanren::div3::{dfao, div3o_dfa};
use kanren::prelude::*;
use kanren::{Reach, reach};
use kanren_tests::on_stack;

const MILLION: usize = 1_000_000;

fn small(work: impl FnOnce() + Send) {
    on_stack(256 << 10, work);
}

fn ones(count: usize) -> Term {
    std::iter::repeat_n(1, count).collect()
}

fn nest(depth: usize, core: impl Into<Term>) -> Term {
    (0..depth).fold(core.into(), |inner, _| list![inner])
}

defrel! {
    /// The recursion is not in tail position.
    fn copyo(items, copy) {
        conde! {
            [nullo(items), nullo(copy)],
            [fresh!(|head, tail, rest| conso(head, tail, items), copyo(tail, rest), conso(head, rest, copy))],
        }
    }

    /// Likewise, with a clause that fails only after a suspension.
    fn lasto(items, last) {
        conde! {
            [fresh!(|tail| cdro(items, tail), lasto(tail, last), succeed())],
            [fresh!(|only| eq(items, list![only]), eq(only, last))],
        }
    }

    fn countdowno(depth: usize, x) {
        if depth == 0 { eq(x, 0) } else { fresh!(|y| countdowno(depth - 1, y), eq(x, y)) }
    }

    fn committedo(items) {
        conda! { [nullo(items)], [fresh!(|tail| cdro(items, tail), committedo(tail)), succeed()], [fail()] }
    }

    fn bito(x) {
        conde! { [eq(x, 0)], [eq(x, 1)] }
    }

    fn many_factso(x) {
        any((0..100_000).map(|n| eq(x, n)))
    }

    fn many_choiceso(q) {
        fresh_vars(10_000, |bits| all(bits.iter().map(bito).chain([eq(q, bits.to_vec())])))
    }

    fn long_conjunctiono(x) {
        all((0..50_000).map(|n| if n % 2 == 0 { poso(list![x]) } else { bito(x) }))
    }

    fn deep_bodyo(x) {
        (0..100_000).fold(eq(x, nest(100_000, x)), |inner, n| conde! { [eq(x, n)], [inner] })
    }

    fn itselfo(x) { itselfo(x) }
    fn pingo(x) { pongo(list![x]) }
    fn pongo(x) { pingo(x) }
    fn with_valueo(n: u64, x) { with_valueo(n + 1, x) }
    fn firsto(x) { firsto(x), eq(x, 1) }
}

#[test]
fn a_long_list() {
    small(|| {
        let list = ones(MILLION);
        assert!(holds(dfao(&list, sym("q1"))) && holds(div3o_dfa(&list)) && holds(absento(0, &list)));
        assert_eq!(run!(|q| eq(q, &list), div3o_dfa(q)).count(), 1);
        let joined =
            run!(|q| fresh!(|once| appendo(&list, list![2], once), appendo(once, list![3], q))).next().unwrap();
        assert_eq!(joined.to_vec().unwrap().len(), MILLION + 2);
        assert_eq!(list.to_string().parse::<Term>().unwrap(), list);
        assert_eq!(list.to_biguint().unwrap().count_ones(), MILLION as u64);
        assert_eq!((0..MILLION).fold(list![], |tail, _| cons(1, tail)), list);
    });
}

#[test]
fn a_deep_term() {
    small(|| {
        let deep = nest(MILLION, 1);
        assert_eq!(run!(|q| eq(nest(MILLION, q), &deep)).next().unwrap().to_int(), Ok(1));
        assert_eq!(run!(|q| eq(q, nest(MILLION, q))).count(), 0);
        assert_eq!(run!(|q| absento(2, nest(MILLION, q)), neq(nest(MILLION, q), &deep), eq(q, 1)).count(), 0);
        let answer = run!(|q| eq(q, &deep)).next().unwrap();
        let hasher = RandomState::new();
        assert!(*answer == deep && hasher.hash_one(answer.term()) == hasher.hash_one(&deep));
        assert_eq!(format!("{answer:?}").len(), 2 * MILLION + 1);
        assert_eq!(reach([answer]), Reach::Finite(1u8.into()));
        let constrained = run!(|q| neq(q, &deep), absento(nest(MILLION, 2), q)).next().unwrap();
        assert_eq!(constrained.constraints().len(), 2);
    });
}

#[test]
fn a_chain_of_bindings() {
    small(|| {
        let chain = |q, vars: &[Var]| {
            all(vars
                .windows(2)
                .rev()
                .map(|pair| eq(pair[0], pair[1]))
                .chain([eq(vars[0], 1), eq(q, Term::from_iter(vars.iter().rev()))]))
        };
        assert_eq!(*run!(|q| fresh_vars(MILLION, |vars| chain(q, vars))).next().unwrap(), ones(MILLION));
    });
}

#[test]
fn conjoined_choices() {
    small(|| {
        for answer in run!(|q| many_choiceso(q)).take(3) {
            assert_eq!(answer.to_vec().unwrap().len(), 10_000);
        }
        let never = |_| conde! { [itselfo(1)], [succeed()] };
        assert!(holds(all((0..10_000).map(never))));
        assert_eq!(run!(|q| long_conjunctiono(q)).count(), 2);
    });
}

#[test]
fn many_clauses() {
    small(|| {
        let values = |query: Query| query.map(|answer| answer.to_int().unwrap());
        assert!(values(run!(|q| many_factso(q))).eq(0..100_000));
        assert!(values(run!(|q| any((0..100_000).map(|n| eq(q, n))))).eq(0..100_000));
        assert!(holds(many_factso(99_999)) && !holds(many_factso(100_000)));
        assert!(values(run!(|q| deep_bodyo(q))).eq((0..100_000).rev()));
    });
}

#[test]
fn deep_recursion() {
    small(|| {
        assert_eq!(*run!(|q| copyo(ones(MILLION), q)).next().unwrap(), ones(MILLION));
        assert_eq!(run!(|q| lasto(ones(MILLION), q)).count(), 1);
        assert!(holds(committedo(ones(MILLION / 4))));
        assert_eq!(run!(|q| countdowno(MILLION / 4, q)).count(), 1);
    });
}

#[test]
fn a_deep_goal() {
    small(|| assert_eq!(run!(|q| (0..MILLION).fold(eq(q, 1), |inner, _| all([inner, succeed()]))).count(), 1));
}

#[test]
fn a_search_is_dropped_half_done() {
    small(|| {
        let mut query = run!(|q| copyo(ones(MILLION), q));
        assert_eq!(query.next_within(MILLION as u64), Outcome::OutOfSteps);
        drop(query);
        assert_eq!(run!(|q| firsto(q)).next_within(MILLION as u64), Outcome::OutOfSteps);
    });
}

#[test]
fn a_relation_that_calls_itself_at_once_is_barren_and_fair() {
    small(|| {
        for barren in [itselfo(1), pingo(1), with_valueo(0, 1)] {
            assert_eq!(run!(|_q| barren.clone()).next_within(1000), Outcome::OutOfSteps);
            assert!(holds(conde! { [barren], [bito(1)] }));
        }
    });
}

#[test]
fn shared_parts_are_not_visited_twice() {
    let doubled = |core: Var| (0..200).fold(Term::from(core), |inner, _| cons(&inner, &inner));
    assert!(holds(fresh!(|x, y, z| eq(doubled(x), doubled(y)), eq(z, doubled(x)), absento(1, z))));
}

/// Each integer can share the literals for its values with the one before it, and the solver meets the last first.
#[test]
fn a_chain_of_equal_integers() {
    use kanren::int::{constrain, counto, rangeo};

    small(|| {
        let equal = |(x, y): (&Var, &Var)| constrain!(|x, y| x == y);
        let mut query = Query::new(5_000, |xs| {
            let (links, last) = (all(xs.iter().zip(&xs[1..]).map(equal)), xs[xs.len() - 1]);
            solve!(|last| links, rangeo(xs[0], 0..9), counto(3, list![last], 0))
        });
        assert_eq!(query.next().unwrap().parts().last(), Some(&Term::from(0)));
    });
}
