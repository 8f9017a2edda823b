//! Taking unknowns out of a system, in ways that keep just its integer solutions.
//!
//! An equation with a factor of 1 gives its unknown in terms of the others. Any other gets such a factor by Euclid's
//! algorithm. Then an unknown whose lower bounds, or whose upper bounds, all have the factor 1 goes by Fourier-Motzkin
//! elimination, which is exact in that case.

use rustc_hash::FxHashMap;

use crate::int::Int;
use crate::kernel::Literal;
use crate::meter::Meter;
use crate::tuning::OMEGA;

/// # Invariants
/// - A row is in lowest terms, and has an unknown. No two inequalities have the same terms.
/// - Every solution of the rows extends to one of the given rows, by undoing the steps from the last.
/// - A row follows from the given rows of its origin.
#[derive(Default)]
pub(super) struct Eliminator {
    /// Those that are gone leave a gap.
    rows: Vec<Option<(Row, Kind)>>,
    inequalities: FxHashMap<Terms, usize>,
    /// For each unknown, the rows that it is in, and some that are gone. So has `equations`.
    uses: Vec<Vec<usize>>,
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

/// The terms, which ascend, plus the constant. As a constraint, that is 0, or 0 or more.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) terms: Terms,
    pub(super) constant: Int,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Equation,
    Inequality,
}

/// The given rows that a row follows from, as a place among the derivations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin(u32);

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

pub(super) enum Stopped {
    Contradiction(Origin),
    TooLarge,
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

impl Origin {
    pub(super) const NONE: Origin = Origin(u32::MAX);
}

impl Default for Row {
    fn default() -> Row {
        Row::new(Int::ZERO, Origin::NONE)
    }
}

impl Row {
    pub(super) fn new(constant: Int, origin: Origin) -> Row {
        Row { terms: Vec::new(), constant, origin }
    }

    fn factor(&self, unknown: Unknown) -> Option<&Int> {
        self.terms.binary_search_by_key(&unknown, |(it, _)| *it).ok().map(|place| &self.terms[place].1)
    }

    /// The value without one unknown's term.
    fn value_without(&self, unknown: Unknown, values: &[Int]) -> Int {
        let others = self.terms.iter().filter(|(other, _)| *other != unknown);
        others.fold(self.constant.clone(), |sum, (other, factor)| &sum + &(factor * &values[other.index()]))
    }

    fn work(&self) -> usize {
        4 + self.terms.iter().map(|(_, factor)| factor.cost()).sum::<usize>()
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
        Origin(self.derivations.len() as u32 - 1)
    }

    /// The literals of an origin's given rows.
    pub(super) fn causes(&self, origin: Origin) -> Vec<Literal> {
        let (mut causes, mut pending, mut is_seen) = (Vec::new(), vec![origin], vec![false; self.derivations.len()]);
        while let Some(origin) = pending.pop() {
            if origin != Origin::NONE && !std::mem::replace(&mut is_seen[origin.0 as usize], true) {
                match self.derivations[origin.0 as usize] {
                    Derivation::Given(literal) => causes.push(literal),
                    Derivation::Both(one, other) => pending.extend([one, other]),
                }
            }
        }
        causes
    }

    pub(super) fn add(&mut self, mut row: Row, is_equation: bool) {
        self.work += row.work();
        let common = row.terms.iter().fold(Int::ZERO, |gcd, (_, factor)| gcd.gcd(factor));
        let can_hold = match (common.is_zero(), is_equation) {
            (true, true) => row.constant.is_zero(),
            (true, false) => !row.constant.is_negative(),
            (false, _) => !is_equation || row.constant.modulo(&common).is_zero(),
        };
        if !can_hold {
            self.contradiction.get_or_insert(row.origin);
        } else if !common.is_zero() {
            row.terms.iter_mut().for_each(|(_, factor)| *factor = factor.div_floor(&common));
            row.constant = row.constant.div_floor(&common);
            if is_equation { self.insert(row, Kind::Equation) } else { self.add_inequality(row) }
        }
    }

