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

use eliminate::{Eliminator, Row, Unknown};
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

/// Why a system has given no values.
pub(crate) enum Unsolved {
    /// These literals, which hold, leave no solution.
    Impossible(Vec<Literal>),
    TooLarge,
}

impl System {
    /// Adds a constraint that holds because of its guard, and the bounds of its variables.
    pub(crate) fn add(&mut self, guard: Literal, linear: &Linear, bounds: &LowerBounds<'_>) {
        let mut row = Row::new(linear.limit.clone(), self.rows.given(guard));
        row.is_equation = linear.is_equation;
        for term in &linear.terms {
            let var = term.view.var();
            row.terms.push((self.unknown(var, bounds), term.factor_of(-var.view())));
        }
        row.sort();
        self.rows.add(row);
    }

    fn unknown(&mut self, var: Var, bounds: &LowerBounds<'_>) -> Unknown {
        *self.unknowns.get_or_insert_with(var, || {
            let unknown = self.rows.fresh();
            for &view in &var.views() {
                if let Some((low, cause)) = bounds(view) {
                    let row = Row::new(-low, self.rows.given(cause));
                    self.rows.add(Row { terms: vec![(unknown, view.sign())], ..row });
                }
            }
            unknown
        })
    }

    /// A value for each variable. It gives up when it holds more than so many bytes.
    pub(crate) async fn solve(mut self, most_bytes: usize, meter: &mut Meter) -> Result<Map<Var, Int>, Unsolved> {
        self.rows.eliminate(most_bytes, meter).await?;
        let mut values = vec![Int::ZERO; self.rows.unknowns()];
        for core in self.rows.cores()? {
            let point = branch::solve(core.rows, meter).await.ok_or_else(|| self.rows.impossible(core.origin))?;
            for (column, value) in point.iter().enumerate() {
                values[core.unknowns[column].index()] = value.clone();
            }
        }
        self.rows.complete(&mut values, meter).await;
        Ok(self.unknowns.iter().map(|(&var, unknown)| (var, values[unknown.index()].clone())).collect())
    }

    /// The least value of a view, if it has one, and the literals that rule out any less.
    pub(crate) async fn least(
        mut self,
        view: View,
        most_bytes: usize,
        meter: &mut Meter,
    ) -> Result<Option<(Int, Vec<Literal>)>, Unsolved> {
        let own = self.unknowns.get(&view.var()).copied();
        if let Some(unknown) = own {
            self.rows.objective.terms.push((unknown, view.sign()));
        }
        self.rows.eliminate(most_bytes, meter).await?;
        let Row { terms, constant, origin, .. } = self.rows.objective.clone();
        let mut minimum = (own.is_some() && terms.is_empty()).then(|| (constant.clone(), origin));
        for core in self.rows.cores()? {
            let point =
                branch::solve(core.rows.clone(), meter).await.ok_or_else(|| self.rows.impossible(core.origin))?;
            if let [(unknown, factor)] = &terms[..]
                && let Some(column) = core.unknowns.iter().position(|other| other == unknown)
            {
                let least = boxed(branch::minimize(core.rows, column, factor, point, meter)).await;
                minimum = least.map(|least| (&least + &constant, self.rows.both(origin, core.origin)));
            }
        }
        Ok(minimum.map(|(value, origin)| (value, self.rows.causes(origin))))
    }
}
