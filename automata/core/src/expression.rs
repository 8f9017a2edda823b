//! Regular operations on sets of strings, and their nondeterministic machine.
//!
//! This is Ken Thompson's construction (1968), with each part built between two given states. It takes time in
//! proportion to the expression with its repetitions written out. A part adds no transition into its first state and
//! none out of its last, so alternatives can share both. They share their leading symbols too, which makes a list of
//! words a trie.

use std::ops::Range;

use crate::collections::{CollectVec, Map};
use crate::construction::{Assertion, Assertions, Family, Neighbor, Nfa, Replica};
use crate::diagnostic::Result;
use crate::{Alphabet, Machine, StateId, SymbolId, limits};

/// A set of strings. Its depth is bounded by whoever makes it.
pub(crate) enum Expression<'a> {
    /// One symbol of a class.
    Class(ClassId),
    /// The empty string, where its neighbors allow it.
    Assertion(Assertion),
    /// What a machine accepts, with the symbols that stand here for each of its own.
    Machine(&'a Machine, Vec<Vec<SymbolId>>),
    Sequence(Vec<Expression<'a>>),
    Choice(Vec<Expression<'a>>),
    /// With the text to blame if it goes past a limit.
    Repeat(Box<Expression<'a>>, Times, Option<Range<usize>>),
}

/// A set of symbols, by its place in a list of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ClassId(pub(crate) usize);

/// How often something is repeated. `least` is at most `most`.
#[derive(Clone, Copy)]
pub(crate) struct Times {
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
}

impl Times {
    /// The optional copies and the needed ones, if there are some of each, and a bound.
    fn split(self) -> Option<(Times, Times)> {
        let Times { least, most } = self;
        let optional = most.filter(|&most| 0 < least && least < most)? - least;
        Some((Times { least: 0, most: Some(optional) }, Times { least, most: Some(least) }))
    }
}

/// How `x{2,9}` is written out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Copies {
    /// As `xxx{0,7}`, which is in just one copy at a time.
    NeededFirst,
    /// As `x{0,7}xx`, which makes larger sets of states, but fewer where the repetition can begin at many places. Of
    /// the optional copies only the earliest counts, even while a later beginning has yet to get its needed ones.
    OptionalFirst,
}

/// What the symbols of an expression are. One without classes and assertions needs neither.
#[derive(Default)]
pub(crate) struct Symbols {
    /// The symbols of each class.
    pub(crate) classes: Vec<Vec<SymbolId>>,
    /// What each symbol is to an assertion.
    pub(crate) neighbors: Vec<Neighbor>,
}

impl Expression<'_> {
    /// The minimal machine for exactly these strings.
    pub(crate) fn machine(&self, symbols: &Symbols, alphabet: &Alphabet) -> Result<Machine> {
        let error = match self.to_nfa(symbols, Copies::NeededFirst)?.into_language(alphabet.clone()) {
            Ok(machine) => return Ok(machine),
            Err(error) => error,
        };
        // Sets of states can be far more than the minimal machine has, so two other ways are tried.
        if self.has(&|part| matches!(part, Expression::Repeat(_, times, _) if times.split().is_some()))
            && let Ok(nfa) = self.to_nfa(symbols, Copies::OptionalFirst)
            && let Ok(machine) = nfa.into_language(alphabet.clone())
        {
            return Ok(machine);
        }
        // This one suits `.*a` and then `.?` written 20 times.
        self.to_nfa(symbols, Copies::NeededFirst)?.into_language_by_reversal(alphabet.clone()).map_err(|_| error)
    }

    /// Whether it or any of its parts passes the test.
    pub(crate) fn has(&self, test: &dyn Fn(&Expression) -> bool) -> bool {
        test(self)
            || match self {
                Expression::Assertion(_) | Expression::Class(_) | Expression::Machine(..) => false,
                Expression::Sequence(parts) | Expression::Choice(parts) => parts.iter().any(|part| part.has(test)),
                Expression::Repeat(inner, ..) => inner.has(test),
            }
    }

    fn to_nfa(&self, Symbols { classes, neighbors }: &Symbols, copies: Copies) -> Result<Nfa> {
        let mut nfa = Nfa::default();
        let (start, end) = (nfa.add_state(false)?, nfa.add_state(true)?);
        nfa.add_start(start);
        let (assertions, after) = (Assertions::default(), Map::default());
        let mut builder =
            Builder { nfa, assertions, classes, copies, after, parts: 0, families: 0, is_repeating: false };
        builder.connect(self, start, end)?;
        builder.assertions.apply(builder.nfa, neighbors)
    }
}

struct Builder<'a> {
    nfa: Nfa,
    assertions: Assertions,
    classes: &'a [Vec<SymbolId>],
    copies: Copies,
    /// The states that are entered only from this state, by this class.
    after: Map<(StateId, ClassId), StateId>,
    parts: usize,
    families: u64,
    is_repeating: bool,
}

