//! Every value of the named unknowns that some solution has, once.
//!
//! The search space is split into regions by the named variables alone, and the [`Decider`] is asked about each. So it
//! ends whenever those values are finite, and hidden unknowns repeat nothing. A region that stays undecided is
//! *postponed*, and asked about again between the later answers, so that it hides none of them.

use std::collections::VecDeque;

use kanren_automata_core::Int;

use crate::decide::{Decider, Verdict};
use crate::improve::improve;
use crate::kernel::{Kernel, Region};
use crate::literal::Var;
use crate::meter::boxed;
use crate::model::{Listing, Witness};
use crate::outbox::Outbox;
use crate::tuning::{self, QUANTUM};

struct Enumeration<'a, 'b> {
    decider: &'a mut Decider<'b>,
    outbox: &'a Outbox,
    postponed: VecDeque<Postponed>,
    /// The search's work when a postponed region last had a turn.
    revisited: u64,
}

struct Postponed {
    region: Region,
    patience: u64,
}

/// The values of one variable that remain to be searched, under the first `depth` assumptions.
struct Branch {
    depth: usize,
    var: Var,
    low: Option<Int>,
    high: Option<Int>,
}

/// Gives the answers in the way that the model's [`Listing`] says.
pub(crate) async fn enumerate(decider: &mut Decider<'_>, outbox: &Outbox) {
    let listing = decider.model.listing.clone();
    let mut enumeration = Enumeration { decider, outbox, postponed: VecDeque::new(), revisited: 0 };
    match listing {
        Listing::Ascending(number) => enumeration.ascending(number).await,
        Listing::Rounds { numbers, .. } if numbers.is_empty() => _ = enumeration.finite(None).await,
        Listing::Rounds { numbers, total, is_shortest_first } => {
            boxed(enumeration.in_rounds(&numbers, total, is_shortest_first)).await
        }
        Listing::Best(cost, incumbent) => boxed(improve(enumeration.decider, cost, &incumbent, outbox)).await,
    }
    while !enumeration.postponed.is_empty() {
        boxed(enumeration.revisit()).await;
    }
}

impl Enumeration<'_, '_> {
    fn kernel(&mut self) -> &mut Kernel {
        &mut self.decider.model.kernel
    }

    /// Lists the answers by the one number that decides them, from the least.
    async fn ascending(&mut self, number: Var) {
        // Requiring a bound saves propagating it anew each time, but would rule out the postponed regions.
        let may_commit = !self.decider.may_be_undecided();
        while self.kernel().narrow().await {
            let low = self.decider.model.kernel.domains.low(number).expect("what is named has a least value");
            let is_solved = self.kernel().lows_are_solution();
            let witness = if is_solved { Some(self.decider.model.take_witness()) } else { self.settle_region().await };
            let Some(witness) = witness else { return };
            let least = if witness.key == low { witness } else { boxed(self.least(number, low, witness)).await };
            self.give(&least).await;
            self.kernel().retract(0);
            match &least.key + &Int::ONE {
                next if may_commit => self.decider.commit(number.view(), next),
                next => self.kernel().assume_at_least(number.view(), &next),
            }
        }
    }

    /// A witness in which the number is as small as it can be. There is none below `low`.
    async fn least(&mut self, number: Var, mut low: Int, mut least: Witness) -> Witness {
        let depth = self.kernel().depth();
        // The first witness is often the least, so look at all below it before going by halves.
        let mut high = &least.key - &Int::ONE;
        while low <= high {
            self.kernel().assume_within(number, Some(&low), Some(&high));
            match self.try_region().await {
                Some(less) => least = less,
                None => low = &high + &Int::ONE,
            }
            self.kernel().retract(depth);
            high = low.midpoint(&(&least.key - &Int::ONE));
        }
        least
    }

    /// Each round is finite: the largest of the numbers lies from one floor up to the next.
    async fn in_rounds(&mut self, numbers: &[Var], total: Var, is_shortest_first: bool) {
        // Every answer whose numbers are all below the floor has been given or postponed.
        let mut floor = Int::ZERO;
        // There is an answer whose largest number is this, so no round up to it need ask whether there are more.
        let mut known = Int::ZERO;
        // Whether the last round had an answer.
        let mut has_answered = true;
        loop {
            let (mut ceiling, mut first) = ((&floor + &floor).max(Int::ONE), None);
            if !is_shortest_first || !has_answered && known < floor {
                // A number can reach the floor only if their total does.
                self.kernel().assume_at_least(total.view(), &floor);
                match self.decider.decide(tuning::PATIENCE).await {
                    Verdict::Impossible => return,
                    Verdict::Undecided => {}
                    Verdict::Found(witness) => {
                        known = self.largest_number(&witness);
                        if !is_shortest_first {
                            (ceiling, first) = (ceiling.max(&known + &Int::ONE), floor.is_zero().then_some(witness));
                        }
                    }
                }
            }
            has_answered = false;
            for reaching in 0..if floor.is_zero() { 1 } else { numbers.len() } {
                // This is the first of the numbers that reaches the floor.
                self.kernel().retract(0);
                for (place, &number) in numbers.iter().enumerate() {
                    let end = if place < reaching { &floor } else { &ceiling };
                    let low = (place == reaching).then_some(&floor);
                    self.kernel().assume_within(number, low, Some(&(end - &Int::ONE)));
                }
                has_answered |= self.finite(first.take()).await;
            }
            self.kernel().retract(0);
            self.revisit_if_due().await;
            floor = ceiling;
            let domains = &self.decider.model.kernel.domains;
            if numbers.iter().all(|&number| domains.high(number).is_some_and(|high| high < floor)) {
                return;
            }
        }
    }

