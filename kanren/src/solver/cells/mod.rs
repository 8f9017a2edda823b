//! Cells with finitely many values, solved by lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).
//!
//! `lines` and `distinct` narrow the cells, and say why if they are asked. The search learns a clause from each
//! conflict, and restarts now and then. Whatever the rest of the solver wants of a cell is an assumption, so all that
//! is learned stays true.

mod activity;
mod assignment;
mod clauses;
mod distinct;
mod explain;
mod graph;
mod learn;
mod lines;
mod schedule;

use activity::Activity;
use assignment::{Assignment, Conflict, Lit, Reason};
use clauses::Clauses;
use distinct::Distinct;
pub(super) use graph::{Graph, Unroll};
use lines::Lines;
use schedule::Schedule;

use super::meter::Meter;
use super::problem::{CellId, Letter};

#[derive(Clone, Default)]
pub(super) struct Cells {
    known: Assignment,
    /// How much of the trail has been propagated.
    propagated: usize,
    lines: Lines,
    distinct: Distinct,
    clauses: Clauses,
    activity: Activity,
    /// For each variable: its last value by activity, a mark for `learn`, and what `Reason::Explained` stands for.
    phases: Vec<bool>,
    seen: Vec<bool>,
    explanations: Vec<Vec<Lit>>,
    /// Each has a level of its own, below all decisions.
    assumptions: Vec<Lit>,
    has_failed: bool,
    schedule: Schedule,
    /// The cells before this one all have a value.
    settled: usize,
    pub(super) meter: Meter,
}

/// Stating the problem. All of it comes before the first assumption.
impl Cells {
    pub(super) fn new(meter: Meter) -> Cells {
        Cells { meter, ..Cells::default() }
    }

    /// A cell over these letters, which ascend.
    pub(super) fn add(&mut self, letters: &[Letter]) -> CellId {
        let cell = self.known.add(letters);
        let variables = self.known.variables.len();
        self.activity.grow(variables);
        self.phases.resize(variables, true);
        self.seen.resize(variables, false);
        self.explanations.resize(variables, Vec::new());
        self.meter.spend(8 * letters.len());
        if letters.len() < 2 {
            let only = self.known.literals(cell).first().copied();
            self.require(only.as_slice());
        }
        cell
    }

    pub(super) fn exclude(&mut self, cell: CellId, letter: Letter) {
        if let Some(lit) = self.known.literal(cell, letter) {
            self.require(&[!lit]);
        }
    }

    pub(super) fn differ(&mut self, one: CellId, other: CellId) {
        self.distinct.add(one, other);
    }

    pub(super) async fn unroll(&mut self, machine: &impl Unroll, cells: Vec<CellId>) -> Graph {
        Graph::unroll(machine, cells, &self.known, &mut self.meter).await
    }

    /// Holds some cells to graphs that are all over just those.
    pub(super) async fn follow(&mut self, graphs: Vec<Graph>) {
        let mut joined: Vec<Graph> = Vec::new();
        for graph in graphs {
            match joined.last_mut().and_then(|last| Some((last.join(&graph, &mut self.meter)?, last))) {
                Some((both, last)) => *last = both,
                None => joined.push(graph),
            }
            self.meter.breathe().await;
        }
        self.has_failed |= joined.iter().any(Graph::is_empty);
        for graph in joined.iter().filter(|_| !self.has_failed) {
            self.meter.hold(graph.bytes());
            self.lines.add(graph, &self.known, graph.cells.len() > 1);
        }
        self.narrow().await;
    }

    /// Adds what follows from the whole problem.
    pub(super) async fn finish(&mut self) {
        if self.narrow().await {
            for clause in self.distinct.by_counting(&self.known, &mut self.meter).await {
                self.require(&clause);
            }
        }
    }

    fn require(&mut self, clause: &[Lit]) {
        let open: Vec<Lit> = clause.iter().copied().filter(|&lit| !self.known.is_true(!lit)).collect();
        match open[..] {
            [] => self.has_failed = true,
            [only] => self.has_failed |= self.known.set(only, Reason::Decision).is_err(),
            _ if open.iter().any(|&lit| self.known.is_true(lit)) => {}
            _ => _ = self.clauses.add(&open, 0, &self.known),
        }
    }
}

/// Solving it.
impl Cells {
    /// Whether there are no cells at all.
    #[inline]
    pub(super) fn is_trivial(&self) -> bool {
        self.known.cells() == 0
    }

    /// The letters that the cell may still have, in ascending order.
    pub(super) fn remaining(&self, cell: CellId) -> impl Iterator<Item = Letter> {
        self.known.remaining(cell).map(move |value| self.known.letters(cell)[value])
    }

