//! Ever better answers, until there is none.
//!
//! Each cost that has been reached becomes a bound at the root, so all that was learned stays true. To keep from
//! creeping toward the best by ones, the search also *probes*: it assumes for a while that the cost is far better.

use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;

use crate::decide::{Decider, Verdict};
use crate::kernel::Kernel;
use crate::literal::View;
use crate::meter::{after, until};
use crate::outbox::Outbox;
use crate::problem::Incumbent;
use crate::propagators::relaxation::Relaxation;
use crate::tuning::{self, QUANTUM};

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
        if let Some(probe) = &probe {
            decider.model.kernel.assume_at_least(-cost, &-probe);
        }
        let quanta = tuning::PROBE_QUANTA + decider.model.kernel.meter.spent() / QUANTUM / tuning::PROBE_DIVISOR;
        let mut is_spent = after(if probe.is_some() { quanta } else { u64::MAX });
        let search = until(|| is_spent() || incumbent.least() != best, decider.decide(u64::MAX));
        let verdict = search.await.unwrap_or(Verdict::Undecided);
        decider.model.kernel.retract(0);
        match (verdict, probe) {
            (Verdict::Found(witness), _) if incumbent.least().is_none_or(|least| witness.key < least) => {
                let gain = best.map_or(Int::ONE, |best| &best - &witness.key);
                stride = &gain + &gain;
                incumbent.set_least(witness.key.clone());
                outbox.give(&decider.model, &witness).await;
            }
            (Verdict::Impossible, None) => return,
            (Verdict::Impossible, Some(probe)) => decider.commit(cost, &probe + &Int::ONE),
            (Verdict::Found(_) | Verdict::Undecided, _) => stride = Int::ZERO,
        }
    }
}

/// Adds the linear relaxation if that is of use. Returns false if the cost is too wide for it so far.
fn relax(kernel: &mut Kernel, cost: View) -> bool {
    if kernel.domains.small_range(cost.var()).is_none() {
        return false;
    }
    let mut constraints = kernel.linears_in_force().map(|(_, linear)| linear).collect_vec();
    constraints.append(&mut kernel.value_equations());
    if let Some(relaxation) = Relaxation::new(cost, &constraints, &mut kernel.domains) {
        kernel.post_guide(Box::new(relaxation));
    }
    true
}

/// A cost that is a stride below the greatest, but not past the middle of those that are left.
fn probe(decider: &Decider, cost: View, stride: &Int) -> Option<Int> {
    let domains = &decider.model.kernel.domains;
    let high = domains.high(cost)?;
    let mut probe = &high - stride;
    if let Some(low) = domains.low(cost) {
        probe = probe.max(low.midpoint(&high));
    }
    (probe < high).then_some(probe)
}
