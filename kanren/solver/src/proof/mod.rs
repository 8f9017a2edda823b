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
enum TheoryResult {
    /// These literals, which hold, leave no solution.
    Refuted(Vec<Literal>),
    /// Values for the variables that the theories know.
    Satisfied(Map<Var, Int>),
    /// Trying each value of this variable is cheaper than the states that it would bring.
    Heavy(Var),
    TooLarge,
}

/// What becomes of a region.
enum RegionResult {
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

    /// Returns `None` if it gives up. It sets `may_not_end` as soon as it may not come to an end.
    pub(crate) async fn prove(&mut self, region: Region, may_not_end: &AtomicBool) -> Option<Proved> {
        let proved = self.by_regions(region, may_not_end).await;
        may_not_end.fetch_or(proved.is_none(), Ordering::Relaxed);
        proved
    }

    async fn by_regions(&mut self, region: Region, may_not_end: &AtomicBool) -> Option<Proved> {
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
                RegionResult::Found(witness) => return Some(Proved::Found(witness)),
                RegionResult::Refuted => {}
                RegionResult::Unknown => return None,
                RegionResult::Split(var, value) => {
                    let (domains, [up, down]) = (&model.kernel.domains, var.views());
                    may_not_end.fetch_or(domains.low(up).is_none() || domains.low(down).is_none(), Ordering::Relaxed);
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
async fn by_cases(model: &mut Model, turn: usize) -> RegionResult {
    let mut scope = Scope::Nothing;
    while model.kernel.search(scope).await {
        let are_cases_decided = matches!(scope, Scope::Cases) || !model.kernel.has_open_case();
        match boxed(ask_theories(model)).await {
            TheoryResult::Refuted(mut nogood) => {
                model.kernel.learn(&mut nogood);
                continue;
            }
            TheoryResult::Satisfied(values) => {
                let split_at = split_variable(model, turn);
                let value = |var| values.get(&var).cloned().or_else(|| model.kernel.domains.low(var));
                let split = split_at.and_then(|var| Some(RegionResult::Split(var, value(var)?)));
                // With no such variable, nothing that is left to decide can depend on those values.
                let quanta = if are_cases_decided && split_at.is_none() { u64::MAX } else { tuning::COMPLETION_QUANTA };
                if let Some(witness) = complete(model, &values, quanta).await {
                    return RegionResult::Found(witness);
                }
                if are_cases_decided {
                    return split.unwrap_or(RegionResult::Unknown);
                }
            }
            TheoryResult::Heavy(var) => {
                let low = model.kernel.domains.low(var).expect("it is a natural number");
                return RegionResult::Split(var, low);
            }
            TheoryResult::TooLarge if are_cases_decided => return RegionResult::Unknown,
            TheoryResult::TooLarge => {}
        }
        scope = Scope::Cases;
    }
    RegionResult::Refuted
}

async fn ask_theories(model: &mut Model) -> TheoryResult {
    let mut system = System::default();
    for place in 0..model.kernel.propagators() {
        let terms = model.kernel.add_to_system(place, &mut system);
        model.kernel.meter.spend(64 * terms);
        model.kernel.meter.yield_if_due().await;
    }
    let room = model.kernel.memory().spare();
    let mut values = match boxed(system.solve(room, &mut model.kernel.meter)).await {
        Err(Unsolved::Impossible(nogood)) => return TheoryResult::Refuted(nogood),
        Err(Unsolved::TooLarge) => return TheoryResult::TooLarge,
        Ok(values) => values,
    };
    if model.structure.automata.is_empty() {
        return TheoryResult::Satisfied(values);
    }
    if let Some(var) = plan::heavy(model) {
        return TheoryResult::Heavy(var);
    }
    // One product may be huge where another is soon seen to be empty, so they take turns.
    let (mut products, mut is_cut_short) = (plan::products(model, None), false);
    while !products.is_empty() {
        for mut product in std::mem::take(&mut products) {
            match product.explore(&mut model.kernel.meter) {
                Explored::Exhausted => return TheoryResult::Refuted(product.causes),
                Explored::Found => product.write_values(&mut values),
                Explored::Due => products.push(product),
                Explored::TooLarge => is_cut_short = true,
            }
            model.kernel.meter.yield_if_due().await;
        }
    }
    if is_cut_short { TheoryResult::TooLarge } else { TheoryResult::Satisfied(values) }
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

/// An unfixed variable of a constraint that the theories may have left out. A bounded one is best, as splitting it
/// comes to an end. The others take turns.
fn split_variable(model: &Model, turn: usize) -> Option<Var> {
    let (domains, structure) = (&model.kernel.domains, &model.structure);
    let open = structure.nonlinear.iter().copied().filter(|&var| !domains.is_fixed(var)).collect_vec();
    let is_finite = |var: &&Var| !structure.naturals.contains_key(var) && domains.width(**var) < u64::MAX;
    open.iter().find(is_finite).or_else(|| open.get(turn % open.len().max(1))).copied()
}
