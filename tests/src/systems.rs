//! Random systems of constraints over shared cells and tails, with a plain test of each.

use std::fmt::Write;

use fastrand::Rng;
use kanren::automata::read_table;
use kanren::prelude::*;
use kanren::{Formula, Relation};

/// The atoms are the integers below this. The last is in no numeral.
const ATOMS: usize = 3;

/// A value for each variable: one atom for a cell, and any number for a tail.
pub type Values = [Vec<usize>];

type Test = dyn Fn(&Values) -> bool;

/// Constraints on some cells, which are the first variables, and some tails.
pub struct System {
    /// The number of cells.
    pub cells: usize,
    /// The number of variables.
    pub variables: usize,
    /// The constraints.
    pub constraints: Vec<Constraint>,
}

/// A relation and its arguments.
pub struct Constraint {
    /// What it is, for a failure's message.
    pub text: String,
    arguments: Vec<Argument>,
    goal: Box<dyn Fn(Vec<Term>) -> Goal>,
    test: Box<Test>,
}

/// A lone cell, or some known atoms and cells and perhaps a tail.
#[derive(Clone, Debug)]
enum Argument {
    Element(Result<usize, usize>),
    List(Vec<Result<usize, usize>>, Option<usize>),
}

impl System {
    /// The first constraints, one for each variable, keep its values finite and no longer than `longest`.
    pub fn random(rng: &mut Rng, longest: usize) -> System {
        let (cells, tails) = [(0, 2), (0, 3), (2, 1), (2, 2), (3, 1), (5, 0)][rng.usize(..6)];
        let mut system = System { cells, variables: cells + tails, constraints: Vec::new() };
        for variable in 0..system.variables {
            let list = if variable < cells {
                Argument::List(vec![Err(variable)], None)
            } else {
                Argument::List(Vec::new(), Some(variable))
            };
            let (is_numeral, length) = (variable >= cells && rng.u8(..4) > 0, longest.max(1));
            system.constraints.push(if is_numeral {
                below(1 << longest, list)
            } else {
                at_most(length, rng.usize(2..=ATOMS), list)
            });
        }
        for _ in 0..rng.usize(1..=4) {
            let constraint = system.constraint(rng);
            system.constraints.push(constraint);
        }
        system
    }

    /// The constraints on these variables.
    pub fn goals(&self, vars: &[Var]) -> Vec<Goal> {
        let goal = |it: &Constraint| (it.goal)(it.arguments.iter().map(|argument| argument.term(vars)).collect());
        self.constraints.iter().map(goal).collect()
    }

    /// Tries every value of every variable.
    pub fn solutions(&self, longest: usize) -> Vec<Vec<Term>> {
        let lists = |length: usize| {
            (0..ATOMS.pow(length as u32)).map(move |n| (0..length as u32).map(|at| n / ATOMS.pow(at) % ATOMS).collect())
        };
        let mut found = vec![Vec::<Vec<usize>>::new()];
        for variable in 0..self.variables {
            let values: Vec<Vec<usize>> =
                (if variable < self.cells { 1..=1 } else { 0..=longest }).flat_map(lists).collect();
            let due: Vec<&Constraint> = self
                .constraints
                .iter()
                .filter(|it| it.arguments.iter().map(Argument::last).max() == Some(variable))
                .collect();
            found = found
                .iter()
                .flat_map(|known| values.iter().map(|value| [known, std::slice::from_ref(value)].concat()))
                .collect();
            found.retain(|known| {
                due.iter()
                    .all(|it| (it.test)(&Vec::from_iter(it.arguments.iter().map(|argument| argument.value(known)))))
            });
        }
        let term = |(variable, value): (usize, &Vec<usize>)| {
            if variable < self.cells { atom(value[0]) } else { value.iter().copied().map(atom).collect() }
        };
        found.iter().map(|values| values.iter().enumerate().map(term).collect()).collect()
    }

    fn element(&self, rng: &mut Rng) -> Result<usize, usize> {
        if self.cells > 0 && rng.u8(..4) > 0 { Err(rng.usize(..self.cells)) } else { Ok(rng.usize(..2)) }
    }

    fn list(&self, rng: &mut Rng) -> Argument {
        let tail = (self.variables > self.cells && rng.u8(..5) > 0).then(|| rng.usize(self.cells..self.variables));
        let length = if tail.is_some() && rng.bool() { 0 } else { rng.usize(..4) };
        Argument::List((0..length).map(|_| self.element(rng)).collect(), tail)
    }

