//! Random systems of integers, cells and numerals, held to brute force. The solver's checking build is on.

use fastrand::Rng;
use kanren::automata::Machine;
use kanren::int::{constrain, counto, distincto, maximize, minimize, rangeo, sumo, weighted_sumo};
use kanren::prelude::*;
use kanren::{Formula, Relation};
use kanren_tests::systems::{NAMES, condition};
use kanren_tests::{ended, seeds, sorted};

/// The variables are so many mere integers, then cells from 0 to 3, and last a numeral below 40.
const INTEGERS: usize = 3;
const ATOMS: usize = INTEGERS + 2;
const NUMERAL: usize = ATOMS;

type OfAll<Item, Output> = Box<dyn Fn(&[Item]) -> Output>;

struct Constraint {
    goal: OfAll<Var, Goal>,
    holds: OfAll<i64, bool>,
}

fn constraint(goal: impl Fn(&[Var]) -> Goal + 'static, holds: impl Fn(&[i64]) -> bool + 'static) -> Constraint {
    Constraint { goal: Box::new(goal), holds: Box::new(holds) }
}

/// A `constrain!` on three atoms, and the same as Rust.
macro_rules! formula {
    ($places:expr, |$x:ident, $y:ident, $z:ident| [$($formula:tt)*] $rust:expr) => {{
        let places: [usize; 3] = $places;
        let goal = move |vars: &[Var]| {
            let [$x, $y, $z] = places.map(|place| vars[place]);
            constrain!(|$x, $y, $z| $($formula)*)
        };
        constraint(goal, move |values| {
            let [$x, $y, $z] = places.map(|place| values[place]);
            $rust
        })
    }};
    ($places:expr, |$x:ident, $y:ident, $z:ident| $($formula:tt)*) => {
        formula!($places, |$x, $y, $z| [$($formula)*] $($formula)*)
    };
}

fn random_constraint(rng: &mut Rng) -> Constraint {
    let (a, b, c, k) = (rng.i64(-4..=4), rng.i64(-4..=4), rng.i64(-6..=6), rng.i64(2..6));
    let places @ [first, second, third] = [(); 3].map(|()| rng.usize(..ATOMS));
    let items = Vec::from_iter((0..rng.usize(2..5)).map(|_| rng.usize(..ATOMS)));
    let (terms, numbers) = (items.clone(), items.clone());
    let terms = move |vars: &[Var]| Vec::from_iter(terms.iter().map(|&place| vars[place]));
    let numbers = move |values: &[i64]| Vec::from_iter(numbers.iter().map(|&place| values[place]));
    match rng.u8(..14) {
        0 => formula!(places, |x, y, z| a * x + b * y + c <= z),
        1 => formula!(places, |x, y, z| a * x + b * y == k * z + c),
        2 => formula!(places, |x, y, z| x + a <= y || y + b <= z),
        3 => formula!(places, |x, y, z| (x != y + a) == (z < c) || x == b && y != z),
        4 => formula!(places, |x, y, z| [(x + a * y) % k == z / k + 1](x + a * y).rem_euclid(k) == z.div_euclid(k) + 1),
        5 => formula!(places, |x, y, z| x != y + a && x + z != c),
        6 => constraint(move |it| neq(it[first], it[second]), move |it| it[first] != it[second]),
        7 => constraint(
            move |it| distincto(terms(it)),
            move |it| sorted(numbers(it)).is_sorted_by(|one, other| one < other),
        ),
        8 => constraint(move |it| sumo(terms(it), it[first]), move |it| numbers(it).iter().sum::<i64>() == it[first]),
        9 => {
            let weights = [a, b, c, k][..items.len()].to_vec();
            let (given, total) =
                (weights.clone(), move |it: Vec<i64>| it.iter().zip(&weights).map(|(x, w)| x * w).sum::<i64>());
            constraint(move |it| weighted_sumo(&given, terms(it), it[first]), move |it| total(numbers(it)) == it[first])
        }
        10 => {
            let count = move |it: &[i64], value| numbers(it).into_iter().filter(|&item| item == value).count() as i64;
            match rng.bool() {
                true => constraint(move |it| counto(a, terms(it), it[first]), move |it| count(it, a) == it[first]),
                false => constraint(
                    move |it| counto(it[third], terms(it), it[first]),
                    move |it| count(it, it[third]) == it[first],
                ),
            }
        }
        11 => {
            let row = Relation::new("rowo", Machine::from_regex("([0-3][12]|3)*").unwrap());
            let holds = move |it: &[i64]| {
                let mut fits = vec![true];
                for (place, &last) in numbers(it).iter().enumerate() {
                    let is_pair = place > 0 && (0..4).contains(&numbers(it)[place - 1]) && (1..3).contains(&last);
                    fits.push(last == 3 && fits[place] || is_pair && fits[place - 1]);
                }
                fits[fits.len() - 1]
            };
            constraint(move |it| row.call([terms(it)]).unwrap(), holds)
        }
        12 => constraint(
            move |it| digitso(6, it[NUMERAL], list![it[first], it[second]]),
            move |it| {
                (1..6).contains(&it[first]) && (0..6).contains(&it[second]) && it[NUMERAL] == 6 * it[first] + it[second]
            },
        ),
        _ => {
            let (text, holds) = condition(rng, 1, 1);
            let formula = Formula::new("formulao", &NAMES[..1], &text).unwrap();
            constraint(move |it| formula.call([it[NUMERAL]]).unwrap(), move |it| holds(&it[NUMERAL..]))
        }
    }
}