    /// Keeps the tighter of two parallel rows. Two opposite ones may contradict, or make an equation.
    fn add_inequality(&mut self, mut row: Row) {
        let constant_of =
            |rows: &[Option<(Row, Kind)>], id: usize| rows[id].as_ref().map(|(row, _)| row.constant.clone());
        if let Some(&parallel) = self.inequalities.get(&row.terms) {
            if constant_of(&self.rows, parallel).is_some_and(|known| known <= row.constant) {
                return;
            }
            self.take(parallel);
        }
        let opposite = Vec::from_iter(row.terms.iter().map(|(unknown, factor)| (*unknown, -factor)));
        if let Some(&id) = self.inequalities.get(&opposite)
            && let Some(room) = constant_of(&self.rows, id).map(|known| &known + &row.constant)
            && !room.is_positive()
            && let Some((other, _)) = self.take(id)
        {
            row.origin = self.both(row.origin, other.origin);
            return if room.is_zero() {
                self.insert(row, Kind::Equation)
            } else {
                self.add(Row::new(room, row.origin), false)
            };
        }
        self.inequalities.insert(row.terms.clone(), self.rows.len());
        self.insert(row, Kind::Inequality);
    }

    fn insert(&mut self, row: Row, kind: Kind) {
        let id = self.rows.len();
        row.terms.iter().for_each(|(unknown, _)| self.uses[unknown.index()].push(id));
        self.equations.extend((kind == Kind::Equation).then_some(id));
        self.rows.push(Some((row, kind)));
    }

    fn take(&mut self, id: usize) -> Option<(Row, Kind)> {
        let (row, kind) = self.rows[id].take()?;
        if kind == Kind::Inequality {
            self.inequalities.remove(&row.terms);
        }
        Some((row, kind))
    }

    fn take_uses(&mut self, unknown: Unknown) -> Vec<(Row, Kind)> {
        std::mem::take(&mut self.uses[unknown.index()]).into_iter().filter_map(|id| self.take(id)).collect()
    }