    fn constraint(&self, rng: &mut Rng) -> Constraint {
        let lists = |count: usize, rng: &mut Rng| Vec::from_iter((0..count).map(|_| self.list(rng)));
        let any = |rng: &mut Rng| {
            if self.cells > 0 && rng.bool() {
                [(); 2].map(|()| Argument::Element(self.element(rng)))
            } else {
                [(); 2].map(|()| self.list(rng))
            }
        };
        match rng.u8(..12) {
            0..=2 => {
                let (base, tracks) = [(2, 1), (2, 2), (2, 2), (2, 3), (3, 1), (3, 2), (10, 1)][rng.usize(..7)];
                table(Some(base), lists(tracks, rng), rng)
            }
            3 | 4 => table(None, lists(1, rng), rng),
            5..=7 => formula(lists(rng.usize(1..=3), rng), rng),
            8 => Constraint::new("neq", any(rng).into(), |it| neq(&it[0], &it[1]), |it| it[0] != it[1]),
            9 => {
                let goal = |it: Vec<Term>| neq(list![&it[0], &it[2]], list![&it[1], &it[3]]);
                Constraint::new("neq of pairs", [any(rng), any(rng)].concat(), goal, |it| {
                    it[0] != it[1] || it[2] != it[3]
                })
            }
            10 => {
                let arguments = vec![Argument::Element(self.element(rng)), self.list(rng)];
                Constraint::new("absento", arguments, |it| absento(&it[0], &it[1]), |it| !it[1].contains(&it[0][0]))
            }
            _ => {
                let test = |it: &Values| {
                    number(&it[0]).is_some_and(|n| it[1].iter().rev().eq(&if n == 0 { vec![0] } else { digits(n, 3) }))
                };
                Constraint::new("digitso 3", lists(2, rng), |it| digitso(3, &it[0], &it[1]), test)
            }
        }
    }
}

impl Constraint {
    fn new(
        name: &str,
        arguments: Vec<Argument>,
        goal: impl Fn(Vec<Term>) -> Goal + 'static,
        test: impl Fn(&Values) -> bool + 'static,
    ) -> Constraint {
        Constraint { text: format!("{name} of {arguments:?}"), arguments, goal: Box::new(goal), test: Box::new(test) }
    }

    fn of_table(text: &str, arguments: Vec<Argument>, test: impl Fn(&Values) -> bool + 'static) -> Constraint {
        let relation = Relation::new("tableo", read_table(text, Some(arguments.len())).unwrap().machine);
        Constraint::new(text, arguments, move |terms| relation.call(terms).unwrap(), test)
    }

    fn of_formula(text: &str, arguments: Vec<Argument>, test: impl Fn(&[i64]) -> bool + 'static) -> Constraint {
        let formula = Formula::new("formulao", &NAMES[..arguments.len()], text).unwrap();
        let test = move |lists: &Values| {
            lists.iter().map(|list| number(list)).collect::<Option<Vec<_>>>().is_some_and(|it| test(&it))
        };
        Constraint::new(text, arguments, move |terms| formula.call(terms).unwrap(), test)
    }
}

impl Argument {
    fn term(&self, vars: &[Var]) -> Term {
        let element = |element: &Result<usize, usize>| element.map_or_else(|cell| vars[cell].into(), atom);
        match self {
            Argument::Element(only) => element(only),
            Argument::List(elements, tail) => {
                Term::list(elements.iter().map(element).collect(), tail.map_or(list![], |it| vars[it].into()))
            }
        }
    }

    fn value(&self, values: &Values) -> Vec<usize> {
        let element = |element: &Result<usize, usize>| element.unwrap_or_else(|cell| values[cell][0]);
        match self {
            Argument::Element(only) => vec![element(only)],
            Argument::List(elements, tail) => {
                elements.iter().map(element).chain(tail.iter().flat_map(|&it| values[it].clone())).collect()
            }
        }
    }

    /// The last variable in it, or 0.
    fn last(&self) -> usize {
        match self {
            Argument::Element(only) => only.err().unwrap_or(0),
            Argument::List(elements, tail) => elements.iter().filter_map(|it| it.err()).chain(*tail).max().unwrap_or(0),
        }
    }
}

/// The parameters of random formulas.
pub const NAMES: [&str; 3] = ["x", "y", "z"];

/// A formula, and what it says of some numbers.
pub type Condition = (String, Box<dyn Fn(&[i64]) -> bool>);
type Expression = (String, Box<dyn Fn(&[i64]) -> i64>);

/// A formula over the first so many [`NAMES`], with no quantifier.
pub fn condition(rng: &mut Rng, arity: usize, depth: usize) -> Condition {
    let choice = rng.usize(..if depth == 0 { 4 } else { 9 });
    if choice < 4 {
        let ((left, one), (right, other)) = (expression(rng, arity, 2), expression(rng, arity, 1));
        let (sign, compare) =
            [("==", i64::eq as fn(&i64, &i64) -> bool), ("!=", i64::ne), ("<", i64::lt), (">=", i64::ge)][choice];
        return (format!("{left} {sign} {right}"), Box::new(move |it| compare(&one(it), &other(it))));
    }
    let ((left, one), (right, other)) = (condition(rng, arity, depth - 1), condition(rng, arity, depth - 1));
    match choice {
        4 => (format!("!({left})"), Box::new(move |it| !one(it))),
        5 => (format!("({left}) || ({right})"), Box::new(move |it| one(it) || other(it))),
        6 => (format!("({left}) == ({right})"), Box::new(move |it| one(it) == other(it))),
        _ => (format!("({left}) && ({right})"), Box::new(move |it| one(it) && other(it))),
    }
}