struct System {
    lows: [i64; INTEGERS],
    /// Both have the `shared` constraints.
    branches: [Vec<Constraint>; 2],
    shared: Vec<Constraint>,
}

dfa_relation! {
    fn cello(word) = regex("[0-3]");
    fn smallo(n) where n < 40;
}

impl System {
    fn random(rng: &mut Rng) -> System {
        let mut some = |most| Vec::from_iter((0..rng.usize(1..=most)).map(|_| random_constraint(rng)));
        System { branches: [some(2), some(2)], shared: some(2), lows: [(); INTEGERS].map(|()| rng.i64(-5..=0)) }
    }

    fn goals(&self, vars: &[Var], branches: usize, rng: &mut Rng) -> Goal {
        let of = |constraints: &[Constraint]| Vec::from_iter(constraints.iter().map(|it| (it.goal)(vars)));
        let mut goals = of(&self.shared);
        goals.extend(self.lows.iter().zip(vars).map(|(&low, x)| rangeo(x, low..low + 6)));
        goals.extend(vars[INTEGERS..ATOMS].iter().map(|cell| cello(list![cell])).chain([smallo(vars[NUMERAL])]));
        goals.push(any(self.branches[..branches].iter().map(|branch| all(of(branch)))));
        rng.shuffle(&mut goals);
        all(goals)
    }

    fn solutions(&self, branches: usize) -> Vec<[i64; ATOMS + 1]> {
        let sizes = [6, 6, 6, 4, 4, 40];
        let lows: [i64; ATOMS + 1] = std::array::from_fn(|place| *self.lows.get(place).unwrap_or(&0));
        let meets = |constraints: &[Constraint], point: &[i64]| constraints.iter().all(|it| (it.holds)(point));
        let (mut solutions, mut point) = (Vec::new(), lows);
        loop {
            if meets(&self.shared, &point) && self.branches[..branches].iter().any(|it| meets(it, &point)) {
                solutions.push(point);
            }
            // The points are counted through as on an odometer.
            let mut place = 0;
            while point[place] + 1 == lows[place] + sizes[place] {
                if place == ATOMS {
                    return solutions;
                }
                (point[place], place) = (lows[place], place + 1);
            }
            point[place] += 1;
        }
    }
}

