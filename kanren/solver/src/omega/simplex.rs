//! The simplex method in exact arithmetic, with Jack Edmonds's integer pivoting (1967) and Robert Bland's rule (1977).

use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;

use crate::meter::Meter;

/// A rational solution of some inequalities.
///
/// Its variables are the unknowns, which may have any sign, and then a slack for each inequality, which is 0 or more.
///
/// # Invariants
/// - Each row gives a basic variable, times the positive denominator, in terms of the others and a constant.
/// - An unknown is basic unless no inequality depends on it apart from the others.
/// - The solution has 0 for each variable that is not basic.
pub(super) struct Simplex {
    rows: Vec<Vec<Int>>,
    denominator: Int,
    basic: Vec<usize>,
    columns: Vec<usize>,
}

impl Simplex {
    /// Each row is a factor for each unknown and then a constant, which must add up to 0 or more.
    pub(super) async fn solve(rows: Vec<Vec<Int>>, unknowns: usize, meter: &mut Meter) -> Option<Simplex> {
        let basic = (unknowns..unknowns + rows.len()).collect_vec();
        let mut simplex = Simplex { rows, denominator: Int::ONE, basic, columns: (0..unknowns).collect_vec() };
        for column in 0..unknowns {
            let row = (0..simplex.rows.len())
                .find(|&row| simplex.basic[row] >= unknowns && !simplex.rows[row][column].is_zero());
            if let Some(row) = row {
                simplex.pivot(row, column, meter).await;
            }
        }
        loop {
            let is_violated = |row: usize| simplex.basic[row] >= unknowns && simplex.rows[row][unknowns].is_negative();
            let Some(row) = first_variable(&simplex.basic, &is_violated) else { return Some(simplex) };
            let column = simplex.raising(row)?;
            simplex.pivot(row, column, meter).await;
        }
    }

    /// The greatest value of an expression that is written as a row is, rounded down, if there is one.
    pub(super) async fn maximum(&mut self, expression: &[Int], meter: &mut Meter) -> Option<Int> {
        let (unknowns, last) = (self.columns.len(), self.rows.len());
        let unbasic = |column: usize| self.columns.get(column).is_none_or(|&variable| variable < unknowns);
        let own = |column: usize| if unbasic(column) { &expression[column] * &self.denominator } else { Int::ZERO };
        let mut objective = (0..unknowns + 1).map(own).collect_vec();
        for (row, &variable) in self.basic.iter().enumerate() {
            if variable < unknowns {
                for (column, entry) in self.rows[row].iter().enumerate() {
                    objective[column] += entry * &expression[variable];
                }
            }
        }
        if (0..unknowns).any(|column| unbasic(column) && !objective[column].is_zero()) {
            return None;
        }
        self.rows.push(objective);
        while let Some(column) = self.raising(last) {
            let Some(row) = self.tightest(column) else {
                self.rows.pop();
                return None;
            };
            self.pivot(row, column, meter).await;
        }
        self.rows.pop().map(|objective| objective[unknowns].div_floor(&self.denominator))
    }

    /// The solution, with each unknown rounded to the nearest integer.
    pub(super) fn rounded(&self) -> Vec<Int> {
        let mut point = vec![Int::ZERO; self.columns.len()];
        for (row, &variable) in self.basic.iter().enumerate() {
            if variable < self.columns.len() {
                point[variable] = self.rows[row][self.columns.len()].div_round(&self.denominator);
            }
        }
        point
    }

    /// The row of the slack that first comes to 0 as a column's variable rises.
    fn tightest(&self, column: usize) -> Option<usize> {
        let (unknowns, mut tightest) = (self.columns.len(), None);
        let ratio = |one: usize, other: usize| &self.rows[other][unknowns] * &self.rows[one][column];
        for (row, &variable) in self.basic.iter().enumerate() {
            let is_tighter =
                |other: usize| ratio(row, other).cmp(&ratio(other, row)).then(variable.cmp(&self.basic[other])).is_lt();
            if variable >= unknowns && self.rows[row][column].is_negative() && tightest.is_none_or(is_tighter) {
                tightest = Some(row);
            }
        }
        tightest
    }

    /// The first variable that raises a row.
    fn raising(&self, row: usize) -> Option<usize> {
        first_variable(&self.columns, &|column| self.rows[row][column].is_positive())
    }

    /// Swaps a basic variable with another.
    async fn pivot(&mut self, row: usize, column: usize, meter: &mut Meter) {
        let mut own = std::mem::take(&mut self.rows[row]);
        let pivot = own[column].clone();
        let signed = |value: &Int| if pivot.is_negative() { -value } else { value.clone() };
        for other in &mut self.rows {
            let Some(factor) = other.get(column).cloned() else { continue };
            for (place, ours) in own.iter().enumerate() {
                let entry = &mut other[place];
                *entry = signed(&(&pivot * entry - &factor * ours).div_floor(&self.denominator));
            }
            other[column] = signed(&factor);
            meter.spend(4 * other.len() * (pivot.cost() + other[other.len() - 1].cost()));
            meter.yield_if_due().await;
        }
        for entry in own.iter_mut() {
            *entry = -signed(entry);
        }
        own[column] = signed(&self.denominator);
        (self.rows[row], self.denominator) = (own, pivot.abs());
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
    }
}

/// Bland's rule: among the places that qualify, that of the first variable.
fn first_variable(variables: &[usize], qualifies: &dyn Fn(usize) -> bool) -> Option<usize> {
    let mut first = None;
    for (place, &variable) in variables.iter().enumerate() {
        if qualifies(place) && first.is_none_or(|first| variable < variables[first]) {
            first = Some(place);
        }
    }
    first
}
