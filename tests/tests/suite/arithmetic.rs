//! The arithmetic relations and the paper's, against Rust's own arithmetic. Every query here must end.

use kanren::arithmetic::*;
use kanren::div3::*;
use kanren::prelude::*;
use kanren_tests::{numbers, sorted};

fn pairs(query: Query) -> Vec<(u64, u64)> {
    sorted(query.map(|answer| (answer.parts()[0].to_u64().unwrap(), answer.parts()[1].to_u64().unwrap())))
}

#[test]
fn in_every_direction() {
    for (n, m) in (0..14).flat_map(|n| (0..14).map(move |m| (n, m))) {
        assert_eq!(numbers(run!(|q| pluso(num(n), num(m), q))), [n + m]);
        assert_eq!(numbers(run!(|q| minuso(num(n), num(m), q))), Vec::from_iter(n.checked_sub(m)));
        assert_eq!(numbers(run!(|q| mulo(num(n), num(m), q))), [n * m]);
        assert_eq!(
            pairs(run!(|q, r| divo(num(n), num(m), q, r))),
            Vec::from_iter(n.checked_div(m).zip(n.checked_rem(m)))
        );
        assert_eq!((holds(lto(num(n), num(m))), holds(leo(num(n), num(m)))), (n < m, n <= m));
        let (n_length, m_length) = (64 - n.leading_zeros(), 64 - m.leading_zeros());
        assert_eq!(holds(eq_lengtho(num(n), num(m))), n_length == m_length);
        assert_eq!(holds(le_lengtho(num(n), num(m))), n_length <= m_length);
    }
    for n in 1..25 {
        assert_eq!(pairs(run!(|x, y| pluso(x, y, num(n)))), Vec::from_iter((0..=n).map(|x| (x, n - x))));
        assert_eq!(
            pairs(run!(|x, y| mulo(x, y, num(n)))),
            Vec::from_iter((1..=n).filter(|x| n % x == 0).map(|x| (x, n / x)))
        );
    }
}

#[test]
fn powers_and_logarithms() {
    for (n, base) in (1..30_u64).flat_map(|n| (2..5).map(move |base| (n, base))).filter(|(n, base)| n != base) {
        let exponent = n.ilog(base);
        assert_eq!(pairs(run!(|q, r| logo(num(n), num(base), q, r))), [(exponent.into(), n - base.pow(exponent))]);
    }
    for (base, exponent) in [(2_u64, 0), (2, 6), (3, 3), (5, 2), (1, 4), (0, 3)] {
        assert_eq!(numbers(run!(|q| expo(num(base), num(exponent.into()), q))), [base.pow(exponent)]);
    }
}

#[test]
fn digits_add() {
    let rows = run!(|x, y, low, high| half_addero(x, y, low, high));
    let rows = sorted(rows.map(|row| row.parts().iter().map(|digit| digit.to_int().unwrap()).collect::<Vec<_>>()));
    assert_eq!(rows, [[0, 0, 0, 0], [0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1]]);
}

#[test]
fn the_six_ways_decide_multiples_of_three() {
    let ways = [div3o_3_times_x, div3o_x_times_3, div3o_3_plus_x, div3o_x_plus_3, div3o_dfa, div3o_even_odd];
    for (way, n) in ways.iter().flat_map(|way| (0..100).map(move |n| (way, n))) {
        assert_eq!(run!(|_q| way(num(n))).count(), usize::from(n % 3 == 0));
    }
}
