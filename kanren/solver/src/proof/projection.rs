//! The values that a product leaves one number, as an automaton of their own.
//!
//! Apart, a remainder and a pattern on written digits can only take turns to move the number's bound. Their projection
//! moves it to the next solution at once.

use kanren_automata_core::collections::CollectVec;

use super::plan::products;
use super::product::{Explored, Product};
use crate::literal::Var;
use crate::meter::Meter;
use crate::model::Model;
use crate::propagators::accepted::{Language, Moves, step};
use crate::tuning;

/// A language that has the number's value in every solution, unless each product is too large.
pub(super) async fn project(model: &mut Model, number: Var) -> Option<Language> {
    model.kernel.retract(0);
    model.kernel.narrow().await.then_some(())?;
    // A remainder can join a product of any base, so that of the greatest is the likeliest to have everything.
    let mut products = products(model, Some(number));
    while let Some(mut product) = products.pop() {
        let meter = &mut model.kernel.meter;
        product.moves = Some(Vec::new());
        loop {
            match product.explore(meter) {
                Explored::Due => meter.yield_if_due().await,
                Explored::Exhausted => return language(product, meter).await,
                Explored::Found | Explored::TooLarge => break,
            }
        }
    }
    None
}

/// The language of the first track of a product that has been explored in full.
async fn language(mut product: Product, meter: &mut Meter) -> Option<Language> {
    let (states, staged) = (product.states(), product.moves.take()?);
    let leaving = Moves::new(states, &staged);
    // A move goes through all the stages of a column. `visits` has the last move that came to each state.
    let (mut moves, mut visits) = (Vec::new(), vec![usize::MAX; states]);
    for (visit, first) in staged.iter().enumerate() {
        if !product.begins_column(first.source as usize) {
            continue;
        }
        let mut pending = vec![first.target];
        while let Some(state) = pending.pop() {
            if product.begins_column(state as usize) {
                moves.push(step(first.source, first.symbol, state));
            } else if std::mem::replace(&mut visits[state as usize], visit) != visit {
                for &(_, target) in leaving.from(state) {
                    pending.push(target);
                }
            }
            meter.spend(8);
            meter.yield_if_due().await;
        }
        (moves.len() <= tuning::PROJECTED_MOVES).then_some(())?;
    }

    // The other tracks may go on after the number has ended, so a state accepts if zeros lead to one that does.
    let arrivals = Moves::new(states, &moves).reversed();
    let mut pending = (0..states as u32).filter(|&state| product.accepts(state as usize)).collect_vec();
    let mut accepting = vec![false; states];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut accepting[state as usize], true) {
            for &(_, source) in arrivals.on(state, 0) {
                pending.push(source);
            }
            meter.spend(16);
            meter.yield_if_due().await;
        }
    }
    Some(Language::new(vec![product.first_base()], &moves, accepting, 0, true))
}
