//! The members of a machine, without listing them: how many there are, the one at a place, and one at random.
//!
//! All three count paths. For words they concern the members over the alphabet. The larger functions are `#[inline]`,
//! so that only a program that uses them compiles them.

mod counts;
mod nth;
mod sample;

use num_bigint::BigUint;

use crate::collections::{CollectVec, sort_by_key};
use crate::{Machine, StateId, SymbolId};

/// All the transitions between two states, which count as one step with a weight.
pub(crate) struct Bundle {
    /// The state at its far end.
    pub(crate) target: StateId,
    /// In order.
    pub(crate) symbols: Vec<SymbolId>,
}

impl Machine {
    /// Whether the machine accepts only finitely many values, as [`Machine::count`] counts them.
    pub fn is_finite(&self) -> bool {
        self.topological_order().is_some()
    }

    /// How many values the machine accepts, or `None` if there are infinitely many. Only the words over its alphabet
    /// count, so `.` has 95.
    pub fn count(&self) -> Option<BigUint> {
        self.count_up_to(None)
    }

    /// The count, or `most` if that is less. No number on the way is much larger, which saves time.
    fn count_up_to(&self, most: Option<&BigUint>) -> Option<BigUint> {
        let order = self.topological_order()?;
        let cut = |count: BigUint| most.filter(|&most| *most < count).map_or(count, BigUint::clone);
        let mut paths = vec![BigUint::ZERO; self.states()];
        if let Some(to_start) = paths.first_mut() {
            *to_start = 1u8.into();
        }
        let mut total = BigUint::ZERO;
        for state in order {
            let to_here = cut(std::mem::take(&mut paths[state.index()]));
            if self.ends_member(state) {
                total += &to_here;
            }
            for bundle in bundles(self.onward(state)) {
                bundle.add_paths(&to_here, &mut paths[bundle.target.index()]);
            }
        }
        Some(cut(total))
    }

    /// Numerals are counted with all their high zeros, so each ends where nothing else follows.
    fn ends_member(&self, state: StateId) -> bool {
        if self.alphabet().base().is_some() { !self.goes_on(state) } else { self.is_accepting(state) }
    }

    /// A state's transitions, without the one loop that spells nothing new: high zeros after the last digit.
    fn onward(&self, state: StateId) -> &[(SymbolId, StateId)] {
        if self.goes_on(state) { self.row(state) } else { &[] }
    }

    /// The states, each before those that it leads on to, unless there is a cycle.
    fn topological_order(&self) -> Option<Vec<StateId>> {
        let loops = |state| self.onward(state).iter().any(|&(_, target)| target == state);
        if self.state_ids().any(loops) { None } else { self.forward_order() }
    }

    /// The states, each before the others that it leads to, unless there is a cycle through several.
    pub(crate) fn forward_order(&self) -> Option<Vec<StateId>> {
        let mut incoming = vec![0u32; self.states()];
        for state in self.state_ids() {
            for &(_, target) in self.row(state) {
                incoming[target.index()] += u32::from(target != state);
            }
        }
        let mut ready = if incoming.first() == Some(&0) { vec![StateId(0)] } else { Vec::new() };
        let mut order = Vec::new();
        while let Some(state) = ready.pop() {
            order.push(state);
            for &(_, target) in self.row(state) {
                if target != state {
                    incoming[target.index()] -= 1;
                    if incoming[target.index()] == 0 {
                        ready.push(target);
                    }
                }
            }
        }
        (order.len() == self.states()).then_some(order)
    }
}

impl Bundle {
    /// Adds to `sum` the paths that these become when the bundle extends them.
    fn add_paths(&self, paths: &BigUint, sum: &mut BigUint) {
        match self.symbols.len() {
            1 => *sum += paths,
            width => *sum += paths * width,
        }
    }
}

/// The bundles of a row, in the order of their targets.
pub(crate) fn bundles(row: &[(SymbolId, StateId)]) -> Vec<Bundle> {
    let mut row = row.to_vec();
    sort_by_key(&mut row, |&(_, target)| target);
    let bundle =
        |same: &[(SymbolId, StateId)]| Bundle { target: same[0].1, symbols: same.iter().map(|it| it.0).collect_vec() };
    row.chunk_by(|one, other| one.1 == other.1).map(bundle).collect_vec()
}
