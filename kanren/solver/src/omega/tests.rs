//! The Omega test against trying every point, and against arithmetic where the factors are large.

use fastrand::Rng;
use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;

use super::{System, Unsolved};
use crate::kernel::Kernel;
use crate::linear::Expression;
use crate::literal::{Literal, Var};
use crate::meter::{Memory, Meter, finish};

/// Factors, a constant, and whether the sum is 0 rather than 0 or more.
type Row = (Vec<i128>, i128, bool);

/// Unknowns within `-reach..=reach`, if that is given.
fn system(rows: &[Row], reach: Option<i64>) -> (System, Vec<Var>) {
    let (mut kernel, mut system) = (Kernel::new(&Memory::default()), System::default());
    let (low, high) = (reach.map(|it| Int::from(-it)), reach.map(Int::from));
    let vars = rows[0].0.iter().map(|_| kernel.add(low.as_ref(), high.as_ref())).collect_vec();
    for (factors, constant, is_equation) in rows {
        let mut sum = Expression::constant((*constant).into());
        factors.iter().zip(&vars).for_each(|(&factor, &var)| sum.add(factor.into(), var));
        system.add(Literal::TRUE, &if *is_equation { sum.equal_to_zero() } else { sum.at_least_zero() }, &|view| {
            Some((kernel.domains.low(view)?, kernel.domains.current(view)))
        });
    }
    (system, vars)
}

fn holds(rows: &[Row], point: &[i128]) -> bool {
    rows.iter().all(|(factors, constant, is_equation)| {
        let sum = constant + factors.iter().zip(point).map(|(factor, value)| factor * value).sum::<i128>();
        sum == 0 || sum > 0 && !is_equation
    })
}

/// Whether there is a solution. One that is found must hold.
fn is_solvable(rows: &[Row], reach: Option<i64>) -> bool {
    let (system, vars) = system(rows, reach);
    match finish(system.solve(usize::MAX, &mut Meter::default())) {
        Ok(values) => {
            let value = |var| values.get(var).map_or(0, |it| it.to_i128().unwrap());
            assert!(holds(rows, &vars.iter().map(value).collect_vec()), "{rows:?}");
            true
        }
        Err(Unsolved::Impossible(_)) => false,
        Err(Unsolved::TooLarge) => panic!("{rows:?}"),
    }
}

#[test]
fn it_agrees_with_trying_every_point() {
    const REACH: i128 = 5;
    let mut solvable = 0;
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..6);
        let mut row = |_| (Vec::from_iter((0..3).map(|_| rng.i128(-9..=9))), rng.i128(-20..20), rng.u8(..5) == 0);
        let mut rows: Vec<Row> = (0..count).map(&mut row).collect();
        rows[0].0[0] |= 1;
        let values = || -REACH..=REACH;
        let mut points = values().flat_map(|x| values().flat_map(move |y| values().map(move |z| [x, y, z])));
        let least = points.find(|point| holds(&rows, point)).map(|[x, ..]| Int::from(x));
        solvable += usize::from(least.is_some());
        assert_eq!(is_solvable(&rows, Some(REACH as i64)), least.is_some(), "seed {seed}");
        assert!(is_solvable(&rows, None) || least.is_none(), "seed {seed}");

        let (system, vars) = system(&rows, Some(REACH as i64));
        match finish(system.least(vars[0].view(), usize::MAX, &mut Meter::default())) {
            Ok(Some((value, _))) => assert_eq!(Some(value), least, "seed {seed}"),
            Err(Unsolved::Impossible(_)) => assert_eq!(None, least, "seed {seed}"),
            Ok(None) | Err(Unsolved::TooLarge) => panic!("seed {seed}"),
        }
    }
    assert!((300..1200).contains(&solvable), "{solvable}");
}

/// A small region is sheared by a large unimodular map, which keeps its integer points.
#[test]
fn large_factors_make_no_difference() {
    let mut solvable = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let strip = |rng: &mut Rng| {
            let (a, b, c) = (rng.i128(2..30), rng.i128(-30..30), rng.i128(-40..40));
            [(vec![a, b], c, false), (vec![-a, -b], rng.i128(0..12) - c, false)]
        };
        let mut rows = [strip(&mut rng), strip(&mut rng)].concat();
        let values = || -3000..=3000;
        let near = |y: i128| {
            let (factors, constant, _) = &rows[0];
            let x = (-constant - factors[1] * y).div_euclid(factors[0]);
            (x..x + 8).map(move |x| [x, y])
        };
        let is_wanted = values().flat_map(near).any(|point| holds(&rows, &point));
        solvable += usize::from(is_wanted);
        for turn in 0..4 {
            let times = rng.i128(100..1000);
            rows.iter_mut().for_each(|(factors, ..)| factors[turn % 2] += times * factors[1 - turn % 2]);
        }
        assert_eq!(is_solvable(&rows, None), is_wanted, "seed {seed}");
    }
    assert!((30..270).contains(&solvable), "{solvable}");
}
