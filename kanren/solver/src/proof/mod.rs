//! Showing that a region has no solution, however large its numbers may get.
//!
//! Two theories can tell. The Omega test decides the linear constraints, and a product decides those together with the
//! automata of one base. The kernel goes through the cases that the guards make, and learns from each that a theory
//! refutes, as in DPLL(T) (Nieuwenhuis, Oliveras and Tinelli, 2006). If the theories have a solution that the other
//! constraints do not allow, the region is split at one of their variables.

mod plan;
mod product;
mod projection;

use std::sync::atomic::{AtomicBool, Ordering};

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, sort_distinct};
use product::Explored;

use crate::kernel::{Kernel, Region, Scope};
use crate::literal::{Literal, Var, View};
use crate::meter::{Memory, after, boxed, until};
use crate::model::{Listing, Model, Witness};
use crate::omega::{System, Unsolved};
use crate::problem::Problem;
use crate::propagators::accepted::Language;
use crate::tuning;

/// It has a model of its own, which it makes when it is first needed.
pub(crate) struct Prover<'a> {
    problem: &'a Problem,
    memory: Memory,
    model_bytes: usize,
    model: Option<Box<Model>>,
    has_projected: bool,
}

pub(crate) enum Proved {
    Found(Witness),
    Impossible,
    /// In every solution, the number that the answers go by is in this language. The search can make use of that.
    Member(Var, Language),
}

/// What the theories say of the constraints that are in force.
enum Opinion {
    /// These literals, which hold, leave no solution.
    Refuted(Vec<Literal>),
    /// Values for the variables that the theories know.
    Satisfied(Map<Var, Int>),
    /// Trying each value of this variable is cheaper than the states that it would bring.
    Heavy(Var),
    TooLarge,
}

/// What becomes of a region.
enum Fate {
    Found(Witness),
    Refuted,
    /// It is to be split below, at and above this value.
    Split(Var, Int),
    Unknown,
}