    /// A sum of multiples of two rows, without one unknown.
    fn combine(&mut self, parts: [(&Row, &Int); 2], without: Unknown) -> Row {
        let mut sum = Row::new(Int::ZERO, self.both(parts[0].0.origin, parts[1].0.origin));
        for (row, times) in parts {
            let terms = row.terms.iter().filter(|(unknown, _)| *unknown != without);
            sum.terms.extend(terms.map(|(unknown, factor)| (*unknown, factor * times)));
            sum.constant += &(&row.constant * times);
        }
        sum.terms.sort_by_key(|(unknown, _)| *unknown);
        sum.terms.dedup_by(|(unknown, later), (same, factor)| (unknown == same).then(|| *factor += later).is_some());
        sum.terms.retain(|(_, factor)| !factor.is_zero());
        sum
    }
}

/// The elimination.
impl Eliminator {
    /// Leaves only inequalities, whose unknowns cannot go exactly or would make too many rows.
    pub(super) async fn eliminate(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<(), Stopped> {
        for growth in OMEGA.growths {
            let mut steps = None;
            while steps.replace(self.steps.len()) != Some(self.steps.len()) {
                for unknown in (0..self.uses.len() as u32).map(Unknown) {
                    self.solve_equations(most_bytes, meter).await?;
                    let before = self.work;
                    self.project(unknown, growth);
                    meter.spend(4 + OMEGA.term_work * (self.work - before));
                }
                self.solve_equations(most_bytes, meter).await?;
            }
        }
        Ok(())
    }

    async fn solve_equations(&mut self, most_bytes: usize, meter: &mut Meter) -> Result<(), Stopped> {
        let mut equation: Option<Row> = None;
        loop {
            if let Some(origin) = self.contradiction {
                return Err(Stopped::Contradiction(origin));
            }
            if self.work > most_bytes / OMEGA.term_bytes {
                return Err(Stopped::TooLarge);
            }
            let before = self.work;
            if let Some(row) = equation.take() {
                equation = self.shrink(row);
            } else if let Some(id) = self.equations.pop() {
                equation = self.take(id).map(|(row, _)| row);
            } else if self.objective.terms.len() > 1 {
                self.change_basis(&self.objective.clone());
            } else {
                meter.yield_if_due().await;
                return Ok(());
            }
            meter.spend(4 + OMEGA.term_work * (self.work - before));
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
        equation = self.combine([(&equation, &-&factor), (&Row::default(), &Int::ZERO)], unknown);
        self.substitute(unknown, equation);
        None
    }

    /// The term with the least factor, and among those with the fewest rows to rewrite.
    fn smallest(&self, row: &Row) -> (Unknown, Int) {
        let key = |(unknown, factor): &&(Unknown, Int)| (factor.abs(), self.uses[unknown.index()].len());
        row.terms.iter().min_by_key(key).expect("a row has an unknown").clone()
    }

    /// A step of Euclid's algorithm. It replaces the unknown of the row's smallest term with an expression, which it
    /// returns, such that the other factors become their remainders.
    fn change_basis(&mut self, row: &Row) -> Row {
        let (unknown, factor) = self.smallest(row);
        let others = row.terms.iter().filter(|(other, _)| *other != unknown);
        let quotients = others.map(|(other, own)| (*other, -&own.div_round(&factor)));
        let mut value =
            Row { terms: quotients.filter(|(_, quotient)| !quotient.is_zero()).collect(), ..Row::default() };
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
        for (row, kind) in self.take_uses(unknown) {
            let row = rewrite(self, row);
            self.add(row, kind == Kind::Equation);
        }
        let objective = std::mem::take(&mut self.objective);
        self.objective = rewrite(self, objective);
        self.steps.push(Step::Substituted(unknown, value));
    }

    /// Replaces an unknown's rows with their sums in pairs, if that is exact and adds at most so many rows.
    fn project(&mut self, unknown: Unknown, growth: usize) {
        let uses = &mut self.uses[unknown.index()];
        uses.retain(|&id| self.rows[id].is_some());
        let factors = || uses.iter().filter_map(|&id| self.rows[id].as_ref()?.0.factor(unknown));
        let uppers = factors().filter(|factor| factor.is_negative()).count();
        let has_unit_side =
            [true, false].into_iter().any(|side| factors().all(|it| it.is_negative() != side || it.abs().is_one()));
        let is_cheap = uppers * (uses.len() - uppers) <= uses.len() + growth;
        if uses.is_empty() || !has_unit_side || !is_cheap || self.objective.factor(unknown).is_some() {
            return;
        }
        let rows = Vec::from_iter(self.take_uses(unknown).into_iter().map(|(row, _)| row));
        let bounds = || rows.iter().filter_map(|row| Some((row, row.factor(unknown)?)));
        for (upper, down) in bounds().filter(|(_, factor)| factor.is_negative()) {
            for (lower, up) in bounds().filter(|(_, factor)| !factor.is_negative()) {
                let sum = self.combine([(upper, up), (lower, &-down)], unknown);
                self.add(sum, false);
            }
        }
        self.steps.push(Step::Projected(unknown, rows));
    }

    /// Takes the rows that are left.
    pub(super) fn cores(&mut self) -> Result<Vec<Core>, Stopped> {
        let mut cores = Vec::new();
        for first in (0..self.uses.len() as u32).map(Unknown) {
            let (mut unknowns, mut rows, mut pending, mut origin) = (Vec::new(), Vec::new(), vec![first], Origin::NONE);
            while let Some(unknown) = pending.pop() {
                for (row, _) in self.take_uses(unknown) {
                    pending.extend(row.terms.iter().map(|(other, _)| *other));
                    unknowns.extend(row.terms.iter().map(|(other, _)| *other));
                    origin = self.both(origin, row.origin);
                    rows.push(row);
                }
            }
            unknowns.sort_unstable();
            unknowns.dedup();
            if unknowns.len() * rows.len() > OMEGA.core_entries {
                return Err(Stopped::TooLarge);
            }
            let dense = |row: &Row| {
                let factors = unknowns.iter().map(|&unknown| row.factor(unknown).unwrap_or(&Int::ZERO));
                factors.chain([&row.constant]).cloned().collect()
            };
            if !rows.is_empty() {
                cores.push(Core { rows: rows.iter().map(dense).collect(), unknowns, origin });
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
                    let bounds = rows
                        .iter()
                        .filter_map(|row| Some((row.factor(*unknown)?, row.value_without(*unknown, values))));
                    values[unknown.index()] = nearest_zero(bounds).expect("the projection was exact");
                }
            }
            meter.spend(64);
            meter.yield_if_due().await;
        }
    }
}

/// The integer nearest to 0 for which each factor times it, plus its constant, is 0 or more.
pub(super) fn nearest_zero<'a>(bounds: impl Iterator<Item = (&'a Int, Int)>) -> Option<Int> {
    let (mut low, mut high) = (None, None::<Int>);
    for (factor, constant) in bounds {
        let bound = constant.div_floor(&factor.abs());
        if factor.is_negative() {
            high = high.into_iter().chain([bound]).min();
        } else {
            low = low.max(Some(-&bound));
        }
    }
    let value = high.clone().map_or(Int::ZERO, |high| high.min(Int::ZERO));
    let value = low.into_iter().fold(value, Int::max);
    high.is_none_or(|high| value <= high).then_some(value)
}
