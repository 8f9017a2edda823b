//! Whether there is a solution under the kernel's assumptions.
//!
//! The search finds one if there is one, as it tries unbounded domains within ever wider *windows*. It cannot show that
//! there is none beyond them, so if it takes long, a proof runs beside it on a second model of the problem.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, sort_by_key};

use crate::kernel::{Kernel, Region, Scope};
use crate::literal::{Literal, View};
use crate::meter::{Memory, after, boxed, race, until};
use crate::model::{Listing, Model, Witness};
use crate::problem::Problem;
use crate::proof::{Proved, Prover};
use crate::propagators::accepted::Accepted;
use crate::tuning::{self, QUANTUM};

pub(crate) struct Decider<'a> {
    pub(crate) model: Model,
    prover: Prover<'a>,
    /// The bounds that have been required of the model since it was made.
    committed: Map<View, Int>,
    /// For each size of window, in binary digits, the Boolean that holds the unbounded domains within it.
    windows: Map<u64, Literal>,
    /// The quanta that the search has to itself.
    head_start: u64,
}

pub(crate) enum Verdict {
    Found(Witness),
    Impossible,
    /// No proof is in sight, and the search has run out of patience.
    Undecided,
}

impl<'a> Decider<'a> {
    /// Returns `None` if the problem is seen to have no solution.
    pub(crate) async fn new(problem: &'a Problem, memory: &Memory) -> Option<Decider<'a>> {
        let model = Model::new(problem, memory).await?;
        let head_start = tuning::HEAD_START + tuning::HEAD_START_PER_MODEL * model.kernel.meter.spent() / QUANTUM;
        let prover = Prover::new(problem, &model.kernel);
        Some(Decider { model, prover, committed: Map::default(), windows: Map::default(), head_start })
    }

    /// Once it turns out that the proof may never end, the question gets `patience` more quanta, and is then
    /// undecided. If this is dropped, it may leave an assumption behind.
    pub(crate) async fn decide(&mut self, patience: u64) -> Verdict {
        if let Listing::Ascending(number) = self.model.listing {
            self.model.kernel.lead_with(number.view());
        }
        match until(after(self.head_start), self.model.kernel.search(Scope::Everything)).await {
            Some(true) => Verdict::Found(self.model.take_witness()),
            Some(false) => Verdict::Impossible,
            None => boxed(self.search_and_prove(patience)).await,
        }
    }

    /// Has the search and the proof take turns.
    async fn search_and_prove(&mut self, patience: u64) -> Verdict {
        let depth = self.model.kernel.depth();
        loop {
            if !self.model.kernel.narrow().await {
                return Verdict::Impossible;
            }
            let (region, turns, may_not_end) = (self.region(), self.turns(), AtomicBool::new(false));
            let mut is_out_of_patience = after(if self.may_be_undecided() { patience } else { u64::MAX });
            let search = search_in_windows(&mut self.model, &mut self.windows, self.head_start);
            let proof = boxed(self.prover.prove(region, &may_not_end));
            let should_stop = || may_not_end.load(Ordering::Relaxed) && is_out_of_patience();
            let outcome = until(should_stop, race(search, proof, turns)).await;
            self.model.kernel.retract(depth);
            match outcome {
                Some(Proved::Found(witness)) => return Verdict::Found(witness),
                Some(Proved::Impossible) => return Verdict::Impossible,
                Some(Proved::Member(number, language)) => {
                    self.model.kernel.post(Box::new(Arc::new(Accepted::new(Literal::TRUE, vec![number], language))));
                    self.model.kernel.lead_with(number.view());
                }
                None => return Verdict::Undecided,
            }
        }
    }

    /// The search's turns for each of the proof's. The narrower the domains, the sooner it ends by itself.
    fn turns(&self) -> u32 {
        let domains = &self.model.kernel.domains;
        match domains.vars().fold(0, |widest, var| domains.width(var).max(widest)) {
            u64::MAX => 1,
            width if width > tuning::NARROW_WIDTH => tuning::BOUNDED_TURNS,
            _ => tuning::NARROW_TURNS,
        }
    }

    /// Whether the problem has more than linear constraints, and unbounded domains. Otherwise every question ends.
    pub(crate) fn may_be_undecided(&self) -> bool {
        !self.model.structure.nonlinear.is_empty() && is_unbounded(&self.model.kernel)
    }

    /// Requires a bound from now on.
    pub(crate) fn commit(&mut self, view: View, low: Int) {
        self.model.kernel.require_at_least(view, &low);
        self.committed.insert(view, low);
    }

    /// What is committed and assumed.
    fn region(&self) -> Region {
        let mut region = self.committed.iter().map(|(view, low)| (*view, low.clone())).collect_vec();
        sort_by_key(&mut region, |(view, _)| *view);
        region.append(&mut self.model.kernel.assumed());
        region
    }
}

fn is_unbounded(kernel: &Kernel) -> bool {
    kernel.domains.views().any(|view| kernel.domains.low(view).is_none())
}

/// Searches by turns within the narrowest window that may hold a solution, and without a window, since either may be
/// the easier. `budget` is the quanta of a turn, and grows.
async fn search_in_windows(model: &mut Model, windows: &mut Map<u64, Literal>, mut budget: u64) -> Proved {
    let (depth, domains) = (model.kernel.depth(), &model.kernel.domains);
    let is_far = |view: View| domains.root_bound(view).small().is_none_or(|low| low < -(1 << 48));
    let far = domains.views().filter(|&view| is_far(view)).collect_vec();
    let mut bits = tuning::FIRST_WINDOW_BITS;
    loop {
        for &is_windowed in &[true, false] {
            model.kernel.retract(depth);
            if !model.kernel.narrow().await {
                return Proved::Impossible;
            }
            if is_windowed && !far.is_empty() {
                for &view in &far {
                    let below_zero = model.kernel.domains.low(-view).filter(Int::is_positive);
                    while below_zero.as_ref().is_some_and(|it| it.bits() > bits) {
                        bits = wider(bits);
                    }
                }
                let window = *windows.get_or_insert_with(bits, || window(&mut model.kernel, &far, bits));
                model.kernel.assume(window);
            }
            let quanta = if far.is_empty() { u64::MAX } else { budget };
            match until(after(quanta), model.kernel.search(Scope::Everything)).await {
                Some(true) => return Proved::Found(model.take_witness()),
                Some(false) if model.kernel.depth() == depth => return Proved::Impossible,
                Some(false) => bits = wider(bits),
                None => budget = budget.saturating_add(budget / 8),
            }
        }
    }
}

fn wider(bits: u64) -> u64 {
    bits + (bits / 2).min(tuning::WINDOW_GROWTH_BITS)
}

/// A Boolean that keeps these views from going further below 0 than so many binary digits.
fn window(kernel: &mut Kernel, views: &[View], bits: u64) -> Literal {
    let (window, low) = (kernel.boolean(), -Int::power(2, bits as usize));
    for &view in views {
        let literal = kernel.domains.at_least(view, &low);
        kernel.require_any(&[!window, literal]);
    }
    window
}
