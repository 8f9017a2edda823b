//! The bounds of every variable, and the trail of how they came about.

use kanren_automata_core::Int;

use super::reason::{Hint, PropagatorId, Reason};
use crate::literal::{Bound, LargeValues, Literal, Var, View};

/// # Invariants
/// - No domain is empty: a literal that would empty one is recorded as a conflict, and not set.
/// - Each event's reason consists of literals that held before it.
/// - The events of a view form a chain through `previous`, with ever weaker bounds. Events at the root are in no
///   chain: what they say is in `roots`, and needs no reason.
#[derive(Default)]
pub(crate) struct Domains {
    /// For each view, its lower bound now and at the root, and its latest event.
    lows: Vec<Bound>,
    roots: Vec<Bound>,
    latest: Vec<Position>,
    pub(super) trail: Vec<Event>,
    levels: Vec<LevelStart>,
    /// The literals of the reasons that are [`Reason::Stored`].
    pub(super) stored: Vec<Literal>,
    /// Trailed machine words, which propagators keep their state in. Backtracking restores them.
    words: Vec<u64>,
    /// The place and the old value of each write to those.
    overwritten: Vec<(u32, u64)>,
    pub(super) large: LargeValues,
    /// The propagator that is at work.
    pub(super) running: PropagatorId,
    /// A false literal, and a reason for it.
    pub(super) conflict: Option<(Literal, Reason)>,
}

/// A place on the trail.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(u32);

/// A view's lower bound has risen.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) literal: Literal,
    pub(super) old: Bound,
    pub(super) previous: Position,
    pub(super) level: u32,
    pub(super) reason: Reason,
}

/// A literal was inferred that is false.
#[derive(Debug)]
pub(crate) struct Conflict;

pub(crate) type Propagation = Result<(), Conflict>;

/// The domains as they were before some event.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    domains: &'a Domains,
    before: Position,
}

#[derive(Clone, Copy)]
struct LevelStart {
    trail: usize,
    stored: usize,
    overwritten: usize,
}

impl Position {
    pub(super) const NONE: Position = Position(u32::MAX);

    #[inline]
    pub(super) fn new(index: usize) -> Position {
        Position(index as u32)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Reading.
impl Domains {
    /// With room for a small problem, of which a query may make millions.
    pub(super) fn new() -> Domains {
        const VIEWS: usize = 16;
        let (lows, roots, latest) = (Vec::with_capacity(VIEWS), Vec::with_capacity(VIEWS), Vec::with_capacity(VIEWS));
        Domains { lows, roots, latest, trail: Vec::with_capacity(VIEWS), ..Domains::default() }
    }

    pub(crate) fn vars(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.lows.len() as u32 / 2).map(Var)
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = View> + use<> {
        (0..self.lows.len() as u32).map(View)
    }

    #[inline]
    pub(crate) fn bound(&self, view: View) -> Bound {
        self.lows[view.index()]
    }

    #[inline]
    pub(crate) fn root_bound(&self, view: View) -> Bound {
        self.roots[view.index()]
    }

    /// A bound's value, unless it is the lack of a bound.
    #[inline]
    pub(crate) fn value_of(&self, bound: Bound) -> Option<Int> {
        self.large.value(bound)
    }

    #[inline(never)]
    pub(crate) fn low(&self, view: impl Into<View>) -> Option<Int> {
        self.value_of(self.bound(view.into()))
    }

    #[inline(never)]
    pub(crate) fn high(&self, view: impl Into<View>) -> Option<Int> {
        self.low(-view.into()).map(|low| -low)
    }

    /// Both bounds, if they are small.
    #[inline]
    pub(crate) fn small_range(&self, var: Var) -> Option<(i64, i64)> {
        Some((self.bound(var.view()).small()?, -self.bound(-var.view()).small()?))
    }

    /// The distance between the bounds, or `u64::MAX` if that is large.
    #[inline]
    pub(crate) fn width(&self, var: Var) -> u64 {
        match self.small_range(var) {
            Some((low, high)) => high.abs_diff(low),
            None if self.bound(-var.view()) == Bound::NONE => u64::MAX,
            None => self.large_width(var).map_or(u64::MAX, i64::cast_unsigned),
        }
    }

    #[cold]
    fn large_width(&self, var: Var) -> Option<i64> {
        let (minus_high, low) = (self.low(-var.view())?, self.low(var)?);
        (-(minus_high + low)).small()
    }

    #[inline]
    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        self.width(var) == 0
    }

    /// Its value, if it is fixed.
    pub(crate) fn value(&self, view: impl Into<View>) -> Option<Int> {
        let view = view.into();
        if self.is_fixed(view.var()) { self.low(view) } else { None }
    }

    #[inline(always)]
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.large.reaches(self.bound(literal.view), literal.bound)
    }

