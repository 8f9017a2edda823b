//! Whether a store has a solution.
//!
//! Depth-first search finds one if there is one, as it tries unbounded numbers within ever wider windows. It cannot
//! show that there is none beyond them, so if it takes long, [`refute`] runs beside it.

use super::branch::{Branched, branch};
use super::int::Int;
use super::meter::race;
use super::numbers::NumberId;
use super::refute::refute;
use super::store::{Store, Witness};

/// The work that the search has to itself, and how much more for each constraint.
const HEAD_START: (u64, u64) = (1 << 16, 1 << 10);
/// The binary digits of the first window's width.
const WINDOW: usize = 5;
/// The search takes this many turns for each of the refutation's, if it would end by itself.
const TURNS: u32 = 4;

/// The search begins with the least value of `first`. The store is left as it was, but narrowed.
pub(super) async fn decide(store: &mut Store, first: Option<NumberId>) -> Option<Witness> {
    if !store.settle().await || !store.links.is_empty() && !store.cells.solve().await {
        return None;
    }
    let budget = HEAD_START.0 + HEAD_START.1 * store.numbers.constraints().len() as u64;
    match branch(store, first, &Int::power(2, WINDOW), budget).await {
        Branched::Found(witness) => Some(witness),
        Branched::Impossible => None,
        Branched::NotWithin | Branched::Spent => Box::pin(persist(store, first, budget)).await,
    }
}

async fn persist(store: &mut Store, first: Option<NumberId>, budget: u64) -> Option<Witness> {
    let (mark, copy, domains) = (store.mark(), store.clone(), &store.numbers.domains);
    let is_bounded = domains.ids().all(|number| domains[number].high.is_some());
    let (budget, turns) = if is_bounded { (u64::MAX, TURNS) } else { (budget, 1) };
    let witness = race(widen(store, first, budget), refute(copy), turns).await;
    store.undo(mark);
    witness
}

/// The narrowest window that may hold a solution takes turns with a far wider one, since either may be the easier.
async fn widen(store: &mut Store, mut first: Option<NumberId>, mut budget: u64) -> Option<Witness> {
    // Leading is worth more than one try only where it lasts.
    first = first.filter(|_| !store.links.is_empty());
    let mut windows = [WINDOW, 4 * WINDOW];
    loop {
        for turn in 0..2 {
            match branch(store, first, &Int::power(2, windows[turn]), budget).await {
                Branched::Found(witness) => return Some(witness),
                Branched::Impossible => return None,
                Branched::NotWithin => windows[0] = windows[0].max(windows[turn] + windows[turn] / 2),
                Branched::Spent => budget = budget.saturating_add(budget / 2),
            }
        }
        windows[1] = windows[0].max(windows[1]) + WINDOW;
        store.numbers.meter.spend(windows[1]);
        store.numbers.meter.breathe().await;
    }
}
