//! Whether some linear constraints have a solution in integers, however large its numbers and their factors are.
//!
//! | Part | Job |
//! |---|---|
//! | `eliminate` | The exact steps of William Pugh's Omega test (1991). They take linear time on chains and cycles |
//! | `branch` | What those leave, by Hendrik Lenstra's method (1983). It stands in for Pugh's splinters, which are as many as the factors are large |
//! | `simplex`, `lattice` | The two tools that it needs |

mod branch;
mod eliminate;
mod lattice;
mod simplex;
#[cfg(test)]
mod tests;

use eliminate::{Eliminator, Origin, Row, Stopped, Unknown};
use kanren_automata_core::Int;
use kanren_automata_core::collections::Map;

use crate::linear::Linear;
use crate::literal::{Literal, Var, View};
use crate::meter::{Meter, boxed};

/// Some constraints, and the bounds of their variables.
#[derive(Default)]
pub(crate) struct System {
    rows: Eliminator,
    unknowns: Map<Var, Unknown>,
}

/// Gives a view's lower bound, if it has one, and the literal that says so.
type LowerBounds<'a> = dyn Fn(View) -> Option<(Int, Literal)> + 'a;

pub(crate) enum Solved {
    Found(Map<Var, Int>),
    /// These literals, which hold, leave no solution.
    Impossible(Vec<Literal>),
    TooLarge,
}

pub(crate) enum Least {
    /// No solution has a lesser value, because of these literals.
    Bound(Int, Vec<Literal>),
    Impossible(Vec<Literal>),
    /// There is no least value, or the system is too large.
    Unknown,
}

impl System {
    /// Adds a constraint that holds because of its guard, and the bounds of its variables.
    pub(crate) fn add(&mut self, guard: Literal, linear: &Linear, bounds: &LowerBounds<'_>) {
        let mut row = Row::new(linear.limit.clone(), self.rows.given(guard));
        for term in &linear.terms {
            let var = term.view.var();
            row.terms.push((self.unknown(var, bounds), term.factor_of(-var.view())));
        }
        row.sort();
        self.rows.add(row, linear.is_equation);
    }

    fn unknown(&mut self, var: Var, bounds: &LowerBounds<'_>) -> Unknown {
        *self.unknowns.get_or_insert_with(var, || {
            let unknown = self.rows.fresh();
            for &view in &var.views() {
                if let Some((low, cause)) = bounds(view) {
                    let row = Row::new(-low, self.rows.given(cause));
                    self.rows.add(Row { terms: vec![(unknown, sign(view))], ..row }, false);
                }
            }
            unknown
        })
    }

    /// It gives up when it holds more than so many bytes.
    pub(crate) async fn solve(mut self, most_bytes: usize, meter: &mut Meter) -> Solved {
        match self.solution(most_bytes, meter).await {
            Ok(mut values) => {
                self.rows.complete(&mut values, meter).await;
                let mut found = Map::default();
                for (&var, unknown) in self.unknowns.iter() {
                    found.insert(var, values[unknown.index()].clone());
                }
                Solved::Found(found)
            }
            Err(Stopped::Contradiction(origin)) => Solved::Impossible(self.rows.causes(origin)),
            Err(Stopped::TooLarge) => Solved::TooLarge,
        }
    }

    /// Values for the unknowns that are not eliminated.
    async fn solution(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<Vec<Int>, Stopped> {
        self.rows.eliminate(most_bytes, meter).await?;
        let mut values = vec![Int::ZERO; self.rows.unknowns()];
        for core in self.rows.cores()? {
            let point = branch::solve(core.rows, meter).await.ok_or(Stopped::Contradiction(core.origin))?;
            for (column, value) in point.iter().enumerate() {
                values[core.unknowns[column].index()] = value.clone();
            }
        }
        Ok(values)
    }

    pub(crate) async fn least(mut self, view: View, most_bytes: usize, meter: &mut Meter) -> Least {
        let is_known = self.unknowns.contains_key(&view.var());
        if let Some(&unknown) = self.unknowns.get(&view.var()) {
            self.rows.objective.terms.push((unknown, sign(view)));
        }
        match self.minimum(most_bytes, meter).await {
            Ok(Some((value, origin))) if is_known => Least::Bound(value, self.rows.causes(origin)),
            Ok(_) | Err(Stopped::TooLarge) => Least::Unknown,
            Err(Stopped::Contradiction(origin)) => Least::Impossible(self.rows.causes(origin)),
        }
    }

    async fn minimum(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<Option<(Int, Origin)>, Stopped> {
        self.rows.eliminate(most_bytes, meter).await?;
        let Row { terms, constant, origin } = self.rows.objective.clone();
        let mut minimum = terms.is_empty().then(|| (constant.clone(), origin));
        for core in self.rows.cores()? {
            let contradiction = Stopped::Contradiction(core.origin);
            let point = branch::solve(core.rows.clone(), meter).await.ok_or(contradiction)?;
            if let [(unknown, factor)] = &terms[..]
                && let Some(column) = core.unknowns.iter().position(|other| other == unknown)
            {
                let least = boxed(branch::minimize(core.rows, column, factor, point, meter)).await;
                minimum = least.map(|least| (&least + &constant, self.rows.both(origin, core.origin)));
            }
        }
        Ok(minimum)
    }
}

fn sign(view: View) -> Int {
    if view.is_negated() { -Int::ONE } else { Int::ONE }
}
