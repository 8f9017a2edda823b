//! The values that a product leaves one number, as an automaton of their own.
//!
//! Apart, a remainder and a pattern on written digits can only take turns to move the number's bound. Their projection
//! moves it to the next solution at once.

use super::draft::products;
use super::product::{Explored, Product};
use crate::kernel::Var;
use crate::meter::Meter;
use crate::model::Model;
use crate::propagators::accepted::{Language, Move, step};
use crate::tuning::PROOF;

/// A language that has the number's value in every solution, unless each product is too large.
pub(super) async fn project(model: &mut Model, number: Var) -> Option<Language> {
    model.kernel.retract(0);
    model.kernel.narrow().await.then_some(())?;
    // A remainder can join a product of any base, so that of the greatest is the likeliest to have everything.
    for mut product in products(model, Some(number)).into_iter().rev() {
        let meter = &mut model.kernel.meter;
        product.moves = Some(Vec::new());
        loop {
            match product.explore(meter) {
                Explored::Due => meter.yield_if_due().await,
                Explored::Empty => return language(product, meter).await,
                Explored::Found | Explored::TooLarge => break,
            }
        }
    }
    None
}

/// The language of the first track of a product that has been explored in full.
async fn language(mut product: Product, meter: &mut Meter) -> Option<Language> {
    let staged = product.moves.take()?;
    let leaving = |state: u32| {
        &staged[staged.partition_point(|it| it.source < state)..staged.partition_point(|it| it.source <= state)]
    };
    // A move goes through all the stages of a column. `visits` has the last move that came to each state.
    let (mut moves, mut visits) = (Vec::<Move>::new(), vec![usize::MAX; product.states()]);
    for (visit, first) in staged.iter().enumerate().filter(|(_, it)| product.begins_column(it.source as usize)) {
        let mut pending = vec![first.target];
        while let Some(state) = pending.pop() {
            if product.begins_column(state as usize) {
                moves.push(step(first.source, first.symbol, state));
            } else if std::mem::replace(&mut visits[state as usize], visit) != visit {
                pending.extend(leaving(state).iter().map(|it| it.target));
            }
            meter.spend(8);
            meter.yield_if_due().await;
        }
        (moves.len() <= PROOF.projected_moves).then_some(())?;
    }

    // The other tracks may go on after the number has ended, so a state accepts if zeros lead to one that does.
    let mut zeros = Vec::from_iter(moves.iter().filter(|it| it.symbol == 0).map(|it| (it.target, it.source)));
    zeros.sort_unstable();
    let mut accepting = Vec::from_iter((0..product.states()).map(|state| product.accepts(state)));
    let mut pending = Vec::from_iter((0..accepting.len() as u32).filter(|&state| accepting[state as usize]));
    while let Some(state) = pending.pop() {
        let sources = zeros[zeros.partition_point(|&(target, _)| target < state)..].iter();
        for &(_, source) in sources.take_while(|&&(target, _)| target == state) {
            pending.extend((!std::mem::replace(&mut accepting[source as usize], true)).then_some(source));
        }
        meter.spend(16);
        meter.yield_if_due().await;
    }
    Some(Language::new(vec![product.first_base()], moves, accepting, 0, true))
}
