//! Every value of the named unknowns that some solution has, once.
//!
//! All of it is asked of [`decide`]. So it ends whenever those values are finite, and hidden unknowns repeat nothing.

use kanren_automata::Sign;

use super::decide::decide;
use super::int::Int;
use super::meter::{pause_if, race};
use super::numbers::{NumberId, Role, Sum};
use super::problem::{CellId, Letter};
use super::store::{Mark, Named, Store, Witness};

/// The binary digits that a number may gain in a [`leap`].
const RUNAWAY: u64 = 128;

/// A part of the search that no answer so far lies in.
enum Remainder {
    Range(NumberId, Int, Option<Int>),
    Not(CellId, Letter),
}

/// In the order of the last named number, which decides the others.
pub(super) async fn ascending(store: &mut Store, number: NumberId, mut give: impl FnMut(Witness)) {
    let (root, place) = (store.mark(), store.named.len() - 1);
    let is_counting = place == 1 && store.cells.is_trivial() && store.numbers.says_all_of(number);
    while store.narrow().await {
        let found = match store.numbers.is_unfinished() {
            true => {
                let leaping = leap(store.clone(), number);
                Box::pin(race(least(store, number), leaping, 1)).await
            }
            false => least(store, number).await,
        };
        let Some(least) = found else { return };
        let mut last = least[place].clone();
        give(least);
        pause_if(true).await;
        loop {
            store.undo(root);
            if !store.numbers.restrict(number, &(&last + &Int::ONE), None) {
                return;
            }
            if !is_counting {
                break;
            }
            last = store.numbers.domains[number].low.clone();
            give(vec![last.clone(); 2]);
            pause_if(true).await;
        }
    }
}

/// A witness in which the last named number is as small as it can be.
async fn least(store: &mut Store, number: NumberId) -> Option<Witness> {
    let (mut least, place) = (decide(store, Some(number)).await?, store.named.len() - 1);
    let (mark, mut low) = (store.mark(), store.numbers.domains[number].low.clone());
    // The first witness is often the least, so look at all below it before going by halves.
    let mut high = &least[place] - &Int::ONE;
    while low <= high {
        let fits = store.numbers.restrict(number, &low, Some(&high));
        match if fits { Box::pin(decide(store, Some(number))).await } else { None } {
            Some(less) => least = less,
            None => low = &high + &Int::ONE,
        }
        store.undo(mark);
        high = (&(&low + &least[place]) - &Int::ONE).div_floor(&2.into());
    }
    Some(least)
}

/// Like `least`, after the constraints have pushed the number on until they agree. It gives up if that runs away.
async fn leap(mut store: Store, number: NumberId) -> Option<Option<Witness>> {
    let limit = store.numbers.domains[number].low.bits() + RUNAWAY;
    while store.numbers.is_unfinished() {
        if !store.narrow().await {
            return Some(None);
        }
        let domains = &store.numbers.domains;
        if domains.ids().any(|it| domains[it].low.bits() > limit) {
            return None;
        }
        store.numbers.commit();
    }
    Some(Box::pin(least(&mut store, number)).await)
}

/// In rounds, each of which is finite: the largest of the named numbers lies from one floor up to the next.
pub(super) async fn in_rounds(store: &mut Store, is_shortest_first: bool, mut give: impl FnMut(Witness)) {
    let staged = staged(store, is_shortest_first);
    let (mut root, mut floor, mut total) = (store.mark(), Int::ZERO, None);
    let (mut was_fruitful, mut known_until) = (true, Int::ZERO);
    loop {
        let mut ceiling = (&floor + &floor).max(Int::ONE);
        let mut first = None;
        if !is_shortest_first || !was_fruitful && known_until < floor {
            // A number can reach the floor only if their total does.
            if !floor.is_zero() && total.is_none() {
                let Some(sum) = add_total(store, &staged).await else { return };
                (total, root) = (Some(sum), store.mark());
            }
            let fits = total.is_none_or(|total| store.numbers.restrict(total, &floor, None));
            let Some(witness) = (if fits { decide(store, None).await } else { None }) else { return };
            known_until = staged.iter().map(|(place, _)| witness[*place].clone()).max().unwrap_or(Int::ZERO);
            if !is_shortest_first {
                ceiling = ceiling.max(&known_until + &Int::ONE);
                first = floor.is_zero().then_some(witness);
            }
        }
        was_fruitful = false;
        for reaching in 0..if floor.is_zero() { 1 } else { staged.len() } {
            store.undo(root);
            store.numbers.meter.spend(8 * staged.len());
            let fits = staged.iter().enumerate().all(|(index, &(_, number))| {
                let (low, end) = if index < reaching {
                    (&Int::ZERO, &floor)
                } else if index == reaching {
                    (&floor, &ceiling)
                } else {
                    (&Int::ZERO, &ceiling)
                };
                store.numbers.restrict(number, low, Some(&(end - &Int::ONE)))
            });
            was_fruitful |= fits && finite(store, first.take(), &mut give).await;
            store.numbers.meter.breathe().await;
        }
        store.undo(root);
        floor = ceiling;
        if staged
            .iter()
            .all(|&(_, number)| store.numbers.domains[number].high.as_ref().is_some_and(|high| *high < floor))
        {
            return;
        }
    }
}

