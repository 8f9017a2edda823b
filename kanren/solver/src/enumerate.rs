//! Every value of the named unknowns that some solution has, once.
//!
//! The search space is split into regions by the named variables alone, and the [`Decider`] is asked about each. So it
//! ends whenever those values are finite, and hidden unknowns repeat nothing. A region that stays undecided goes on a
//! *shelf*, and is asked about again between the later answers, so that it hides none of them.

use std::collections::VecDeque;

use kanren_automata_core::Int;

use crate::decide::{Decider, Verdict};
use crate::kernel::{Kernel, Region};
use crate::literal::Var;
use crate::meter::boxed;
use crate::model::{Listing, Witness};
use crate::outbox::Outbox;
use crate::tuning::{self, QUANTUM};

struct Enumeration<'a, 'b> {
    decider: &'a mut Decider<'b>,
    outbox: &'a Outbox,
    shelf: VecDeque<Shelved>,
    /// The search's work when the shelf last had a turn.
    revisited: u64,
}

struct Shelved {
    region: Region,
    patience: u64,
}

/// The values of one variable that remain to be searched, under the first `depth` assumptions.
struct Remainder {
    depth: usize,
    var: Var,
    low: Option<Int>,
    high: Option<Int>,
}

pub(crate) async fn enumerate(decider: &mut Decider<'_>, outbox: &Outbox) {
    let listing = decider.model.listing.clone();
    let mut enumeration = Enumeration { decider, outbox, shelf: VecDeque::new(), revisited: 0 };
    match listing {
        Listing::Ascending(number) => enumeration.ascending(number).await,
        Listing::Rounds { numbers, .. } if numbers.is_empty() => _ = enumeration.finite(None).await,
        Listing::Rounds { numbers, total, is_shortest_first } => {
            boxed(enumeration.in_rounds(&numbers, total, is_shortest_first)).await
        }
        Listing::Best(..) => unreachable!("that is not every answer"),
    }
    while !enumeration.shelf.is_empty() {
        boxed(enumeration.revisit()).await;
    }
}

impl Enumeration<'_, '_> {
    fn kernel(&mut self) -> &mut Kernel {
        &mut self.decider.model.kernel
    }

