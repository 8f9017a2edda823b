//! Which constraints go into which product.
//!
//! A product reads every natural number in one base, and each word in its own. It leaves out what does not fit that,
//! so it has every solution and perhaps more.

use rustc_hash::FxHashMap;

use super::product::{Part, Product, Read, Step};
use crate::int::Int;
use crate::kernel::{Domains, Literal, Var};
use crate::linear::{Expression, Linear};
use crate::model::Model;
use crate::propagators::accepted::Language;
use crate::tuning::PROOF;

/// Parts and the tracks that they share, before they are sorted into products.
struct Draft<'a> {
    model: &'a Model,
    base: u32,
    tracks: Vec<Read>,
    track_of: FxHashMap<Var, usize>,
    parts: Vec<Drafted>,
}

struct Drafted {
    part: Part,
    start: Int,
    tracks: Vec<usize>,
    /// The literals that it is in force by.
    causes: Vec<Literal>,
}

/// A product for each base that automata read, and each group of connected numbers that has an automaton. With a
/// `first` number, it is only the groups of that, which they then read first.
pub(super) fn products(model: &Model, first: Option<Var>) -> Vec<Product> {
    let domains = &model.kernel.domains;
    let in_force = model.structure.automata.iter().filter(|it| domains.holds(it.guard));
    let languages = Vec::from_iter(in_force.filter_map(|it| Some((it, it.language(|var| domains.value(var))?))));
    let is_free = |track: &Var| model.structure.naturals.get(track) == Some(&None) && !domains.is_fixed(*track);
    let tracks = languages.iter().flat_map(|(accepted, language)| accepted.tracks.iter().zip(&language.nfa.bases));
    let mut bases = Vec::from_iter(tracks.filter(|(track, _)| is_free(track)).map(|(_, &base)| base));
    bases.sort_unstable();
    bases.dedup();
    bases.extend(bases.is_empty().then_some(2));

    let mut products = Vec::new();
    for base in bases {
        let mut draft = Draft { model, base, tracks: Vec::new(), track_of: FxHashMap::default(), parts: Vec::new() };
        for (guard, linear) in model.kernel.linears().filter(|(guard, _)| domains.holds(*guard)) {
            draft.add_linear(guard, &linear);
        }
        for (accepted, language) in &languages {
            let causes = accepted.selectors.iter().flat_map(|&var| domains.bounds(var)).chain([accepted.guard]);
            draft.add_language(&accepted.tracks, language, causes.collect());
        }
        draft.add_bounds();
        products.extend(draft.into_products(first));
    }
    products
}

/// An open number with few values and a large factor.
pub(super) fn heavy(model: &Model) -> Option<Var> {
    let domains = &model.kernel.domains;
    let terms = model.kernel.linears().filter(|(guard, _)| domains.holds(*guard)).flat_map(|(_, linear)| linear.terms);
    let vars = terms.filter(|term| term.factor.bits() > PROOF.heavy_bits).map(|term| term.view.var());
    vars.filter(|var| model.structure.naturals.contains_key(var))
        .find(|&var| (1..PROOF.heavy_values).contains(&domains.width(var)))
}

