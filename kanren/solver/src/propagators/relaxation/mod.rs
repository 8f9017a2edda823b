//! The linear relaxation of a problem with a cost.
//!
//! A bound on one sum says little of a knapsack, where worth and weight must be taken together. The linear program
//! says by how much to multiply each constraint so that their sum, a *cut*, bounds the cost best. It is solved in
//! floating point, but the cut is added up in integers. So rounding can weaken it, and never make it wrong. The cut is
//! then propagated and explained as any sum is, which is how CP-SAT does it (Perron, Didier and Gay, 2023).

mod tableau;

use kanren_automata_core::collections::{CollectVec, Map, Numbering, sort_in_place};
use tableau::{Constraint, Solved, Tableau};

use super::sum::{Sum, in_words};
use crate::kernel::{Domains, Hint, Past, Propagation, Propagator, Schedule, Trigger, on_bounds};
use crate::linear::{Linear, Term};
use crate::literal::{Literal, Var, View};
use crate::meter::Meter;
use crate::tuning;

pub(crate) struct Relaxation {
    /// The variables of the columns. The first is the cost's.
    vars: Vec<Var>,
    /// The rows that the tableau begins with.
    rows: Vec<Constraint>,
    tableau: Tableau,
    /// The cuts that have inferred something, by ascending hints. The word at `logged` says how many still count.
    cuts: Vec<Sum<i64>>,
    logged: usize,
    /// What the last run came to.
    solved: Solved,
}

impl Relaxation {
    /// The relaxation of the constraints that the cost is connected to, unless it is too large or can add nothing.
    pub(crate) fn new(cost: View, constraints: &[Linear], domains: &mut Domains) -> Option<Relaxation> {
        let constraints = constraints.iter().filter_map(|it| in_words(it, domains)).collect_vec();
        let (vars, rows) = connected(cost.var(), constraints, domains);
        let is_of_use = rows.len() > 1 && rows.iter().any(|row| row.factors.len() > 3);
        (is_of_use && rows.len() * vars.len() <= tuning::TABLEAU_ENTRIES).then_some(())?;
        let ranges = vars.iter().map(|&var| domains.small_range(var)).try_collect_vec()?;
        let tableau = Tableau::new(&rows, &ranges, cost.is_negated());
        let (cuts, logged) = (Vec::new(), domains.add_words(&[0]));
        Some(Relaxation { vars, rows, tableau, cuts, logged, solved: Solved::Lost })
    }

    /// The sum of the rows, times these multipliers as nearly as machine words allow.
    fn cut(&self, multipliers: &[(usize, f64)], meter: &mut Meter) -> Option<Linear<i64>> {
        let magnitude: f64 = multipliers.iter().map(|&(row, times)| times.abs() * self.rows[row].magnitude).sum();
        let (mut factors, mut limit) = (vec![0i64; self.vars.len()], 0i64);
        for &(row, times) in multipliers {
            let (row, times) = (&self.rows[row], (times * tuning::CUT_MAGNITUDE / magnitude) as i64);
            if times > 0 || row.is_equation {
                meter.spend(row.factors.len());
                for &(column, factor) in row.factors.iter() {
                    factors[column] += times * factor;
                }
                limit += times * row.limit;
            }
        }
        let mut terms = Vec::with_capacity(factors.len());
        for (column, &factor) in factors.iter().enumerate() {
            if factor != 0 {
                terms.push(Term { factor: factor.abs(), view: self.vars[column].views()[usize::from(factor < 0)] });
            }
        }
        sort_in_place(&mut terms, |one, other| one.factor > other.factor);
        meter.spend(8 * terms.len());
        (!terms.is_empty()).then_some(Linear { terms, limit, is_equation: false })
    }

    fn propagate_cut(&mut self, cut: Linear<i64>, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        self.cuts.truncate(domains.words()[self.logged] as usize);
        let mut cut = Sum::after(self.cuts.last(), cut);
        let (events, outcome) = (domains.events(), cut.propagate(domains, meter));
        if outcome.is_err() || domains.events() > events {
            self.cuts.push(cut);
            // What is inferred at the root needs no reason.
            domains.write(self.logged, if domains.level() == 0 { 0 } else { self.cuts.len() as u64 });
        }
        outcome
    }
}

