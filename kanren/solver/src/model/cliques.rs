//! Variables that must differ.
//!
//! No short chain of single pairs shows that ten pigeons do not fit in nine holes. So the pairs are gathered into
//! *cliques*, whose variables all differ, and the values of each clique are counted.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Builder;
use crate::kernel::{Literal, Values, Var};
use crate::linear::Expression;
use crate::meter::Meter;
use crate::propagators::distinct::{Distinct, HallIntervals, Member};
use crate::tuning::MODEL;

#[derive(Default)]
pub(super) struct Disequalities {
    /// For each variable, those that it differs from.
    neighbours: FxHashMap<Var, Vec<Var>>,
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
            self.neighbours.entry(one).or_default().push(other);
            self.neighbours.entry(other).or_default().push(one);
        } else {
            self.shifted.push((one, other, gap));
        }
    }

    pub(super) fn add_group(&mut self, vars: Vec<Var>) {
        self.groups.extend((vars.len() > 1).then_some(vars));
    }

    /// Cliques that have each pair between them, found greedily.
    async fn cliques(&mut self, meter: &mut Meter) -> Vec<Vec<Var>> {
        for others in self.neighbours.values_mut() {
            others.sort_unstable();
            others.dedup();
            meter.spend(4 * others.len());
            meter.yield_if_due().await;
        }
        let mut vars = Vec::from_iter(self.neighbours.keys().copied());
        vars.sort_unstable();
        let (mut cliques, mut covered) = (Vec::new(), FxHashSet::default());
        for first in vars {
            for &second in self.neighbours[&first].iter().filter(|&&second| second > first) {
                meter.spend(2);
                if covered.contains(&(first, second)) {
                    continue;
                }
                let (mut clique, mut next) = (vec![first], Some(second));
                let fewer = [first, second].map(|var| &self.neighbours[&var]).into_iter().min_by_key(|it| it.len());
                let mut candidates = fewer.cloned().unwrap_or_default();
                candidates.retain(|candidate| self.neighbours[&first].binary_search(candidate).is_ok());
                while let Some(member) = next {
                    meter.spend(8 * (candidates.len() + clique.len()));
                    covered.extend(clique.iter().map(|&earlier| (earlier.min(member), earlier.max(member))));
                    clique.push(member);
                    let others = &self.neighbours[&member];
                    candidates.retain(|candidate| others.binary_search(candidate).is_ok());
                    next = candidates.first().copied();
                    meter.yield_if_due().await;
                }
                cliques.push(clique);
            }
        }
        cliques
    }
}

impl Builder<'_> {
    pub(super) async fn add_disequalities(&mut self) -> Option<()> {
        let mut all = std::mem::take(&mut self.disequalities);
        let cliques = all.cliques(&mut self.kernel.meter).await;
        let mut narrow = Vec::new();
        for (vars, is_given) in
            all.groups.into_iter().map(|it| (it, true)).chain(cliques.into_iter().map(|it| (it, false)))
        {
            if self.are_narrow(&vars) {
                let members = Vec::from_iter(vars.iter().map(|&var| Member { values: self.values_of(var), offset: 0 }));
                narrow.extend((vars.len() > 2).then(|| Vec::from_iter(members.iter().map(|it| it.values.clone()))));
                self.kernel.post(Box::new(Distinct::new(members)));
                self.add_hall(vars, true);
            } else if is_given && vars.len() > MODEL.ordered_group {
                self.structure.suspects.extend(&vars);
                self.add_hall(vars, false);
            } else {
                for (place, &var) in vars.iter().enumerate() {
                    vars[..place].iter().for_each(|&other| self.add_ordered(var, other, 0));
                    self.kernel.meter.yield_if_due().await;
                }
                self.add_hall(vars, true);
            }
            self.kernel.meter.yield_if_due().await;
        }
        for (one, other, gap) in all.shifted {
            if self.are_narrow(&[one, other]) {
                let members =
                    [(one, 0), (other, gap)].map(|(var, offset)| Member { values: self.values_of(var), offset });
                self.kernel.post(Box::new(Distinct::new(members.into())));
            } else {
                self.add_ordered(one, other, gap);
            }
            self.kernel.meter.yield_if_due().await;
        }
        self.narrow().await?;
        for clique in narrow {
            self.probe(&clique).await?;
            self.count_values(&clique)?;
            self.kernel.meter.yield_if_due().await;
        }
        Some(())
    }

    fn add_hall(&mut self, vars: Vec<Var>, is_redundant: bool) {
        if !is_redundant || vars.len() >= MODEL.least_hall_group {
            let hall = HallIntervals::new(vars, is_redundant, &mut self.kernel.domains);
            self.kernel.post(Box::new(hall));
        }
    }

    /// The one is less than the other plus the gap, or greater.
    fn add_ordered(&mut self, one: Var, other: Var, gap: i64) {
        self.add_either_side(Literal::TRUE, Expression::of([one.view(), -other.view()]).plus(-gap).equal_to_zero());
    }

    /// Takes out the values that fail at once. Only so do tables and remainders leave gaps to be counted.
    async fn probe(&mut self, clique: &[Values]) -> Option<()> {
        let may_have_gaps = |values: &&Values| self.patterned.contains(&values.var);
        let literals = Vec::from_iter(clique.iter().filter(may_have_gaps).flat_map(|it| it.literals.iter().copied()));
        for &literal in
            literals.iter().filter(|_| clique.len() >= MODEL.least_probed_group && literals.len() <= MODEL.probes)
        {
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
        let is_left = |(_, literal): &(i64, Literal)| !self.kernel.domains.is_false(*literal);
        let mut choices = Vec::from_iter(clique.iter().flat_map(|values| values.iter().filter(is_left)));
        self.kernel.meter.spend(8 * choices.len());
        choices.sort_by_key(|(value, _)| *value);
        let by_value = || choices.chunk_by(|one, other| one.0 == other.0);
        match by_value().count().cmp(&clique.len()) {
            Ordering::Less => return None,
            Ordering::Equal => {
                by_value().for_each(|places| self.kernel.require_any(&Vec::from_iter(places.iter().map(|(_, it)| *it))))
            }
            Ordering::Greater => {}
        }
        Some(())
    }
}
