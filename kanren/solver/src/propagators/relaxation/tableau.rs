//! The dual simplex method in floating point, on a dense tableau, with the long steps of Robert Fourer (1994).
//!
//! Every variable has both bounds. So any basis is dual feasible once each other variable is put at the bound that its
//! reduced cost prefers, and the basis from the last bounds is a start for the next.

use kanren_automata_core::collections::{CollectVec, sort_in_place};

use crate::meter::Meter;
use crate::tuning;

/// Its variables are the columns of the problem, and then for each constraint its sum, divided by its scale.
///
/// # Invariants
/// - Each row gives a basic variable as a sum of multiples of the others. The last row gives the objective.
/// - `values` agrees with the rows, up to rounding.
#[derive(Default)]
pub(super) struct Tableau {
    /// Row by row, each with an entry for every variable that is not basic.
    entries: Vec<f64>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    ranges: Vec<(f64, f64)>,
    values: Vec<f64>,
    scales: Vec<f64>,
    is_maximized: bool,
    /// Rounding adds up, so after many pivots it begins afresh.
    pivots: usize,
    /// Scratch space: the places that can enter, each with its ratio.
    candidates: Vec<(f64, usize)>,
}

/// Its factors, each times the variable of its column, add up to at most the limit, or just to it in an equation.
pub(super) struct Constraint {
    pub(super) factors: Vec<(usize, i64)>,
    pub(super) limit: i64,
    pub(super) is_equation: bool,
    /// A bound on the size of its terms and its limit together.
    pub(super) magnitude: f64,
}

pub(super) enum Solved {
    Optimal,
    /// The basic variable of this row cannot reach its range.
    Infeasible(usize),
    /// It is time to yield.
    Unfinished,
    /// It went round in circles, and has begun afresh.
    Lost,
}

const TOLERANCE: f64 = 1e-7;
/// A smaller entry is taken for 0.
const NEGLIGIBLE: f64 = 1e-11;

impl Tableau {
    /// The objective is the first column.
    pub(super) fn new(constraints: &[Constraint], ranges: &[(i64, i64)], is_maximized: bool) -> Tableau {
        let mut scales = Vec::new();
        let mut ranges = ranges.iter().map(|&(low, high)| (low as f64, high as f64)).collect_vec();
        for constraint in constraints {
            let scale = constraint.factors.iter().fold(1, |largest, (_, factor)| factor.abs().max(largest)) as f64;
            scales.push(scale);
            let least = if constraint.is_equation { constraint.limit as f64 } else { -constraint.magnitude };
            ranges.push((least / scale, constraint.limit as f64 / scale));
        }
        let mut tableau = Tableau { ranges, scales, is_maximized, ..Tableau::default() };
        tableau.begin(constraints);
        tableau
    }

    fn begin(&mut self, constraints: &[Constraint]) {
        let columns = self.ranges.len() - constraints.len();
        self.entries = vec![0.0; (constraints.len() + 1) * columns];
        for (row, constraint) in constraints.iter().enumerate() {
            for &(column, factor) in &constraint.factors {
                self.entries[row * columns + column] = factor as f64 / self.scales[row];
            }
        }
        self.entries[constraints.len() * columns] = if self.is_maximized { -1.0 } else { 1.0 };
        (self.basic, self.nonbasic) = ((columns..self.ranges.len()).collect_vec(), (0..columns).collect_vec());
        (self.values, self.pivots) = (vec![0.0; self.ranges.len()], 0);
    }

    pub(super) fn set_range(&mut self, column: usize, (low, high): (i64, i64)) {
        self.ranges[column] = (low as f64, high as f64);
    }

