//! Taking unknowns out of a system, in ways that keep just its integer solutions.
//!
//! An equation with a factor of 1 gives its unknown in terms of the others. Any other gets such a factor by Euclid's
//! algorithm. Then an unknown whose lower bounds, or whose upper bounds, all have the factor 1 goes by Fourier-Motzkin
//! elimination, which is exact in that case.

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, sort_by_key, sort_distinct};

use super::Unsolved;
use crate::literal::Literal;
use crate::meter::Meter;
use crate::tuning;

/// # Invariants
/// - A row is in lowest terms, and has an unknown. No two inequalities have the same terms.
/// - Every solution of the rows extends to one of the given rows, by undoing the steps from the last.
/// - A row follows from the given rows of its origin.
#[derive(Default)]
pub(super) struct Eliminator {
    /// Those that are gone leave a gap.
    rows: Vec<Option<Row>>,
    /// The latest inequality with these terms, which may be gone.
    inequalities: Map<Terms, usize>,
    /// For each unknown, the rows that it is in. Some of them may be gone.
    uses: Vec<Vec<usize>>,
    /// The equations that are still to be eliminated, of which some may be gone too.
    equations: Vec<usize>,
    /// An expression that is kept in step with the rows. It ends with one unknown at most, which is not eliminated.
    pub(super) objective: Row,
    steps: Vec<Step>,
    derivations: Vec<Derivation>,
    contradiction: Option<Origin>,
    /// The terms that have been written, as a measure of both time and memory.
    work: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Unknown(u32);

type Terms = Vec<(Unknown, Int)>;

/// The terms, which ascend, plus the constant. As a constraint, that sum is 0 or more, or just 0 in an equation.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) terms: Terms,
    pub(super) constant: Int,
    pub(super) is_equation: bool,
    pub(super) origin: Origin,
}

/// The given rows that a row follows from, as a place among the derivations. By default there are none.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin(Option<u32>);

#[derive(Clone, Copy)]
enum Derivation {
    Given(Literal),
    Both(Origin, Origin),
}

enum Step {
    /// The unknown is this expression.
    Substituted(Unknown, Row),
    /// The unknown is any value that these inequalities allow.
    Projected(Unknown, Vec<Row>),
}

/// Connected inequalities that are left. Each row has a factor for each unknown, and then its constant.
pub(super) struct Core {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) rows: Vec<Vec<Int>>,
    pub(super) origin: Origin,
}

impl Unknown {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Row {
    pub(super) fn new(constant: Int, origin: Origin) -> Row {
        Row { constant, origin, ..Row::default() }
    }

    fn factor(&self, unknown: Unknown) -> Option<&Int> {
        self.terms.binary_search_by_key(&unknown, |(it, _)| *it).ok().map(|place| &self.terms[place].1)
    }

    /// The value without one unknown's term.
    fn value_without(&self, unknown: Unknown, values: &[Int]) -> Int {
        let mut sum = self.constant.clone();
        for (other, factor) in &self.terms {
            if *other != unknown {
                sum += factor * &values[other.index()];
            }
        }
        sum
    }

    fn work(&self) -> usize {
        4 + self.terms.iter().map(|(_, factor)| factor.cost()).sum::<usize>()
    }

    pub(super) fn sort(&mut self) {
        sort_by_key(&mut self.terms, |(unknown, _)| *unknown);
    }
}

/// The rows and where they come from.
impl Eliminator {
    pub(super) fn fresh(&mut self) -> Unknown {
        self.uses.push(Vec::new());
        Unknown(self.uses.len() as u32 - 1)
    }

    pub(super) fn unknowns(&self) -> usize {
        self.uses.len()
    }

    pub(super) fn given(&mut self, literal: Literal) -> Origin {
        self.derive(Derivation::Given(literal))
    }

    pub(super) fn both(&mut self, one: Origin, other: Origin) -> Origin {
        self.derive(Derivation::Both(one, other))
    }

