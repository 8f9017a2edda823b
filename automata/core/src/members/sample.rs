//! Members at random.
//!
//! A walk from the start takes each transition with a chance in proportion to the members that it leads to. Exact
//! counts for `.{0,100000}` would take 4 GB, so each keeps only its leading 96 bits, and one pass over the machine
//! finds them all. A rounding is off by less than 2^-77 of its count, and a walk meets at most 2^18 of them.

use crate::collections::{PushAll, scramble};
use crate::diagnostic::Result;
use crate::{Diagnostic, Machine, StateId, Value};

/// With this many bits, the counts for all the symbols of a state add up within a `u128`.
const PRECISION: u32 = 96;

/// About `leading << shift` members.
#[derive(Clone, Copy, Default)]
struct Count {
    leading: u128,
    shift: u32,
}

impl Machine {
    /// A member at random, each as likely as any other. Like [`Machine::count`], it keeps to the alphabet.
    ///
    /// `random` gives uniform bits, and the same bits give the same member. Among more than 2^96 members, the chance
    /// of any outcome may be off by up to 2^-50.
    ///
    /// ```
    /// use kanren_automata::Machine;
    ///
    /// let addresses = Machine::from_regex(r"[a-z]{1,20}@[a-z]{1,10}\.com")?;
    /// let address = addresses.sample(|| fastrand::u64(..))?;
    /// assert!(addresses.accepts(&address));
    /// # Ok::<(), kanren_automata::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// If there are no members, or infinitely many.
    pub fn sample(&self, mut random: impl FnMut() -> u64) -> Result<Value> {
        Ok(Sampler::new(self)?.draw(&mut random))
    }

    /// Endless independent [samples](Machine::sample). It goes over the machine once, where `sample` does each time.
    ///
    /// # Errors
    /// As for [`Machine::sample`].
    pub fn samples(&self, mut random: impl FnMut() -> u64) -> Result<impl Iterator<Item = Value>> {
        let sampler = Sampler::new(self)?;
        Ok(std::iter::repeat_with(move || sampler.draw(&mut random)))
    }
}

struct Sampler {
    machine: Machine,
    /// For each state, the members that can be finished from it.
    counts: Vec<Count>,
}

impl Sampler {
    #[inline]
    fn new(machine: &Machine) -> Result<Sampler> {
        let order = machine.topological_order().ok_or_else(|| infinite(machine))?;
        if order.is_empty() {
            return Err(Diagnostic::new(match machine.is_empty() {
                true => "this set is empty, so it has no sample; loosen it",
                false => "this set has no word over its alphabet, so it has no sample; name the characters to use",
            }));
        }
        let mut sampler = Sampler { machine: machine.clone(), counts: vec![Count::default(); machine.states()] };
        let mut weights = Vec::new();
        for &state in order.iter().rev() {
            let shift = sampler.weigh(state, &mut weights);
            let total: u128 = weights.iter().sum();
            let excess = (u128::BITS - total.leading_zeros()).saturating_sub(PRECISION);
            sampler.counts[state.index()] = Count { leading: total >> excess, shift: shift + excess };
        }
        Ok(sampler)
    }

    /// Gives the members after each transition of a state, and last the one that ends there. They are all shifted
    /// right by the result.
    #[inline]
    fn weigh(&self, state: StateId, weights: &mut Vec<u128>) -> u32 {
        let onward = self.machine.onward(state);
        let shift = onward.iter().fold(0, |shift, (_, target)| self.counts[target.index()].shift.max(shift));
        let weight = |count: Count| count.leading.unbounded_shr(shift - count.shift);
        weights.clear();
        weights.push_all(onward.iter().map(|(_, target)| weight(self.counts[target.index()])));
        weights.push(weight(Count { leading: self.machine.ends_member(state).into(), shift: 0 }));
        shift
    }

    #[inline]
    fn draw(&self, random: &mut dyn FnMut() -> u64) -> Value {
        let (mut state, mut symbols, mut weights) = (StateId(0), Vec::new(), Vec::new());
        loop {
            self.weigh(state, &mut weights);
            let (mut rank, mut choice) = (below(weights.iter().sum(), random), 0);
            while rank >= weights[choice] {
                rank -= weights[choice];
                choice += 1;
            }
            let Some(&(symbol, target)) = self.machine.onward(state).get(choice) else {
                return Value::spelled(self.machine.alphabet(), &symbols);
            };
            symbols.push(symbol);
            state = target;
        }
    }
}

/// A uniform number below the bound. Scrambling keeps good bits uniform, and helps a generator with weak low bits.
#[inline]
fn below(bound: u128, random: &mut dyn FnMut() -> u64) -> u128 {
    // A draw is unfair with a chance below 2^-13. The tries are counted so that a constant "generator" ends too.
    const TRIES: usize = 16;
    let fair = u128::MAX - u128::MAX % bound;
    let mut draws = (0..TRIES).map(|_| u128::from(scramble(random())) << u64::BITS | u128::from(scramble(random())));
    draws.find(|&draw| draw < fair).unwrap_or(0) % bound
}

fn infinite(machine: &Machine) -> Diagnostic {
    let advice = match machine.alphabet().base() {
        Some(_) => "bound its numbers, as with `&& n < 1_000_000`",
        None => "bound its length, as with `{1,20}` in place of `+` or `*`",
    };
    Diagnostic::new(format!("this set is infinite, so it has no uniform sample; {advice}"))
}
