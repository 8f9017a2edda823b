//! Which constraints go into which product.
//!
//! A product reads every natural number in one base, and each word in its own. It leaves out what does not fit that,
//! so it has every solution and perhaps more.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, sort_by, sort_distinct};

use super::product::{Part, Product, Read, Step};
use crate::kernel::Domains;
use crate::linear::{Expression, Linear};
use crate::literal::{Literal, Var};
use crate::model::Model;
use crate::propagators::accepted::Language;
use crate::tuning;

/// Parts and the tracks that they share, before they are sorted into products.
struct Plan<'a> {
    model: &'a Model,
    base: u32,
    tracks: Vec<Read>,
    track_of: Map<Var, usize>,
    parts: Vec<Planned>,
}

struct Planned {
    part: Part,
    start: Int,
    tracks: Vec<usize>,
    /// The literals that put it in force.
    causes: Vec<Literal>,
}

/// For each base that the automata read, a product for each group of connected numbers that has an automaton. If a
/// `first` number is given, only its own groups are taken, and they read it first.
pub(super) fn products(model: &Model, first: Option<Var>) -> Vec<Product> {
    let (domains, structure) = (&model.kernel.domains, &model.structure);
    let (mut languages, mut bases) = (Vec::new(), Vec::new());
    for accepted in &structure.automata {
        if domains.holds(accepted.guard)
            && let Some(language) = accepted.language(&|var| domains.value(var))
        {
            for (place, track) in accepted.tracks.iter().enumerate() {
                if structure.naturals.get(track) == Some(&None) && !domains.is_fixed(*track) {
                    bases.push(language.nfa.bases[place]);
                }
            }
            languages.push((accepted, language));
        }
    }
    sort_distinct(&mut bases);
    if bases.is_empty() {
        bases.push(2);
    }

    let mut products = Vec::new();
    for base in bases {
        let mut plan = Plan { model, base, tracks: Vec::new(), track_of: Map::default(), parts: Vec::new() };
        for (guard, linear) in model.kernel.linears_in_force() {
            plan.add_linear(guard, &linear);
        }
        for (accepted, language) in &languages {
            let mut causes = domains.all_bounds(&accepted.selectors);
            causes.push(accepted.guard);
            plan.add_language(&accepted.tracks, language, causes);
        }
        plan.add_bounds();
        products.append(&mut plan.into_products(first));
    }
    products
}

/// An open number with few values and a large factor.
pub(super) fn heavy(model: &Model) -> Option<Var> {
    for (_, linear) in model.kernel.linears_in_force() {
        for term in &linear.terms {
            let var = term.view.var();
            if term.factor.bits() > tuning::HEAVY_BITS
                && model.structure.naturals.contains_key(&var)
                && (1..tuning::HEAVY_VALUES).contains(&model.kernel.domains.width(var))
            {
                return Some(var);
            }
        }
    }
    None
}

impl<'a> Plan<'a> {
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
            match domains.value(term.view) {
                Some(value) => {
                    slack.constant -= value * &term.factor;
                    causes.extend_from_slice(&domains.bounds(term.view.var()));
                }
                None => slack.add(term.factor.clone(), -term.view),
            }
        }
        if let Some(base) = slack.terms.first().and_then(|term| self.base_of(term.view.var()))
            && slack.terms.iter().all(|term| self.base_of(term.view.var()) == Some(base))
        {
            let mut terms = Vec::new();
            for term in &slack.terms {
                let var = term.view.var();
                terms.push((self.track(Some(var), base), term.factor_of(var.view())));
            }
            self.add_sum(terms, slack.constant, linear.is_equation, causes);
        }
    }

    fn add_language(&mut self, vars: &[Var], language: &Language, mut causes: Vec<Literal>) {
        let domains = self.domains();
        let fits = |place: usize| {
            domains.is_fixed(vars[place]) || self.base_of(vars[place]) == Some(language.nfa.bases[place])
        };
        let language = match vars {
            _ if (0..vars.len()).all(fits) => language.clone(),
            [_] if let Some(remainders) = language.in_base(self.base) => remainders,
            _ => return,
        };
        let (mut terms, mut symbols) = (Vec::new(), 1);
        for (place, &var) in vars.iter().enumerate() {
            let (value, base) = (domains.value(var), language.nfa.bases[place]);
            let track = self.track(value.is_none().then_some(var), base);
            if let Some(value) = value {
                causes.extend_from_slice(&domains.bounds(var));
                self.add_sum(vec![(track, Int::ONE)], -value, true, Vec::new());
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
        let (domains, mut bounds) = (self.domains(), self.model.kernel.assumed());
        bounds.extend_from_slice(&self.model.structure.bounds);
        sort_by(&mut bounds, |one, other| other.cmp(one));
        let mut last = None;
        for (view, low) in bounds {
            let is_of_use = (view.is_negated() || low.is_positive()) && domains.low(view).as_ref() >= Some(&low);
            if is_of_use
                && last.replace(view) != Some(view)
                && let Some(&track) = self.track_of.get(&view.var())
            {
                let cause = view.checked_at_least(&low).unwrap_or(domains.current(view));
                self.add_sum(vec![(track, view.sign())], -low, false, vec![cause]);
            }
        }
    }

    /// A track with no variable stands for a constant.
    fn track(&mut self, var: Option<Var>, base: u32) -> usize {
        let new = self.tracks.len();
        let track = var.map_or(new, |var| *self.track_of.get_or_insert_with(var, || new));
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
        let mut tracks = Vec::new();
        for (track, factor) in terms {
            tracks.push(track);
            self.tracks[track].factors.push((self.parts.len(), factor));
        }
        self.parts.push(Planned { part, start, tracks, causes });
    }

    /// Reads neighbouring tracks one after another, and closes each part as soon as it can.
    fn into_products(mut self, first: Option<Var>) -> Vec<Product> {
        // For each part, the tracks that it still waits for, and its place in its product.
        let mut waiting = self.parts.iter().map(|planned| planned.tracks.len()).collect_vec();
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
                    let planned = &self.parts[*id];
                    let place = *places[*id].get_or_insert_with(|| {
                        parts.push(planned.part.clone());
                        starts.push(Some(planned.start.clone()));
                        causes.extend_from_slice(&planned.causes);
                        for &track in planned.tracks.iter().rev() {
                            pending.push(track);
                        }
                        parts.len() - 1
                    });
                    waiting[*id] -= 1;
                    if waiting[*id] == 0 {
                        closings.push(Step::Close(place));
                    }
                    *id = place;
                }
                if !read.factors.is_empty() {
                    steps.push(Step::Read(read));
                }
                steps.append(&mut closings);
            }
            if parts.iter().any(|part| matches!(part, Part::Automaton { .. })) {
                products.push(Product::new(parts, &starts, steps, causes, self.model.kernel.memory().holding()));
            }
        }
        products
    }
}
