//! An automaton accepts the digits of some natural numbers of any size. Each bound moves to the nearest solution.

mod language;
mod nearest;
mod nfa;
mod periodic;
mod unrolled;

use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map};
pub(crate) use language::Language;
pub(crate) use nfa::{Move, Moves, Nfa, Spelling, step};
use unrolled::{Narrowed, Range};

use crate::kernel::{Domains, Hint, Propagation, Propagator, Trigger, on_bounds};
use crate::literal::{Literal, Var, View};
use crate::meter::Meter;
use crate::tuning;

/// If the guard holds, the tracks are in a language. That may depend on some *selectors*, such as the state that the
/// cells before a tail lead to, and nothing happens until those are fixed.
pub(crate) struct Accepted {
    pub(crate) guard: Literal,
    pub(crate) tracks: Vec<Var>,
    pub(crate) selectors: Vec<Var>,
    build: Box<Build>,
    built: Mutex<Map<Vec<i64>, Language>>,
}

/// Makes the language for the values of the selectors.
pub(crate) type Build = dyn Fn(&[i64]) -> Language + Send + Sync;

impl Accepted {
    pub(crate) fn new(guard: Literal, tracks: Vec<Var>, language: Language) -> Accepted {
        Accepted::selected(guard, tracks, Vec::new(), Box::new(move |_| language.clone()))
    }

    pub(crate) fn selected(guard: Literal, tracks: Vec<Var>, selectors: Vec<Var>, build: Box<Build>) -> Accepted {
        Accepted { guard, tracks, selectors, build, built: Mutex::default() }
    }

    /// The language, if each selector has a value.
    pub(crate) fn language(&self, value: &dyn Fn(Var) -> Option<Int>) -> Option<Language> {
        let values = self.selectors.iter().map(|&it| value(it)?.small()).try_collect_vec()?;
        let mut built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        if built.len() > tuning::KEPT_LANGUAGES {
            built.clear();
        }
        Some(built.get_or_insert_with(values.clone(), || (self.build)(&values)).clone())
    }

    fn raise(&self, view: View, low: &Int, causes: &[Literal], domains: &mut Domains) -> Propagation {
        let (literal, mut causes) = (domains.at_least(view, low), causes.to_vec());
        // The nearest member of one track does not depend on its other bound.
        causes.retain(|cause| self.tracks.len() > 1 || cause.view != -view);
        domains.deduce(literal, &causes)
    }
}

impl Propagator for Arc<Accepted> {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&[&self.tracks[..], &self.selectors, &[self.guard.var()]].concat())
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(64);
        let language = self.language(&|selector| domains.value(selector));
        let Some(language) = language.filter(|_| !domains.is_false(self.guard)) else { return Ok(()) };
        let range =
            |&track: &Var| Range { low: domains.low(track).expect("a natural number"), high: domains.high(track) };
        let ranges = self.tracks.iter().map(range).collect_vec();
        let mut causes = domains.all_bounds(&[&self.selectors[..], &self.tracks].concat());
        causes.insert(0, self.guard);
        match language.narrow(&ranges, meter) {
            Narrowed::Empty => domains.deduce(!self.guard, &causes[1..]),
            Narrowed::To(narrowed) if domains.holds(self.guard) => {
                for (place, Range { low, high }) in narrowed.iter().enumerate() {
                    let view = self.tracks[place].view();
                    self.raise(view, low, &causes, domains)?;
                    if let Some(high) = high {
                        self.raise(-view, &-high, &causes, domains)?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let range = |&track: &Var| Some(Range { low: hypothesis.low(track)?, high: hypothesis.high(track) });
        let language = self.language(&|selector| hypothesis.value(selector));
        let ranges = self.tracks.iter().map(range).try_collect_vec();
        let (Some(language), Some(ranges)) = (language, ranges) else { return false };
        let narrowed = unrolled::narrow(&language.nfa, language.start, &ranges, &mut Meter::default());
        hypothesis.holds(self.guard) && !matches!(narrowed, Narrowed::To(_))
    }

    fn bytes(&self) -> usize {
        512
    }
}

#[test]
fn it_agrees_with_the_formula_of_its_machine() {
    type Case = (&'static str, &'static [&'static str], fn(&[i64]) -> bool);
    let cases: [Case; 3] = [
        ("x % 3 == 1", &["x"], |it| it[0] % 3 == 1),
        ("2 * x > y", &["x", "y"], |it| 2 * it[0] > it[1]),
        ("x + y == z", &["x", "y", "z"], |it| it[0] + it[1] == it[2]),
    ];
    let machines = cases.map(|(text, names, _)| kanren_automata_core::Machine::from_formula(names, text).unwrap());
    crate::kernel::testing::check(400, |rng, kernel, vars| {
        let case = rng.usize(..cases.len());
        let ((_, names, holds), language) = (cases[case], Language::of_numerals(&machines[case]));
        let (guard, tracks) = (vars[3].view().at_least(-1), &vars[..names.len()]);
        tracks.iter().for_each(|track| kernel.require(track.view().at_least(0)));
        kernel.post(Box::new(Arc::new(Accepted::new(guard, tracks.to_vec(), language))));
        Box::new(move |values| values[..names.len()].iter().all(|&it| it >= 0) && (values[3] < -1 || holds(values)))
    });
}
