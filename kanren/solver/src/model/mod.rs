//! From a problem's lists to the kernel's variables and propagators.
//!
//! | Part | Job |
//! |---|---|
//! | `unknowns`, `codes` | A cell is a variable over the codes of its letters. A tail is a number, and so is a word: its letters are its digits |
//! | `sums` | Formulas, and any linear constraint |
//! | `lists` | Sums and counts over a list |
//! | `rows`, `machines` | A list of known length is a row of cells. A machine of one parameter reads a list's cells as a row, and its tail from the state that they lead to |
//! | `differ`, `cliques` | `neq` and `absento`, and the groups of variables that all differ |
//!
//! The same problem always gives the same variables, so what is said of one model can be said of a second.

mod cliques;
mod codes;
mod differ;
mod lists;
mod machines;
mod rows;
mod sums;
mod unknowns;

use std::sync::Arc;

use codes::Codes;
use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, Numbering, sort_distinct};
use kanren_automata_core::partial::Unknown;

use crate::kernel::{Kernel, Values};
use crate::linear::Expression;
use crate::literal::{Var, View};
use crate::meter::{Boxed, Memory, boxed};
use crate::problem::{Aim, Constraint, Cost, Element, Incumbent, Letter, List, Problem, Value};
use crate::propagators::accepted::{Accepted, Language, Spelling};
use crate::tuning;

pub(crate) struct Model {
    pub(crate) kernel: Box<Kernel>,
    /// The variables of the named unknowns.
    pub(crate) named: Vec<Var>,
    pub(crate) listing: Listing,
    pub(crate) structure: Structure,
    legend: Vec<Meaning>,
    codes: Codes,
}

/// How to go through the answers.
#[derive(Clone)]
pub(crate) enum Listing {
    /// By this number, which decides all that is named.
    Ascending(Var),
    /// In finite rounds, by the largest of some named numbers. `total` is their sum.
    Rounds { numbers: Vec<Var>, total: Var, is_shortest_first: bool },
    /// By ever lower values of this view.
    Best(View, Arc<Incumbent>),
}

/// What a proof needs to know besides the linear constraints.
#[derive(Default)]
pub(crate) struct Structure {
    /// The natural numbers that an automaton can read. A word has the base that spells it, and any other has none.
    pub(crate) naturals: Map<Var, Option<u32>>,
    pub(crate) automata: Vec<Arc<Accepted>>,
    /// The lower bounds that the constraints state, under some guard or none.
    pub(crate) bounds: Vec<(View, Int)>,
    /// The variables of the constraints that are not linear, where those may meet arithmetic. A proof that finds values
    /// which are no solution splits the region at one of these.
    pub(crate) nonlinear: Vec<Var>,
}

/// A solution, as far as it is wanted.
pub(crate) struct Witness {
    /// For each named variable.
    pub(crate) values: Vec<Int>,
    /// The value that the answers go by, if they ascend or improve.
    pub(crate) key: Int,
}

/// What the variable of a named unknown stands for.
enum Meaning {
    Integer,
    Code,
    List(Spelling),
    Free,
}

struct Builder<'a> {
    kernel: Box<Kernel>,
    structure: Structure,
    codes: Codes,
    cells: Vec<Cell>,
    /// A tail that is in no word or numeral is free, and has no variable.
    tails: Vec<Option<Tail>>,
    /// For each variable that has a literal for each value, those literals.
    values: Map<Var, Values>,
    /// How many such literals have been made for integers, as opposed to letters.
    encoded: usize,
    /// If `y == x + 3`, then `y` can use the literals of the values of `x`. This maps such a `y` to its view and its
    /// constant, and `lenders` has each such `x`. No variable is in both.
    shifts: Map<Var, (View, i64)>,
    lenders: Numbering<Var>,
    /// The variables that a machine or a remainder may keep from some values between their bounds.
    with_holes: Numbering<Var>,
    constants: Map<i64, Values>,
    numerals: Map<&'a List, Var>,
    /// The constraints that are posted last, when the others have narrowed the domains.
    memberships: Vec<(Var, Language)>,
    rows: Vec<(Vec<Values>, rows::Row<'a>)>,
    disequalities: cliques::Disequalities,
}

#[derive(Clone)]
enum Cell {
    /// It is in no word or numeral.
    Integer(Var),
    /// A variable over codes, and the integer that it stands for, once arithmetic has asked for that.
    Letters { values: Values, integer: Option<Var> },
}

#[derive(Clone)]
struct Tail {
    var: Var,
    spelling: Spelling,
}

impl Cell {
    fn values(&self) -> Option<&Values> {
        if let Cell::Letters { values, .. } = self { Some(values) } else { None }
    }
}

