//! Goals that are not compiled, such as a query's own, are copied to the heap and run from there.
//!
//! The copy has a placeholder for each variable of a `fresh`. Running the `fresh` binds it to a new variable, so that
//! variables have the same ages as in compiled code.

use kanren_automata_core::collections::{CollectVec, sort_by_key};
use rustc_hash::FxHashMap;

use super::Engine;
use super::run_goals::Form;
use crate::engine::heap::{Heap, Kind, Shared, Tag, Value, Word};
use crate::engine::store::{Importer, Store};
use crate::goal::{Choice, Goal, Node};
use crate::term::{Term, Var};

/// What the variables of a goal stand for.
pub(crate) struct Scope {
    /// Those that are bound around the place being copied.
    bound: FxHashMap<Var, Word>,
    /// Those that were found in the environment.
    inherited: FxHashMap<Var, Word>,
    /// Those that nothing binds. Each is a new variable.
    pub(crate) strays: FxHashMap<Var, Word>,
    /// The environment of the late goal that built this one.
    outer: Word,
    importer: Importer,
}

enum Task<'a> {
    /// Copies a goal, which has the given environment.
    Visit(&'a Goal, Word),
    /// Joins the copies of a `fresh`'s goals, given its first placeholder.
    Fresh(&'a [Var], usize, u32),
    Choice(Choice, &'a [Vec<Goal>]),
}

impl Engine {
    /// Copies a goal in which `bindings`, and those of the environment `outer`, are in scope.
    pub(crate) fn copy_goal(&mut self, goal: &Goal, bindings: Vec<(Var, Word)>, outer: Word) -> (Word, Scope) {
        let (bound, inherited, strays, importer) = Default::default();
        let mut scope = Scope { bound, inherited, strays, outer, importer };
        scope.bind(&bindings);
        let innermost = if goal.captures() { environment(&mut self.store().heap, bindings, outer) } else { Word::NIL };
        let (mut tasks, mut copies) = (vec![Task::Visit(goal, innermost)], Vec::new());
        while let Some(task) = tasks.pop() {
            let copy = match task {
                Task::Visit(goal, mut around) => {
                    let mut host = |engine: &mut Engine, value: Shared, terms, environment| {
                        let arguments = engine.import_all(&mut scope, terms);
                        let host = engine.store().atoms.add(Value::Shared(value));
                        engine.write(Form::Host(host, arguments, environment))
                    };
                    match goal.node() {
                        Node::Succeed => Word::TRUE,
                        Node::Fail => Word::FALSE,
                        Node::Test(test, left, right) => {
                            let (left, right) = (self.import(&mut scope, left), self.import(&mut scope, right));
                            self.write(Form::Test(*test, left, right))
                        }
                        Node::Call(definition, terms) => {
                            let arguments = self.import_all(&mut scope, terms);
                            let entry = self.relations.entry_of(definition);
                            self.write(Form::Call(entry, arguments))
                        }
                        Node::Primitive(primitive, terms) => host(self, primitive.clone(), terms, Word::NIL),
                        Node::Facts(rows, row) => host(self, rows.clone(), std::slice::from_ref(row), Word::NIL),
                        Node::Instance(instance, terms) => host(self, instance.clone(), terms, around),
                        Node::Late(late, terms) => host(self, late.clone(), terms, around),
                        Node::Fresh(vars, goals) => {
                            tasks.push(Task::Fresh(vars, goals.len(), self.store().vars));
                            let placeholders = vars.iter().map(|&var| (var, self.store().fresh())).collect_vec();
                            scope.bind(&placeholders);
                            if goal.captures() && !vars.is_empty() {
                                around = environment(&mut self.store().heap, placeholders, around);
                            }
                            visit_in_order(goals, around, &mut tasks);
                            continue;
                        }
                        Node::Choice(choice, clauses) => {
                            tasks.push(Task::Choice(*choice, clauses));
                            for goals in clauses.iter().rev() {
                                visit_in_order(goals, around, &mut tasks);
                            }
                            continue;
                        }
                    }
                }
                Task::Fresh(vars, goals, first) => {
                    for var in vars {
                        scope.bound.remove(var);
                    }
                    let body = self.conjoin(&mut copies, goals);
                    let placeholders = (first..first + vars.len() as u32).map(|number| Word::new(Tag::Var, number));
                    let placeholders = self.store().heap.list(placeholders, Word::NIL);
                    self.write(Form::Fresh { placeholders, body })
                }
                Task::Choice(choice, clauses) => self.disjoin(&mut copies, choice, clauses),
            };
            copies.push(copy);
        }
        if goal.captures() && !scope.inherited.is_empty() {
            // A recursion that uses an outer variable at each level then finds it one level up.
            let heap = &mut self.store().heap;
            let nearer = environment(heap, scope.inherited.drain().collect_vec(), outer);
            heap.set(innermost.address() + 1, nearer);
        }
        (copies[0], scope)
    }

    fn import(&mut self, scope: &mut Scope, term: &Term) -> Word {
        let mut importer = std::mem::take(&mut scope.importer);
        let mut var = |store: &mut Store, var| scope.resolve(store, var, self.serial, &self.strays);
        let word = importer.import(&mut self.search.store, term, &mut var);
        scope.importer = importer;
        word
    }

    /// The list of some terms.
    fn import_all(&mut self, scope: &mut Scope, terms: &[Term]) -> Word {
        let words = terms.iter().map(|term| self.import(scope, term)).collect_vec();
        self.store().heap.list(words.iter().copied(), Word::NIL)
    }

    /// Joins the last `count` copies.
    fn conjoin(&mut self, copies: &mut Vec<Word>, count: usize) -> Word {
        let mut rest = Word::TRUE;
        for goals in 0..count as u32 {
            let first = copies.pop().expect("each goal has been copied");
            rest = if goals == 0 { first } else { self.write(Form::Both { first, rest, goals }) };
        }
        rest
    }

    fn disjoin(&mut self, copies: &mut Vec<Word>, choice: Choice, clauses: &[Vec<Goal>]) -> Word {
        let mut others = None;
        for goals in clauses.iter().rev() {
            let clause = self.conjoin(copies, goals.len());
            others = Some(match (choice, others) {
                (Choice::Every | Choice::First, None) => clause,
                (Choice::Every, Some(rest)) => self.write(Form::Either(clause, rest)),
                (_, rest) => self.write(Form::Commit {
                    clause,
                    rest: rest.unwrap_or(Word::FALSE),
                    goals: goals.len() as u32 - 1,
                    once: choice == Choice::Once,
                }),
            });
        }
        self.write(Form::Fresh { placeholders: Word::NIL, body: others.unwrap_or(Word::FALSE) })
    }
}

fn visit_in_order<'a>(goals: &'a [Goal], environment: Word, tasks: &mut Vec<Task<'a>>) {
    for goal in goals.iter().rev() {
        tasks.push(Task::Visit(goal, environment));
    }
}

impl Scope {
    fn bind(&mut self, bindings: &[(Var, Word)]) {
        for &(var, word) in bindings {
            self.bound.insert(var, word);
        }
    }

    /// `search` is the running query's serial number, and `strays` are those of its own goal.
    fn resolve(&mut self, store: &mut Store, var: Var, search: u32, strays: &FxHashMap<Var, Word>) -> Word {
        if let Some(&word) = [&self.bound, &self.inherited, &self.strays, strays].iter().find_map(|map| map.get(&var)) {
            return word;
        }
        if let Some(index) = var.index_in(search).filter(|&index| index < store.vars) {
            return Word::new(Tag::Var, index);
        }
        match look_up(&store.heap, self.outer, var) {
            Some(word) => *self.inherited.entry(var).or_insert(word),
            None => *self.strays.entry(var).or_insert_with(|| store.fresh()),
        }
    }
}

/// The variables that a late goal's code may name: the outer environment, a count, and sorted entries.
fn environment(heap: &mut Heap, mut bindings: Vec<(Var, Word)>, outer: Word) -> Word {
    sort_by_key(&mut bindings, |&(var, _)| var);
    let word = |index: usize| {
        let (var, word) = bindings[index / 4];
        name(var).get(index % 4).copied().unwrap_or(word)
    };
    heap.record_with(Kind::Data, [outer, Word::count(bindings.len() as u32)], (0..4 * bindings.len()).map(word))
}

fn look_up(heap: &Heap, mut environment: Word, var: Var) -> Option<Word> {
    while environment != Word::NIL {
        let [outer, count] = heap.fields(environment);
        let (mut low, mut high) = (0, count.payload() as usize);
        while low < high {
            let middle = low.midpoint(high);
            let field = |index| heap.field(environment, 2 + 4 * middle + index);
            match [field(0), field(1), field(2)].cmp(&name(var)) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Some(field(3)),
            }
        }
        environment = outer;
    }
    None
}

fn name(var: Var) -> [Word; 3] {
    let part = |shift: u32| Word::count((var.bits() >> shift) as u32 & ((1 << 28) - 1));
    [part(56), part(28), part(0)]
}
