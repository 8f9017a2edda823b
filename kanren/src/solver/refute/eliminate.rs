//! Fourier-Motzkin elimination, for as long as it stays small, with each row rounded as in William Pugh's Omega test
//! (1991). It refutes a cycle of inequalities in linear time, where their product has exponentially many states.

use kanren_automata::Sign;
use rustc_hash::FxHashMap;

use super::automatic;
use crate::solver::int::Int;
use crate::solver::numbers::{Automatic, NumberId, Numbers};

/// In each pass, the most rows that eliminating one number may make.
const PASSES: [usize; 4] = [4, 4, 32, 1024];
/// The terms that may be handled, and how many more for each row that is given.
const EFFORT: (usize, usize) = (1 << 17, 64);

type Terms = Vec<(NumberId, Int)>;

/// Rows that say that some terms and a constant sum to 0 or more.
#[derive(Default)]
struct Rows {
    /// Each with the given rows that it is a sum of, as far as they are among the first.
    constants: FxHashMap<Terms, (Int, u128)>,
    eliminated: u32,
    /// For each number, the rows that it is in, and some that are gone.
    uses: FxHashMap<NumberId, Vec<Terms>>,
    is_contradictory: bool,
}

pub(super) async fn is_contradictory(numbers: &mut Numbers) -> bool {
    let mut rows = Rows::default();
    for constraint in automatic(numbers) {
        if let Automatic::Sum(sum) = constraint
            && sum.sign != Sign::NotZero
        {
            let (terms, constant) = sum.remainder(&numbers.domains);
            if sum.sign == Sign::Zero {
                rows.give(terms.iter().map(|(number, factor)| (*number, -factor)).collect(), -&constant);
            }
            rows.give(terms, constant);
        }
    }
    let mut open: Vec<NumberId> = numbers.domains.ids().filter(|number| rows.uses.contains_key(number)).collect();
    // A number whose factors are all 1 goes without loss, and leaves more for rounding to find.
    open.sort_by_cached_key(|number| rows.uses[number].iter().map(|terms| factor(terms, *number).bits()).max());
    for &number in &open {
        let domain = &numbers.domains[number];
        rows.give(vec![(number, Int::ONE)], -&domain.low);
        domain.high.iter().for_each(|high| rows.give(vec![(number, -&Int::ONE)], high.clone()));
    }
    let mut effort = EFFORT.0 + EFFORT.1 * rows.constants.len();
    for turn in 0..PASSES.len() * open.len() {
        let work = rows.eliminate(open[turn % open.len()], PASSES[turn / open.len()]);
        effort = effort.saturating_sub(work);
        if rows.is_contradictory || effort == 0 {
            break;
        }
        numbers.meter.spend(16 * work);
        numbers.meter.breathe().await;
    }
    rows.is_contradictory
}

fn factor(terms: &Terms, number: NumberId) -> Int {
    terms.iter().find(|(other, _)| *other == number).map_or(Int::ZERO, |(_, factor)| factor.clone())
}

impl Rows {
    fn give(&mut self, terms: Terms, constant: Int) {
        self.add(terms, constant, 1u128.unbounded_shl(self.constants.len() as u32));
    }

    fn add(&mut self, mut terms: Terms, constant: Int, origins: u128) {
        let common = terms.iter().fold(Int::ZERO, |gcd, (_, factor)| gcd.gcd(factor));
        if common.is_zero() {
            self.is_contradictory |= constant.is_negative();
            return;
        }
        terms.iter_mut().for_each(|(_, factor)| *factor = factor.div_floor(&common));
        let row = (constant.div_floor(&common), origins);
        let tightest = self.constants.entry(terms).or_insert_with_key(|terms| {
            terms.iter().for_each(|(number, _)| self.uses.entry(*number).or_default().push(terms.clone()));
            row.clone()
        });
        *tightest = row.min(tightest.clone());
    }

    /// Replaces the number's rows with their sums in pairs, unless those are too many. Returns the work.
    fn eliminate(&mut self, number: NumberId, most: usize) -> usize {
        let Some(uses) = self.uses.get_mut(&number) else { return 0 };
        uses.retain(|terms| self.constants.contains_key(terms));
        let factor = |terms: &Terms| factor(terms, number);
        let upper = uses.iter().filter(|terms| factor(terms).is_negative()).count();
        if upper * (uses.len() - upper) > most {
            return uses.len();
        }
        let rows =
            self.uses.remove(&number).into_iter().flatten().filter_map(|terms| self.constants.remove_entry(&terms));
        let (uppers, lowers): (Vec<_>, Vec<_>) = rows.partition(|(terms, _)| factor(terms).is_negative());
        let mut work = uppers.len() + lowers.len();
        self.eliminated += 1;
        for (upper, lower) in uppers.iter().flat_map(|upper| lowers.iter().map(move |lower| (upper, lower))) {
            // A sum of more given rows than this follows from the others (Chernikov, 1963).
            let origins = upper.1.1 | lower.1.1;
            if origins.count_ones() > self.eliminated + 1 {
                continue;
            }
            let (mut terms, mut constant) = (Terms::new(), Int::ZERO);
            for ((row, (own, _)), times) in [(upper, factor(&lower.0)), (lower, -&factor(&upper.0))] {
                terms.extend(row.iter().map(|(number, factor)| (*number, factor * &times)));
                constant += &(own * &times);
            }
            terms.sort_by_key(|(number, _)| *number);
            terms.dedup_by(|(number, later), (same, factor)| (number == same).then(|| *factor += later).is_some());
            terms.retain(|(_, factor)| !factor.is_zero());
            work += (1 + terms.len()) * terms.iter().map(|(_, factor)| factor.cost()).sum::<usize>();
            self.add(terms, constant, origins);
        }
        work
    }
}
