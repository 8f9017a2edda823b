//! The members of a machine by their place in ascending order.
//!
//! Paths are counted from the end of a member that matters least to the order: a numeral's first digit, and a word's
//! last symbol. The member is then chosen from the other end, a symbol at a time, by taking off the counts of those
//! that smaller symbols would give. For a member of length l and m transitions, both take O(l m) additions.

use num_bigint::BigUint;

use super::counts::{Counts, Layer};
use super::{Bundle, bundles};
use crate::collections::{CollectVec, PushAll, sort_by_key};
use crate::diagnostic::Result;
use crate::{Machine, StateId, SymbolId, Value, limits};

impl Machine {
    /// The member at this place in ascending order, counted from 0, or `None` if there are too few.
    ///
    /// Numbers count upwards. Words go by length, and then by the alphabet. Tuples go by their digits from the most
    /// significant down, and at one digit the last parameter matters most. No other member is listed, so the time is
    /// polynomial in the length of this one.
    ///
    /// ```
    /// use kanren_automata::Machine;
    ///
    /// let multiples = Machine::from_formula(&["n"], "n % 97 == 0")?;
    /// assert_eq!(multiples.nth(10u64.pow(15)).unwrap().to_string(), "97000000000000000");
    /// # Ok::<(), kanren_automata::Diagnostic>(())
    /// ```
    ///
    /// # Panics
    /// If the member is too long for the limits, as is the 10^100th word of `a*`. [`Machine::members_from`] returns
    /// that as an error.
    pub fn nth(&self, place: impl Into<BigUint>) -> Option<Value> {
        self.members_from(place).next().map(|member| member.unwrap_or_else(|error| panic!("{error}")))
    }

    /// The members from this place on, in the order of [`Machine::nth`]. It ends after an error, which names a limit.
    pub fn members_from(&self, place: impl Into<BigUint>) -> impl Iterator<Item = Result<Value>> {
        let first = place.into();
        // No iterator gets further than this, so a count beyond it need not be exact.
        let total = self.count_up_to(Some(&(&first + u128::MAX)));
        let (mut members, mut place) = (Members::new(self), Some(first));
        std::iter::from_fn(move || {
            let wanted = place.take().filter(|place| total.as_ref().is_none_or(|total| place < total))?;
            let member = members.at(&wanted);
            place = member.is_ok().then(|| wanted + 1u8);
            Some(member)
        })
    }
}

struct Members<'a> {
    machine: &'a Machine,
    counts: Counts,
    /// For each state, whether a path that is counted spells a member if it ends there.
    is_goal: Vec<bool>,
    /// The words that are shorter than the longest paths counted. Shorter numerals are among those paths, with zeros.
    shorter: BigUint,
}

impl<'a> Members<'a> {
    #[inline]
    fn new(machine: &'a Machine) -> Members<'a> {
        let is_numeric = machine.alphabet().base().is_some();
        let mut edges = machine.state_ids().map(|_| Vec::new()).collect_vec();
        for state in machine.state_ids() {
            for Bundle { target, symbols } in bundles(machine.row(state)) {
                let (from, to) = if is_numeric { (state, target) } else { (target, state) };
                edges[from.index()].push(Bundle { target: to, symbols });
            }
        }
        let is_end = |state, is_start: bool| if is_start { state == StateId(0) } else { machine.is_accepting(state) };
        let origins = machine.state_ids().filter(|&state| is_end(state, is_numeric));
        let is_goal = machine.state_ids().map(|state| is_end(state, !is_numeric)).collect_vec();
        Members { machine, counts: Counts::new(edges, origins), is_goal, shorter: BigUint::ZERO }
    }

    /// There must be a member at the place, which is no less than any before.
    #[inline]
    fn at(&mut self, place: &BigUint) -> Result<Value> {
        let is_numeric = self.machine.alphabet().base().is_some();
        self.counts.renew_allowance();
        loop {
            let ending = self.counts.longest().iter().filter(|(state, _)| self.is_goal[state.index()]);
            let through_here = ending.fold(self.shorter.clone(), |sum, (_, paths)| sum + paths);
            if *place < through_here {
                break;
            }
            if !is_numeric {
                self.shorter = through_here;
            }
            limits::MEMBER_LENGTH.check(self.counts.length() + 1)?;
            self.counts.lengthen()?;
        }
        let mut choice = Choice { rank: place - &self.shorter, is_wanted: self.is_goal.clone(), symbols: Vec::new() };
        let mut wanted = self.machine.state_ids().collect_vec();
        self.counts.for_each_shorter(|edges, layer| choice.choose(edges, layer, &mut wanted));
        if is_numeric {
            choice.symbols.reverse();
        }
        Ok(Value::spelled(self.machine.alphabet(), &choice.symbols))
    }
}

/// A member that is being chosen.
struct Choice {
    symbols: Vec<SymbolId>,
    /// Its place among the members that have these symbols.
    rank: BigUint,
    /// For each state, whether these symbols make a member of a path that ends there.
    is_wanted: Vec<bool>,
}

impl Choice {
    /// Chooses the symbol that follows the paths of the layer. `wanted` lists at least the states that are wanted.
    #[inline]
    fn choose(&mut self, edges: &[Vec<Bundle>], layer: &Layer, wanted: &mut Vec<StateId>) {
        let mut ways = Vec::new();
        for (state, paths) in layer {
            for bundle in &edges[state.index()] {
                if self.is_wanted[bundle.target.index()] {
                    ways.push_all(bundle.symbols.iter().map(|&symbol| (symbol, *state, paths)));
                }
            }
        }
        sort_by_key(&mut ways, |&(symbol, ..)| symbol);
        let holds_rank = |&(.., paths): &(_, _, &BigUint)| {
            let is_here = self.rank < *paths;
            if !is_here {
                self.rank -= paths;
            }
            is_here
        };
        let found = ways.iter().position(holds_rank).expect("the rank is below the number of paths");
        let (symbol, ..) = ways[found];
        while let Some(state) = wanted.pop() {
            self.is_wanted[state.index()] = false;
        }
        for (place, &(own, state, paths)) in ways.iter().enumerate() {
            if own != symbol {
                continue;
            }
            // The rank is now among all the paths with this symbol, so it gets back those that were taken off it.
            if place < found {
                self.rank += paths;
            }
            self.is_wanted[state.index()] = true;
            wanted.push(state);
        }
        self.symbols.push(symbol);
    }
}
