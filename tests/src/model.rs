//! A plain miniKanren that follows the rules of the search word for word, and shares nothing with the engine.
//!
//! Streams are closures, substitutions are maps that get copied, and every constraint is checked after every change.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::programs::{Form, Program, RELATIONS, Shape};

/// What a program did in its first so many steps.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// The terms of the answers, each with the step at which it came.
    pub answers: Vec<(u64, String)>,
    /// The step at which the search ended.
    pub end: Option<u64>,
    /// What the projections saw.
    pub log: Vec<bool>,
}

/// The trace, and how often each relation was called. It is `None` if the terms get too large for this simple method.
pub fn trace(program: &Program, steps: u64) -> Option<(Trace, [u64; RELATIONS])> {
    let model = Model { program, fuel: Cell::new(400_000), log: RefCell::default(), calls: Default::default() };
    let (scope, state) = (vec![Value::Var(0), Value::Var(1)], State { vars: 2, ..State::default() });
    let answer = Value::Pair(Rc::new((Value::Var(0), Value::Pair(Rc::new((Value::Var(1), Value::Atom("()")))))));
    let mut trace = Trace::default();
    let mut next: Option<Thunk> = Some(Box::new(|| model.fresh(0, &program.query, &scope, state)));
    for step in 1..=steps {
        let Some(force) = next.take() else { break };
        let found;
        (found, next) = match force() {
            Stream::Empty => (None, None),
            Stream::Suspended(rest) => (None, Some(rest)),
            Stream::Last(state) => (Some(state), None),
            Stream::More(state, rest) => (Some(state), Some(rest)),
        };
        trace.answers.extend(found.map(|state| (step, model.print(&answer, &state, &mut Vec::new()))));
        trace.end = next.is_none().then_some(step);
    }
    trace.log = model.log.take();
    (model.fuel.get() > 0).then(|| (trace, model.calls.each_ref().map(Cell::get)))
}

#[derive(Clone, PartialEq)]
enum Value {
    Var(usize),
    Atom(&'static str),
    Pair(Rc<(Value, Value)>),
}

#[derive(Clone, Default)]
struct State {
    bindings: BTreeMap<usize, Value>,
    vars: usize,
    constraints: Vec<(&'static str, Value, Value)>,
}

enum Stream<'a> {
    Empty,
    Suspended(Thunk<'a>),
    Last(State),
    More(State, Thunk<'a>),
}

type Thunk<'a> = Box<dyn FnOnce() -> Stream<'a> + 'a>;
type Goal<'a> = Rc<dyn Fn(State) -> Stream<'a> + 'a>;

struct Model<'p> {
    program: &'p Program,
    fuel: Cell<u64>,
    log: RefCell<Vec<bool>>,
    calls: [Cell<u64>; RELATIONS],
}

fn suspend<'a>(work: impl FnOnce() -> Stream<'a> + 'a) -> Stream<'a> {
    Stream::Suspended(Box::new(work))
}

fn mplus<'a>(stream: Stream<'a>, other: Thunk<'a>) -> Stream<'a> {
    match stream {
        Stream::Empty => other(),
        Stream::Suspended(rest) => suspend(|| mplus(other(), rest)),
        Stream::Last(state) => Stream::More(state, other),
        Stream::More(state, rest) => Stream::More(state, Box::new(|| mplus(other(), rest))),
    }
}

fn bind<'a>(stream: Stream<'a>, goal: Goal<'a>) -> Stream<'a> {
    match stream {
        Stream::Empty => Stream::Empty,
        Stream::Suspended(rest) => suspend(|| bind(rest(), goal)),
        Stream::Last(state) => goal(state),
        Stream::More(state, rest) => mplus(goal(state), Box::new(|| bind(rest(), goal))),
    }
}

/// Waits for the condition's first answer, and then hands its stream to `then`.
fn commit<'a>(
    condition: Stream<'a>,
    once: bool,
    then: Box<dyn FnOnce(Stream<'a>) -> Stream<'a> + 'a>,
    otherwise: Thunk<'a>,
) -> Stream<'a> {
    match condition {
        Stream::Empty => otherwise(),
        Stream::Suspended(rest) => suspend(move || commit(rest(), once, then, otherwise)),
        Stream::More(state, _) if once => then(Stream::Last(state)),
        answers => then(answers),
    }
}

impl Model<'_> {
    fn goal<'a>(&'a self, form: &'a Form, scope: Vec<Value>, mut state: State) -> Stream<'a> {
        let holds = match form {
            Form::Binary("==", left, right) => self.unify(&value(left, &scope), &value(right, &scope), &mut state),
            Form::Binary(name, left, right) => {
                state.constraints.push((name, value(left, &scope), value(right, &scope)));
                true
            }
            Form::Type(name, shape) => {
                state.constraints.push((name, value(shape, &scope), Value::Atom("()")));
                true
            }
            Form::Fresh(count, forms) => return suspend(move || self.fresh(*count, forms, &scope, state)),
            Form::Choice(name, clauses) => return suspend(move || self.choose(name, clauses, scope, state)),
            Form::Call(index, x, y) => {
                self.calls[*index].update(|calls| calls + 1);
                let scope = vec![value(x, &scope), value(y, &scope)];
                return match &self.program.relations[*index][..] {
                    [only] => self.goal(only, scope, state),
                    several => suspend(move || self.fresh(0, several, &scope, state)),
                };
            }
            Form::Project(var, forms) => {
                return suspend(move || {
                    self.print(&scope[*var], &state, &mut Vec::new());
                    self.log.borrow_mut().push(matches!(self.walk(&scope[*var], &state), Value::Var(_)));
                    self.fresh(0, forms, &scope, state)
                });
            }
        };
        if holds && self.is_consistent(&state) { Stream::Last(state) } else { Stream::Empty }
    }