impl Model {
    /// Returns `None` if the problem is seen to have no solution.
    pub(crate) fn new<'a>(problem: &'a Problem, memory: &'a Memory) -> Boxed<'a, Option<Model>> {
        boxed(Model::build(problem, memory))
    }

    async fn build(problem: &Problem, memory: &Memory) -> Option<Model> {
        let mut builder = Builder::new(problem, memory).await?;
        // A count waits until the rest has narrowed its items, which may then get a literal for each value.
        let mut counts = Vec::new();
        for constraint in &problem.constraints {
            if let Constraint::Count { .. } = constraint {
                counts.push(constraint);
                continue;
            }
            builder.add(constraint)?;
            builder.kernel.meter.yield_if_due().await;
        }
        let order = builder.order(problem);
        if !builder.memberships.is_empty() {
            boxed(builder.add_memberships()).await;
        }
        builder.narrow().await?;
        if !builder.rows.is_empty() {
            boxed(builder.add_rows()).await?;
        }
        for constraint in counts {
            builder.add(constraint)?;
            builder.kernel.meter.yield_if_due().await;
        }
        if !builder.disequalities.is_empty() {
            boxed(builder.add_disequalities()).await?;
        }
        let (mut named, mut legend) = (Vec::new(), Vec::new());
        for &unknown in &problem.named {
            let (var, meaning) = builder.named(unknown);
            named.push(var);
            legend.push(meaning);
        }
        let listing = builder.listing(problem, order, &named)?;
        builder.narrow().await?;
        let Builder { mut kernel, structure, codes, .. } = builder;
        kernel.specialize();
        if let Listing::Best(cost, _) = listing {
            kernel.set_cost(cost);
        }
        Some(Model { kernel, named, listing, structure, legend, codes })
    }

    /// The solution in which each variable has its lower bound. The search for a better one begins from there.
    pub(crate) fn take_witness(&mut self) -> Witness {
        if let Listing::Best(..) = self.listing {
            self.kernel.prefer_solution();
        }
        let value = |view: View| self.kernel.domains.low(view).expect("it has a value");
        let key = match self.listing {
            Listing::Ascending(number) => value(number.view()),
            Listing::Best(cost, _) => value(cost),
            Listing::Rounds { .. } => Int::ZERO,
        };
        Witness { values: self.named.iter().map(|var| value(var.view())).collect_vec(), key }
    }

    pub(crate) fn read(&self, witness: &Witness) -> Vec<Value> {
        let word = |number: &Int| number.to_i128().and_then(|it| it.try_into().ok()).expect("a cell fits a word");
        let value = |number: &Int, meaning: &Meaning| match meaning {
            Meaning::Integer => Value::Letter(Letter::Integer(word(number))),
            Meaning::Code => Value::Letter(self.codes.letter(word(number))),
            Meaning::List(Spelling::Numeral) => Value::Numeral(number.clone()),
            Meaning::List(word) => {
                Value::Word(word.spell(number).into_iter().map(|it| self.codes.letter(it)).collect_vec())
            }
            Meaning::Free => Value::Free,
        };
        (0..self.legend.len()).map(|place| value(&witness.values[place], &self.legend[place])).collect_vec()
    }
}

/// Each step returns `None` if it shows that there is no solution.
impl<'a> Builder<'a> {
    fn add(&mut self, constraint: &'a Constraint) -> Option<()> {
        match constraint {
            Constraint::Numerals(acceptor, start, lists) => self.add_numerals(acceptor, *start, lists)?,
            Constraint::Word(acceptor, start, letters, list) => self.add_word(acceptor, *start, letters, list)?,
            Constraint::Formula(arithmetic, lists) => {
                let numbers = lists.iter().map(|list| self.numeral(list)).collect_vec();
                self.add_formula(arithmetic, numbers);
            }
            Constraint::Digits { base, numeral, digits } => self.add_digits(*base, numeral, digits)?,
            Constraint::Integers(arithmetic, elements) => {
                let numbers = elements.iter().map(|&element| self.integer(element)).try_collect_vec()?;
                self.add_formula(arithmetic, numbers);
            }
            Constraint::Range(element, range) => self.add_range(*element, range)?,
            Constraint::Sum { weights, items, total } => self.add_total(weights.as_deref(), items, *total)?,
            Constraint::Count { value, items, count } => self.add_count(*value, items, *count)?,
            Constraint::Distinct(items) => self.add_distinct(items)?,
            Constraint::Improves(cost, incumbent) => {
                let cost = self.cost(cost, incumbent)?;
                if let Some(least) = incumbent.least() {
                    let gain = Expression { constant: least, ..Expression::of(&[-cost]) };
                    self.require(gain.plus(-1).at_least_zero());
                }
            }
            Constraint::Named(cell, names) => self.add_named(*cell, names)?,
            Constraint::Differ(equations) => self.add_differ(equations),
            Constraint::Lacks(tail, element) => self.add_lacks(*tail, *element),
            Constraint::EndsOtherwise(tail, list) => self.add_ends_otherwise(*tail, list),
        }
        Some(())
    }

