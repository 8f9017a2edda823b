//! The kernel by itself: clauses, learning, forgetting, large bounds, and the checking build.

use fastrand::Rng;

use super::testing::{check, encoded};
use super::*;
use crate::meter::finish;
use crate::propagators::sum::sum;

fn post(kernel: &mut Kernel, guard: Literal, terms: &[(i64, Var)], constant: Int, is_equation: bool) {
    let mut expression = Expression::constant(constant);
    terms.iter().for_each(|&(factor, var)| expression.add(factor.into(), var));
    let linear = if is_equation { expression.equal_to_zero() } else { expression.at_least_zero() };
    kernel.post(sum(guard, linear, &kernel.domains));
}

#[test]
fn clauses_over_bounds_and_values_agree_with_brute_force() {
    check(500, |rng, kernel, vars| {
        let values = Vec::from_iter(vars.iter().map(|&var| encoded(kernel, var)));
        // A place, a value, and whether it is "at least", "at most", "equal" or "unequal".
        let mut claim = |_| (rng.usize(..vars.len()), rng.i64(-4..=4), rng.usize(..4));
        let clauses = Vec::from_iter((0..8).map(|length| Vec::from_iter((0..2 + length % 3).map(&mut claim))));
        for clause in &clauses {
            let literal = |&(place, value, kind): &(usize, i64, usize)| {
                let (view, equal) = (vars[place].view(), values[place].literal(value));
                [view.at_least(value), view.at_most(value), equal, !equal][kind]
            };
            kernel.require_any(&Vec::from_iter(clause.iter().map(literal)));
        }
        Box::new(move |point| {
            let holds = |&(place, value, kind): &(usize, i64, usize)| {
                [point[place] >= value, point[place] <= value, point[place] == value, point[place] != value][kind]
            };
            clauses.iter().all(|clause| clause.iter().any(holds))
        })
    });
}

/// The conflict that `docs/architecture.md` walks through.
#[test]
fn a_conflict_teaches_a_clause_and_jumps_back() {
    let mut kernel = Kernel::new(&Memory::default());
    let [a, b, c, other] = [(); 4].map(|()| kernel.add(Some(&Int::ZERO), Some(&9u32.into())));
    post(&mut kernel, Literal::TRUE, &[(1, c), (-1, b)], (-2i64).into(), false);
    post(&mut kernel, Literal::TRUE, &[(-1, a), (-1, b), (-1, c)], 14u32.into(), false);
    [a.view().at_least(5), other.view().at_least(1), b.view().at_least(5)].into_iter().for_each(|it| kernel.assume(it));
    assert!(!finish(kernel.narrow()));
    assert_eq!((kernel.domains.high(b), kernel.domains.level()), (Some(4u32.into()), 2));
    kernel.retract(1);
    assert_eq!(kernel.domains.high(b), Some(4u32.into()));
}

#[test]
fn forgetting_clauses_loses_no_proof_and_no_solution() {
    for (pigeons, holes) in [(9, 8), (9, 9)] {
        let mut kernel = Kernel::new(&Memory::default());
        let places = Vec::from_iter((0..pigeons).map(|_| Vec::from_iter((0..holes).map(|_| kernel.boolean()))));
        for (pigeon, own) in places.iter().enumerate() {
            kernel.require_any(own);
            for (one, other) in places[..pigeon].iter().flat_map(|theirs| own.iter().zip(theirs)) {
                kernel.require_any(&[!*one, !*other]);
            }
        }
        assert_eq!(finish(kernel.search(Scope::Everything)), pigeons <= holes);
    }
}

#[test]
fn creeping_bounds_leap_to_the_least_common_remainder() {
    let mut rng = Rng::with_seed(0);
    for moduli in [[1_000_003, 999_983], [(1 << 61) - 1, 1_000_000_007]] {
        let wanted = rng.i128(0..i128::from(moduli[0]) * i128::from(moduli[1]));
        let mut kernel = Kernel::new(&Memory::default());
        let n = kernel.add(Some(&Int::ZERO), None);
        for modulus in moduli {
            let quotient = kernel.add(Some(&Int::ZERO), None);
            post(
                &mut kernel,
                Literal::TRUE,
                &[(modulus, quotient), (-1, n)],
                (wanted % i128::from(modulus)).into(),
                true,
            );
        }
        assert!(finish(kernel.narrow()));
        assert_eq!(kernel.domains.low(n), Some(wanted.into()));
    }
}

#[test]
fn a_creeping_cycle_is_a_conflict_of_its_guards() {
    let mut kernel = Kernel::new(&Memory::default());
    let ([x, y], guard) = ([(); 2].map(|()| kernel.add(Some(&Int::ZERO), None)), kernel.boolean());
    post(&mut kernel, Literal::TRUE, &[(1, y), (-1, x)], -Int::ONE, false);
    post(&mut kernel, guard, &[(1, x), (-1, y)], -Int::ONE, false);
    kernel.assume(guard);
    assert!(!finish(kernel.narrow()));
    kernel.retract(0);
    assert!(finish(kernel.search(Scope::Everything)) && kernel.domains.is_false(guard));
}

#[test]
fn the_least_values_are_a_solution_only_if_every_constraint_says_so() {
    for (total, is_solution) in [(0i64, true), (3, false)] {
        let mut kernel = Kernel::new(&Memory::default());
        let [x, y] = [(); 2].map(|()| kernel.add(Some(&Int::ZERO), None));
        post(&mut kernel, Literal::TRUE, &[(1, x), (1, y)], (-total).into(), false);
        assert!(finish(kernel.narrow()));
        assert_eq!(kernel.lows_are_solution(), is_solution);
        kernel.require_any(&[x.view().at_least(5), y.view().at_least(5)]);
        assert!(!kernel.lows_are_solution());
    }
}

/// `x <= y`, which forgets to say why.
#[cfg(debug_assertions)]
struct Careless(Var, Var);

#[cfg(debug_assertions)]
impl Propagator for Careless {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&[self.0])
    }

    fn propagate(&mut self, domains: &mut Domains, _: &mut Meter) -> Propagation {
        domains.deduce(Literal { view: self.1.view(), bound: domains.bound(self.0.view()) }, &[])
    }

    fn refutes(&self, hypothesis: &Hypothesis) -> bool {
        hypothesis.low(self.0) > hypothesis.high(self.1)
    }

    fn bytes(&self) -> usize {
        0
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "explains")]
fn the_checking_build_catches_a_wrong_explanation() {
    let mut kernel = Kernel::new(&Memory::default());
    let [x, y] = [(); 2].map(|()| kernel.add(Some(&Int::ZERO), Some(&9u32.into())));
    kernel.post(Box::new(Careless(x, y)));
    kernel.assume(x.view().at_least(3));
    finish(kernel.narrow());
}
