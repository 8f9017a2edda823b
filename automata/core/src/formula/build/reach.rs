//! The least and the most that the digits still to come can add to a sum, from each state of a context.

use super::number::Number;
use crate::construction::View;
use crate::{Machine, StateId};

/// Bounds on a sum, where it has them.
#[derive(Clone)]
pub(super) struct Reach<N> {
    pub(super) least: Option<N>,
    pub(super) most: Option<N>,
}

/// What the bounds are worked out from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Foresight {
    /// A sum with no negative factor cannot fall, and one with no positive factor cannot rise.
    Signs,
    /// Also what the context accepts, unless it has a cycle through several states or a bound overflows.
    Context,
}

/// For each state of `context`, bounds on the sum over all that it accepts. Each symbol of `view` adds its entry of
/// `sums`.
pub(super) fn reaches<N: Number>(
    context: &Machine,
    view: &View,
    sums: &[N],
    base: &N,
    foresight: Foresight,
) -> Vec<Reach<N>> {
    let by_signs = Reach {
        least: (!sums.iter().any(N::is_negative)).then_some(N::ZERO),
        most: (!sums.iter().any(|sum| *sum > N::ZERO)).then_some(N::ZERO),
    };
    let mut reaches = vec![by_signs; context.states()];
    if foresight == Foresight::Signs {
        return reaches;
    }
    for &state in context.forward_order().unwrap_or_default().iter().rev() {
        let least = extreme(context, view, state, N::lt, |symbol, target, own| {
            let rest = if target == state { own } else { reaches[target.index()].least.as_ref() };
            rest?.times_plus(base, &sums[symbol])
        });
        let most = extreme(context, view, state, N::gt, |symbol, target, own| {
            let rest = if target == state { own } else { reaches[target.index()].most.as_ref() };
            rest?.times_plus(base, &sums[symbol])
        });
        let reach = &mut reaches[state.index()];
        *reach = Reach { least: least.or(reach.least.take()), most: most.or(reach.most.take()) };
    }
    reaches
}

/// The best sum from a state, unless there is none. `through` gives the best that starts with a symbol and its target,
/// given the state's own. If a loop improves on all else, it does so again each time round.
fn extreme<N: Number>(
    context: &Machine,
    view: &View,
    state: StateId,
    is_better: impl Fn(&N, &N) -> bool,
    through: impl Fn(usize, StateId, Option<&N>) -> Option<N>,
) -> Option<N> {
    let (mut best, mut is_bounded) = (context.is_accepting(state).then_some(N::ZERO), true);
    for loops in [false, true] {
        view.for_each_transition(Some(state), |symbol, target| {
            if is_bounded && (target == state) == loops {
                match (through(symbol.index(), target, best.as_ref()), &best) {
                    (Some(sum), Some(best)) if !is_better(&sum, best) => {}
                    (Some(sum), _) if !loops => best = Some(sum),
                    _ => is_bounded = false,
                }
            }
        });
    }
    best.filter(|_| is_bounded)
}