/// The answers for the variables at these places, with the others hidden.
fn ask(places: &[usize], goal: impl FnOnce(&[Var], &[Var]) -> Goal) -> Vec<Vec<i64>> {
    let query = Query::new(places.len(), |shown| {
        fresh_vars(ATOMS + 1, |vars| {
            all(places.iter().zip(shown).map(|(&place, var)| eq(vars[place], var)).chain([goal(shown, vars)]))
        })
    });
    ended(query).iter().map(|answer| answer.parts().iter().map(|part| part.get().unwrap()).collect()).collect()
}

#[test]
fn every_answer_comes_once() {
    let mut solvable = 0;
    for seed in seeds(250) {
        let mut rng = Rng::with_seed(seed);
        let (system, mut places) = (System::random(&mut rng), Vec::from_iter(0..=ATOMS));
        rng.shuffle(&mut places);
        places.truncate(rng.usize(1..=3));
        let mut wanted =
            sorted(system.solutions(1).iter().map(|point| Vec::from_iter(places.iter().map(|&place| point[place]))));
        wanted.dedup();
        solvable += usize::from(!wanted.is_empty());
        let found = ask(&places, |shown, vars| solve!(|shown| system.goals(vars, 1, &mut rng)));
        assert_eq!(if places.len() == 1 { found } else { sorted(found) }, wanted, "seed {seed}");
    }
    assert!(solvable > 100, "{solvable}");
}

#[test]
fn answers_improve_up_to_the_optimum() {
    for seed in seeds(250) {
        let mut rng = Rng::with_seed(seed);
        let (system, cost, sign) = (System::random(&mut rng), rng.usize(..=ATOMS), if rng.bool() { 1 } else { -1 });
        let found = ask(&Vec::from_iter(0..=ATOMS), |shown, vars| match system.goals(vars, 2, &mut rng) {
            goals if sign == 1 => minimize!(vars[cost], |shown| goals),
            goals => maximize!(vars[cost], |shown| goals),
        });
        let solutions = system.solutions(2);
        assert!(found.iter().all(|answer| solutions.iter().any(|point| point == &answer[..])), "seed {seed}");
        assert!(found.is_sorted_by(|worse, better| sign * worse[cost] > sign * better[cost]), "seed {seed}");
        let best = solutions.iter().map(|point| sign * point[cost]).min();
        assert_eq!(found.last().map(|answer| sign * answer[cost]), best, "seed {seed}");
    }
}

/// Sums that share their items have a linear relaxation.
#[test]
fn packings_have_the_optimum_of_brute_force() {
    const ITEMS: usize = 7;
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let scale = [1, 1_000, 1_000_000_007][rng.usize(..3)];
        let mut weights = || [(); ITEMS].map(|()| rng.i64(-3 * scale..20 * scale));
        let (worths, loads) = (weights(), [weights(), weights(), weights()]);
        let (least, most) = (rng.i64(0..30 * scale), rng.i64(30 * scale..70 * scale));
        let total = |weights: &[i64], code: i64| {
            (0..ITEMS).map(|item| weights[item] * (code / 3i64.pow(item as u32) % 3)).sum()
        };
        let fits = |&code: &i64| loads.iter().all(|weights| (least..=most).contains(&total(weights, code)));
        let best = (0..3i64.pow(ITEMS as u32)).filter(fits).map(|code| total(&worths, code)).max();
        let bags = run!(|worth| fresh_vars(ITEMS, |taken| maximize!(
            worth,
            || all(taken.iter().map(|item| rangeo(item, 0..3))),
            all(loads.map(|weights| fresh!(|load| weighted_sumo(weights, taken, load), rangeo(load, least..=most)))),
            weighted_sumo(worths, taken, worth)
        )));
        assert_eq!(ended(bags).last().map(|worth| worth.to_int().unwrap()), best, "seed {seed}");
    }
}