    #[inline(always)]
    pub(crate) fn is_false(&self, literal: Literal) -> bool {
        self.holds(!literal)
    }

    /// The strongest literal of this view that holds.
    #[inline]
    pub(crate) fn current(&self, view: View) -> Literal {
        let bound = self.bound(view);
        if bound == Bound::NONE { Literal::TRUE } else { Literal { view, bound } }
    }

    /// The literals of both bounds.
    pub(crate) fn bounds(&self, var: Var) -> [Literal; 2] {
        [self.current(var.view()), self.current(-var.view())]
    }

    /// Those of several variables.
    pub(crate) fn all_bounds(&self, vars: &[Var]) -> Vec<Literal> {
        let mut literals = Vec::with_capacity(2 * vars.len() + 1);
        for &var in vars {
            literals.extend_from_slice(&self.bounds(var));
        }
        literals
    }

    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    /// The length of the trail.
    pub(crate) fn events(&self) -> usize {
        self.trail.len()
    }

    /// The event that made a literal hold, unless it holds at the root.
    #[inline]
    pub(super) fn cause(&self, literal: Literal) -> Option<Position> {
        debug_assert!(self.holds(literal), "a reason must hold");
        let mut position = self.latest[literal.view.index()];
        while let Some(event) = self.trail.get(position.index()) {
            if !self.large.reaches(event.old, literal.bound) {
                return Some(position);
            }
            position = event.previous;
        }
        None
    }

    pub(super) fn past(&self, before: Position) -> Past<'_> {
        Past { domains: self, before }
    }

    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }
}

/// Narrowing.
impl Domains {
    pub(super) fn add(&mut self, low: Option<&Int>, high: Option<&Int>) -> Var {
        debug_assert!(low.zip(high).is_none_or(|(low, high)| low <= high));
        let low = low.map_or(Bound::NONE, |low| self.large.bound(low));
        let minus_high = high.map_or(Bound::NONE, |high| self.large.bound(&-high));
        for &bound in &[low, minus_high] {
            self.lows.push(bound);
            self.roots.push(bound);
            self.latest.push(Position::NONE);
        }
        Var(self.lows.len() as u32 / 2 - 1)
    }

    /// If the bound is large, the literal must be handed to the kernel before the search goes on. The search frees the
    /// large values that the kernel does not hold.
    pub(crate) fn at_least(&mut self, view: impl Into<View>, value: &Int) -> Literal {
        Literal { view: view.into(), bound: self.large.bound(value) }
    }

    pub(crate) fn at_most(&mut self, view: impl Into<View>, value: &Int) -> Literal {
        self.at_least(-view.into(), &-value)
    }

    /// Sets a literal, which the running propagator will explain by this hint if it is asked.
    #[inline]
    pub(crate) fn infer(&mut self, literal: Literal, hint: Hint) -> Propagation {
        self.set(literal, Reason::Lazy(self.running, hint))
    }

    /// Sets a literal that follows from one other.
    #[inline]
    pub(crate) fn imply(&mut self, literal: Literal, cause: Literal) -> Propagation {
        self.set(literal, Reason::Implied(cause))
    }

