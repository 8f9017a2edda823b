//! An automaton accepts the digits of some natural numbers of any size. Each bound moves to the nearest solution.

mod languages;
mod nearest;
mod nfa;
mod periodic;
mod unrolled;

use std::sync::{Arc, Mutex, PoisonError};

use nearest::Nearest;
pub(crate) use nfa::{Language, Move, Nfa, Spelling, step};
use rustc_hash::FxHashMap;

use crate::int::Int;
use crate::kernel::{Domains, Hint, Hypothesis, Literal, Propagation, Propagator, Trigger, Var, on_bounds};
use crate::meter::Meter;
use crate::tuning::PROPAGATION;

/// If the guard holds, the tracks are in a language. That may depend on some *selectors*, such as the state that the
/// cells before a tail lead to, and nothing happens until those are fixed.
pub(crate) struct Accepted {
    pub(crate) guard: Literal,
    pub(crate) tracks: Vec<Var>,
    pub(crate) selectors: Vec<Var>,
    build: Box<Build>,
    built: Mutex<FxHashMap<Vec<i64>, Language>>,
}

type Build = dyn Fn(&[i64]) -> Language + Send + Sync;

#[derive(Clone)]
struct Range {
    low: Int,
    high: Option<Int>,
}

enum Narrowed {
    Empty,
    /// A range for each track, or none if they stay as they are.
    To(Vec<Range>),
    /// It would be too much work, until the search has narrowed them.
    Unknown,
}

impl Accepted {
    pub(crate) fn new(guard: Literal, tracks: Vec<Var>, language: Language) -> Accepted {
        Accepted::selected(guard, tracks, Vec::new(), move |_| language.clone())
    }

    pub(crate) fn selected(
        guard: Literal,
        tracks: Vec<Var>,
        selectors: Vec<Var>,
        build: impl Fn(&[i64]) -> Language + Send + Sync + 'static,
    ) -> Accepted {
        Accepted { guard, tracks, selectors, build: Box::new(build), built: Mutex::default() }
    }

    /// The language, if each selector has a value.
    pub(crate) fn language(&self, value: impl Fn(Var) -> Option<Int>) -> Option<Language> {
        let values: Vec<i64> = self.selectors.iter().map(|&it| value(it)?.small()).collect::<Option<_>>()?;
        let mut built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        if built.len() > PROPAGATION.kept_languages {
            built.clear();
        }
        Some(built.entry(values).or_insert_with_key(|values| (self.build)(values)).clone())
    }
}

impl Propagator for Arc<Accepted> {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(self.tracks.iter().chain(&self.selectors).copied().chain([self.guard.var()]))
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(64);
        let language = self.language(|selector| domains.value(selector));
        let Some(language) = language.filter(|_| !domains.is_false(self.guard)) else { return Ok(()) };
        let range =
            |&track: &Var| Range { low: domains.low(track).expect("a natural number"), high: domains.high(track) };
        let ranges = Vec::from_iter(self.tracks.iter().map(range));
        let mut causes = vec![self.guard];
        causes.extend(self.selectors.iter().chain(&self.tracks).flat_map(|&var| domains.bounds(var)));
        match narrow(&language, &ranges, meter) {
            Narrowed::Empty => domains.deduce(!self.guard, &causes[1..]),
            Narrowed::To(narrowed) if domains.holds(self.guard) => {
                for (&track, Range { low, high }) in self.tracks.iter().zip(&narrowed) {
                    let ends = [Some(domains.at_least(track, low)), high.as_ref().map(|it| domains.at_most(track, it))];
                    for end in ends.into_iter().flatten() {
                        // The nearest member of one track does not depend on its other bound.
                        let is_needed = |cause: &Literal| self.tracks.len() > 1 || cause.view != -end.view;
                        domains.deduce(end, &Vec::from_iter(causes.iter().copied().filter(is_needed)))?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn refutes(&self, hypothesis: &Hypothesis) -> bool {
        let range = |&track: &Var| Some(Range { low: hypothesis.low(track)?, high: hypothesis.high(track) });
        let language = self.language(|selector| hypothesis.value(selector));
        let Some((language, ranges)) = language.zip(self.tracks.iter().map(range).collect::<Option<Vec<_>>>()) else {
            return false;
        };
        hypothesis.holds(self.guard)
            && !matches!(unrolled::narrow(&language, &ranges, &mut Meter::default()), Narrowed::To(_))
    }

    fn bytes(&self) -> usize {
        512
    }
}

fn narrow(language: &Language, ranges: &[Range], meter: &mut Meter) -> Narrowed {
    match ranges {
        [range] if range.high.as_ref() != Some(&range.low) => {
            nearest_members(language, range, meter).map_or(Narrowed::Empty, |range| Narrowed::To(vec![range]))
        }
        _ => unrolled::narrow(language, ranges, meter),
    }
}

fn nearest_members(Language { nfa, start }: &Language, range: &Range, meter: &mut Meter) -> Option<Range> {
    let mut known = nfa.nearest.lock().unwrap_or_else(PoisonError::into_inner);
    if known.len() > PROPAGATION.kept_languages {
        known.clear();
    }
    let nearest = known.entry(*start).or_insert_with(|| Nearest::new(nfa, *start));
    let low = nearest.at_least(nfa, &range.low, meter)?;
    match range.high.clone().or_else(|| if nfa.is_endless { None } else { nearest.limit(nfa) }) {
        Some(high) if high < low => None,
        Some(high) => Some(Range { low, high: Some(nearest.at_most(nfa, &high, meter)?) }),
        None => Some(Range { low, high: None }),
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
    let machines = cases.map(|(text, names, _)| kanren_automata::Machine::from_formula(names, text).unwrap());
    crate::kernel::testing::check(400, |rng, kernel, vars| {
        let case = rng.usize(..cases.len());
        let ((_, names, holds), nfa) = (cases[case], Arc::new(Nfa::of_numerals(&machines[case])));
        let (guard, tracks) = (vars[3].view().at_least(-1), &vars[..names.len()]);
        tracks.iter().for_each(|track| kernel.require(track.view().at_least(0)));
        kernel.post(Box::new(Arc::new(Accepted::new(guard, tracks.to_vec(), Language { nfa, start: 0 }))));
        Box::new(move |values| values[..names.len()].iter().all(|&it| it >= 0) && (values[3] < -1 || holds(values)))
    });
}