    fn fresh<'a>(&'a self, count: usize, forms: &'a [Form], scope: &[Value], mut state: State) -> Stream<'a> {
        let scope: Vec<Value> = scope.iter().cloned().chain((state.vars..state.vars + count).map(Value::Var)).collect();
        state.vars += count;
        self.conjoin(Stream::Last(state), forms, &scope)
    }

    fn conjoin<'a>(&'a self, stream: Stream<'a>, forms: &'a [Form], scope: &[Value]) -> Stream<'a> {
        forms.iter().fold(stream, |stream, form| {
            let scope = scope.to_vec();
            bind(stream, Rc::new(move |state| self.goal(form, scope.clone(), state)))
        })
    }

    fn choose<'a>(&'a self, name: &'a str, clauses: &'a [Vec<Form>], scope: Vec<Value>, state: State) -> Stream<'a> {
        let [clause, later @ ..] = clauses else { return Stream::Empty };
        let (first, own_scope) = (self.goal(&clause[0], scope.clone(), state.clone()), scope.clone());
        let finish = move |stream| self.conjoin(stream, &clause[1..], &own_scope);
        let otherwise = Box::new(move || self.choose(name, later, scope, state));
        match name {
            "conde" if later.is_empty() => finish(first),
            "conde" => mplus(finish(first), otherwise),
            _ => commit(first, name == "condu", Box::new(finish), otherwise),
        }
    }

    /// Out of fuel, everything is an atom, so that the work stops.
    fn walk(&self, value: &Value, state: &State) -> Value {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        match value {
            _ if self.fuel.get() == 0 => Value::Atom("()"),
            Value::Var(var) if state.bindings.contains_key(var) => self.walk(&state.bindings[var], state),
            _ => value.clone(),
        }
    }

    fn unify(&self, left: &Value, right: &Value, state: &mut State) -> bool {
        match (self.walk(left, state), self.walk(right, state)) {
            (Value::Pair(left), Value::Pair(right)) => {
                self.unify(&left.0, &right.0, state) && self.unify(&left.1, &right.1, state)
            }
            (left, right) if left == right => true,
            (Value::Var(var), other) | (other, Value::Var(var)) => {
                !self.occurs(&Value::Var(var), &other, state) && state.bindings.insert(var, other).is_none()
            }
            _ => false,
        }
    }

    fn same(&self, left: &Value, right: &Value, state: &State) -> bool {
        match (self.walk(left, state), self.walk(right, state)) {
            (Value::Pair(left), Value::Pair(right)) => {
                self.same(&left.0, &right.0, state) && self.same(&left.1, &right.1, state)
            }
            (left, right) => left == right,
        }
    }

    fn occurs(&self, part: &Value, whole: &Value, state: &State) -> bool {
        self.same(part, whole, state)
            || matches!(self.walk(whole, state), Value::Pair(pair) if self.occurs(part, &pair.0, state) || self.occurs(part, &pair.1, state))
    }

    fn is_consistent(&self, state: &State) -> bool {
        let mut types = BTreeMap::new();
        state.constraints.iter().all(|(name, left, right)| match (*name, self.walk(left, state)) {
            ("=/=", left) => !self.same(&left, right, state),
            ("absento", left) => !self.occurs(&left, right, state),
            (_, Value::Var(var)) => types.insert(var, name).is_none_or(|known| known == name),
            (name, Value::Atom(atom)) => {
                matches!((name, atom), ("symbolo", "a" | "b") | ("numbero", "0" | "1" | "7") | ("stringo", "\"s\""))
            }
            (_, Value::Pair(_)) => false,
        })
    }

    fn print(&self, value: &Value, state: &State, names: &mut Vec<usize>) -> String {
        match self.walk(value, state) {
            Value::Atom(atom) => atom.to_owned(),
            Value::Var(var) => {
                names.extend((!names.contains(&var)).then_some(var));
                format!("_.{}", names.iter().position(|&name| name == var).unwrap())
            }
            Value::Pair(pair) => match (self.print(&pair.0, state, names), self.print(&pair.1, state, names)) {
                (head, tail) if tail == "()" => format!("({head})"),
                (head, tail) if tail.starts_with('(') => format!("({head} {}", &tail[1..]),
                (head, tail) => format!("({head} . {tail})"),
            },
        }
    }
}

fn value(shape: &Shape, scope: &[Value]) -> Value {
    match shape {
        Shape::Var(index) => scope[*index].clone(),
        Shape::Atom(atom) => Value::Atom(atom),
        Shape::Pair(parts) => Value::Pair(Rc::new((value(&parts.0, scope), value(&parts.1, scope)))),
    }
}