impl<'a> Draft<'a> {
    fn domains(&self) -> &'a Domains {
        &self.model.kernel.domains
    }

    fn base_of(&self, var: Var) -> Option<u32> {
        self.model.structure.naturals.get(&var).map(|own| own.unwrap_or(self.base))
    }

    fn add_linear(&mut self, guard: Literal, linear: &Linear) {
        let (domains, mut causes) = (self.domains(), vec![guard]);
        let mut slack = Expression::constant(linear.limit.clone());
        for term in &linear.terms {
            match domains.low(term.view).filter(|_| domains.is_fixed(term.view.var())) {
                Some(value) => {
                    slack.constant = &slack.constant - &(&term.factor * &value);
                    causes.extend(domains.bounds(term.view.var()));
                }
                None => slack.add(term.factor.clone(), -term.view),
            }
        }
        if let Some(base) = slack.terms.first().and_then(|term| self.base_of(term.view.var()))
            && slack.terms.iter().all(|term| self.base_of(term.view.var()) == Some(base))
        {
            let terms = slack.terms.iter().map(|term| {
                let factor = if term.view.is_negated() { -&term.factor } else { term.factor.clone() };
                (self.track(Some(term.view.var()), base), factor)
            });
            let terms = terms.collect();
            self.add_sum(terms, slack.constant, linear.is_equation, causes);
        }
    }

    fn add_language(&mut self, vars: &[Var], language: &Language, mut causes: Vec<Literal>) {
        let domains = self.domains();
        let fits = |(&var, &base): (&Var, &u32)| domains.is_fixed(var) || self.base_of(var) == Some(base);
        let language = match vars {
            _ if vars.iter().zip(&language.nfa.bases).all(fits) => language.clone(),
            [_] if let Some(remainders) = language.in_base(self.base) => remainders,
            _ => return,
        };
        let (mut terms, mut symbols) = (Vec::new(), 1);
        for (&var, &base) in vars.iter().zip(&language.nfa.bases) {
            let value = domains.value(var);
            let track = self.track(value.is_none().then_some(var), base);
            if let Some(value) = value {
                causes.extend(domains.bounds(var));
                self.add_sum(vec![(track, Int::ONE)], -&value, true, Vec::new());
            }
            terms.push((track, Int::Small(symbols)));
            symbols *= i64::from(base);
        }
        let start = Int::Small(i64::from(language.start) * symbols);
        self.add(Part::Automaton { nfa: language.nfa, symbols }, terms, start, causes);
    }

    /// Adds the strongest of the bounds that are stated or assumed, and hold. One that propagation has drawn from the
    /// other parts would only multiply the states.
    fn add_bounds(&mut self) {
        let (domains, assumptions) = (self.domains(), self.model.kernel.assumptions().iter());
        let assumed = assumptions.filter_map(|literal| Some((literal.view, domains.value_of(literal.bound)?)));
        let mut bounds = Vec::from_iter(self.model.structure.bounds.iter().cloned().chain(assumed));
        bounds
            .retain(|(view, low)| (view.is_negated() || low.is_positive()) && domains.low(*view).as_ref() >= Some(low));
        bounds.sort_unstable_by(|one, other| other.cmp(one));
        bounds.dedup_by_key(|(view, _)| *view);
        for (view, low) in bounds {
            if let Some(&track) = self.track_of.get(&view.var()) {
                let factor = if view.is_negated() { -&Int::ONE } else { Int::ONE };
                let cause = view.checked_at_least(&low).unwrap_or(domains.current(view));
                self.add_sum(vec![(track, factor)], -&low, false, vec![cause]);
            }
        }
    }

    /// A track with no variable stands for a constant.
    fn track(&mut self, var: Option<Var>, base: u32) -> usize {
        let new = self.tracks.len();
        let track = var.map_or(new, |var| *self.track_of.entry(var).or_insert(new));
        if track == new {
            self.tracks.push(Read { var, base, factors: Vec::new() });
        }
        track
    }

    /// The terms and the constant add up to 0, or to 0 or more.
    fn add_sum(&mut self, terms: Vec<(usize, Int)>, constant: Int, is_equation: bool, causes: Vec<Literal>) {
        let has = |is_negative| terms.iter().any(|(_, factor)| factor.is_negative() == is_negative);
        let base = self.tracks[terms[0].0].base.into();
        self.add(Part::Sum { is_equation, base, can_rise: has(false), can_fall: has(true) }, terms, constant, causes);
    }

    fn add(&mut self, part: Part, terms: Vec<(usize, Int)>, start: Int, causes: Vec<Literal>) {
        let tracks = terms.iter().map(|(track, _)| *track).collect();
        terms.into_iter().for_each(|(track, factor)| self.tracks[track].factors.push((self.parts.len(), factor)));
        self.parts.push(Drafted { part, start, tracks, causes });
    }

    /// Reads neighbouring tracks one after another, and closes each part as soon as it can.
    fn into_products(mut self, first: Option<Var>) -> Vec<Product> {
        // For each part, the tracks that it still waits for, and its place in its product.
        let mut waiting: Vec<usize> = self.parts.iter().map(|drafted| drafted.tracks.len()).collect();
        let (mut places, mut products) = (vec![None; self.parts.len()], Vec::new());
        let firsts = match first {
            Some(var) => self.track_of.get(&var).map_or(0..0, |&track| track..track + 1),
            None => 0..self.tracks.len(),
        };
        for first in firsts {
            let (mut parts, mut starts, mut causes, mut steps) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            let mut pending = vec![first];
            while let Some(track) = pending.pop() {
                let mut read = Read { factors: std::mem::take(&mut self.tracks[track].factors), ..self.tracks[track] };
                let mut closings = Vec::new();
                for (id, _) in &mut read.factors {
                    let drafted = &self.parts[*id];
                    let place = *places[*id].get_or_insert_with(|| {
                        parts.push(drafted.part.clone());
                        starts.push(drafted.start.clone());
                        causes.extend(&drafted.causes);
                        pending.extend(drafted.tracks.iter().rev());
                        parts.len() - 1
                    });
                    waiting[*id] -= 1;
                    closings.extend((waiting[*id] == 0).then_some(Step::Close(place)));
                    *id = place;
                }
                steps.extend((!read.factors.is_empty()).then_some(Step::Read(read)).into_iter().chain(closings));
            }
            if parts.iter().any(|part| matches!(part, Part::Automaton { .. })) {
                products.push(Product::new(parts, starts, steps, causes, self.model.kernel.memory().holding()));
            }
        }
        products
    }
}
