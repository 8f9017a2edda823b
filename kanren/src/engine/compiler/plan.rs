//! The first half of compilation: a goal becomes blocks of straight-line steps over numbered slots.
//!
//! Relations that cannot branch are inlined. What is too deep or too large for a template, and what runs Rust code,
//! is left to be instantiated on each call, so this module's recursion is bounded.

use std::sync::Arc;

use super::code::{MAX_ARITY, Point, Register, Slots, Trap, first_slots};
use super::relations::Relations;
use crate::engine::heap::{Shared, Value, Word};
use crate::engine::store::{Importer, Store};
use crate::goal::{Choice, Goal, Late, Node, Test};
use crate::term::{Repr, Term, Var};

/// The most nested goals in a template.
const DEPTH: usize = 24;
/// The most pairs in a pattern.
const PATTERN_PAIRS: usize = 32;
/// The most goals in a relation that is inlined.
const INLINED_GOALS: usize = 12;
/// The most steps before a suspension in one block, so that their count fits an instruction.
const STEPS: usize = 10_000;
/// The most variables that a template declares between two calls.
const DECLARED: usize = u8::MAX as usize;

/// A conjunction: steps that cannot branch, one goal that may, and then the rest.
#[derive(Default)]
pub(crate) struct Block {
    pub(crate) steps: Vec<Step>,
    pub(crate) tail: Option<Tail>,
    /// Each of these has at most one goal that suspends, because each is a `bind` of its own in the search.
    pub(crate) then: Vec<Block>,
    /// The variables declared since the last call or return.
    declared: usize,
}

pub(crate) enum Step {
    /// Suspends once, and brings these slots into scope.
    Fresh(Slots),
    /// One unification, taken apart as far as both sides are known.
    Unify(Vec<(Pattern, Pattern)>),
    Test(Test, Pattern, Pattern),
    Fail,
}

pub(crate) enum Tail {
    Call(Point, Vec<Pattern>),
    /// Suspends once, and tries each clause.
    Conde(Vec<Block>),
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Slot(Register),
    Ground(Word),
    Pair(Box<[Pattern; 2]>),
}

/// Plans a relation's body, with its parameters in the first slots.
pub(crate) fn plan(relations: &mut Relations, store: &mut Store, parameters: &[Var], body: &Goal) -> Block {
    let scope = parameters.iter().zip(0..).map(|(&var, slot)| (var, Pattern::Slot(Register(slot)))).collect();
    let mut planner =
        Planner { relations, store, importer: Importer::default(), scope, slots: parameters.len(), strays: false };
    let mut block = Block::default();
    if planner.calls_itself_at_once(body) {
        block.steps.push(Step::Fresh(0));
    }
    planner.goal(&mut block, body, 0);
    if planner.strays {
        block = Block { tail: Some(planner.late(body)), ..Block::default() };
    }
    block
}

struct Planner<'a> {
    relations: &'a mut Relations,
    store: &'a mut Store,
    importer: Importer,
    scope: Vec<(Var, Pattern)>,
    /// The slots in scope.
    slots: usize,
    /// Whether a variable has turned up that nothing binds.
    strays: bool,
}

