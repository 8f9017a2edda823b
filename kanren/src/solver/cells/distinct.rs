//! Pairs of cells that differ.

use rustc_hash::FxHashSet;

use super::assignment::{Assignment, Conflict, Lit, Reason};
use crate::solver::meter::Meter;
use crate::solver::problem::{CellId, Letter};

/// For each cell, those that it differs from.
#[derive(Clone, Default)]
pub(super) struct Distinct(Vec<Vec<CellId>>);

impl Distinct {
    pub(super) fn add(&mut self, one: CellId, other: CellId) {
        self.0.resize(self.0.len().max(one.max(other).index() + 1), Vec::new());
        self.0[one.index()].push(other);
        self.0[other.index()].push(one);
    }

    /// `cause` has given the cell this letter.
    #[inline]
    pub(super) fn propagate(
        &self,
        cell: CellId,
        letter: Letter,
        cause: Lit,
        known: &mut Assignment,
        meter: &mut Meter,
    ) -> Result<(), Conflict> {
        for &other in self.0.get(cell.index()).into_iter().flatten() {
            meter.spend(1);
            if let Some(same) = known.literal(other, letter) {
                known.set(!same, Reason::Implied(cause))?;
            }
        }
        Ok(())
    }

    /// Clauses that follow by counting, which no short chain of single pairs shows. Cells that all differ need as
    /// many letters as they are, and if they have no more, each letter is somewhere. Such groups are found greedily.
    pub(super) async fn by_counting(&mut self, known: &Assignment, meter: &mut Meter) -> Vec<Vec<Lit>> {
        for others in &mut self.0 {
            others.sort_unstable();
            others.dedup();
        }
        let (mut clauses, mut covered) = (Vec::new(), FxHashSet::default());
        for (others, cell) in self.0.iter().zip((0..).map(CellId)) {
            if others.len() < 2 || others.len() + 1 < known.remaining(cell).count() {
                continue;
            }
            for &second in others.iter().filter(|&&second| second > cell) {
                if covered.contains(&(cell, second)) {
                    continue;
                }
                let (mut group, mut candidates, mut next) = (vec![cell], others.clone(), Some(second));
                while let Some(member) = next {
                    meter.spend(8 * (candidates.len() + group.len()));
                    covered.extend(group.iter().map(|&earlier| (earlier.min(member), earlier.max(member))));
                    group.push(member);
                    candidates.retain(|candidate| self.0[member.index()].binary_search(candidate).is_ok());
                    next = candidates.first().copied();
                }
                let choices = |&cell: &CellId| {
                    known.remaining(cell).map(move |value| (known.letters(cell)[value], known.literals(cell)[value]))
                };
                let mut choices: Vec<(Letter, Lit)> = group.iter().flat_map(choices).collect();
                choices.sort_by_key(|(letter, _)| *letter);
                let by_letter = || choices.chunk_by(|one, other| one.0 == other.0);
                match by_letter().count().cmp(&group.len()) {
                    std::cmp::Ordering::Less => return vec![Vec::new()],
                    std::cmp::Ordering::Equal => {
                        clauses.extend(by_letter().map(|places| places.iter().map(|(_, lit)| *lit).collect()))
                    }
                    std::cmp::Ordering::Greater => {}
                }
                meter.breathe().await;
            }
        }
        clauses
    }
}
