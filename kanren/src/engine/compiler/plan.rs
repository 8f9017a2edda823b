//! The first half of compilation: a goal becomes blocks.
//!
//! Relations that cannot branch are inlined. A part that is too deep or too large to compile, or that runs Rust code,
//! becomes a *late* goal, which is interpreted on each call. So this module's recursion is bounded.

use std::sync::Arc;

use kanren_automata_core::collections::{CollectVec, Numbering};

use super::block::{Block, LongConde, Pattern, Scope, Step, Tail};
use super::code::{Site, Trap};
use super::operand::{MAX_ARITY, Register, SLOTS, first_slots};
use super::owner::Owner;
use super::relations::Relations;
use crate::engine::heap::{Heap, Shared, Value, Word};
use crate::engine::store::{Importer, Store};
use crate::goal::{Choice, Goal, Late, Node, Test};
use crate::term::{Repr, Term, Var};

/// A `conde` with more clauses than this is indexed, and they are its *rows*.
const SHORT_CONDE: usize = 45;
/// The most nested goals that are compiled.
const DEPTH: usize = 24;
/// The most pairs in a pattern.
const PATTERN_PAIRS: usize = 128;
/// The most goals in a relation that is inlined.
const INLINED_GOALS: usize = 12;
/// The most steps before a suspension in one block, so that their count fits an instruction.
const STEPS: usize = 10_000;
/// The most variables that compiled code declares between two calls.
const DECLARED: usize = u8::MAX as usize;
/// A `fresh` of more variables than this keeps them in a record, as every call would have to save their slots.
const SLOTTED: usize = 64;
/// A late goal takes every variable in scope, so a body with more of them than this does without records.
const LATES_IN_RECORDS: usize = 4;

pub(super) struct Plan {
    pub(super) block: Block,
    /// The rows of its indexed `conde`s.
    pub(super) rows: usize,
    /// Whether it has a *stray*: a variable that nothing in the body binds.
    pub(super) has_strays: bool,
}

/// Plans a relation's body, with its parameters in the first slots.
pub(super) fn plan(
    relations: &mut Relations,
    store: &mut Store,
    owner: Owner,
    parameters: &[Var],
    body: &Goal,
) -> Plan {
    let (scope, importer) = (&mut Scope::default(), &mut Importer::default());
    scope.give_slots(parameters);
    let mut planner = Planner::new(relations, store, importer, scope, owner);
    let mut block = planner.fitting(&|planner| planner.body(body));
    if planner.has_strays {
        block = Block { tail: Some(planner.late(body)), ..Block::default() };
    }
    Plan { block, rows: planner.rows, has_strays: planner.has_strays }
}

/// Plans a row of an indexed `conde`.
pub(super) fn row(
    relations: &mut Relations,
    store: &mut Store,
    importer: &mut Importer,
    conde: &mut LongConde,
    row: usize,
) -> Block {
    let LongConde { goal, scope, declared, owner } = conde;
    let Node::Choice(_, clauses) = goal.node() else { unreachable!("only a choice is indexed") };
    let mut planner = Planner::new(relations, store, importer, scope, *owner);
    planner.fitting(&|planner| planner.clause(&clauses[row], *declared, 0))
}

struct Planner<'a> {
    relations: &'a mut Relations,
    store: &'a mut Store,
    importer: &'a mut Importer,
    scope: &'a mut Scope,
    owner: Owner,
    /// Whether a variable has turned up that nothing binds.
    has_strays: bool,
    /// The records that were in scope to begin with, and the late goals that were met within others.
    outer_records: usize,
    lates_in_records: usize,
    rows: usize,
}

impl Drop for Planner<'_> {
    fn drop(&mut self) {
        self.store.atoms.pinning = false;
    }
}

