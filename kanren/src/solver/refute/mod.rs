//! Showing that a store has no solution, however large its numbers may get.
//!
//! Most constraints are automatic: a finite automaton checks them, so their product settles the question. The others
//! are left out at first. If the rest have a solution that does not do, the case is split, until they are automatic
//! too or the rest have none.

mod eliminate;
mod product;

use product::{Explored, Product};

use super::branch::{Branched, branch};
use super::int::Int;
use super::numbers::{Automatic, NumberId, Numbers, Role};
use super::store::{Mark, Store, Witness};

/// The work for completing a solution of the automatic constraints.
const COMPLETION: u64 = 1 << 16;

/// The binary digits of a factor that is large, and the values that are few.
const HEAVY: (u64, f64) = (12, 64.0);

/// A range of one number, from a state of the store that has been split so many times.
struct Case {
    mark: Mark,
    depth: usize,
    number: NumberId,
    range: (Int, Option<Int>),
}

impl Case {
    /// Above the value, at it, and below it.
    fn around(mark: Mark, depth: usize, number: NumberId, value: Int) -> [Case; 3] {
        let ranges =
            [(&value + &Int::ONE, None), (value.clone(), Some(value.clone())), (Int::ZERO, Some(&value - &Int::ONE))];
        ranges.map(|range| Case { mark, depth, number, range })
    }
}

/// Whether the store has a solution, unless a product goes past the limit on its memory.
pub(super) async fn refute(mut store: Store) -> Option<Option<Witness>> {
    let (mut cases, mut depth, mut holds) = (Vec::new(), 0, true);
    loop {
        holds = holds && store.settle().await && !eliminate::is_contradictory(&mut store.numbers).await;
        if holds && let Some(number) = heavy(&store.numbers) {
            let low = store.numbers.domains[number].low.clone();
            cases.extend(Case::around(store.mark(), depth + 1, number, low));
        } else if holds && let Some(values) = explore(&mut store.numbers).await? {
            let (mark, numbers) = (store.mark(), &store.numbers);
            let is_open = |number: &NumberId| !numbers.domains[*number].is_fixed();
            let choice =
                numbers.domains.ids().filter(is_open).find(|&number| numbers.facts(number).role == Role::Choice);
            let suspects = suspects(numbers);
            let split = choice.or_else(|| suspects.get(depth % suspects.len().max(1)).copied());
            if choice.is_none() {
                let fits = values
                    .iter()
                    .all(|(number, value)| store.numbers.domains.within(*number, value, Some(value)).is_ok());
                if fits
                    && store.settle().await
                    && let Branched::Found(witness) = branch(&mut store, None, &Int::ONE, COMPLETION).await
                {
                    return Some(Some(witness));
                }
                store.undo(mark);
            }
            let number = split?;
            let found = values.into_iter().find(|(other, _)| *other == number).map(|(_, value)| value);
            let value = found.unwrap_or_else(|| store.numbers.domains[number].low.clone());
            cases.extend(Case::around(mark, depth + 1, number, value));
        }
        let Some(case) = cases.pop() else { return Some(None) };
        store.undo(case.mark);
        (depth, holds) = (case.depth, store.numbers.restrict(case.number, &case.range.0, case.range.1.as_ref()));
    }
}

/// The constraints that must hold, and that an automaton can check.
fn automatic(numbers: &Numbers) -> impl Iterator<Item = Automatic<'_>> {
    let in_force = numbers
        .constraints()
        .iter()
        .filter(|posted| posted.guard.is_none_or(|guard| numbers.domains[guard].low.is_one()));
    in_force.filter_map(|posted| posted.propagator.automatic(&numbers.domains))
}

/// An open number with few values and a large factor. Trying each is cheaper than the states that it would bring.
fn heavy(numbers: &Numbers) -> Option<NumberId> {
    let sums = automatic(numbers).filter_map(|it| if let Automatic::Sum(sum) = it { Some(sum) } else { None });
    let large = sums.flat_map(|sum| sum.terms().take_while(|(factor, _)| factor.bits() > HEAVY.0));
    large.map(|(_, number)| number).find(|&it| !numbers.domains[it].is_fixed() && numbers.domains[it].size() <= HEAVY.1)
}

/// The open numbers of the constraints that a product may have left out.
fn suspects(numbers: &Numbers) -> Vec<NumberId> {
    let is_word = |number: NumberId| matches!(numbers.facts(number).role, Role::Word(_));
    let mut suspects = Vec::new();
    for posted in numbers.constraints() {
        match posted.propagator.automatic(&numbers.domains) {
            Some(Automatic::Sum(sum)) if !sum.terms().any(|(_, number)| is_word(number)) => {}
            _ => suspects.extend(posted.propagator.numbers().into_iter().filter(|&it| !numbers.domains[it].is_fixed())),
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    suspects
}

/// Explores the products in turn. Returns values from a solution of each, or `Some(None)` if one has none.
async fn explore(numbers: &mut Numbers) -> Option<Option<Vec<(NumberId, Int)>>> {
    let (mut products, mut values, mut is_cut_short) = (Product::all(numbers), Vec::new(), false);
    while let Some(mut product) = products.pop_front() {
        match product.explore(&mut numbers.meter) {
            Explored::Empty => return Some(None),
            Explored::Found(found) => values.extend(found),
            Explored::Paused => products.push_back(product),
            Explored::TooLarge => is_cut_short = true,
        }
        numbers.meter.breathe().await;
    }
    (!is_cut_short).then_some(Some(values))
}