/// The named numbers that the rounds are about, each with its place.
fn staged(store: &Store, is_shortest_first: bool) -> Vec<(usize, NumberId)> {
    let is_staged = |number: NumberId| match store.numbers.facts(number).role {
        Role::Choice => false,
        _ => is_shortest_first || store.numbers.domains[number].high.is_none(),
    };
    let staged = store.named.iter().enumerate().filter_map(|(place, named)| match named {
        Named::Number(number) if is_staged(*number) => Some((place, *number)),
        _ => None,
    });
    staged.collect()
}

async fn add_total(store: &mut Store, staged: &[(usize, NumberId)]) -> Option<NumberId> {
    let total = store.numbers.add(Role::Quantity, Int::ZERO, None);
    let terms = staged.iter().map(|&(_, number)| (Int::ONE, number)).chain([(-&Int::ONE, total)]);
    store.numbers.post(None, Sum::new(terms.collect(), Int::ZERO, Sign::Zero));
    store.narrow().await.then_some(total)
}

/// Gives a witness, and splits the rest by the first named unknown that differs from it, after Eugene Lawler (1972).
/// Returns whether there was any.
async fn finite(store: &mut Store, mut known: Option<Witness>, give: &mut impl FnMut(Witness)) -> bool {
    let (mut remainders, mut was_fruitful) = (Vec::<(Mark, Remainder)>::new(), false);
    // The number that the remainder in hand is a range of, and the state before that. Its ranges go back there, so
    // that counting through one number takes no memory.
    let (mut fits, mut ranged): (bool, Option<(NumberId, Mark)>) = (true, None);
    loop {
        if let Some(witness) = if fits && known.is_none() { decide(store, None).await } else { known.take() } {
            give(witness.clone());
            pause_if(true).await;
            was_fruitful = true;
            let (named, mut is_first) = (store.named.clone(), true);
            let mut is_stale = true;
            for (&named, value) in named.iter().zip(&witness) {
                if std::mem::take(&mut is_stale) {
                    store.narrow().await;
                }
                let mark = store.mark();
                match named {
                    Named::Cell(cell) if store.cells.remaining(cell).nth(1).is_some() => {
                        let letter = Letter(value.low_word());
                        remainders.push((mark, Remainder::Not(cell, letter)));
                        store.cells.assume(store.cells.has(cell, letter));
                    }
                    Named::Number(number) if !store.numbers.domains[number].is_fixed() => {
                        let mark =
                            ranged.filter(|(same, _)| is_first && *same == number).map_or(mark, |(_, before)| before);
                        let domain = &store.numbers.domains[number];
                        if domain.high.as_ref() != Some(value) {
                            remainders.push((mark, Remainder::Range(number, value + &Int::ONE, domain.high.clone())));
                        }
                        if domain.low != *value {
                            remainders
                                .push((mark, Remainder::Range(number, domain.low.clone(), Some(value - &Int::ONE))));
                        }
                        store.numbers.restrict(number, value, Some(value));
                    }
                    _ => continue,
                }
                (is_first, is_stale) = (false, true);
            }
        }
        let Some((mark, remainder)) = remainders.pop() else { return was_fruitful };
        store.undo(mark);
        (fits, ranged) = match remainder {
            Remainder::Range(number, low, high) => {
                (store.numbers.restrict(number, &low, high.as_ref()), Some((number, mark)))
            }
            Remainder::Not(cell, letter) => {
                store.cells.assume(!store.cells.has(cell, letter));
                (true, None)
            }
        };
    }
}