fn expression(rng: &mut Rng, arity: usize, depth: usize) -> Expression {
    let (choice, k, place) = (rng.usize(..if depth == 0 { 3 } else { 8 }), rng.i64(2..8), rng.usize(..arity));
    if choice < 3 {
        return if choice == 0 {
            (k.to_string(), Box::new(move |_| k))
        } else {
            (NAMES[place].to_owned(), Box::new(move |it| it[place]))
        };
    }
    let ((left, one), (right, other)) = (expression(rng, arity, depth - 1), expression(rng, arity, depth - 1));
    match choice {
        3 => (format!("({left} + {right})"), Box::new(move |it| one(it) + other(it))),
        4 => (format!("({left} - {right})"), Box::new(move |it| one(it) - other(it))),
        5 => (format!("({k} * {left})"), Box::new(move |it| k * one(it))),
        6 => (format!("({left} / {k})"), Box::new(move |it| one(it).div_euclid(k))),
        _ => (format!("({left} % {k})"), Box::new(move |it| one(it).rem_euclid(k))),
    }
}

fn formula(arguments: Vec<Argument>, rng: &mut Rng) -> Constraint {
    let (text, test) = condition(rng, arguments.len(), 1);
    Constraint::of_formula(&text, arguments, test)
}

fn below(bound: i64, list: Argument) -> Constraint {
    Constraint::of_formula(&format!("x < {bound}"), vec![list], move |it| it[0] < bound)
}

/// A word of at most so many of the first atoms.
fn at_most(length: usize, atoms: usize, list: Argument) -> Constraint {
    let rows = String::from_iter((0..length).map(|state| format!("{state}: _ => {0}; accept {0};", state + 1)));
    let test = move |it: &Values| it[0].len() <= length && it[0].iter().all(|&atom| atom < atoms);
    Constraint::of_table(&format!("alphabet 0..={}; start 0; accept 0; {rows}", atoms - 1), vec![list], test)
}

/// A random table over words, or over numerals in a base.
fn table(base: Option<usize>, arguments: Vec<Argument>, rng: &mut Rng) -> Constraint {
    let (states, tracks, radix) = (rng.usize(1..=4), arguments.len(), base.unwrap_or(ATOMS));
    let accepting: Vec<bool> = (0..states).map(|_| rng.u8(..3) > 0).collect();
    let mut row =
        || Vec::from_iter((0..radix.pow(tracks as u32)).map(|_| (rng.u8(..6) > 0).then(|| rng.usize(..states))));
    let rows: Vec<Vec<Option<usize>>> = (0..states).map(|_| row()).collect();
    let mut text = base.map_or("alphabet 2, 0, 1; start 0;".to_owned(), |base| format!("base {base}; start 0;"));
    for (state, row) in rows.iter().enumerate() {
        let label = |symbol: usize| {
            Vec::from_iter((0..tracks as u32).map(|at| (symbol / radix.pow(at) % radix).to_string())).join(",")
        };
        let arm = |(symbol, target): (usize, &Option<usize>)| {
            Some(if tracks == 1 {
                format!("{symbol} => {}", (*target)?)
            } else {
                format!("({}) => {}", label(symbol), (*target)?)
            })
        };
        write!(text, "{state}: {};", Vec::from_iter(row.iter().enumerate().filter_map(arm)).join(",")).unwrap();
        text.extend(accepting[state].then(|| format!("accept {state};")));
    }
    Constraint::of_table(&text, arguments, move |lists| {
        let written = |list: &Vec<usize>| base.map_or(Some(list.clone()), |base| Some(digits(number(list)?, base)));
        let Some(lists) = lists.iter().map(written).collect::<Option<Vec<_>>>() else { return false };
        let symbol = |at: usize| lists.iter().rfold(0, |symbol, list| symbol * radix + list.get(at).unwrap_or(&0));
        let length = lists.iter().map(Vec::len).max().unwrap_or(0);
        (0..length).try_fold(0, |state, at| rows[state][symbol(at)]).is_some_and(|state| accepting[state])
    })
}

fn atom(value: usize) -> Term {
    (value as u32).into()
}

fn number(list: &[usize]) -> Option<i64> {
    (list.iter().all(|&digit| digit < 2) && list.last() != Some(&0))
        .then(|| list.iter().rfold(0, |n, &digit| 2 * n + digit as i64))
}

/// Least significant first.
fn digits(n: i64, base: usize) -> Vec<usize> {
    std::iter::successors(Some(n as usize), |rest| Some(rest / base))
        .take_while(|&rest| rest > 0)
        .map(|rest| rest % base)
        .collect()
}
