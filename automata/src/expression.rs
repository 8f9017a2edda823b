//! Regular operations on sets of strings, and their nondeterministic machine.
//!
//! This is Ken Thompson's construction (1968), with each part built between two given states. It takes time in
//! proportion to the expression with its repetitions written out. A part adds no transition into its first state and
//! none out of its last, so alternatives can share both. They share their leading symbols too, which makes a list of
//! words a trie.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::construction::Nfa;
use crate::diagnostic::Result;
use crate::{Machine, StateId, SymbolId, limits};

/// A set of strings. Its depth is bounded by whoever makes it.
pub(crate) enum Expression<'a> {
    /// One symbol of a class.
    Class(ClassId),
    /// What a machine accepts, with what stands here for each of its symbols.
    Machine(&'a Machine, Vec<SymbolId>),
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

impl Expression<'_> {
    pub(crate) fn to_nfa(&self, classes: &[Vec<SymbolId>]) -> Result<Nfa> {
        let mut nfa = Nfa::default();
        let (start, end) = (nfa.add_state(false)?, nfa.add_state(true)?);
        nfa.add_start(start);
        let mut builder = Builder { nfa, classes, after: FxHashMap::default(), parts: 0, is_repeating: false };
        builder.connect(self, start, end)?;
        Ok(builder.nfa)
    }
}

struct Builder<'a> {
    nfa: Nfa,
    classes: &'a [Vec<SymbolId>],
    /// The states that are entered only from this state, by this class.
    after: FxHashMap<(StateId, ClassId), StateId>,
    parts: usize,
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
        self.after.extend(key.map(|key| (key, to)));
        self.connect(expression, from, to).map(|()| to)
    }

    fn repeat(&mut self, inner: &Expression<'_>, times: Times, from: StateId, to: StateId) -> Result<()> {
        // Without a bound, the loop is the last of the copies that are needed.
        let (copies, mut state) = (times.most.unwrap_or(times.least.saturating_sub(1)), from);
        for done in 0..=copies {
            if done >= times.least {
                self.skip(state, to)?;
            }
            if done < copies {
                state = self.advance(inner, state)?;
            }
        }
        if times.most.is_none() {
            let head = self.nfa.add_state(false)?;
            let foot = self.advance(inner, head)?;
            [(state, head), (foot, head), (foot, to)].into_iter().try_for_each(|(from, to)| self.skip(from, to))?;
        }
        Ok(())
    }

    fn embed(&mut self, machine: &Machine, symbols: &[SymbolId], from: StateId, to: StateId) -> Result<()> {
        let copies: Vec<_> = machine.state_ids().map(|_| self.nfa.add_state(false)).collect::<Result<_>>()?;
        for (state, &copy) in machine.state_ids().zip(&copies) {
            for (symbol, target) in machine.transitions(state) {
                self.nfa.add_transition(copy, Some(symbols[symbol.index()]), copies[target.index()])?;
            }
            if machine.is_accepting(state) {
                self.skip(copy, to)?;
            }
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
