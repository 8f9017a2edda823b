//! Holds a propagator to brute force, on a few variables with small random domains.

use fastrand::Rng;
use kanren_automata_core::Int;

use super::{Kernel, Scope, Values};
use crate::linear::{Expression, Linear};
use crate::literal::Var;
use crate::meter::{Memory, finish};

/// Whether the constraint holds of a value for each variable.
pub(crate) type Truth = Box<dyn Fn(&[i64]) -> bool>;

const VARS: usize = 4;

/// For so many seeds, `post` gets variables within -4..=4. The kernel must then find just the true solutions, under
/// each of some random assumptions and with all that it has learned from the earlier ones.
pub(crate) fn check(seeds: u64, post: impl Fn(&mut Rng, &mut Kernel, &[Var]) -> Truth) {
    let mut solutions = 0;
    for seed in 0..seeds {
        let (mut rng, mut kernel) = (Rng::with_seed(seed), Kernel::new(&Memory::default()));
        let ranges = [(); VARS].map(|()| rng.i64(-4..=2)).map(|low| (low, (low + rng.i64(0..7)).min(4)));
        let vars = ranges.map(|(low, high)| kernel.add(Some(&low.into()), Some(&high.into())));
        let holds = post(&mut rng, &mut kernel, &vars);
        let mut points = vec![Vec::new()];
        for (low, high) in ranges {
            points = points.iter().flat_map(|start| (low..=high).map(move |it| [&start[..], &[it]].concat())).collect();
        }
        points.retain(|point| holds(point));
        solutions += points.len();
        for _ in 0..6 {
            let within = ranges.map(|(low, high)| (low + rng.i64(0..2), high - rng.i64(0..3)));
            let is_within =
                |point: &&Vec<i64>| point.iter().zip(within).all(|(it, (low, high))| (low..=high).contains(it));
            let wanted = Vec::from_iter(points.iter().filter(is_within).cloned());
            assert_eq!(solutions_within(&mut kernel, &vars, within), wanted, "seed {seed}");
        }
    }
    assert!(solutions as u64 > seeds, "the constraints hardly ever hold");
}

/// In ascending order. It splits the box until the search has settled each part.
fn solutions_within(kernel: &mut Kernel, vars: &[Var], mut within: [(i64, i64); VARS]) -> Vec<Vec<i64>> {
    kernel.retract(0);
    for (var, (low, high)) in vars.iter().zip(within) {
        kernel.assume(var.view().at_least(low));
        kernel.assume(var.view().at_most(high));
    }
    if !finish(kernel.search(Scope::Everything)) {
        return Vec::new();
    }
    let Some(place) = within.iter().position(|(low, high)| low < high) else {
        return vec![vars.iter().map(|&var| kernel.domains.value(var).and_then(|it| it.small()).unwrap()).collect()];
    };
    let (low, high) = within[place];
    let halves = [(low, (low + high).div_euclid(2)), ((low + high).div_euclid(2) + 1, high)];
    let solve = |half| {
        within[place] = half;
        solutions_within(kernel, vars, within)
    };
    halves.into_iter().flat_map(solve).collect()
}

/// An equation or inequality in which each variable has a part.
pub(crate) fn random_linear(rng: &mut Rng, vars: &[Var]) -> (Linear, Truth) {
    let factors = Vec::from_iter(vars.iter().map(|_| rng.i64(1..13) * if rng.bool() { 1 } else { -1 }));
    let (constant, is_equation) = (rng.i64(-20..20), rng.bool());
    let mut sum = Expression::constant(constant.into());
    factors.iter().zip(vars).for_each(|(&factor, &var)| sum.add(factor.into(), var));
    let linear = if is_equation { sum.equal_to_zero() } else { sum.at_least_zero() };
    if linear.terms.is_empty() {
        return random_linear(rng, vars);
    }
    let holds = move |values: &[i64]| {
        let sum = constant + factors.iter().zip(values).map(|(factor, value)| factor * value).sum::<i64>();
        sum == 0 || sum > 0 && !is_equation
    };
    (linear, Box::new(holds))
}

/// Gives each value of a variable a literal.
pub(crate) fn encoded(kernel: &mut Kernel, var: Var) -> Values {
    let [low, high] =
        [kernel.domains.low(var), kernel.domains.high(var)].map(|it| it.as_ref().and_then(Int::small).unwrap());
    kernel.encode(var, (low..=high).collect())
}

pub(crate) fn all_differ(values: &[i64]) -> bool {
    (0..values.len()).all(|place| !values[..place].contains(&values[place]))
}
