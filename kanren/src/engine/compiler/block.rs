//! A relation's body between the two halves of compilation: blocks of straight-line steps over numbered slots.

use std::sync::Arc;

use kanren_automata_core::collections::Numbering;

use super::operand::{Fill, Operand, Point, Register, SLOTS, Slots, Terms, first_slots};
use super::owner::Owner;
use crate::engine::heap::{Heap, Word};
use crate::goal::{Goal, Node, Test};
use crate::term::Var;

/// A conjunction: steps that cannot branch, one goal that may, and then the rest.
#[derive(Default)]
pub(super) struct Block {
    pub(super) steps: Vec<Step>,
    pub(super) tail: Option<Tail>,
    /// Each of these has at most one goal that suspends, because each is a `bind` of its own in the search.
    pub(super) then: Vec<Block>,
    /// The variables declared since the last call or return.
    pub(super) declared: usize,
}

pub(super) enum Step {
    /// Suspends once, and brings these slots into scope.
    Fresh(Slots),
    /// Brings into scope a slot with a record of so many variables.
    Declare(Register, u32),
    /// One unification, taken apart as far as both sides are known.
    Unify(Vec<(Pattern, Pattern)>),
    Test(Test, Pattern, Pattern),
    Fail,
}

pub(super) enum Tail {
    Call(Point, Vec<Pattern>),
    /// Suspends once, and tries each clause.
    Conde(Vec<Block>),
    /// Likewise, with clauses that are planned later.
    Indexed(Box<LongConde>),
}

/// A `conde`, with all that it takes to plan its clauses.
#[derive(Clone)]
pub(super) struct LongConde {
    pub(super) goal: Goal,
    pub(super) scope: Scope,
    pub(super) declared: usize,
    pub(super) owner: Owner,
}

/// Where the variables that a goal may name are kept.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) vars: Vec<(Var, Pattern)>,
    /// The slots that hold a record of variables, with the place of each in it.
    pub(super) records: Vec<(Register, Arc<Numbering<Var>>)>,
    /// The number of slots in use.
    pub(super) slots: usize,
}

#[derive(Clone)]
pub(super) enum Pattern {
    Slot(Register),
    Field(Register, u32),
    Ground(Word),
    Pair(Box<[Pattern; 2]>),
}

/// A test at the start of a clause, of a slot that is known before the clause begins.
pub(super) struct Demand<'a> {
    pub(super) test: Test,
    pub(super) source: Register,
    pub(super) pattern: &'a Pattern,
    /// The slots that hold nothing then.
    pub(super) unknown: Slots,
}

/// What is known at a place in the code.
#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The slots that are in scope but have had no first use.
    pub(super) unused: Slots,
    /// For each of those, where its variable comes among those declared since the last call or return.
    pub(super) offsets: [u8; SLOTS],
    pub(super) declared: u8,
    /// No variable from this offset on can have been made.
    pub(super) unmade: u8,
    /// The suspensions that the clock has yet to count.
    pub(super) delay: u16,
}

impl Path {
    pub(super) const START: Path = Path { unused: 0, offsets: [0; SLOTS], declared: 0, unmade: 0, delay: 0 };
}