impl<'a> Planner<'a> {
    /// The atoms that it meets are pinned.
    fn new(
        relations: &'a mut Relations,
        store: &'a mut Store,
        importer: &'a mut Importer,
        scope: &'a mut Scope,
        owner: Owner,
    ) -> Planner<'a> {
        store.atoms.pinning = true;
        let outer_records = scope.records.len();
        Planner {
            relations,
            store,
            importer,
            scope,
            owner,
            has_strays: false,
            outer_records,
            lates_in_records: 0,
            rows: 0,
        }
    }

    /// Plans again without records if they turn out not to pay.
    fn fitting(&mut self, plan: &dyn Fn(&mut Planner) -> Block) -> Block {
        let block = plan(self);
        if self.lates_in_records > LATES_IN_RECORDS { plan(self) } else { block }
    }

    fn body(&mut self, body: &Goal) -> Block {
        let mut block = Block::default();
        if self.calls_itself_at_once(body) {
            block.steps.push(Step::Fresh(0));
        }
        self.goal(&mut block, body, 0);
        block
    }

    fn clause(&mut self, goals: &[Goal], declared: usize, depth: usize) -> Block {
        let mut block = Block { declared, ..Block::default() };
        self.conjunction(&mut block, goals, depth);
        block
    }

    /// Adds `goal` to a block that has no tail yet.
    fn goal(&mut self, block: &mut Block, goal: &Goal, depth: usize) {
        if depth > DEPTH || self.try_goal(block, goal, depth).is_none() {
            block.tail = Some(self.late(goal));
        }
    }

    /// Leaves the block alone and returns `None` if the goal cannot be compiled.
    fn try_goal(&mut self, block: &mut Block, goal: &Goal, depth: usize) -> Option<()> {
        match goal.node() {
            Node::Succeed => {}
            Node::Fail => block.steps.push(Step::Fail),
            Node::Test(test, left, right) => {
                let (left, right) = (self.pattern(left)?, self.pattern(right)?);
                block.steps.push(if *test == Test::Equal {
                    let mut parts = Vec::with_capacity(1);
                    take_apart(&self.store.heap, left, right, &mut parts);
                    Step::Unify(parts)
                } else {
                    Step::Test(*test, left, right)
                });
            }
            Node::Fresh(vars, goals) => self.fresh(block, vars, goals, depth)?,
            Node::Choice(Choice::Every, clauses) if clauses.len() == 1 => self.fresh(block, &[], &clauses[0], depth)?,
            Node::Choice(Choice::Every, clauses) if clauses.len() <= SHORT_CONDE => {
                let clauses = clauses.iter().map(|goals| self.clause(goals, block.declared, depth));
                block.tail = Some(Tail::Conde(clauses.collect_vec()));
            }
            Node::Choice(Choice::Every, clauses) => {
                self.rows += clauses.len();
                let (scope, declared, owner) = (self.scope.clone(), block.declared, self.owner);
                block.tail = Some(Tail::Indexed(Box::new(LongConde { goal: goal.clone(), scope, declared, owner })));
            }
            Node::Call(definition, arguments) => {
                let arguments = self.patterns(arguments)?;
                let body = if self.relations.is_profiled { None } else { self.relations.small_body(definition) };
                if !body.is_some_and(|(vars, body)| {
                    self.is_straight(&body, &mut { INLINED_GOALS }) && self.inline(block, &vars, &arguments, &body)
                }) {
                    block.tail = Some(Tail::Call(self.relations.entry_of(definition), arguments));
                }
            }
            Node::Primitive(primitive, arguments) => {
                let arguments = self.patterns(arguments)?;
                block.tail = Some(self.host(primitive.clone(), arguments));
            }
            Node::Facts(rows, row) => {
                let (row, trap) = (self.pattern(row)?, Trap::Match(self.host_atom(rows.clone())));
                block.tail = Some(Tail::Call(self.relations.program.trap(trap, 1), vec![row]));
            }
            Node::Instance(instance, arguments) if arguments.len() <= MAX_ARITY && instance.is_closed() => {
                let (arguments, host) = (self.patterns(arguments)?, self.host_atom(instance.clone()));
                let counts_twice = self.owner != Owner::Instance;
                let trap = Trap::Instance(Site { host, arity: arguments.len() as u8, counts_twice });
                block.tail = Some(Tail::Call(self.relations.program.trap(trap, arguments.len()), arguments));
            }
            Node::Choice(..) | Node::Instance(..) | Node::Late(..) => return None,
        }
        Some(())
    }

    fn fresh(&mut self, block: &mut Block, vars: &[Var], goals: &[Goal], depth: usize) -> Option<()> {
        let (scope, records, slots) = (self.scope.vars.len(), self.scope.records.len(), self.scope.slots);
        if block.steps.len() > STEPS {
            return None;
        }
        // Each level of nesting may need a slot for a record.
        if vars.len() <= SLOTTED && slots + vars.len() + DEPTH <= SLOTS && block.declared + vars.len() < DECLARED {
            self.scope.give_slots(vars);
            block.declared += vars.len();
            block.steps.push(Step::Fresh(first_slots(self.scope.slots) & !first_slots(slots)));
        } else if slots < SLOTS && self.lates_in_records <= LATES_IN_RECORDS {
            let record = Register(slots as u8);
            self.scope.records.push((record, Arc::new(vars.iter().copied().collect())));
            self.scope.slots += 1;
            block.declared = 0;
            block.steps.push(Step::Fresh(0));
            block.steps.push(Step::Declare(record, vars.len() as u32));
        } else {
            return None;
        }
        self.conjunction(block, goals, depth);
        self.scope.vars.truncate(scope);
        self.scope.records.truncate(records);
        self.scope.slots = slots;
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
                self.relations.small_body(definition).is_some_and(|(_, body)| self.is_straight(&body, budget))
            }
            _ => false,
        }
    }

    /// Adds a straight body's steps to the block, unless some part of it cannot be compiled.
    fn inline(&mut self, block: &mut Block, parameters: &[Var], arguments: &[Pattern], body: &Goal) -> bool {
        let scope = (0..parameters.len()).map(|place| (parameters[place], arguments[place].clone())).collect_vec();
        let outer = (std::mem::replace(&mut self.scope.vars, scope), std::mem::take(&mut self.has_strays));
        let mut inlined = Block { declared: block.declared, ..Block::default() };
        self.goal(&mut inlined, body, 0);
        let fits = inlined.tail.is_none() && !self.has_strays && block.steps.len() <= STEPS;
        (self.scope.vars, self.has_strays) = outer;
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
            let Some((_, next)) = self.relations.small_body(definition) else { break };
            body = next;
        }
        false
    }

    /// Has the goal interpreted on each call, over all the variables in scope.
    fn late(&mut self, goal: &Goal) -> Tail {
        let (mut vars, mut arguments) = (Vec::new(), Vec::new());
        for (var, pattern) in self.scope.vars.iter().take(SLOTS) {
            vars.push(*var);
            arguments.push(pattern.clone());
        }
        self.lates_in_records += usize::from(self.scope.records.len() > self.outer_records);
        let records = if self.lates_in_records <= LATES_IN_RECORDS { usize::MAX } else { self.outer_records };
        for (record, fields) in self.scope.records.iter().take(records) {
            vars.extend_from_slice(fields.keys());
            arguments.push(Pattern::Slot(*record));
        }
        self.host(Arc::new(Late::Part(vars, goal.clone())), arguments)
    }

    fn host(&mut self, value: Shared, arguments: Vec<Pattern>) -> Tail {
        let trap = Trap::Host(self.host_atom(value), arguments.len() as u8);
        Tail::Call(self.relations.program.trap(trap, arguments.len()), arguments)
    }

    fn host_atom(&mut self, value: Shared) -> Word {
        let atom = self.store.atoms.add(Value::Shared(value));
        if self.owner == Owner::Instance {
            self.relations.instances.hosts.push(atom);
        }
        atom
    }

    fn patterns(&mut self, terms: &[Term]) -> Option<Vec<Pattern>> {
        terms.iter().map(|term| self.pattern(term)).try_collect_vec()
    }

    fn pattern(&mut self, term: &Term) -> Option<Pattern> {
        self.pattern_within(term, &mut { PATTERN_PAIRS })
    }

    fn pattern_within(&mut self, term: &Term, pairs: &mut usize) -> Option<Pattern> {
        if term.is_ground() {
            return Some(Pattern::Ground(self.importer.import(self.store, term, &mut |_, _| Word::NIL)));
        }
        if let Repr::Var(var) = term.0 {
            let pattern = self.scope.vars.iter().rfind(|(known, _)| *known == var).map(|(_, pattern)| pattern.clone());
            let field =
                |(record, fields): &(_, Arc<Numbering<_>>)| Some(Pattern::Field(*record, fields.find(&var)? as u32));
            let pattern = pattern.or_else(|| self.scope.records.iter().find_map(field));
            self.has_strays |= pattern.is_none();
            *pairs = pairs.checked_sub(pattern.as_ref()?.pairs())?;
            return pattern;
        }
        *pairs = pairs.checked_sub(1)?;
        let (head, tail) = term.split()?;
        Some(Pattern::Pair(Box::new([self.pattern_within(&head, pairs)?, self.pattern_within(&tail, pairs)?])))
    }
}

/// Takes a unification apart, heads before tails.
fn take_apart(heap: &Heap, left: Pattern, right: Pattern, parts: &mut Vec<(Pattern, Pattern)>) {
    let opened = |pair: Word| Pattern::parts_of(heap, pair);
    let ([left_head, left_tail], [right_head, right_tail]) = match (left, right) {
        (Pattern::Pair(left), Pattern::Pair(right)) => (*left, *right),
        (Pattern::Pair(left), Pattern::Ground(right)) if right.is_pair() => (*left, opened(right)),
        (Pattern::Ground(left), Pattern::Pair(right)) if left.is_pair() => (opened(left), *right),
        (Pattern::Ground(left), Pattern::Ground(right)) if left == right => return,
        sides => return parts.push(sides),
    };
    take_apart(heap, left_head, right_head, parts);
    take_apart(heap, left_tail, right_tail, parts);
}