    /// The literal that the cell has one of its letters.
    pub(super) fn has(&self, cell: CellId, letter: Letter) -> Lit {
        self.known.literal(cell, letter).expect("one of the cell's letters")
    }

    pub(super) fn assumptions(&self) -> usize {
        self.assumptions.len()
    }

    pub(super) fn assume(&mut self, lit: Lit) {
        self.backtrack(self.assumptions.len());
        self.assumptions.push(lit);
    }

    /// Keeps only so many assumptions, and no decision.
    pub(super) fn retract(&mut self, kept: usize) {
        self.assumptions.truncate(kept);
        self.backtrack(kept);
    }

    /// Draws what follows from the assumptions without search, and returns whether they may hold.
    pub(super) async fn narrow(&mut self) -> bool {
        self.backtrack(self.assumptions.len());
        self.search(false).await
    }

    /// Gives every cell a value, if the assumptions allow that.
    pub(super) async fn solve(&mut self) -> bool {
        self.search(true).await
    }

    async fn search(&mut self, may_decide: bool) -> bool {
        while !self.has_failed {
            match self.propagate() {
                Err(conflict) => {
                    self.has_failed = !self.learn(conflict);
                    self.count_conflict();
                }
                Ok(false) => self.meter.breathe().await,
                Ok(true) => {
                    let lit = self.assumptions.get(self.known.level()).copied();
                    let Some(lit) = lit.or_else(|| if may_decide { self.decide() } else { None }) else { return true };
                    if self.known.is_true(!lit) {
                        return false;
                    }
                    self.known.levels.push(self.known.trail.len());
                    self.lines.begin_level();
                    self.has_failed = self.known.set(lit, Reason::Decision).is_err();
                }
            }
        }
        false
    }

    /// Returns whether there is nothing left to do, and otherwise a pause is due.
    fn propagate(&mut self) -> Result<bool, Conflict> {
        while !self.meter.is_due() {
            if let Some(&lit) = self.known.trail.get(self.propagated) {
                self.propagated += 1;
                self.react(lit)?;
            } else if !self.lines.propagate(&mut self.known, &mut self.meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn react(&mut self, lit: Lit) -> Result<(), Conflict> {
        let Cells { known, meter, .. } = self;
        let variable = known.variables[lit.variable()];
        let cell = variable.cell;
        meter.spend(4);
        if let Some(value) = known.given_by(lit) {
            for word in known.words(cell) {
                for other in assignment::values_in(word - known.words(cell).start, known.domains[word])
                    .filter(|&other| other != value)
                {
                    known.set(!known.literals(cell)[other], Reason::Implied(lit))?;
                }
            }
            self.distinct.propagate(cell, known.letters(cell)[value], lit, known, meter)?;
        }
        if known.removes_a_value(lit) {
            let mut remaining = known.remaining(cell);
            let (first, is_last) = (remaining.next().ok_or(Conflict::NoValue(cell))?, remaining.next().is_none());
            drop(remaining);
            if is_last {
                known.set(known.literals(cell)[first], Reason::Last)?;
            }
            self.lines.notify(cell, if let Reason::Layer(layer) = variable.reason { Some(layer) } else { None });
        }
        self.clauses.propagate(!lit, known, meter)
    }

    fn decide(&mut self) -> Option<Lit> {
        if self.schedule.is_in_order() {
            return self.decide_in_order();
        }
        while self.known.trail.len() < self.known.variables.len() {
            let variable = self.activity.pop()?;
            let lit = Lit::new(variable, self.phases[variable]);
            self.meter.spend(8);
            if !self.known.is_true(lit) && !self.known.is_true(!lit) {
                return Some(lit);
            }
        }
        None
    }

    fn decide_in_order(&mut self) -> Option<Lit> {
        let mut cells = (self.settled..self.known.cells()).map(|cell| CellId(cell as u32));
        let cell = cells.find(|&cell| self.known.remaining(cell).nth(1).is_some())?;
        self.meter.spend(2 * (cell.index() - self.settled));
        self.settled = cell.index();
        Some(self.known.literals(cell)[self.known.remaining(cell).next()?])
    }

    fn count_conflict(&mut self) {
        if self.schedule.restarts() {
            self.backtrack(self.assumptions.len());
            self.schedule.begin_turn(self.meter.spent());
        }
        if self.schedule.forgets() {
            self.clauses.forget(&self.known, &mut self.meter);
        }
    }

    fn backtrack(&mut self, level: usize) {
        if level < self.known.level() {
            self.known.backtrack(level, |lit| {
                if !self.schedule.is_in_order() {
                    self.phases[lit.variable()] = lit.is_positive();
                }
                self.activity.insert(lit.variable());
            });
            self.lines.backtrack(level);
            (self.propagated, self.settled) = (self.known.trail.len(), 0);
        }
    }
}