impl Block {
    pub(super) fn suspensions(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step, Step::Fresh(_))).count()
    }

    /// The suspensions before its first test.
    pub(super) fn lead(&self) -> usize {
        self.steps.iter().position(|step| !matches!(step, Step::Fresh(_))).unwrap_or(self.steps.len())
    }

    /// The fewest suspensions before it can answer.
    pub(super) fn soonest(&self) -> usize {
        self.suspensions() + usize::from(matches!(self.tail, Some(Tail::Conde(_) | Tail::Indexed(_))))
    }

    /// What can rule this clause out. Only the tests between its lead and its next suspension count, as a later failure
    /// tells nothing of when it would have ended.
    pub(super) fn demands<'a>(&'a self, mut unknown: Slots, mut demand: impl FnMut(Demand<'a>)) {
        let lead = self.lead();
        for (index, step) in self.steps.iter().enumerate() {
            let mut tested = |test, left: &'a Pattern, right: &'a Pattern| {
                let known = |side: &Pattern| match side {
                    &Pattern::Slot(source) if source.slots() & unknown == 0 => Some(source),
                    _ => None,
                };
                let sides = known(left).map(|source| (source, right)).or_else(|| Some((known(right)?, left)));
                if let Some((source, pattern)) = sides {
                    demand(Demand { test, source, pattern, unknown });
                }
            };
            match step {
                Step::Fresh(slots) if index < lead => unknown |= slots,
                Step::Fresh(_) => return,
                Step::Declare(record, _) => unknown |= record.slots(),
                Step::Unify(parts) => parts.iter().for_each(|(left, right)| tested(Test::Equal, left, right)),
                Step::Test(test, left, right) => tested(*test, left, right),
                Step::Fail => {}
            }
        }
    }

    /// The slots from outside that the block uses.
    pub(super) fn uses(&self) -> Slots {
        let later = self.then.iter().fold(self.tail_uses(), |slots, block| slots | block.uses());
        self.steps.iter().rfold(later, |slots, step| match step {
            Step::Fresh(declared) => slots & !declared,
            Step::Declare(record, _) => slots & !record.slots(),
            Step::Unify(parts) => parts.iter().fold(slots, |slots, (left, right)| slots | left.uses() | right.uses()),
            Step::Test(_, left, right) => slots | left.uses() | right.uses(),
            Step::Fail => slots,
        })
    }

    pub(super) fn tail_uses(&self) -> Slots {
        match &self.tail {
            None => 0,
            Some(Tail::Call(_, arguments)) => arguments.iter().fold(0, |slots, argument| slots | argument.uses()),
            Some(Tail::Conde(clauses)) => clauses.iter().fold(0, |slots, clause| slots | clause.uses()),
            Some(Tail::Indexed(conde)) => first_slots(conde.scope.slots),
        }
    }
}

impl LongConde {
    pub(super) fn clauses(&self) -> &[Vec<Goal>] {
        if let Node::Choice(_, clauses) = self.goal.node() { clauses } else { &[] }
    }
}

impl Scope {
    /// Gives each variable the next free slot.
    pub(super) fn give_slots(&mut self, vars: &[Var]) {
        for &var in vars {
            self.vars.push((var, Pattern::Slot(Register(self.slots as u8))));
            self.slots += 1;
        }
    }
}

impl Pattern {
    /// The head and the tail of a ground pair.
    pub(super) fn parts_of(heap: &Heap, pair: Word) -> [Pattern; 2] {
        let [head, tail] = heap.split(pair);
        [Pattern::Ground(head), Pattern::Ground(tail)]
    }

    pub(super) fn uses(&self) -> Slots {
        match self {
            Pattern::Slot(register) | Pattern::Field(register, _) => register.slots(),
            Pattern::Ground(_) => 0,
            Pattern::Pair(parts) => parts[0].uses() | parts[1].uses(),
        }
    }

    pub(super) fn pairs(&self) -> usize {
        if let Pattern::Pair(parts) = self { 1 + parts[0].pairs() + parts[1].pairs() } else { 0 }
    }

    /// An operand to look at and not to run, with [`Operand::Fill`] for whatever is `unknown`.
    pub(super) fn outline(&self, terms: &mut Terms, unknown: Slots) -> Operand {
        match *self {
            Pattern::Slot(register) | Pattern::Field(register, _) if register.slots() & unknown != 0 => {
                Operand::Fill(Fill { register, offset: 0 })
            }
            Pattern::Slot(register) => Operand::Register(register),
            Pattern::Field(record, index) => Operand::Field(record, index),
            Pattern::Ground(word) => terms.ground(word),
            Pattern::Pair(ref parts) => {
                let parts = [parts[0].outline(terms, unknown), parts[1].outline(terms, unknown)];
                terms.pair(parts)
            }
        }
    }
}