    fn derive(&mut self, derivation: Derivation) -> Origin {
        self.derivations.push(derivation);
        Origin(Some(self.derivations.len() as u32 - 1))
    }

    /// The literals of an origin's given rows.
    pub(super) fn causes(&self, origin: Origin) -> Vec<Literal> {
        let (mut causes, mut pending, mut is_seen) = (Vec::new(), vec![origin], vec![false; self.derivations.len()]);
        while let Some(origin) = pending.pop() {
            if let Origin(Some(place)) = origin
                && !std::mem::replace(&mut is_seen[place as usize], true)
            {
                match self.derivations[place as usize] {
                    Derivation::Given(literal) => causes.push(literal),
                    Derivation::Both(one, other) => pending.extend_from_slice(&[one, other]),
                }
            }
        }
        causes
    }

    /// The outcome, if a row of this origin can never hold.
    pub(super) fn impossible(&self, origin: Origin) -> Unsolved {
        Unsolved::Impossible(self.causes(origin))
    }

    pub(super) fn add(&mut self, mut row: Row) {
        self.work += row.work();
        let mut common = Int::ZERO;
        for (_, factor) in &row.terms {
            common = common.gcd(factor);
        }
        let can_hold = match (common.is_zero(), row.is_equation) {
            (true, true) => row.constant.is_zero(),
            (true, false) => !row.constant.is_negative(),
            (false, _) => !row.is_equation || row.constant.is_multiple_of(&common),
        };
        if !can_hold {
            self.contradiction.get_or_insert(row.origin);
        } else if !common.is_zero() {
            for (_, factor) in row.terms.iter_mut() {
                *factor = factor.div_floor(&common);
            }
            row.constant = row.constant.div_floor(&common);
            if row.is_equation { self.insert(row) } else { self.add_inequality(row) }
        }
    }

    /// Keeps the tighter of two parallel rows. Two opposite ones may contradict, or make an equation.
    fn add_inequality(&mut self, mut row: Row) {
        if let Some(&parallel) = self.inequalities.get(&row.terms) {
            if self.rows[parallel].as_ref().is_some_and(|known| known.constant <= row.constant) {
                return;
            }
            self.rows[parallel] = None;
        }
        let opposite = row.terms.iter().map(|(unknown, factor)| (*unknown, -factor)).collect_vec();
        if let Some(&id) = self.inequalities.get(&opposite)
            && let Some(room) = self.rows[id].as_ref().map(|known| &known.constant + &row.constant)
            && !room.is_positive()
            && let Some(other) = self.rows[id].take()
        {
            row.origin = self.both(row.origin, other.origin);
            return if room.is_zero() {
                self.insert(Row { is_equation: true, ..row })
            } else {
                self.add(Row::new(room, row.origin))
            };
        }
        self.inequalities.insert(row.terms.clone(), self.rows.len());
        self.insert(row);
    }

    fn insert(&mut self, row: Row) {
        let id = self.rows.len();
        for (unknown, _) in row.terms.iter() {
            self.uses[unknown.index()].push(id);
        }
        if row.is_equation {
            self.equations.push(id);
        }
        self.rows.push(Some(row));
    }

    fn take_uses(&mut self, unknown: Unknown) -> Vec<Row> {
        std::mem::take(&mut self.uses[unknown.index()]).iter().filter_map(|&id| self.rows[id].take()).collect_vec()
    }