    /// Sets a literal that follows from these.
    pub(crate) fn deduce(&mut self, literal: Literal, causes: &[Literal]) -> Propagation {
        if self.holds(literal) {
            return Ok(());
        }
        let start = self.stored.len() as u32;
        self.stored.extend_from_slice(causes);
        self.set(literal, Reason::Stored { start, end: self.stored.len() as u32 })
    }

    pub(super) fn set(&mut self, literal: Literal, reason: Reason) -> Propagation {
        if self.holds(literal) {
            return Ok(());
        }
        if self.is_false(literal) {
            self.conflict = Some((literal, reason));
            return Err(Conflict);
        }
        let view = literal.view.index();
        let (old, previous) = (std::mem::replace(&mut self.lows[view], literal.bound), self.latest[view]);
        if self.levels.is_empty() {
            self.roots[view] = literal.bound;
        } else {
            self.latest[view] = Position::new(self.trail.len());
        }
        self.trail.push(Event { literal, old, previous, level: self.levels.len() as u32, reason });
        Ok(())
    }

    /// Makes room for some words, and returns where they begin.
    pub(crate) fn add_words(&mut self, words: &[u64]) -> usize {
        let start = self.words.len();
        self.words.extend_from_slice(words);
        start
    }

    /// Returns whether the word has changed.
    #[inline]
    pub(crate) fn write(&mut self, place: usize, word: u64) -> bool {
        let old = std::mem::replace(&mut self.words[place], word);
        if old != word && !self.levels.is_empty() {
            self.overwritten.push((place as u32, old));
        }
        old != word
    }
}

/// Levels.
impl Domains {
    pub(super) fn begin_level(&mut self) {
        let (trail, stored, overwritten) = (self.trail.len(), self.stored.len(), self.overwritten.len());
        self.levels.push(LevelStart { trail, stored, overwritten });
    }

    /// The events after the end of a lower level.
    pub(super) fn events_above(&self, level: usize) -> &[Event] {
        &self.trail[self.levels[level].trail..]
    }

    /// Adds the decision or assumption of each level that has one.
    pub(super) fn list_decisions(&self, decisions: &mut Vec<Literal>) {
        for level in 0..self.levels.len() {
            if let Some(first) = self.trail.get(self.levels[level].trail)
                && first.level as usize == level + 1
            {
                decisions.push(first.literal);
            }
        }
    }

    /// Goes back to the end of a lower level.
    pub(super) fn backtrack(&mut self, level: usize) {
        let start = self.levels[level];
        for &Event { literal, old, previous, .. } in self.trail[start.trail..].iter().rev() {
            (self.lows[literal.view.index()], self.latest[literal.view.index()]) = (old, previous);
        }
        for &(place, old) in self.overwritten[start.overwritten..].iter().rev() {
            self.words[place as usize] = old;
        }
        self.trail.truncate(start.trail);
        self.overwritten.truncate(start.overwritten);
        self.stored.truncate(start.stored);
        self.levels.truncate(level);
    }

    /// Frees the large values that neither the root nor `others` need. There is no trail.
    pub(super) fn collect_large(&mut self, mut others: Vec<Bound>) {
        debug_assert!(self.trail.is_empty() && self.levels.is_empty());
        others.extend_from_slice(&self.lows);
        self.large.retain(&others);
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = size_of_val(&self.trail[..]) + size_of_val(&self.stored[..]) + size_of_val(&self.overwritten[..]);
        lists + size_of_val(&self.words[..]) + self.large.bytes()
    }
}

impl Past<'_> {
    #[inline]
    pub(crate) fn bound(&self, view: View) -> Bound {
        let Domains { lows, latest, trail, .. } = self.domains;
        let (mut bound, mut position) = (lows[view.index()], latest[view.index()]);
        while position >= self.before
            && let Some(event) = trail.get(position.index())
        {
            (bound, position) = (event.old, event.previous);
        }
        bound
    }

    #[inline]
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.domains.holds(literal) && self.domains.large.reaches(self.bound(literal.view), literal.bound)
    }

    /// The domains as they are now, for what does not change: the root, and the values of bounds.
    #[inline]
    pub(crate) fn present(&self) -> &Domains {
        self.domains
    }
}
