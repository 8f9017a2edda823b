//! Variables that all differ. One propagator takes a fixed variable's value from the others, and `hall` counts.

mod hall;

pub(crate) use hall::HallIntervals;
use kanren_automata_core::collections::CollectVec;

use crate::kernel::{Domains, Hint, Propagation, Propagator, Schedule, Trigger, Values};
use crate::meter::Meter;

/// No two members are the same.
pub(crate) struct Distinct {
    members: Vec<Member>,
    /// Those that may have become fixed.
    pending: Vec<usize>,
}

/// A variable that has a literal for each value, plus a small constant.
pub(crate) struct Member {
    pub(crate) values: Values,
    pub(crate) offset: i64,
}

impl Distinct {
    pub(crate) fn new(members: Vec<Member>) -> Distinct {
        Distinct { pending: (0..members.len()).collect_vec(), members }
    }
}

impl Propagator for Distinct {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        let mut triggers = Vec::new();
        for (place, member) in self.members.iter().enumerate() {
            for &view in &member.values.var.views() {
                triggers.push((Trigger::Raised(view), Hint(place as u32)));
            }
        }
        triggers
    }

    fn schedule(&self) -> Schedule {
        Schedule::Incremental
    }

    fn notify(&mut self, hint: Hint) {
        if self.pending.last() != Some(&hint.index()) {
            self.pending.push(hint.index());
        }
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        while let Some(place) = self.pending.pop() {
            meter.spend(2);
            let Member { values, offset } = &self.members[place];
            let Some((value, _)) = domains.small_range(values.var).filter(|(low, high)| low == high) else { continue };
            // If the member uses another variable's literals, `chosen` may not be set yet. The bounds then stand in.
            let (chosen, bounds) = (values.literal(value), domains.bounds(values.var));
            meter.spend(2 * self.members.len());
            for (other_place, other) in self.members.iter().enumerate() {
                if other_place == place {
                    continue;
                }
                let same = other.values.literal(value + offset - other.offset);
                if domains.holds(chosen) { domains.imply(!same, chosen) } else { domains.deduce(!same, &bounds) }?;
            }
        }
        Ok(())
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let taken_by = |Member { values, offset }: &Member| {
            let fixed = hypothesis.value(values.var).and_then(|value| value.small());
            let is_taken = |&(value, literal): &(i64, _)| hypothesis.holds(literal) || fixed == Some(value);
            values.iter().filter(is_taken).map(|(value, _)| value + offset).collect_vec()
        };
        let mut taken = self.members.iter().flat_map(taken_by).collect_vec();
        taken.sort_unstable();
        taken.windows(2).any(|pair| pair[0] == pair[1])
    }

    fn bytes(&self) -> usize {
        128 + 96 * self.members.len()
    }
}

#[test]
fn it_agrees_with_comparing_each_pair() {
    use crate::kernel::testing::{all_differ, check, encoded};

    check(200, |rng, kernel, vars| {
        let offsets = Vec::from_iter(vars.iter().map(|_| rng.i64(-1..=1)));
        let members = vars.iter().zip(&offsets).map(|(&var, &offset)| Member { values: encoded(kernel, var), offset });
        let distinct = Distinct::new(members.collect());
        kernel.post(Box::new(distinct));
        Box::new(move |values| all_differ(&Vec::from_iter(values.iter().zip(&offsets).map(|(value, it)| value + it))))
    });
}
