//! Depth-first search over the numbers: the least value first, and where that fails, by halves.

use super::int::Int;
use super::numbers::{NumberId, Numbers};
use super::store::{Mark, Store, Witness};

/// The open numbers that are compared to choose the next.
const CANDIDATES: usize = 128;
/// A domain with more values than this is halved.
const FEW: f64 = 8.0;

pub(super) enum Branched {
    Found(Witness),
    Impossible,
    /// There is no solution within the window.
    NotWithin,
    /// The budget ran out.
    Spent,
}

/// The values of a number above `tried`, which remain to be searched.
struct Alternative {
    mark: Mark,
    number: NumberId,
    tried: Int,
    /// The numbers before this one were all fixed.
    settled: usize,
}

/// Searches a settled store, and leaves it as it was. An unbounded number gets at most `window` more values than its
/// least.
pub(super) async fn branch(store: &mut Store, mut first: Option<NumberId>, window: &Int, budget: u64) -> Branched {
    let (root, deadline) = (store.mark(), store.numbers.meter.spent().saturating_add(budget));
    let (mut alternatives, mut settled) = (Vec::<Alternative>::new(), 0);
    let (mut holds, mut resumed, mut is_clipped) = (true, None, false);
    let outcome = loop {
        if !holds {
            if store.numbers.meter.spent() > deadline && !alternatives.is_empty() {
                break Branched::Spent;
            }
            let Some(alternative) = alternatives.pop() else {
                break if is_clipped { Branched::NotWithin } else { Branched::Impossible };
            };
            let (number, next) = (alternative.number, &alternative.tried + &Int::ONE);
            (settled, resumed) = (alternative.settled, Some(number));
            store.undo(alternative.mark);
            holds = store.numbers.domains.at_least(number, &next).is_ok() && store.settle().await;
            let domain = &store.numbers.domains[number];
            if holds && domain.high.is_none() {
                let high = &domain.low + &(window * &domain.step);
                is_clipped = true;
                holds = store.numbers.domains.at_most(number, &high).is_ok() && store.settle().await;
            }
        } else if let Some(number) = lead(store, &mut first).or_else(|| choose(&mut store.numbers, &mut settled)) {
            let domain = &store.numbers.domains[number];
            let tried = match &domain.high {
                Some(high) if resumed.take() == Some(number) && domain.size() > FEW => {
                    (&domain.low + high).div_floor(&2.into())
                }
                _ => domain.low.clone(),
            };
            let mark = store.mark();
            holds = store.numbers.domains.at_most(number, &tried).is_ok();
            alternatives.push(Alternative { mark, number, tried, settled });
            holds = holds && store.settle().await;
        } else if store.numbers.confirm().await {
            break Branched::Found(store.witness());
        } else {
            holds = false;
        }
    };
    store.undo(root);
    outcome
}

/// The number to begin with. Where cells take part it goes on leading until it is fixed, as they may be its digits.
fn lead(store: &Store, first: &mut Option<NumberId>) -> Option<NumberId> {
    let number = if store.links.is_empty() { first.take() } else { *first };
    number.filter(|&number| !store.numbers.domains[number].is_fixed())
}

/// The open number with the fewest values for its weight.
fn choose(numbers: &mut Numbers, settled: &mut usize) -> Option<NumberId> {
    let mut open =
        numbers.domains.ids().skip(*settled).filter(|&number| !numbers.domains[number].is_fixed()).peekable();
    *settled = open.peek()?.index();
    let (mut best, mut last) = (None, *settled);
    for number in open.take(CANDIDATES) {
        let score = numbers.domains[number].size() / numbers.facts(number).weight;
        best = best.filter(|&(least, _)| least <= score).or(Some((score, number)));
        last = number.index();
    }
    numbers.meter.spend(8 + 2 * (last - *settled));
    best.map(|(_, number)| number)
}
