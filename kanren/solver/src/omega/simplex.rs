//! The simplex method in exact arithmetic, with Jack Edmonds's integer pivoting (1967) and Robert Bland's rule (1977).

use crate::int::Int;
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
        let basic = (unknowns..unknowns + rows.len()).collect();
        let mut simplex = Simplex { rows, denominator: Int::ONE, basic, columns: (0..unknowns).collect() };
        for column in 0..unknowns {
            let row = simplex.slack_rows().find(|&row| !simplex.rows[row][column].is_zero());
            if let Some(row) = row {
                simplex.pivot(row, column, meter).await;
            }
        }
        loop {
            let violated = simplex.slack_rows().filter(|&row| simplex.rows[row][unknowns].is_negative());
            let Some(row) = violated.min_by_key(|&row| simplex.basic[row]) else { return Some(simplex) };
            let column = simplex.raising(row)?;
            simplex.pivot(row, column, meter).await;
        }
    }

    /// The greatest value of an expression that is written as a row is, rounded down, if there is one.
    pub(super) async fn maximum(&mut self, expression: &[Int], meter: &mut Meter) -> Option<Int> {
        let (unknowns, last) = (self.columns.len(), self.rows.len());
        let unbasic = |column: usize| self.columns.get(column).is_none_or(|&variable| variable < unknowns);
        let own = |column: usize| if unbasic(column) { &expression[column] * &self.denominator } else { Int::ZERO };
        let mut objective = Vec::from_iter((0..=unknowns).map(own));
        for (row, &variable) in self.rows.iter().zip(&self.basic).filter(|(_, variable)| **variable < unknowns) {
            objective.iter_mut().zip(row).for_each(|(sum, entry)| *sum += &(entry * &expression[variable]));
        }
        if (0..unknowns).any(|column| unbasic(column) && !objective[column].is_zero()) {
            return None;
        }
        self.rows.push(objective);
        while let Some(column) = self.raising(last) {
            let limiting = self.slack_rows().filter(|&row| self.rows[row][column].is_negative());
            let ratio = |one: usize, other: usize| &self.rows[other][unknowns] * &self.rows[one][column];
            let tightest = limiting.min_by(|&one, &other| {
                ratio(one, other).cmp(&ratio(other, one)).then(self.basic[one].cmp(&self.basic[other]))
            });
            let Some(row) = tightest else {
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
        for (row, &variable) in self.rows.iter().zip(&self.basic).filter(|(_, it)| **it < self.columns.len()) {
            point[variable] = row[self.columns.len()].div_round(&self.denominator);
        }
        point
    }

    fn slack_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.basic.len()).filter(|&row| self.basic[row] >= self.columns.len())
    }

    /// The first variable that raises a row.
    fn raising(&self, row: usize) -> Option<usize> {
        (0..self.columns.len())
            .filter(|&column| self.rows[row][column].is_positive())
            .min_by_key(|&it| self.columns[it])
    }

    /// Swaps a basic variable with another.
    async fn pivot(&mut self, row: usize, column: usize, meter: &mut Meter) {
        let mut own = std::mem::take(&mut self.rows[row]);
        let pivot = own[column].clone();
        let signed = |value: &Int| if pivot.is_negative() { -value } else { value.clone() };
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[column].clone();
            for (entry, ours) in other.iter_mut().zip(&own) {
                *entry = signed(&(&(&pivot * entry) - &(&factor * ours)).div_floor(&self.denominator));
            }
            other[column] = signed(&factor);
            meter.spend(4 * other.len() * (pivot.cost() + other[other.len() - 1].cost()));
            meter.yield_if_due().await;
        }
        own.iter_mut().for_each(|entry| *entry = signed(&-&*entry));
        own[column] = signed(&self.denominator);
        (self.rows[row], self.denominator) = (own, pivot.abs());
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
    }
}