    pub(super) fn value(&self, column: usize) -> f64 {
        self.values[column]
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    /// Takes a bounded number of steps toward the optimum.
    pub(super) fn solve(&mut self, constraints: &[Constraint], meter: &mut Meter) -> Solved {
        if self.pivots > tuning::PIVOTS_PER_ROW * (constraints.len() + 8) {
            self.begin(constraints);
            return Solved::Lost;
        }
        for place in 0..self.nonbasic.len() {
            let (cost, variable) = (self.row(self.basic.len())[place], self.nonbasic[place]);
            let (low, high) = self.ranges[variable];
            let is_high = if cost.abs() > TOLERANCE { cost < 0.0 } else { self.values[variable] >= high };
            self.shift(place, if is_high { high } else { low }, meter);
        }
        meter.spend(3 * self.nonbasic.len());
        let deadline = meter.spent() + tuning::TABLEAU_WORK;
        while let Some(row) = self.most_violated() {
            if meter.spent() > deadline {
                return Solved::Unfinished;
            }
            let Some(place) = self.entering(row, meter) else { return Solved::Infeasible(row) };
            let (violation, entry) = (self.violation(row), self.row(row)[place]);
            self.shift(place, self.values[self.nonbasic[place]] - violation / entry, meter);
            self.pivot(row, place, meter);
        }
        Solved::Optimal
    }

    /// By how much a row's variable is above its range, or below it if that is negative.
    fn violation(&self, row: usize) -> f64 {
        let (value, (low, high)) = (self.values[self.basic[row]], self.ranges[self.basic[row]]);
        value - value.clamp(low, high)
    }

    fn most_violated(&self) -> Option<usize> {
        let is_violated =
            |&row: &usize| self.violation(row).abs() > TOLERANCE * (1.0 + 1e-3 * self.values[self.basic[row]].abs());
        let size = |row: usize| self.violation(row).abs();
        (0..self.basic.len()).filter(is_violated).max_by(|&one, &other| size(one).total_cmp(&size(other)))
    }

    /// Gives a variable that is not basic a new value.
    #[inline]
    fn shift(&mut self, place: usize, value: f64, meter: &mut Meter) {
        let change = value - std::mem::replace(&mut self.values[self.nonbasic[place]], value);
        if change != 0.0 {
            meter.spend(self.basic.len());
            for (row, &variable) in self.basic.iter().enumerate() {
                self.values[variable] += self.entries[row * self.nonbasic.len() + place] * change;
            }
        }
    }

    /// The cheapest variable that can mend a row. Cheaper ones that cannot by themselves go to their other bounds.
    fn entering(&mut self, row: usize, meter: &mut Meter) -> Option<usize> {
        let (mut candidates, violation) = (std::mem::take(&mut self.candidates), self.violation(row));
        let far_bound = |this: &Tableau, place: usize| {
            let (low, high) = this.ranges[this.nonbasic[place]];
            if (this.row(row)[place] > 0.0) == (violation > 0.0) { low } else { high }
        };
        candidates.clear();
        for (place, (entry, cost)) in self.row(row).iter().zip(self.row(self.basic.len())).enumerate() {
            if entry.abs() > 1e-9 && far_bound(self, place) != self.values[self.nonbasic[place]] {
                // Among equals, a large entry keeps the rounding small.
                candidates.push(((cost.abs() + NEGLIGIBLE) / entry.abs(), place));
            }
        }
        meter.spend(self.nonbasic.len() + 8 * candidates.len());
        sort_in_place(&mut candidates, |one, other| one.0 < other.0);
        let mut left = violation.abs();
        let enough = candidates.iter().position(|&(_, place)| {
            left -= (self.row(row)[place] * (far_bound(self, place) - self.values[self.nonbasic[place]])).abs();
            left <= TOLERANCE
        });
        for &(_, place) in &candidates[..enough.unwrap_or(0)] {
            self.shift(place, far_bound(self, place), meter);
        }
        let entering = enough.map(|enough| candidates[enough].1);
        self.candidates = candidates;
        entering
    }

    fn pivot(&mut self, row: usize, place: usize, meter: &mut Meter) {
        let (width, pivot) = (self.nonbasic.len(), self.row(row)[place]);
        let mut own = self.row(row).to_vec();
        for entry in &mut own {
            *entry = -*entry / pivot;
        }
        own[place] = 1.0 / pivot;
        for (other, entries) in self.entries.chunks_mut(width).enumerate() {
            let factor = std::mem::take(&mut entries[place]);
            if other == row {
                entries.copy_from_slice(&own);
            } else if factor.abs() > NEGLIGIBLE {
                meter.spend(width / 4);
                for (entry, ours) in entries.iter_mut().zip(&own) {
                    *entry += factor * ours;
                }
            }
        }
        meter.spend(width + 4 * self.basic.len());
        let (low, high) = self.ranges[self.basic[row]];
        self.values[self.basic[row]] = self.values[self.basic[row]].clamp(low, high);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        self.pivots += 1;
    }

    /// For each constraint, what to multiply it by to bound the objective, or else to show that a row is infeasible.
    pub(super) fn multipliers(&self, infeasible: Option<usize>) -> Vec<(usize, f64)> {
        let sign = if infeasible.is_some_and(|row| self.violation(row) < 0.0) { 1.0 } else { -1.0 };
        let mut multipliers = Vec::new();
        let mut add = |variable: usize, entry: f64| {
            if let Some(constraint) = variable.checked_sub(self.nonbasic.len())
                && entry.abs() > NEGLIGIBLE
            {
                multipliers.push((constraint, sign * entry / self.scales[constraint]));
            }
        };
        for (place, &entry) in self.row(infeasible.unwrap_or(self.basic.len())).iter().enumerate() {
            add(self.nonbasic[place], entry);
        }
        if let Some(row) = infeasible {
            add(self.basic[row], -1.0);
        }
        multipliers
    }
}