    /// A sum of multiples of two rows, without one unknown. It is an equation if the first is.
    fn combine(&mut self, parts: [(&Row, &Int); 2], without: Unknown) -> Row {
        let mut sum = Row::new(Int::ZERO, self.both(parts[0].0.origin, parts[1].0.origin));
        sum.is_equation = parts[0].0.is_equation;
        for &(row, times) in &parts {
            for (unknown, factor) in &row.terms {
                if *unknown != without {
                    sum.terms.push((*unknown, factor * times));
                }
            }
            sum.constant += &row.constant * times;
        }
        sum.sort();
        sum.terms.dedup_by(|(unknown, later), (same, factor)| (unknown == same).then(|| *factor += later).is_some());
        sum.terms.retain(|(_, factor)| !factor.is_zero());
        sum
    }
}

/// The elimination.
impl Eliminator {
    /// Leaves only inequalities, whose unknowns cannot go exactly or would make too many rows.
    pub(super) async fn eliminate(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<(), Unsolved> {
        for &growth in &tuning::OMEGA_GROWTHS {
            let mut steps = None;
            while steps.replace(self.steps.len()) != Some(self.steps.len()) {
                for unknown in (0..self.uses.len() as u32).map(Unknown) {
                    self.solve_equations(most_bytes, meter).await?;
                    let before = self.work;
                    self.project(unknown, growth);
                    meter.spend(4 + tuning::OMEGA_TERM_WORK * (self.work - before));
                }
                self.solve_equations(most_bytes, meter).await?;
            }
        }
        Ok(())
    }

    async fn solve_equations(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<(), Unsolved> {
        let mut equation: Option<Row> = None;
        loop {
            if let Some(origin) = self.contradiction {
                return Err(self.impossible(origin));
            }
            if self.work > most_bytes / tuning::OMEGA_TERM_BYTES {
                return Err(Unsolved::TooLarge);
            }
            let before = self.work;
            if let Some(row) = equation.take() {
                equation = self.shrink(row);
            } else if let Some(id) = self.equations.pop() {
                equation = self.rows[id].take();
            } else if self.objective.terms.len() > 1 {
                self.change_basis(&self.objective.clone());
            } else {
                meter.yield_if_due().await;
                return Ok(());
            }
            meter.spend(4 + tuning::OMEGA_TERM_WORK * (self.work - before));
            meter.yield_if_due().await;
        }
    }

    /// Eliminates an equation, or returns it with smaller factors.
    fn shrink(&mut self, mut equation: Row) -> Option<Row> {
        let (unknown, factor) = self.smallest(&equation);
        if !factor.abs().is_one() {
            let value = self.change_basis(&equation);
            return Some(self.combine([(&equation, &Int::ONE), (&value, &factor)], unknown));
        }
        equation = self.combine([(&equation, &-factor), (&Row::default(), &Int::ZERO)], unknown);
        self.substitute(unknown, equation);
        None
    }

    /// The term with the least factor, and among those with the fewest rows to rewrite.
    fn smallest(&self, row: &Row) -> (Unknown, Int) {
        let key = |(unknown, factor): &(Unknown, Int)| (factor.abs(), self.uses[unknown.index()].len());
        let mut smallest = &row.terms[0];
        for term in &row.terms {
            if key(term) < key(smallest) {
                smallest = term;
            }
        }
        smallest.clone()
    }

    /// A step of Euclid's algorithm. It replaces the unknown of the row's smallest term with an expression, which it
    /// returns, such that the other factors become their remainders.
    fn change_basis(&mut self, row: &Row) -> Row {
        let (unknown, factor) = self.smallest(row);
        let mut value = Row::default();
        for (other, own) in &row.terms {
            let quotient = own.div_round(&factor);
            if *other != unknown && !quotient.is_zero() {
                value.terms.push((*other, -quotient));
            }
        }
        value.terms.push((self.fresh(), Int::ONE));
        self.substitute(unknown, value.clone());
        value
    }

    fn substitute(&mut self, unknown: Unknown, value: Row) {
        self.work += value.work();
        let rewrite = |this: &mut Eliminator, row: Row| match row.factor(unknown) {
            Some(factor) => this.combine([(&row, &Int::ONE), (&value, factor)], unknown),
            None => row,
        };
        for row in self.take_uses(unknown) {
            let row = rewrite(self, row);
            self.add(row);
        }
        let objective = std::mem::take(&mut self.objective);
        self.objective = rewrite(self, objective);
        self.steps.push(Step::Substituted(unknown, value));
    }

    /// Replaces an unknown's rows with their sums in pairs, if that is exact and adds at most so many rows.
    fn project(&mut self, unknown: Unknown, growth: usize) {
        let uses = &mut self.uses[unknown.index()];
        uses.retain(|&id| self.rows[id].is_some());
        let (mut lowers, mut uppers, mut are_lowers_units, mut are_uppers_units) = (0, 0, true, true);
        for &id in uses.iter() {
            let factor = self.rows[id].as_ref().and_then(|row| row.factor(unknown)).expect("the row has it");
            if factor.is_negative() {
                (uppers, are_uppers_units) = (uppers + 1, are_uppers_units && factor.abs().is_one());
            } else {
                (lowers, are_lowers_units) = (lowers + 1, are_lowers_units && factor.is_one());
            }
        }
        let (is_exact, is_cheap) = (are_lowers_units || are_uppers_units, uppers * lowers <= uppers + lowers + growth);
        if uses.is_empty() || !is_exact || !is_cheap || self.objective.factor(unknown).is_some() {
            return;
        }
        let rows = self.take_uses(unknown);
        for upper in &rows {
            let Some(down) = upper.factor(unknown).filter(|factor| factor.is_negative()) else { continue };
            for lower in &rows {
                let Some(up) = lower.factor(unknown).filter(|factor| !factor.is_negative()) else { continue };
                let sum = self.combine([(upper, up), (lower, &-down)], unknown);
                self.add(sum);
            }
        }
        self.steps.push(Step::Projected(unknown, rows));
    }

    /// Takes the rows that are left.
    pub(super) fn cores(&mut self) -> Result<Vec<Core>, Unsolved> {
        let mut cores = Vec::new();
        for first in (0..self.uses.len() as u32).map(Unknown) {
            let (mut unknowns, mut rows, mut pending, mut origin) =
                (Vec::new(), Vec::new(), vec![first], Origin::default());
            while let Some(unknown) = pending.pop() {
                for row in self.take_uses(unknown) {
                    for &(other, _) in &row.terms {
                        pending.push(other);
                        unknowns.push(other);
                    }
                    origin = self.both(origin, row.origin);
                    rows.push(row);
                }
            }
            sort_distinct(&mut unknowns);
            if unknowns.len() * rows.len() > tuning::OMEGA_CORE_ENTRIES {
                return Err(Unsolved::TooLarge);
            }
            let dense = |row: &Row| {
                let mut entries = unknowns.iter().map(|&it| row.factor(it).unwrap_or(&Int::ZERO).clone()).collect_vec();
                entries.push(row.constant.clone());
                entries
            };
            if !rows.is_empty() {
                cores.push(Core { rows: rows.iter().map(dense).collect_vec(), unknowns, origin });
            }
        }
        Ok(cores)
    }

    /// Gives the eliminated unknowns their values, as near to 0 as they can be.
    pub(super) async fn complete(&self, values: &mut [Int], meter: &mut Meter) {
        for step in self.steps.iter().rev() {
            match step {
                Step::Substituted(unknown, row) => values[unknown.index()] = row.value_without(*unknown, values),
                Step::Projected(unknown, rows) => {
                    let bounds = rows.iter().map(|row| {
                        (row.factor(*unknown).expect("the row has it"), row.value_without(*unknown, values))
                    });
                    values[unknown.index()] = nearest_zero(&bounds.collect_vec()).expect("the projection was exact");
                }
            }
            meter.spend(64);
            meter.yield_if_due().await;
        }
    }
}

/// The integer nearest to 0 for which each factor times it, plus its constant, is 0 or more.
pub(super) fn nearest_zero(bounds: &[(&Int, Int)]) -> Option<Int> {
    let mut value = Int::ZERO;
    for (factor, constant) in bounds {
        let bound = constant.div_floor(&factor.abs());
        value = if factor.is_negative() { value.min(bound) } else { value.max(-bound) };
    }
    bounds.iter().all(|(factor, constant)| !(*factor * &value + constant).is_negative()).then_some(value)
}
