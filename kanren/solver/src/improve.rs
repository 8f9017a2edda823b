//! Ever better answers, until there is none.
//!
//! Each cost that has been reached becomes a bound at the root, so all that was learned stays true. To keep from
//! creeping toward the best by ones, the search also *probes*: it assumes for a while that the cost is far better.

use crate::Outbox;
use crate::decide::Decider;
use crate::int::Int;
use crate::kernel::{Kernel, View};
use crate::meter::{after, until};
use crate::problem::Incumbent;
use crate::propagators::relaxation::Relaxation;
use crate::tuning::{IMPROVING, QUANTUM};

pub(crate) async fn improve(decider: &mut Decider<'_>, cost: View, incumbent: &Incumbent, outbox: &Outbox) {
    // How much better than the best so far the next probe is. It doubles while probes succeed.
    let mut stride = Int::ZERO;
    let mut is_relaxed = false;
    loop {
        // Other branches of the query may lower this at any step.
        let best = incumbent.least();
        if let Some(best) = &best {
            decider.commit(-cost, &Int::ONE - best);
        }
        if !decider.model.kernel.narrow().await {
            return;
        }
        decider.model.kernel.specialize();
        is_relaxed = is_relaxed || relax(&mut decider.model.kernel, cost);
        let probe = probe(decider, cost, &stride);
        probe.iter().for_each(|probe| decider.assume(-cost, &-probe));
        let quanta = IMPROVING.probe + decider.model.kernel.meter.spent() / QUANTUM / IMPROVING.share;
        let mut is_spent = after(if probe.is_some() { quanta } else { u64::MAX });
        let outcome = until(|| is_spent() || incumbent.least() != best, decider.find()).await;
        decider.model.kernel.retract(0);
        match (outcome, probe) {
            (Some(Some(witness)), _) if incumbent.least().is_none_or(|least| witness.key < least) => {
                let gain = best.map_or(Int::ONE, |best| &best - &witness.key);
                stride = &gain + &gain;
                incumbent.set_least(witness.key.clone());
                outbox.give(&decider.model, &witness).await;
            }
            (Some(None), None) => return,
            (Some(None), Some(probe)) => decider.commit(cost, &probe + &Int::ONE),
            (Some(Some(_)) | None, _) => stride = Int::ZERO,
        }
    }
}

/// Adds the linear relaxation if that is of use. Returns false if the cost is too wide for it so far.
fn relax(kernel: &mut Kernel, cost: View) -> bool {
    if kernel.domains.small_range(cost.var()).is_none() {
        return false;
    }
    let in_force = kernel.linears().filter(|(guard, _)| kernel.domains.holds(*guard)).map(|(_, linear)| linear);
    let constraints = Vec::from_iter(in_force.chain(kernel.value_equations()));
    if let Some(relaxation) = Relaxation::new(cost, constraints.into_iter(), &mut kernel.domains) {
        kernel.post_guide(Box::new(relaxation));
    }
    true
}

/// A cost that is a stride below the greatest, but not past the middle of those that are left.
fn probe(decider: &Decider, cost: View, stride: &Int) -> Option<Int> {
    let domains = &decider.model.kernel.domains;
    let high = domains.high(cost)?;
    let middle = domains.low(cost).map(|low| (&low + &high).div_floor(&2u32.into()));
    Some(middle.into_iter().fold(&high - stride, Int::max)).filter(|probe| *probe < high)
}