    async fn ascending(&mut self, number: Var) {
        // Requiring a bound saves propagating it anew each time, but would rule out what is on the shelf.
        let may_commit = !self.decider.may_be_undecided();
        while self.kernel().narrow().await {
            let low = self.decider.model.kernel.domains.low(number).expect("what is named has a least value");
            let is_solved = self.kernel().lows_are_solution();
            let witness = if is_solved { Some(self.decider.model.take_witness()) } else { self.insist().await };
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
        // Every answer whose numbers are all below the floor has been given or shelved.
        let mut floor = Int::ZERO;
        // There is an answer whose largest number is this, so no round up to it need ask whether there are more.
        let mut known = Int::ZERO;
        // Whether the last round had an answer.
        let mut was_fruitful = true;
        loop {
            let (mut ceiling, mut first) = ((&floor + &floor).max(Int::ONE), None);
            if !is_shortest_first || !was_fruitful && known < floor {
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
            was_fruitful = false;
            for reaching in 0..if floor.is_zero() { 1 } else { numbers.len() } {
                // This is the first of the numbers that reaches the floor.
                self.kernel().retract(0);
                for (place, &number) in numbers.iter().enumerate() {
                    let end = if place < reaching { &floor } else { &ceiling };
                    self.kernel().assume_within(
                        number,
                        (place == reaching).then_some(&floor),
                        Some(&(end - &Int::ONE)),
                    );
                }
                was_fruitful |= self.finite(first.take()).await;
            }
            self.kernel().retract(0);
            self.share_with_shelf().await;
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
        let (mut remainders, mut was_fruitful) = (Vec::new(), false);
        // The remainder in hand. What is left of its own variable replaces it, so that counting takes no memory.
        let mut in_hand: Option<Remainder> = None;
        loop {
            if let Some(witness) = if known.is_some() { known.take() } else { self.try_region().await } {
                self.give(&witness).await;
                was_fruitful = true;
                self.split(&witness, in_hand.take(), &mut remainders).await;
            }
            let Some(remainder) = remainders.pop() else { return was_fruitful };
            self.kernel().retract(remainder.depth);
            self.kernel().assume_within(remainder.var, remainder.low.as_ref(), remainder.high.as_ref());
            in_hand = Some(remainder);
        }
    }

    /// Assumes a witness's values one by one, and notes what else each variable could be.
    async fn split(&mut self, witness: &Witness, mut in_hand: Option<Remainder>, remainders: &mut Vec<Remainder>) {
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
            let replaced = in_hand.take().filter(|remainder| remainder.var == var);
            let depth = replaced.map_or(kernel.depth(), |remainder| remainder.depth);
            let (low, high) = (kernel.domains.low(var), kernel.domains.high(var));
            if high.as_ref() != Some(value) {
                remainders.push(Remainder { depth, var, low: Some(value + &Int::ONE), high });
            }
            if low.as_ref() != Some(value) {
                remainders.push(Remainder { depth, var, low, high: Some(value - &Int::ONE) });
            }
            self.kernel().assume_within(var, Some(value), Some(value));
            is_narrowed = false;
        }
    }

    async fn give(&mut self, witness: &Witness) {
        self.outbox.give(&self.decider.model, witness).await;
        if !self.shelf.is_empty() {
            boxed(self.share_with_shelf()).await;
        }
    }

    /// A witness in the region that is assumed. If that stays undecided, it goes on the shelf.
    async fn try_region(&mut self) -> Option<Witness> {
        match self.decider.decide(tuning::PATIENCE).await {
            Verdict::Found(witness) => return Some(witness),
            Verdict::Impossible => {}
            Verdict::Undecided => self.shelve(),
        }
        None
    }

    /// Puts the region that is assumed on the shelf.
    fn shelve(&mut self) {
        let region = self.kernel().assumed();
        self.shelf.push_back(Shelved { region, patience: tuning::PATIENCE });
    }

    /// A witness in the region that is assumed, for which it takes turns with the shelf.
    async fn insist(&mut self) -> Option<Witness> {
        let mut patience = tuning::PATIENCE;
        loop {
            match self.decider.decide(if self.shelf.is_empty() { u64::MAX } else { patience }).await {
                Verdict::Found(witness) => return Some(witness),
                Verdict::Impossible => return None,
                Verdict::Undecided => boxed(self.revisit()).await,
            }
            patience = patience.saturating_mul(2);
        }
    }

    /// Gives the shelf a turn, if the rest has had as long as that may take.
    async fn share_with_shelf(&mut self) {
        let quanta = (self.decider.model.kernel.meter.spent() - self.revisited) / QUANTUM;
        if self.shelf.front().is_some_and(|shelved| shelved.patience <= quanta) {
            self.revisit().await;
        }
    }

    /// Asks about the region that has waited longest, with twice the patience.
    async fn revisit(&mut self) {
        let Some(Shelved { region, patience }) = self.shelf.pop_front() else { return };
        let (assumed, patience) = (self.kernel().assumed(), patience.saturating_mul(2));
        self.kernel().enter(&region);
        match self.decider.decide(patience).await {
            Verdict::Found(witness) => {
                self.outbox.give(&self.decider.model, &witness).await;
                let mut remainders = Vec::new();
                self.split(&witness, None, &mut remainders).await;
                while let Some(Remainder { depth, var, low, high }) = remainders.pop() {
                    self.kernel().retract(depth);
                    self.kernel().assume_within(var, low.as_ref(), high.as_ref());
                    self.shelve();
                }
            }
            Verdict::Impossible => {}
            Verdict::Undecided => self.shelf.push_back(Shelved { region, patience }),
        }
        self.kernel().enter(&assumed);
        self.revisited = self.decider.model.kernel.meter.spent();
    }
}
