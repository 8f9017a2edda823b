//! The dual simplex method in floating point, on a dense tableau, with the long steps of Robert Fourer (1994).
//!
//! Every variable has both bounds. So any basis is dual feasible once each other variable is put at the bound that its
//! reduced cost prefers, and the basis from the last bounds is a start for the next.

use kanren_automata_core::collections::{CollectVec, sort_in_place};

use crate::meter::Meter;
use crate::tuning;

/// Its variables are the columns of the problem, and then the sum of each row, divided by that row's scale.
///
/// # Invariants
/// - Each line gives a basic variable as a sum of multiples of the others. The last line gives the objective.
/// - `values` agrees with the lines, up to rounding.
#[derive(Default)]
pub(super) struct Tableau {
    /// Line by line, each with an entry for every variable that is not basic.
    entries: Vec<f64>,
    basic: Vec<usize>,
    others: Vec<usize>,
    ranges: Vec<(f64, f64)>,
    values: Vec<f64>,
    scales: Vec<f64>,
    is_maximized: bool,
    /// Rounding adds up, so after many pivots it begins afresh.
    pivots: usize,
    /// Scratch space: the places that can enter, each with its ratio.
    candidates: Vec<(f64, usize)>,
}

/// Its factors, by their columns, add up to at most the limit, or to just that.
pub(super) struct Constraint {
    pub(super) factors: Vec<(usize, i64)>,
    pub(super) limit: i64,
    pub(super) is_equation: bool,
    /// A bound on the size of its terms and its limit together.
    pub(super) magnitude: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Solved {
    Optimal,
    /// The basic variable of this line cannot reach its range.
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
    pub(super) fn new(rows: &[Constraint], ranges: &[(i64, i64)], is_maximized: bool) -> Tableau {
        let mut scales = Vec::new();
        let mut ranges = ranges.iter().map(|&(low, high)| (low as f64, high as f64)).collect_vec();
        for row in rows {
            let scale = row.factors.iter().fold(1, |largest, (_, factor)| factor.abs().max(largest)) as f64;
            scales.push(scale);
            let least = if row.is_equation { row.limit as f64 } else { -row.magnitude };
            ranges.push((least / scale, row.limit as f64 / scale));
        }
        let mut tableau = Tableau { ranges, scales, is_maximized, ..Tableau::default() };
        tableau.begin(rows);
        tableau
    }

    fn begin(&mut self, rows: &[Constraint]) {
        let columns = self.ranges.len() - rows.len();
        self.entries = vec![0.0; (rows.len() + 1) * columns];
        for (line, row) in rows.iter().enumerate() {
            for &(column, factor) in &row.factors {
                self.entries[line * columns + column] = factor as f64 / self.scales[line];
            }
        }
        self.entries[rows.len() * columns] = if self.is_maximized { -1.0 } else { 1.0 };
        (self.basic, self.others) = ((columns..self.ranges.len()).collect_vec(), (0..columns).collect_vec());
        (self.values, self.pivots) = (vec![0.0; self.ranges.len()], 0);
    }

    pub(super) fn set_range(&mut self, column: usize, (low, high): (i64, i64)) {
        self.ranges[column] = (low as f64, high as f64);
    }

    pub(super) fn value(&self, column: usize) -> f64 {
        self.values[column]
    }

    fn line(&self, line: usize) -> &[f64] {
        &self.entries[line * self.others.len()..][..self.others.len()]
    }

    /// Takes a bounded number of steps toward the optimum.
    pub(super) fn solve(&mut self, rows: &[Constraint], meter: &mut Meter) -> Solved {
        if self.pivots > tuning::PIVOTS_PER_ROW * (rows.len() + 8) {
            self.begin(rows);
            return Solved::Lost;
        }
        for place in 0..self.others.len() {
            let (cost, variable) = (self.line(self.basic.len())[place], self.others[place]);
            let (low, high) = self.ranges[variable];
            let is_high = if cost.abs() > TOLERANCE { cost < 0.0 } else { self.values[variable] >= high };
            self.shift(place, if is_high { high } else { low }, meter);
        }
        meter.spend(3 * self.others.len());
        let deadline = meter.spent() + tuning::TABLEAU_WORK;
        while let Some(line) = self.most_violated() {
            if meter.spent() > deadline {
                return Solved::Unfinished;
            }
            let Some(place) = self.entering(line, meter) else { return Solved::Infeasible(line) };
            let (violation, entry) = (self.violation(line), self.line(line)[place]);
            self.shift(place, self.values[self.others[place]] - violation / entry, meter);
            self.pivot(line, place, meter);
        }
        Solved::Optimal
    }

    /// By how much a line's variable is above its range, or below it if that is negative.
    fn violation(&self, line: usize) -> f64 {
        let (value, (low, high)) = (self.values[self.basic[line]], self.ranges[self.basic[line]]);
        value - value.clamp(low, high)
    }

    fn most_violated(&self) -> Option<usize> {
        let is_violated =
            |&line: &usize| self.violation(line).abs() > TOLERANCE * (1.0 + 1e-3 * self.values[self.basic[line]].abs());
        let size = |line: usize| self.violation(line).abs();
        (0..self.basic.len()).filter(is_violated).max_by(|&one, &other| size(one).total_cmp(&size(other)))
    }

    /// Gives a variable that is not basic a new value.
    #[inline]
    fn shift(&mut self, place: usize, value: f64, meter: &mut Meter) {
        let change = value - std::mem::replace(&mut self.values[self.others[place]], value);
        if change != 0.0 {
            meter.spend(self.basic.len());
            for (line, &variable) in self.basic.iter().enumerate() {
                self.values[variable] += self.entries[line * self.others.len() + place] * change;
            }
        }
    }

    /// The cheapest variable that can mend a line. Cheaper ones that cannot by themselves go to their other bounds.
    fn entering(&mut self, line: usize, meter: &mut Meter) -> Option<usize> {
        let (mut candidates, violation) = (std::mem::take(&mut self.candidates), self.violation(line));
        let far_bound = |this: &Tableau, place: usize| {
            let (low, high) = this.ranges[this.others[place]];
            if (this.line(line)[place] > 0.0) == (violation > 0.0) { low } else { high }
        };
        candidates.clear();
        for (place, (entry, cost)) in self.line(line).iter().zip(self.line(self.basic.len())).enumerate() {
            if entry.abs() > 1e-9 && far_bound(self, place) != self.values[self.others[place]] {
                // Among equals, a large entry keeps the rounding small.
                candidates.push(((cost.abs() + NEGLIGIBLE) / entry.abs(), place));
            }
        }
        meter.spend(self.others.len() + 8 * candidates.len());
        sort_in_place(&mut candidates, |one, other| one.0 < other.0);
        let mut left = violation.abs();
        let enough = candidates.iter().position(|&(_, place)| {
            left -= (self.line(line)[place] * (far_bound(self, place) - self.values[self.others[place]])).abs();
            left <= TOLERANCE
        });
        for &(_, place) in &candidates[..enough.unwrap_or(0)] {
            self.shift(place, far_bound(self, place), meter);
        }
        let entering = enough.map(|enough| candidates[enough].1);
        self.candidates = candidates;
        entering
    }

    fn pivot(&mut self, line: usize, place: usize, meter: &mut Meter) {
        let (width, pivot) = (self.others.len(), self.line(line)[place]);
        let mut own = self.line(line).to_vec();
        for entry in &mut own {
            *entry = -*entry / pivot;
        }
        own[place] = 1.0 / pivot;
        for (other, entries) in self.entries.chunks_mut(width).enumerate() {
            let factor = std::mem::take(&mut entries[place]);
            if other == line {
                entries.copy_from_slice(&own);
            } else if factor.abs() > NEGLIGIBLE {
                meter.spend(width / 4);
                for (entry, ours) in entries.iter_mut().zip(&own) {
                    *entry += factor * ours;
                }
            }
        }
        meter.spend(width + 4 * self.basic.len());
        let (low, high) = self.ranges[self.basic[line]];
        self.values[self.basic[line]] = self.values[self.basic[line]].clamp(low, high);
        std::mem::swap(&mut self.basic[line], &mut self.others[place]);
        self.pivots += 1;
    }

    /// For each row, what to multiply it by to bound the objective, or else to show that a line is infeasible.
    pub(super) fn multipliers(&self, infeasible: Option<usize>) -> Vec<(usize, f64)> {
        let sign = if infeasible.is_some_and(|line| self.violation(line) < 0.0) { 1.0 } else { -1.0 };
        let mut multipliers = Vec::new();
        let mut add = |variable: usize, entry: f64| {
            if let Some(row) = variable.checked_sub(self.others.len())
                && entry.abs() > NEGLIGIBLE
            {
                multipliers.push((row, sign * entry / self.scales[row]));
            }
        };
        for (place, &entry) in self.line(infeasible.unwrap_or(self.basic.len())).iter().enumerate() {
            add(self.others[place], entry);
        }
        if let Some(line) = infeasible {
            add(self.basic[line], -1.0);
        }
        multipliers
    }
}
