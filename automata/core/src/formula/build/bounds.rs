//! The least and the most that the digits still to come can add to a sum, from each state of a context.
//!
//! With these, `digits` never makes a state whose target the sum can no longer meet.

use std::cmp::Ordering;

use super::number::Number;
use crate::construction::View;
use crate::{Machine, StateId};

/// Bounds on a sum, where it has them.
#[derive(Clone)]
pub(super) struct Bounds<N> {
    pub(super) least: Option<N>,
    pub(super) most: Option<N>,
}

/// What the bounds are worked out from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pruning {
    /// A sum with no negative factor cannot fall, and one with no positive factor cannot rise.
    BySigns,
    /// Also what the context accepts, unless it has a cycle through several states or a bound overflows.
    ByContext,
}

/// For each state of `context`, bounds on the sum over all that it accepts. Each symbol of `view` adds its entry of
/// `sums`.
pub(super) fn bounds<N: Number>(
    context: &Machine,
    view: &View,
    sums: &[N],
    base: &N,
    pruning: Pruning,
) -> Vec<Bounds<N>> {
    let by_signs = Bounds {
        least: (!sums.iter().any(N::is_negative)).then_some(N::ZERO),
        most: (!sums.iter().any(|sum| *sum > N::ZERO)).then_some(N::ZERO),
    };
    let mut bounds = vec![by_signs; context.states()];
    if pruning == Pruning::BySigns {
        return bounds;
    }
    // The least or the greatest sum from a state, given the bounds of the others that it leads to. Its loops are tried
    // last. If one improves on all else, it does so again each time round, and there is no bound.
    let extreme = |state: StateId, better: Ordering, bounds: &[Bounds<N>]| {
        let (mut best, mut is_bounded) = (context.is_accepting(state).then_some(N::ZERO), true);
        for loops in [false, true] {
            view.for_each_transition(Some(state), |symbol, target| {
                if is_bounded && (target == state) == loops {
                    let rest = match better {
                        _ if loops => &best,
                        Ordering::Less => &bounds[target.index()].least,
                        _ => &bounds[target.index()].most,
                    };
                    match (rest.as_ref().and_then(|rest| rest.times_plus(base, &sums[symbol.index()])), &best) {
                        (Some(sum), Some(best)) if sum.cmp(best) != better => {}
                        (Some(sum), _) if !loops => best = Some(sum),
                        _ => is_bounded = false,
                    }
                }
            });
        }
        best.filter(|_| is_bounded)
    };
    for &state in context.forward_order().unwrap_or_default().iter().rev() {
        let (least, most) = (extreme(state, Ordering::Less, &bounds), extreme(state, Ordering::Greater, &bounds));
        let own = &mut bounds[state.index()];
        *own = Bounds { least: least.or(own.least.take()), most: most.or(own.most.take()) };
    }
    bounds
}