impl<'a> Prover<'a> {
    /// `kernel` is that of the search.
    pub(crate) fn new(problem: &'a Problem, kernel: &Kernel) -> Prover<'a> {
        let (memory, model_bytes) = (kernel.memory().clone(), kernel.bytes());
        Prover { problem, memory, model_bytes, model: None, has_projected: false }
    }

    /// Returns `None` if it gives up. It sets `is_doubtful` as soon as it may not come to an end.
    pub(crate) async fn prove(&mut self, region: Region, is_doubtful: &AtomicBool) -> Option<Proved> {
        let proved = self.by_regions(region, is_doubtful).await;
        is_doubtful.fetch_or(proved.is_none(), Ordering::Relaxed);
        proved
    }

    async fn by_regions(&mut self, region: Region, is_doubtful: &AtomicBool) -> Option<Proved> {
        if self.model.is_none() {
            (self.memory.spare() > 2 * self.model_bytes).then_some(())?;
            let Some(model) = Model::new(self.problem, &self.memory).await else { return Some(Proved::Impossible) };
            self.model = Some(Box::new(model));
        }
        let model = self.model.as_mut()?;
        if let Listing::Ascending(number) = model.listing
            && !model.structure.automata.is_empty()
            && !self.has_projected
        {
            let language = boxed(projection::project(model, number)).await;
            self.has_projected = true;
            if let Some(language) = language {
                return Some(Proved::Member(number, language));
            }
        }
        let (mut regions, mut splits) = (vec![region], 0);
        while let Some(region) = regions.pop() {
            model.kernel.enter(&region);
            match boxed(by_cases(model, splits)).await {
                Fate::Found(witness) => return Some(Proved::Found(witness)),
                Fate::Refuted => {}
                Fate::Unknown => return None,
                Fate::Split(var, value) => {
                    let is_endless =
                        model.kernel.domains.low(var).is_none() || model.kernel.domains.high(var).is_none();
                    is_doubtful.fetch_or(is_endless, Ordering::Relaxed);
                    let [up, down] = var.views();
                    regions.push(within(&region, &[(up, &value + &Int::ONE)]));
                    regions.push(within(&region, &[(up, value.clone()), (down, -&value)]));
                    regions.push(within(&region, &[(down, &Int::ONE - &value)]));
                    splits += 1;
                }
            }
        }
        Some(Proved::Impossible)
    }
}

/// A region with more bounds, and without those that they outdo.
fn within(region: &Region, bounds: &[(View, Int)]) -> Region {
    let mut part = region.clone();
    part.retain(|(view, low)| bounds.iter().all(|(same, higher)| same != view || low > higher));
    part.extend_from_slice(bounds);
    part
}

/// Asks the theories about the region that is assumed: first as a whole, and then case by case.
async fn by_cases(model: &mut Model, turn: usize) -> Fate {
    let mut scope = Scope::Nothing;
    while model.kernel.search(scope).await {
        let is_last_word = matches!(scope, Scope::Cases) || !model.kernel.has_open_case();
        match boxed(ask_theories(model)).await {
            Opinion::Refuted(mut nogood) => {
                model.kernel.learn(&mut nogood);
                continue;
            }
            Opinion::Satisfied(values) => {
                let suspect = suspect(model, turn);
                let value = suspect.and_then(|var| values.get(&var).cloned().or_else(|| model.kernel.domains.low(var)));
                // Without a suspect, nothing that is left to decide can depend on those values.
                let quanta = if is_last_word && suspect.is_none() { u64::MAX } else { tuning::COMPLETION_QUANTA };
                if let Some(witness) = complete(model, &values, quanta).await {
                    return Fate::Found(witness);
                }
                if is_last_word {
                    return suspect.zip(value).map_or(Fate::Unknown, |(var, value)| Fate::Split(var, value));
                }
            }
            Opinion::Heavy(var) => {
                return model.kernel.domains.low(var).map_or(Fate::Unknown, |low| Fate::Split(var, low));
            }
            Opinion::TooLarge if is_last_word => return Fate::Unknown,
            Opinion::TooLarge => {}
        }
        scope = Scope::Cases;
    }
    Fate::Refuted
}

async fn ask_theories(model: &mut Model) -> Opinion {
    let mut system = System::default();
    for place in 0..model.kernel.propagators() {
        let terms = model.kernel.add_to_system(place, &mut system);
        model.kernel.meter.spend(64 * terms);
        model.kernel.meter.yield_if_due().await;
    }
    let room = model.kernel.memory().spare();
    let mut values = match boxed(system.solve(room, &mut model.kernel.meter)).await {
        Err(Unsolved::Impossible(nogood)) => return Opinion::Refuted(nogood),
        Err(Unsolved::TooLarge) => return Opinion::TooLarge,
        Ok(values) => values,
    };
    if model.structure.automata.is_empty() {
        return Opinion::Satisfied(values);
    }
    if let Some(var) = plan::heavy(model) {
        return Opinion::Heavy(var);
    }
    // One product may be endless where another is soon seen to be empty, so they take turns.
    let (mut products, mut is_cut_short) = (plan::products(model, None), false);
    while !products.is_empty() {
        for mut product in std::mem::take(&mut products) {
            match product.explore(&mut model.kernel.meter) {
                Explored::Exhausted => return Opinion::Refuted(product.causes),
                Explored::Found => product.write_values(&mut values),
                Explored::Due => products.push(product),
                Explored::TooLarge => is_cut_short = true,
            }
            model.kernel.meter.yield_if_due().await;
        }
    }
    if is_cut_short { Opinion::TooLarge } else { Opinion::Satisfied(values) }
}

/// A solution with these values, if one is found in so many quanta.
async fn complete(model: &mut Model, values: &Map<Var, Int>, quanta: u64) -> Option<Witness> {
    let (depth, kernel) = (model.kernel.depth(), &mut model.kernel);
    let mut vars = values.keys().to_vec();
    sort_distinct(&mut vars);
    for var in &vars {
        kernel.assume_within(*var, values.get(var), values.get(var));
    }
    let budget = quanta.saturating_add(kernel.depth() as u64 / 16);
    let witness =
        (until(after(budget), kernel.search(Scope::Everything)).await == Some(true)).then(|| model.take_witness());
    model.kernel.retract(depth);
    witness
}

/// An open variable of a constraint that the theories may have left out. One with few values is best, as splitting it
/// comes to an end. The others take turns.
fn suspect(model: &Model, turn: usize) -> Option<Var> {
    let (domains, structure) = (&model.kernel.domains, &model.structure);
    let open = structure.suspects.iter().copied().filter(|&var| !domains.is_fixed(var)).collect_vec();
    let is_choice = |var: &&Var| !structure.naturals.contains_key(var) && domains.width(**var) < u64::MAX;
    open.iter().find(is_choice).or_else(|| open.get(turn % open.len().max(1))).copied()
}