impl Planner<'_> {
    /// Adds `goal` to a block that has no tail yet.
    fn goal(&mut self, block: &mut Block, goal: &Goal, depth: usize) {
        if depth > DEPTH || self.template(block, goal, depth).is_none() {
            block.tail = Some(self.late(goal));
        }
    }

    /// Leaves the block alone and returns `None` if the goal does not fit a template.
    fn template(&mut self, block: &mut Block, goal: &Goal, depth: usize) -> Option<()> {
        match goal.node() {
            Node::Succeed => {}
            Node::Fail => block.steps.push(Step::Fail),
            Node::Test(test, left, right) => {
                let (left, right) = (self.pattern(left)?, self.pattern(right)?);
                block.steps.push(if *test == Test::Equal {
                    unify(left, right)
                } else {
                    Step::Test(*test, left, right)
                });
            }
            Node::Fresh(vars, goals) => self.fresh(block, vars, goals, depth)?,
            Node::Choice(Choice::Every, clauses) => {
                let mut blocks = Vec::new();
                for clause in clauses {
                    blocks.push(Block { declared: block.declared, ..Block::default() });
                    self.conjunction(blocks.last_mut()?, clause, depth);
                }
                block.tail = Some(Tail::Conde(blocks));
            }
            Node::Call(definition, arguments) => {
                let arguments = self.patterns(arguments)?;
                let (vars, body) = self.relations.body_of(definition);
                if !(self.is_straight(&body, &mut { INLINED_GOALS }) && self.inline(block, &vars, &arguments, &body)) {
                    block.tail = Some(Tail::Call(self.relations.entry_of(definition), arguments));
                }
            }
            Node::Primitive(primitive, arguments) => {
                let arguments = self.patterns(arguments)?;
                block.tail = Some(self.host(primitive.clone(), arguments));
            }
            Node::Choice(..) | Node::Late(..) => return None,
        }
        Some(())
    }

    fn fresh(&mut self, block: &mut Block, vars: &[Var], goals: &[Goal], depth: usize) -> Option<()> {
        let (scope, slots) = (self.scope.len(), self.slots);
        if slots + vars.len() > MAX_ARITY || block.declared + vars.len() >= DECLARED || block.steps.len() > STEPS {
            return None;
        }
        self.scope.extend(vars.iter().zip(slots as u8..).map(|(&var, slot)| (var, Pattern::Slot(Register(slot)))));
        self.slots += vars.len();
        block.declared += vars.len();
        block.steps.push(Step::Fresh(first_slots(self.slots) & !first_slots(slots)));
        self.conjunction(block, goals, depth);
        self.scope.truncate(scope);
        self.slots = slots;
        Some(())
    }

    fn conjunction(&mut self, block: &mut Block, goals: &[Goal], depth: usize) {
        for goal in goals {
            if block.tail.is_none() {
                self.goal(block, goal, depth + 1);
                continue;
            }
            let mut next = block.then.pop_if(|last| last.tail.is_none() && last.suspensions() == 0).unwrap_or_default();
            self.goal(&mut next, goal, depth + 1);
            block.then.push(next);
        }
    }

    /// Whether the goal is a short run of tests, with no way to branch or recur.
    fn is_straight(&mut self, goal: &Goal, budget: &mut usize) -> bool {
        let Some(left) = budget.checked_sub(1) else { return false };
        *budget = left;
        match goal.node() {
            Node::Succeed | Node::Fail | Node::Test(..) => true,
            Node::Fresh(_, goals) => goals.iter().all(|goal| self.is_straight(goal, budget)),
            Node::Call(definition, _) => {
                let (_, body) = self.relations.body_of(definition);
                self.is_straight(&body, budget)
            }
            _ => false,
        }
    }

    /// Adds a straight body's steps to the block, unless some part of it does not fit a template.
    fn inline(&mut self, block: &mut Block, parameters: &[Var], arguments: &[Pattern], body: &Goal) -> bool {
        let scope = parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let outer = (std::mem::replace(&mut self.scope, scope), std::mem::take(&mut self.strays));
        let mut inlined = Block { declared: block.declared, ..Block::default() };
        self.goal(&mut inlined, body, 0);
        let fits = inlined.tail.is_none() && !self.strays && block.steps.len() <= STEPS;
        (self.scope, self.strays) = outer;
        if fits {
            block.steps.append(&mut inlined.steps);
            block.declared = inlined.declared;
        }
        fits
    }

    /// Whether the body leads through bare calls into a cycle. It then gets a suspension, to be fair to the rest.
    fn calls_itself_at_once(&mut self, body: &Goal) -> bool {
        let (mut body, mut seen) = (body.clone(), Vec::new());
        while let &Node::Call(definition, _) = body.node() {
            if seen.contains(&std::ptr::from_ref(definition)) {
                return true;
            }
            seen.push(definition);
            body = self.relations.body_of(definition).1;
        }
        false
    }

    /// Has the goal instantiated on each call, over all the variables in scope.
    fn late(&mut self, goal: &Goal) -> Tail {
        let (vars, arguments) = self.scope.iter().take(MAX_ARITY).cloned().unzip();
        let goal = goal.clone();
        self.host(Arc::new(Late::Body("", vars, Box::new(move || goal.clone()))), arguments)
    }

    fn host(&mut self, value: Shared, arguments: Vec<Pattern>) -> Tail {
        let trap = Trap::Host(self.store.atoms.add(Value::Shared(value)), arguments.len() as u8);
        Tail::Call(self.relations.program.trap(trap, arguments.len()), arguments)
    }

    fn patterns(&mut self, terms: &[Term]) -> Option<Vec<Pattern>> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    fn pattern(&mut self, term: &Term) -> Option<Pattern> {
        self.pattern_within(term, &mut { PATTERN_PAIRS })
    }

    fn pattern_within(&mut self, term: &Term, pairs: &mut usize) -> Option<Pattern> {
        if term.is_ground() {
            return Some(Pattern::Ground(self.importer.import(self.store, term, |_, _| Word::NIL)));
        }
        if let Repr::Var(var) = term.0 {
            let pattern = self.scope.iter().rfind(|(known, _)| *known == var).map(|(_, pattern)| pattern.clone());
            self.strays |= pattern.is_none();
            *pairs = pairs.checked_sub(pattern.as_ref()?.pairs())?;
            return pattern;
        }
        *pairs = pairs.checked_sub(1)?;
        let (head, tail) = term.split()?;
        Some(Pattern::Pair(Box::new([self.pattern_within(&head, pairs)?, self.pattern_within(&tail, pairs)?])))
    }
}