/// The variables that some constraints lead to from the first, and those constraints.
fn connected(first: Var, mut constraints: Vec<Linear<i64>>, domains: &Domains) -> (Vec<Var>, Vec<Constraint>) {
    let mut uses = Map::default();
    for (place, linear) in constraints.iter().enumerate() {
        for term in linear.terms.iter() {
            uses.get_or_insert_with(term.view.var(), Vec::new).push(place);
        }
    }
    let (mut columns, mut rows, mut visited) = (Numbering::default(), Vec::new(), 0);
    columns.insert(first);
    while let Some(&var) = columns.keys().get(visited) {
        visited += 1;
        for &place in uses.get(&var).map_or(&[][..], Vec::as_slice) {
            let Linear { terms, limit, is_equation } = &mut constraints[place];
            let mut row = Constraint {
                factors: Vec::new(),
                limit: *limit,
                is_equation: *is_equation,
                magnitude: limit.abs() as f64,
            };
            for Term { factor, view } in std::mem::take(terms) {
                let (low, high) = domains.small_range(view.var()).expect("the constraint is in words");
                row.magnitude += factor as f64 * (low.abs().max(high.abs()) + 1) as f64;
                row.factors.push((columns.number(view.var()), if view.is_negated() { -factor } else { factor }));
            }
            if !row.factors.is_empty() {
                rows.push(row);
            }
        }
    }
    (columns.keys().to_vec(), rows)
}

impl Propagator for Relaxation {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&self.vars)
    }

    fn schedule(&self) -> Schedule {
        Schedule::Redundant
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        // The cost keeps its first range, so that the optimum says what holds it up, and not just that it is at its
        // bound.
        for column in 1..self.vars.len() {
            self.tableau.set_range(column, domains.small_range(self.vars[column]).expect("it was small at the root"));
        }
        self.solved = self.tableau.solve(&self.rows, meter);
        let cut = match self.solved {
            Solved::Optimal => self.cut(&self.tableau.multipliers(None), meter),
            Solved::Infeasible(row) => self.cut(&self.tableau.multipliers(Some(row)), meter),
            Solved::Unfinished | Solved::Lost => None,
        };
        cut.map_or(Ok(()), |cut| self.propagate_cut(cut, domains, meter))
    }

    fn is_unfinished(&self) -> bool {
        matches!(self.solved, Solved::Unfinished)
    }

    fn explain(&mut self, literal: Literal, hint: Hint, past: Past, causes: &mut Vec<Literal>, meter: &mut Meter) {
        let place = self.cuts.partition_point(|cut| cut.first_hint().0 <= hint.0) - 1;
        self.cuts[place].explain(literal, hint, past, causes, meter);
    }

    /// The most fractional variable goes to the nearer side. If there is none, the optimum is tried as it is.
    fn suggest(&self, domains: &Domains) -> Option<Literal> {
        if !matches!(self.solved, Solved::Optimal) {
            return None;
        }
        let (mut chosen, mut greatest) = (None, 0.0);
        for column in 1..self.vars.len() {
            let (value, width) = (self.tableau.value(column), domains.width(self.vars[column]));
            let fraction = ((value - value.round()).abs() - 1e-6).max(1e-12) / width as f64;
            if width > 0 && fraction > greatest {
                (chosen, greatest) = (Some((value, self.vars[column])), fraction);
            }
        }
        let (value, var) = chosen?;
        let (low, high) = domains.small_range(var)?;
        let nearest = (value.round() as i64).clamp(low, high);
        let is_upwards = nearest == high || nearest > low && nearest as f64 >= value;
        Some(if is_upwards { var.view().at_least(nearest) } else { var.view().at_most(nearest) })
    }

    /// Each cut is a sum of the constraints, in exact arithmetic.
    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        self.cuts.iter().any(|cut| cut.refutes(hypothesis))
    }

    fn bytes(&self) -> usize {
        8 * (self.rows.len() + 32) * self.vars.len()
    }
}

#[test]
fn it_cuts_off_no_solution() {
    use crate::kernel::testing::{check, random_linear};

    check(600, |rng, kernel, vars| {
        let (linears, truths): (Vec<_>, Vec<_>) = (0..rng.usize(2..4)).map(|_| random_linear(rng, vars)).unzip();
        for linear in &linears {
            kernel.post(super::sum::sum(Literal::TRUE, linear.clone(), &kernel.domains));
        }
        let relaxation = Relaxation::new(vars[0].views()[rng.usize(..2)], &linears, &mut kernel.domains);
        kernel.post_guide(Box::new(relaxation.expect("the constraints share their variables")));
        Box::new(move |values| truths.iter().all(|holds| holds(values)))
    });
}