    async fn narrow(&mut self) -> Option<()> {
        self.kernel.narrow().await.then_some(())
    }

    /// The view that is to be small.
    fn cost(&mut self, cost: &'a Cost, incumbent: &Incumbent) -> Option<View> {
        let var = match cost {
            Cost::Integer(element) => self.integer(*element)?,
            Cost::Numeral(list) => self.numeral(list),
        };
        Some(if incumbent.is_maximized { -var.view() } else { var.view() })
    }

    /// The number by which the answers ascend, if one number decides all that is named. That is the only named unknown,
    /// or else a numeral whose unknowns are just the named ones.
    fn order(&mut self, problem: &'a Problem) -> Option<Var> {
        match problem.named[..] {
            _ if problem.aim == Aim::Best => return None,
            [] => return None,
            [only] => return Some(self.named(only).0),
            _ => {}
        }
        let has_just_those = |list: &&List| {
            if list.elements.is_empty() || list.elements.len() + 1 < problem.named.len() {
                return false;
            }
            let (mut unknowns, mut named) = (list.unknowns(), problem.named.clone());
            sort_distinct(&mut unknowns);
            sort_distinct(&mut named);
            unknowns == named
        };
        let list =
            problem.constraints.iter().find_map(|constraint| constraint.numerals().iter().find(has_just_those))?;
        let number = self.numeral(list);
        // The machines on its cells can also say which number comes next.
        for constraint in &problem.constraints {
            if let Constraint::Numerals(acceptor, start, lists) = constraint
                && lists == std::slice::from_ref(list)
            {
                self.memberships.push((number, acceptor.language(*start)));
            }
        }
        Some(number)
    }

    fn named(&self, unknown: Unknown) -> (Var, Meaning) {
        match unknown {
            Unknown::Cell(cell) => match &self.cells[cell.index()] {
                Cell::Integer(var) => (*var, Meaning::Integer),
                Cell::Letters { values, .. } => (values.var, Meaning::Code),
            },
            Unknown::Tail(tail) => match &self.tails[tail.index()] {
                Some(Tail { var, spelling }) => (*var, Meaning::List(spelling.clone())),
                None => (Var::ZERO, Meaning::Free),
            },
        }
    }

    fn listing(&mut self, problem: &'a Problem, order: Option<Var>, named: &[Var]) -> Option<Listing> {
        for constraint in problem.constraints.iter().rev() {
            if let (Aim::Best, Constraint::Improves(cost, incumbent)) = (problem.aim, constraint) {
                return Some(Listing::Best(self.cost(cost, incumbent)?, incumbent.clone()));
            }
        }
        if let Some(number) = order {
            return Some(Listing::Ascending(number));
        }
        let is_shortest_first = problem.aim == Aim::ShortestFirst;
        let is_in_rounds = |var: &Var| {
            self.structure.naturals.contains_key(var) && (is_shortest_first || self.kernel.domains.high(*var).is_none())
        };
        let numbers = named.iter().copied().filter(is_in_rounds).collect_vec();
        let total = match numbers[..] {
            [] => Var::ZERO,
            [only] => only,
            _ => self.total(&numbers),
        };
        Some(Listing::Rounds { numbers, total, is_shortest_first })
    }

    /// A variable for the sum of some natural numbers. Many are added up in parts, since a search changes them one by
    /// one.
    fn total(&mut self, numbers: &[Var]) -> Var {
        if numbers.len() > tuning::TERMS_OF_A_PART {
            let parts = numbers.chunks(tuning::TERMS_OF_A_PART).map(|part| self.total(part)).collect_vec();
            return self.total(&parts);
        }
        let total = self.natural(None);
        let mut sum = Expression::of(&[-total.view()]);
        for &number in numbers {
            sum.add(Int::ONE, number);
        }
        self.require(sum.equal_to_zero());
        total
    }

    /// The element as a variable over codes. An integer that is in no word has none.
    fn coded(&mut self, element: Element) -> Option<Values> {
        match element {
            Element::Cell(cell) => self.cells[cell.index()].values().cloned(),
            Element::Known(letter) => {
                let code = self.codes.code(letter);
                let values = self.constants.get_or_insert_with(code, || {
                    let var = self.kernel.constant(&code.into());
                    self.kernel.encode(var, vec![code].into())
                });
                Some(values.clone())
            }
        }
    }
}