fn unify(left: Pattern, right: Pattern) -> Step {
    let (mut parts, mut pending) = (Vec::new(), vec![(left, right)]);
    while let Some(sides) = pending.pop() {
        match sides {
            (Pattern::Pair(left), Pattern::Pair(right)) => pending.extend((*left).into_iter().zip(*right).rev()),
            (Pattern::Ground(left), Pattern::Ground(right)) if left == right => {}
            sides => parts.push(sides),
        }
    }
    Step::Unify(parts)
}

impl Block {
    pub(crate) fn suspensions(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step, Step::Fresh(_))).count()
    }

    /// The slots from outside that the block uses.
    pub(crate) fn uses(&self) -> Slots {
        let later = self.then.iter().fold(self.tail_uses(), |slots, block| slots | block.uses());
        self.steps.iter().rfold(later, |slots, step| match step {
            Step::Fresh(declared) => slots & !declared,
            Step::Unify(parts) => parts.iter().fold(slots, |slots, (left, right)| slots | left.uses() | right.uses()),
            Step::Test(_, left, right) => slots | left.uses() | right.uses(),
            Step::Fail => slots,
        })
    }

    pub(crate) fn tail_uses(&self) -> Slots {
        match &self.tail {
            None => 0,
            Some(Tail::Call(_, arguments)) => arguments.iter().fold(0, |slots, argument| slots | argument.uses()),
            Some(Tail::Conde(clauses)) => clauses.iter().fold(0, |slots, clause| slots | clause.uses()),
        }
    }
}

impl Pattern {
    pub(crate) fn uses(&self) -> Slots {
        match self {
            Pattern::Slot(register) => register.slots(),
            Pattern::Ground(_) => 0,
            Pattern::Pair(parts) => parts[0].uses() | parts[1].uses(),
        }
    }

    fn pairs(&self) -> usize {
        if let Pattern::Pair(parts) = self { 1 + parts[0].pairs() + parts[1].pairs() } else { 0 }
    }
}
