//! The check on a branch whose constraints have changed since the solver last found a solution.

use kanren_automata_core::collections::CollectVec;

use super::gather::gather;
use super::rule::GLANCE;
use super::values::Values;
use crate::engine::extend::{Branch, Call, Generator, Next, Progress, Verifier, Word};

/// The steps of the solver that an answer waits for. After that it lets other branches go first.
const PATIENCE: usize = 128;
/// An inspection takes a step of the solver for each so many calls and constraints, and a few besides.
const CALLS_A_STEP: usize = 8;
/// After an inspection that finds a solution, the count of calls is cut to this, plus two for each constraint, so that
/// the next one comes soon.
const FEW_CALLS: usize = 64;

/// Lets an answer through only if its pending constraints can all be met.
pub(crate) struct Agenda;

impl Verifier for Agenda {
    fn verify(call: &mut Call) -> Next {
        let mut branch = call.branch();
        let Some(gathered) = gather(&mut branch, Word::NIL, None) else { return Next::verdict(false) };
        branch.set_agenda(&[]);
        if gathered.problems.is_empty() {
            return Next::verdict(true);
        }
        let mut values = Values::new(gathered.problems, gathered.letters, &branch);
        match values.exist(PATIENCE) {
            Some(verdict) => Next::verdict(verdict),
            None => call.generate(values, Word::NIL),
        }
    }

    /// Its effort grows with the calls, so a contradiction is seen in the end, and the goals keep a share of the time.
    fn inspect(call: &mut Call) -> Next {
        let mut branch = call.branch();
        let Some(gathered) = gather(&mut branch, Word::NIL, None) else { return Next::verdict(false) };
        let (calls, size) = (branch.doubtful_calls(), gathered.size);
        let steps = GLANCE + (calls + size) / CALLS_A_STEP;
        let mut values = Values::new(gathered.problems, gathered.letters, &branch);
        match values.exist(steps.min(PATIENCE)) {
            Some(false) => return Next::verdict(false),
            Some(true) => {
                branch.set_agenda(&gathered.agenda);
                branch.set_doubtful_calls(calls.clamp(size / 4, FEW_CALLS + 2 * size));
            }
            None => {
                branch.set_doubtful_calls(calls.max(size / 4));
                if steps > PATIENCE {
                    let agenda = branch.list(gathered.agenda.iter().copied(), Word::NIL);
                    return call.generate(Inspection { values, steps: steps - PATIENCE }, agenda);
                }
            }
        }
        Next::verdict(true)
    }
}

/// Gives one answer, unless the solver shows within so many steps that there is no solution. Its term is the
/// agenda to have if there is one.
struct Inspection {
    values: Values,
    steps: usize,
}

impl Generator for Inspection {
    fn step(&mut self, branch: &mut Branch, term: Word) -> Progress<Word> {
        let Some(steps) = self.steps.checked_sub(1) else { return Progress::Done };
        self.steps = steps;
        match self.values.next(branch, 1) {
            Progress::Working if steps == 0 => Progress::Value(term),
            Progress::Value(_) => {
                let agenda = branch.items(term).collect_vec();
                branch.set_agenda(&agenda);
                self.steps = 0;
                Progress::Value(term)
            }
            other => other,
        }
    }

    fn memory(&self) -> usize {
        self.values.memory()
    }
}