    fn largest_number(&self, witness: &Witness) -> Int {
        let (model, mut largest) = (&self.decider.model, &Int::ZERO);
        for (place, value) in witness.values.iter().enumerate() {
            if model.structure.naturals.contains_key(&model.named[place]) {
                largest = largest.max(value);
            }
        }
        largest.clone()
    }

    /// Gives a witness, and splits the rest by the first named variable that differs from it, after Eugene Lawler
    /// (1972). Returns whether there was any.
    async fn finite(&mut self, mut known: Option<Witness>) -> bool {
        let (mut branches, mut has_answered) = (Vec::new(), false);
        // The branch being searched. If its own variable is split again, the parts take its place and its depth, so
        // that counting through a range does not pile up assumptions.
        let mut current: Option<Branch> = None;
        loop {
            if let Some(witness) = if known.is_some() { known.take() } else { self.try_region().await } {
                self.give(&witness).await;
                has_answered = true;
                self.split(&witness, current.take(), &mut branches).await;
            }
            let Some(branch) = branches.pop() else { return has_answered };
            self.kernel().retract(branch.depth);
            self.kernel().assume_within(branch.var, branch.low.as_ref(), branch.high.as_ref());
            current = Some(branch);
        }
    }

    /// Assumes a witness's values one by one, and notes what else each variable could be.
    async fn split(&mut self, witness: &Witness, mut current: Option<Branch>, branches: &mut Vec<Branch>) {
        let mut is_narrowed = false;
        for (place, value) in witness.values.iter().enumerate() {
            let (var, kernel) = (self.decider.model.named[place], &mut self.decider.model.kernel);
            if !std::mem::replace(&mut is_narrowed, true) {
                kernel.narrow().await;
            }
            kernel.meter.spend(1);
            if kernel.domains.is_fixed(var) {
                continue;
            }
            let replaced = current.take().filter(|branch| branch.var == var);
            let depth = replaced.map_or(kernel.depth(), |branch| branch.depth);
            let (low, high) = (kernel.domains.low(var), kernel.domains.high(var));
            if high.as_ref() != Some(value) {
                branches.push(Branch { depth, var, low: Some(value + &Int::ONE), high });
            }
            if low.as_ref() != Some(value) {
                branches.push(Branch { depth, var, low, high: Some(value - &Int::ONE) });
            }
            self.kernel().assume_within(var, Some(value), Some(value));
            is_narrowed = false;
        }
    }

    async fn give(&mut self, witness: &Witness) {
        self.outbox.give(&self.decider.model, witness).await;
        if !self.postponed.is_empty() {
            boxed(self.revisit_if_due()).await;
        }
    }

    /// A witness in the region that is assumed. If that stays undecided, it is postponed.
    async fn try_region(&mut self) -> Option<Witness> {
        match self.decider.decide(tuning::PATIENCE).await {
            Verdict::Found(witness) => return Some(witness),
            Verdict::Impossible => {}
            Verdict::Undecided => self.postpone(),
        }
        None
    }

    /// Postpones the region that is assumed.
    fn postpone(&mut self) {
        let region = self.kernel().assumed();
        self.postponed.push_back(Postponed { region, patience: tuning::PATIENCE });
    }

    /// A witness in the region that is assumed, however long that takes. It takes turns with the postponed ones.
    async fn settle_region(&mut self) -> Option<Witness> {
        let mut patience = tuning::PATIENCE;
        loop {
            match self.decider.decide(if self.postponed.is_empty() { u64::MAX } else { patience }).await {
                Verdict::Found(witness) => return Some(witness),
                Verdict::Impossible => return None,
                Verdict::Undecided => boxed(self.revisit()).await,
            }
            patience = patience.saturating_mul(2);
        }
    }

    /// Gives a postponed region a turn, if the rest of the search has had as much work as that turn may take.
    async fn revisit_if_due(&mut self) {
        let quanta = (self.decider.model.kernel.meter.spent() - self.revisited) / QUANTUM;
        if self.postponed.front().is_some_and(|oldest| oldest.patience <= quanta) {
            self.revisit().await;
        }
    }

    /// Asks about the region that has waited longest, with twice the patience.
    async fn revisit(&mut self) {
        let Some(Postponed { region, patience }) = self.postponed.pop_front() else { return };
        let (assumed, patience) = (self.kernel().assumed(), patience.saturating_mul(2));
        self.kernel().enter(&region);
        match self.decider.decide(patience).await {
            Verdict::Found(witness) => {
                self.outbox.give(&self.decider.model, &witness).await;
                let mut branches = Vec::new();
                self.split(&witness, None, &mut branches).await;
                while let Some(Branch { depth, var, low, high }) = branches.pop() {
                    self.kernel().retract(depth);
                    self.kernel().assume_within(var, low.as_ref(), high.as_ref());
                    self.postpone();
                }
            }
            Verdict::Impossible => {}
            Verdict::Undecided => self.postponed.push_back(Postponed { region, patience }),
        }
        self.kernel().enter(&assumed);
        self.revisited = self.decider.model.kernel.meter.spent();
    }
}
