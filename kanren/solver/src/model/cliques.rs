//! Variables that must differ.
//!
//! No short chain of single pairs shows that ten pigeons do not fit in nine holes. So the pairs are gathered into
//! *cliques*, whose variables all differ, and the values of each clique are counted.

use kanren_automata_core::collections::{CollectVec, Map, Numbering, sort_distinct};

use super::Builder;
use crate::kernel::Values;
use crate::linear::Expression;
use crate::literal::{Literal, Var};
use crate::meter::Meter;
use crate::propagators::distinct::{Distinct, HallIntervals, Member};
use crate::tuning;

#[derive(Default)]
pub(super) struct Disequalities {
    /// For each variable, those that it differs from.
    neighbours: Map<Var, Vec<Var>>,
    /// The first is not the second plus the gap, which is not 0.
    shifted: Vec<(Var, Var, i64)>,
    /// Integers within `i64` that all differ.
    groups: Vec<Vec<Var>>,
}

impl Disequalities {
    pub(super) fn is_empty(&self) -> bool {
        self.neighbours.is_empty() && self.shifted.is_empty() && self.groups.is_empty()
    }

    /// The one is not the other plus the gap.
    pub(super) fn add_pair(&mut self, one: Var, other: Var, gap: i64) {
        if gap == 0 {
            self.neighbours.get_or_insert_with(one, Vec::new).push(other);
            self.neighbours.get_or_insert_with(other, Vec::new).push(one);
        } else {
            self.shifted.push((one, other, gap));
        }
    }

    pub(super) fn add_group(&mut self, vars: Vec<Var>) {
        if vars.len() > 1 {
            self.groups.push(vars);
        }
    }

    /// Some cliques that together cover every pair, found greedily.
    async fn cliques(&mut self, meter: &mut Meter) -> Vec<Vec<Var>> {
        let mut vars = self.neighbours.keys().to_vec();
        sort_distinct(&mut vars);
        for &var in &vars {
            let others = self.neighbours.get_or_insert_with(var, Vec::new);
            sort_distinct(others);
            meter.spend(4 * others.len());
            meter.yield_if_due().await;
        }
        let (mut cliques, mut covered) = (Vec::new(), Numbering::default());
        for first in vars {
            for &second in &self.neighbours[&first] {
                if second <= first {
                    continue;
                }
                meter.spend(2);
                if covered.contains(&(first, second)) {
                    continue;
                }
                let (mut clique, mut next) = (vec![first], Some(second));
                let (ours, theirs) = (&self.neighbours[&first], &self.neighbours[&second]);
                let mut candidates = if theirs.len() < ours.len() { theirs } else { ours }.to_vec();
                self.keep_neighbours(&mut candidates, first);
                while let Some(member) = next {
                    meter.spend(8 * (candidates.len() + clique.len()));
                    for &earlier in &clique {
                        covered.insert((earlier.min(member), earlier.max(member)));
                    }
                    clique.push(member);
                    self.keep_neighbours(&mut candidates, member);
                    next = candidates.first().copied();
                    meter.yield_if_due().await;
                }
                cliques.push(clique);
            }
        }
        cliques
    }

    fn keep_neighbours(&self, candidates: &mut Vec<Var>, var: Var) {
        let others = &self.neighbours[&var];
        candidates.retain(|candidate| others.binary_search(candidate).is_ok());
    }
}

impl Builder<'_> {
    pub(super) async fn add_disequalities(&mut self) -> Option<()> {
        let mut all = std::mem::take(&mut self.disequalities);
        let (given, mut cliques) = (all.groups.len(), all.cliques(&mut self.kernel.meter).await);
        all.groups.append(&mut cliques);
        let mut narrow = Vec::new();
        for (place, vars) in all.groups.iter().enumerate() {
            if self.are_narrow(vars) {
                let members = vars.iter().map(|&var| Member { values: self.values_of(var), offset: 0 }).collect_vec();
                if vars.len() > 2 {
                    narrow.push(members.iter().map(|member| member.values.clone()).collect_vec());
                }
                self.kernel.post(Box::new(Distinct::new(members)));
                self.add_hall(vars, true);
            } else if place < given && vars.len() > tuning::ORDERED_GROUP {
                self.structure.nonlinear.extend_from_slice(vars);
                self.add_hall(vars, false);
            } else {
                for (place, &var) in vars.iter().enumerate() {
                    for &other in vars[..place].iter() {
                        self.add_ordered(var, other, 0);
                    }
                    self.kernel.meter.yield_if_due().await;
                }
                self.add_hall(vars, true);
            }
            self.kernel.meter.yield_if_due().await;
        }
        for &(one, other, gap) in &all.shifted {
            if self.are_narrow(&[one, other]) {
                let one = Member { values: self.values_of(one), offset: 0 };
                let other = Member { values: self.values_of(other), offset: gap };
                self.kernel.post(Box::new(Distinct::new(vec![one, other])));
            } else {
                self.add_ordered(one, other, gap);
            }
            self.kernel.meter.yield_if_due().await;
        }
        self.narrow().await?;
        for clique in &narrow {
            self.probe(clique).await?;
            self.count_values(clique)?;
            self.kernel.meter.yield_if_due().await;
        }
        Some(())
    }

    fn add_hall(&mut self, vars: &[Var], is_redundant: bool) {
        if !is_redundant || vars.len() >= tuning::LEAST_HALL_GROUP {
            let hall = HallIntervals::new(vars.to_vec(), is_redundant, &mut self.kernel.domains);
            self.kernel.post(Box::new(hall));
        }
    }

    /// The one is less than the other plus the gap, or greater.
    fn add_ordered(&mut self, one: Var, other: Var, gap: i64) {
        self.add_either_side(Literal::TRUE, Expression::of(&[one.view(), -other.view()]).plus(-gap).equal_to_zero());
    }

    /// Tries each value, and removes those that propagation refutes. Machines and remainders only move bounds, so the
    /// holes that they leave in a domain would otherwise be counted as values.
    async fn probe(&mut self, clique: &[Values]) -> Option<()> {
        let mut literals = Vec::new();
        for values in clique {
            if self.with_holes.contains(&values.var) {
                literals.extend_from_slice(&values.literals);
            }
        }
        if clique.len() < tuning::LEAST_PROBED_GROUP || literals.len() > tuning::MOST_PROBES {
            literals.clear();
        }
        for &literal in &literals {
            self.kernel.assume(literal);
            let may_hold = self.kernel.narrow().await;
            self.kernel.retract(0);
            if !may_hold {
                self.kernel.require(!literal);
            }
        }
        self.narrow().await
    }

    /// A clique needs as many values as it has variables. If it has no more, each value is somewhere.
    fn count_values(&mut self, clique: &[Values]) -> Option<()> {
        // For each value that is left, the literals that some variable has it.
        let mut places = Map::default();
        for values in clique {
            for (value, literal) in values.iter() {
                if !self.kernel.domains.is_false(literal) {
                    self.kernel.meter.spend(8);
                    places.get_or_insert_with(value, Vec::new).push(literal);
                }
            }
        }
        let mut values = places.keys().to_vec();
        if values.len() == clique.len() {
            sort_distinct(&mut values);
            for value in &values {
                self.kernel.require_any(&places[value]);
            }
        }
        (values.len() >= clique.len()).then_some(())
    }
}