impl Builder<'_> {
    /// Adds paths between the states that spell just the expression's strings.
    fn connect(&mut self, expression: &Expression<'_>, from: StateId, to: StateId) -> Result<()> {
        self.count_part()?;
        match expression {
            Expression::Class(class) => {
                self.classes[class.0].iter().try_for_each(|&symbol| self.nfa.add_transition(from, Some(symbol), to))
            }
            Expression::Assertion(assertion) => {
                self.assertions.add(from, *assertion, to);
                Ok(())
            }
            Expression::Machine(machine, symbols) => self.embed(machine, symbols, from, to),
            Expression::Choice(options) => options.iter().try_for_each(|option| self.connect(option, from, to)),
            Expression::Sequence(items) => {
                let Some((last, leading)) = items.split_last() else { return self.skip(from, to) };
                let before_last = leading.iter().try_fold(from, |state, item| self.advance(item, state))?;
                self.connect(last, before_last, to)
            }
            Expression::Repeat(inner, times, text) => {
                // Repetitions multiply, so the outermost is to blame.
                let is_inner = std::mem::replace(&mut self.is_repeating, true);
                let outcome = self.repeat(inner, *times, from, to);
                self.is_repeating = is_inner;
                match text {
                    Some(text) if !is_inner => outcome.map_err(|error| error.or_at(text)),
                    _ => outcome,
                }
            }
        }
    }

    /// A state that just the expression's strings lead to from this one.
    fn advance(&mut self, expression: &Expression<'_>, from: StateId) -> Result<StateId> {
        let key = if let Expression::Class(class) = expression { Some((from, *class)) } else { None };
        if let Some(&known) = key.and_then(|key| self.after.get(&key)) {
            return self.count_part().map(|()| known);
        }
        let to = self.nfa.add_state(false)?;
        if let Some(key) = key {
            self.after.insert(key, to);
        }
        self.connect(expression, from, to).map(|()| to)
    }

    fn repeat(&mut self, inner: &Expression<'_>, times: Times, from: StateId, to: StateId) -> Result<()> {
        if let Some((optional, needed)) = times.split().filter(|_| self.copies == Copies::OptionalFirst) {
            let between = self.nfa.add_state(false)?;
            self.repeat(inner, optional, from, between)?;
            return self.repeat(inner, needed, between, to);
        }
        // Without a bound, the loop is the last of the copies that are needed.
        let (copies, mut state) = (times.most.unwrap_or(times.least.saturating_sub(1)), from);
        let has_replicas = copies > 1 && times.most != Some(times.least);
        if has_replicas {
            // From a state of their own, the copies share nothing with other alternatives, and so are all alike.
            state = self.nfa.add_state(false)?;
            self.skip(from, state)?;
        }
        let first = self.nfa.states();
        for done in 0..=copies {
            if done >= times.least {
                self.skip(state, to)?;
            }
            if done < copies {
                state = self.advance(inner, state)?;
            }
        }
        if has_replicas {
            self.note_replicas(first, copies, times);
        }
        if times.most.is_none() {
            let head = self.nfa.add_state(false)?;
            let foot = self.advance(inner, head)?;
            self.skip(state, head)?;
            self.skip(foot, head)?;
            self.skip(foot, to)?;
        }
        Ok(())
    }

    /// The states from `first` on are so many copies of a part, one after another. Each copy's first state is where it
    /// ends, so the state before them all is like those: it ends no copies.
    fn note_replicas(&mut self, first: usize, copies: usize, times: Times) {
        let size = (self.nfa.states() - first) / copies;
        debug_assert_eq!(first + size * copies, self.nfa.states());
        let replica = |state: usize, place: usize, done: usize| Replica {
            state: StateId::new(state),
            family: Family(self.families + place as u64),
            least: times.least.saturating_sub(done) as u32,
            most: times.most.map_or(u32::MAX, |most| (most - done) as u32),
        };
        self.nfa.replicas.push(replica(first - 1, 0, 0));
        for place in 0..size * copies {
            self.nfa.replicas.push(replica(first + place, place % size, place / size + 1));
        }
        self.families += size as u64;
    }

    fn embed(&mut self, machine: &Machine, symbols: &[Vec<SymbolId>], from: StateId, to: StateId) -> Result<()> {
        let copies = machine.state_ids().map(|_| self.nfa.add_state(false)).collect_results()?;
        for state in machine.state_ids() {
            let copy = copies[state.index()];
            for (own, target) in machine.transitions(state) {
                for &symbol in &symbols[own.index()] {
                    self.nfa.add_transition(copy, Some(symbol), copies[target.index()])?;
                }
            }
            if machine.is_accepting(state) {
                self.skip(copy, to)?;
            }
        }
        for &replica in &Replica::in_chains(machine, &mut self.families) {
            self.nfa.replicas.push(Replica { state: copies[replica.state.index()], ..replica });
        }
        copies.first().map_or(Ok(()), |&start| self.skip(from, start))
    }

    fn skip(&mut self, from: StateId, to: StateId) -> Result<()> {
        self.nfa.add_transition(from, None, to)
    }

    fn count_part(&mut self) -> Result<()> {
        self.parts += 1;
        limits::PATTERN_PARTS.check(self.parts)
    }
}

#[test]
fn the_order_of_copies_changes_no_machine() {
    fn random(rng: &mut fastrand::Rng, depth: u32) -> Expression<'static> {
        let (least, more) = (rng.usize(..4), rng.usize(..4));
        let times = Times { least, most: (more > 0).then_some(least + more) };
        match if depth == 0 { 0 } else { rng.u8(..6) } {
            0 => Expression::Class(ClassId(rng.usize(..3))),
            1 | 2 => Expression::Sequence(vec![random(rng, depth - 1), random(rng, depth - 1)]),
            3 => Expression::Choice(vec![random(rng, depth - 1), random(rng, depth - 1)]),
            _ => Expression::Repeat(Box::new(random(rng, depth - 1)), times, None),
        }
    }
    let classes = vec![vec![SymbolId(0)], vec![SymbolId(1)], vec![SymbolId(0), SymbolId(1)]];
    let (symbols, mut rng) = (Symbols { classes, neighbors: Vec::new() }, fastrand::Rng::with_seed(62));
    for _ in 0..500 {
        let expression = random(&mut rng, 3);
        let machine = |copies| expression.to_nfa(&symbols, copies)?.into_language(Alphabet::Numerals(1));
        assert_eq!(machine(Copies::OptionalFirst).unwrap(), machine(Copies::NeededFirst).unwrap());
    }
}
