//! Random miniKanren programs, as data and as goals.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use kanren::prelude::*;

/// The relations in a program. Each has two parameters.
pub const RELATIONS: usize = 3;

/// A row of a table has an `==` for each column or one for all, after up to two suspensions.
const ROW_STYLES: usize = 6;

/// Some relations, and a query over two variables.
#[derive(Clone, Debug)]
pub struct Program {
    /// The goals of each body.
    pub relations: Vec<Vec<Form>>,
    /// The goals of the query.
    pub query: Vec<Form>,
}

/// A goal.
#[derive(Clone, Debug)]
pub enum Form {
    /// `==`, `=/=` or `absento`.
    Binary(&'static str, Shape, Shape),
    /// `symbolo`, `numbero` or `stringo`.
    Type(&'static str, Shape),
    /// So many new variables.
    Fresh(usize, Vec<Form>),
    /// `conde`, `conda` or `condu`.
    Choice(&'static str, Vec<Vec<Form>>),
    /// A relation, by its index.
    Call(usize, Shape, Shape),
    /// A projection of a variable, which logs whether that is fresh.
    Project(usize, Vec<Form>),
}

/// A term.
#[derive(Clone, Debug)]
pub enum Shape {
    /// A variable, by its index among those in scope.
    Var(usize),
    /// An atom, as it prints.
    Atom(&'static str),
    /// A pair.
    Pair(Box<(Shape, Shape)>),
}

/// Makes programs.
pub struct Generator {
    rng: Rng,
    constraints: bool,
    impure: bool,
    /// Whether a `fresh` may have a great many variables.
    wide: bool,
}

impl Generator {
    /// A program that may use constraints, and may use `conda`, `condu` and `project`.
    pub fn program(seed: u64, constraints: bool, impure: bool) -> Program {
        Generator { rng: Rng::with_seed(seed), constraints, impure, wide: false }.recursions()
    }

    /// A program with scopes of hundreds of variables, most of which soon are dead.
    pub fn wide_program(seed: u64) -> Program {
        Generator { rng: Rng::with_seed(seed), constraints: true, impure: seed.is_multiple_of(2), wide: true }
            .recursions()
    }

    /// A program that looks up and joins the rows of a long `conde`.
    pub fn table_program(seed: u64) -> Program {
        let mut generator = Generator { rng: Rng::with_seed(seed), constraints: true, impure: false, wide: false };
        let (rows, irregular) = (generator.rng.usize(30..120), generator.rng.choice([0, 1, 6]).unwrap());
        let style = generator.rng.usize(..ROW_STYLES);
        let table = Form::Choice("conde", (0..rows).map(|_| generator.row(style, irregular)).collect());
        let mut lookup = |scope| {
            let mut argument = || if generator.rng.bool() { generator.key(scope, 3) } else { generator.var(scope) };
            Form::Call(0, argument(), argument())
        };
        let join = Form::Fresh(1, vec![lookup(3), lookup(3)]);
        let several = Form::Choice("conde", (0..4).map(|_| vec![lookup(2)]).chain([vec![join]]).collect());
        let query = vec![Form::Call(1, Shape::Var(0), Shape::Var(1))];
        Program { relations: vec![vec![table], vec![several], vec![lookup(2)]], query }
    }

    /// Of 16 rows, about so many are `irregular`: of another style, or with variables, or with more suspensions.
    fn row(&mut self, mut style: usize, irregular: u8) -> Vec<Form> {
        let is_odd = self.rng.u8(..16) < irregular;
        if is_odd {
            style = self.rng.usize(..ROW_STYLES);
        }
        let (a, b) = (self.key(2, if is_odd { 4 } else { 0 }), self.key(2, if is_odd { 4 } else { 0 }));
        let mut goals = if style.is_multiple_of(2) {
            vec![Form::Binary("==", Shape::Var(0), a), Form::Binary("==", b, Shape::Var(1))]
        } else {
            vec![Form::Binary("==", pair(Shape::Var(0), Shape::Var(1)), pair(a, b))]
        };
        goals.extend((is_odd && self.rng.bool()).then(|| self.form(2, 1)));
        (0..style / 2 + if is_odd { self.rng.usize(..3) } else { 0 }).fold(goals, |goals, depth| {
            vec![if depth == 1 { Form::Choice("conde", vec![goals]) } else { Form::Fresh(0, goals) }]
        })
    }

    /// One of a few small terms. Of 16 leaves, about so many are `open`, which is to say variables.
    fn key(&mut self, scope: usize, open: u8) -> Shape {
        let mut leaf = || {
            if self.rng.u8(..16) < open {
                self.var(scope)
            } else {
                Shape::Atom(self.rng.choice(["()", "0", "7", "a"]).unwrap())
            }
        };
        let [a, b, c] = [leaf(), leaf(), leaf()];
        match self.rng.u8(..5) {
            0 | 1 => a,
            2 => pair(a, b),
            3 => pair(a, pair(b, c)),
            _ => pair(pair(a, b), c),
        }
    }

    fn recursions(self) -> Program {
        let mut generator = self;
        let mut relations: Vec<_> = (1..RELATIONS).map(|_| vec![generator.recursion()]).collect();
        relations[1].extend((generator.rng.u8(..4) == 0).then(|| generator.form(2, 1)));
        // The last relation is small, so that it is often inlined.
        let count = generator.rng.usize(..3);
        relations.push(vec![Form::Fresh(count, generator.forms(2 + count, 0))]);
        let mut query = vec![Form::Call(0, Shape::Var(0), Shape::Var(1))];
        query.extend((generator.rng.u8(..4) == 0).then(|| generator.form(2, 2)));
        Program { relations, query }
    }

    /// Random clauses mostly fail, so a base case and a recursion down a list go among them.
    fn recursion(&mut self) -> Form {
        let mut clauses: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.forms(2, 2)).collect();
        let (list, relation) = (self.rng.usize(..2), self.rng.usize(..RELATIONS - 1));
        let pair = pair(self.shape(4, 0), Shape::Var(3));
        let mut recur =
            vec![Form::Binary("==", Shape::Var(list), pair), Form::Call(relation, Shape::Var(3), self.shape(4, 0))];
        recur.extend(self.rng.bool().then(|| self.form(4, 1)));
        let count = if self.wide { self.rng.usize(30..140) } else { 2 };
        if self.wide {
            recur.push(Form::Binary("==", Shape::Var(count + 1), self.shape(count + 2, 2)));
            recur.extend(self.rng.bool().then(|| self.form(count + 2, 1)));
        }
        self.rng.shuffle(&mut recur);
        clauses.extend([
            vec![Form::Fresh(count, recur)],
            vec![self.form(2, 0)],
            vec![Form::Binary("==", Shape::Var(list), self.shape(2, 1))],
        ]);
        self.rng.shuffle(&mut clauses);
        Form::Choice("conde", clauses)
    }

    fn forms(&mut self, scope: usize, depth: usize) -> Vec<Form> {
        (0..self.rng.usize(1..=3)).map(|_| self.form(scope, depth)).collect()
    }

    fn form(&mut self, scope: usize, depth: usize) -> Form {
        match self.rng.usize(..if depth == 0 { 12 } else { 20 }) {
            0..3 if self.constraints => {
                let name = self.rng.choice(["=/=", "=/=", "absento"]).unwrap();
                Form::Binary(name, self.shape(scope, 2), self.shape(scope, 2))
            }
            3 if self.constraints => {
                Form::Type(self.rng.choice(["symbolo", "numbero", "stringo"]).unwrap(), self.shape(scope, 0))
            }
            4 => Form::Binary("==", self.shape(scope, 2), self.shape(scope, 2)),
            0..8 => Form::Binary("==", self.var(scope), self.shape(scope, 2)),
            8..12 => Form::Call(self.rng.usize(..RELATIONS), self.shape(scope, 1), self.shape(scope, 1)),
            12 if self.impure => Form::Project(self.rng.usize(..scope), self.forms(scope, depth - 1)),
            12..17 => {
                let count = if self.wide && self.rng.bool() { self.rng.usize(30..100) } else { self.rng.usize(..4) };
                Form::Fresh(count, self.forms(scope + count, depth - 1))
            }
            _ => self.choice(scope, depth),
        }
    }

    fn choice(&mut self, scope: usize, depth: usize) -> Form {
        let name = if self.impure && self.rng.u8(..5) == 0 { self.rng.choice(["conda", "condu"]) } else { None };
        let (count, depth) =
            if self.rng.u8(..30) == 0 { (self.rng.usize(14..34), 1) } else { (self.rng.usize(1..5), depth) };
        Form::Choice(name.unwrap_or("conde"), (0..count).map(|_| self.forms(scope, depth - 1)).collect())
    }

    fn shape(&mut self, scope: usize, depth: usize) -> Shape {
        match self.rng.usize(..if depth == 0 { 7 } else { 10 }) {
            0..5 => self.var(scope),
            5..7 => Shape::Atom(self.rng.choice(["()", "0", "1", "7", "a", "b", "#t", "\"s\""]).unwrap()),
            _ => pair(self.shape(scope, depth - 1), self.shape(scope, depth - 1)),
        }
    }

    /// In a wide scope it is one of the first or the last few, so that variables still meet.
    fn var(&mut self, scope: usize) -> Shape {
        let index = self.rng.usize(..if scope < 12 { scope } else { 8 });
        Shape::Var(if index < 5 || scope < 12 { index } else { scope + index - 8 })
    }
}

fn pair(head: Shape, tail: Shape) -> Shape {
    Shape::Pair(Box::new((head, tail)))
}

/// A program, ready to run on the engine.
#[derive(Clone)]
pub struct Loaded {
    program: Arc<Program>,
    /// Whether relations are compiled, or take the program as a Rust value and are built on each call.
    compiled: bool,
    /// What the projections have seen, in order.
    pub log: Arc<Mutex<Vec<bool>>>,
}

thread_local! {
    static COMPILED: OnceCell<Loaded> = const { OnceCell::new() };
}

defrel! {
    fn firsto(x, y) { compiled_body(0, x, y) }
    fn secondo(x, y) { compiled_body(1, x, y) }
    fn thirdo(x, y) { compiled_body(2, x, y) }
    fn lateo(loaded: Loaded, index: usize, x, y) { loaded.body(index, x, y) }
}

fn compiled_body(index: usize, x: Var, y: Var) -> Goal {
    COMPILED.with(|loaded| loaded.get().unwrap().body(index, x, y))
}

impl Loaded {
    /// A thread builds a relation's body once, so it can load only one program that is `compiled`.
    pub fn new(program: &Program, compiled: bool) -> Loaded {
        let loaded = Loaded { program: Arc::new(program.clone()), compiled, log: Arc::default() };
        assert!(!compiled || COMPILED.with(|cell| cell.set(loaded.clone()).is_ok()));
        loaded
    }

    /// The name under which a profile has the relation of this index, if it has one of its own.
    pub fn name(&self, index: usize) -> Option<&'static str> {
        self.compiled.then_some(["firsto", "secondo", "thirdo"][index])
    }

    /// The program's query.
    pub fn query(&self) -> Query {
        let vars = vec![Var::__new(), Var::__new()];
        let goals = self.goals(&self.program.query, &vars);
        kanren::__private::query(vars, goals)
    }

    fn body(&self, index: usize, x: Var, y: Var) -> Goal {
        match &self.program.relations[index][..] {
            [only] => self.goal(only, &[x, y]),
            several => self.conjunction(several, &[x, y]),
        }
    }

    fn conjunction(&self, forms: &[Form], scope: &[Var]) -> Goal {
        all(self.goals(forms, scope))
    }

    fn goals(&self, forms: &[Form], scope: &[Var]) -> Vec<Goal> {
        forms.iter().map(|form| self.goal(form, scope)).collect()
    }

    /// The macros take a fixed number of goals, so this calls what they expand to.
    fn goal(&self, form: &Form, scope: &[Var]) -> Goal {
        use kanren::__private::{Choice, choice, fresh, project};
        match form {
            Form::Binary("==", left, right) => eq(term(left, scope), term(right, scope)),
            Form::Binary("=/=", left, right) => neq(term(left, scope), term(right, scope)),
            Form::Binary(_, left, right) => absento(term(left, scope), term(right, scope)),
            Form::Type("symbolo", shape) => symbolo(term(shape, scope)),
            Form::Type("numbero", shape) => numbero(term(shape, scope)),
            Form::Type(_, shape) => stringo(term(shape, scope)),
            Form::Fresh(count, forms) => {
                let vars: Vec<Var> = (0..*count).map(|_| Var::__new()).collect();
                let goals = self.goals(forms, &[scope, &vars].concat());
                fresh(vars, goals)
            }
            Form::Choice(name, clauses) => {
                let kind = match *name {
                    "conde" => Choice::Every,
                    "conda" => Choice::First,
                    _ => Choice::Once,
                };
                choice(kind, clauses.iter().map(|forms| self.goals(forms, scope)).collect())
            }
            Form::Call(index, x, y) if self.compiled => {
                [firsto, secondo, thirdo][*index](term(x, scope), term(y, scope))
            }
            Form::Call(index, x, y) => lateo(self.clone(), *index, term(x, scope), term(y, scope)),
            Form::Project(var, forms) => {
                let (loaded, forms, scope) = (self.clone(), forms.clone(), scope.to_vec());
                project([scope[*var].into()], move |[value]| {
                    loaded.log.lock().unwrap().push(value.is_var());
                    loaded.goals(&forms, &scope)
                })
            }
        }
    }
}

fn term(shape: &Shape, scope: &[Var]) -> Term {
    match shape {
        Shape::Var(index) => scope[*index].into(),
        Shape::Atom(text) => text.parse().unwrap(),
        Shape::Pair(parts) => cons(term(&parts.0, scope), term(&parts.1, scope)),
    }
}
