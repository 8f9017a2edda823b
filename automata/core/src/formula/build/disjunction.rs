//! A chain of `||`. Joining each side to all before it would take quadratic time, so sides of like size are joined
//! first, as in a merge sort.

use std::ops::Range;

use super::relation::Relation;
use crate::construction::Connective;
use crate::diagnostic::Result;

/// The unions of runs of sides, in the written order. Each has the `||` to blame if joining it goes past a limit.
pub(super) struct Disjunction<'a>(Vec<(Relation, &'a Range<usize>)>);

impl<'a> Disjunction<'a> {
    pub(super) fn of(first: Relation, span: &'a Range<usize>) -> Disjunction<'a> {
        Disjunction(vec![(first, span)])
    }

    pub(super) fn or(mut self, side: Relation, span: &'a Range<usize>) -> Result<Disjunction<'a>> {
        self.0.push((side, span));
        while let [.., (earlier, _), (later, _)] = &self.0[..]
            && earlier.machine.states() <= 2 * later.machine.states()
        {
            match earlier.combine(later, Connective::Or) {
                Ok(union) => {
                    self.0.pop();
                    self.0.last_mut().expect("there were two").0 = union;
                }
                // Two runs may be too large together, and yet add little to those before them.
                Err(_) if self.0.len() > 2 => return Ok(Disjunction::of(self.build()?, span)),
                Err(error) => return Err(error),
            }
        }
        Ok(self)
    }

    pub(super) fn build(mut self) -> Result<Relation> {
        let (first, _) = self.0.remove(0);
        let join =
            |union: Relation, (run, span)| union.combine(&run, Connective::Or).map_err(|error| error.or_at(span));
        self.0.into_iter().try_fold(first, join)
    }
}
