//! From a problem's lists to cells and numbers.
//!
//! A tail is a number. A list of known length is a line of cells. A table of one parameter reads a list's cells as a
//! line, and its tail from the state that they lead to. Any other numeral is the sum of its parts.

mod differ;
mod lines;
mod tables;

use std::sync::Arc;

use kanren_automata::Sign;
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::int::Int;
use super::meter::Meter;
use super::numbers::{NumberId, Numbers, Role, Spelling, Started, Sum};
use super::problem::{CellId, Constraint, Element, Letter, List, Problem, Unknown, Value};
use super::store::{Named, Store, Witness};

pub(super) struct Model {
    pub(super) store: Store,
    /// The number in whose order the answers go, if they are those of one list or cell. It is named last.
    pub(super) order: Option<NumberId>,
    pub(super) legend: Legend,
}

/// For each named unknown, how it is a number, unless it is a cell.
pub(super) struct Legend(Vec<Option<Spelling>>);

struct Builder<'a> {
    cells: Cells,
    numbers: Numbers,
    tails: Vec<(NumberId, Spelling)>,
    links: FxHashMap<CellId, NumberId>,
    constants: FxHashMap<Letter, CellId>,
    numerals: FxHashMap<&'a List, NumberId>,
    lines: Vec<(Vec<CellId>, lines::Line<'a>)>,
    /// Readers of one number.
    members: Vec<(NumberId, Started)>,
}

impl Model {
    /// Returns `None` if the problem is seen to have no solution.
    pub(super) async fn new(problem: &Problem, meter: Meter) -> Option<Model> {
        let mut builder = Builder::new(problem, meter).await?;
        for constraint in &problem.constraints {
            builder.add(constraint)?;
            builder.numbers.meter.breathe().await;
        }
        let order = builder.order(problem);
        if !builder.members.is_empty() {
            Box::pin(builder.add_members()).await;
        }
        if !builder.cells.is_trivial() {
            Box::pin(builder.add_lines()).await;
        }
        let Builder { cells, numbers, tails, links, .. } = builder;
        let named = problem.named.iter().map(|unknown| match *unknown {
            Unknown::Cell(cell) => (links.get(&cell).map_or(Named::Cell(cell), |&link| Named::Number(link)), None),
            Unknown::Tail(tail) => (Named::Number(tails[tail.index()].0), Some(tails[tail.index()].1.clone())),
        });
        let (mut named, legend): (Vec<_>, _) = named.unzip();
        named.extend(order.map(Named::Number));
        let mut links = Vec::from_iter(links);
        links.sort_unstable();
        let mut store = Store::new(cells, numbers, links, named.into());
        store.narrow().await.then_some(Model { store, order, legend: Legend(legend) })
    }
}

impl Legend {
    pub(super) fn read(&self, witness: Witness) -> Vec<Value> {
        Vec::from_iter(witness.into_iter().zip(&self.0).map(|(number, spelling)| match spelling {
            None => Value::Letter(Letter(number.low_word())),
            Some(Spelling::Numeral) => Value::Numeral(number),
            Some(word) => Value::Word(word.spell(&number)),
        }))
    }
}

impl<'a> Builder<'a> {
    /// Makes the problem's cells and tails, each over the letters of the first list that it is in.
    async fn new(problem: &Problem, meter: Meter) -> Option<Builder<'a>> {
        let mut alphabets: Vec<Option<Arc<[Letter]>>> = vec![None; problem.cells as usize];
        let mut spellings: Vec<Option<Spelling>> = vec![None; problem.tails as usize];
        let digits = |base: u32| -> Arc<[Letter]> { (0..base).map(Letter).collect() };
        for list in problem.constraints.iter().flat_map(Constraint::numerals) {
            if list.elements.iter().any(|element| matches!(element, Element::Known(Letter(2..)))) {
                return None;
            }
            list.cells().for_each(|cell| alphabets[cell.index()] = Some(digits(2)));
            list.tail.iter().for_each(|tail| spellings[tail.index()] = Some(Spelling::Numeral));
        }
        for constraint in &problem.constraints {
            let (letters, list) = match constraint {
                Constraint::Word(_, _, letters, list) => (letters.clone(), list),
                Constraint::Digits { base, digits: list, .. } => (digits(*base), list),
                _ => continue,
            };
            list.cells().for_each(|cell| _ = alphabets[cell.index()].get_or_insert_with(|| letters.clone()));
            list.tail
                .iter()
                .for_each(|tail| _ = spellings[tail.index()].get_or_insert_with(|| Spelling::Word(letters.clone())));
        }
        let (mut cells, mut numbers) = (Cells::new(meter.clone()), Numbers::new(meter.clone()));
        for alphabet in alphabets {
            let mut letters = alphabet?.to_vec();
            letters.sort_unstable();
            cells.add(&letters);
            cells.meter.breathe().await;
        }
        let tail = |spelling: Option<Spelling>| {
            let role = if let Spelling::Word(_) = spelling.as_ref()? {
                Role::Word(spelling.as_ref()?.base())
            } else {
                Role::Quantity
            };
            Some((numbers.add(role, Int::ZERO, None), spelling?))
        };
        let tails = spellings.into_iter().map(tail).collect::<Option<_>>()?;
        let (links, constants, numerals, lines, members) = Default::default();
        Some(Builder { cells, numbers, tails, links, constants, numerals, lines, members })
    }

    fn add(&mut self, constraint: &'a Constraint) -> Option<()> {
        match constraint {
            Constraint::Numerals(table, start, lists) => self.add_numerals(table, *start, lists)?,
            Constraint::Word(table, start, letters, list) => self.add_word(table, *start, letters, list)?,
            Constraint::Formula(arithmetic, lists) => self.add_formula(arithmetic, lists),
            Constraint::Digits { base, numeral, digits } => self.add_digits(*base, numeral, digits)?,
            Constraint::Excludes(cell, letters) => letters.iter().for_each(|&letter| self.cells.exclude(*cell, letter)),
            Constraint::Differ(equations) => self.add_differ(equations)?,
            Constraint::Lacks(tail, element) => self.add_lacks(*tail, *element),
            Constraint::EndsOtherwise(tail, list) => self.add_unlike(None, *tail, list, true),
        }
        Some(())
    }

    /// The number that the answers go by: the one named unknown, or a numeral that has just the named ones.
    fn order(&mut self, problem: &'a Problem) -> Option<NumberId> {
        match problem.named[..] {
            [] => None,
            [Unknown::Cell(cell)] => Some(self.letter(Element::Cell(cell))),
            [Unknown::Tail(tail)] => Some(self.tails[tail.index()].0),
            _ => {
                let mut named = problem.named.clone();
                named.sort_unstable();
                let has_just_those = |list: &&List| {
                    let mut unknowns: Vec<Unknown> =
                        list.cells().map(Unknown::Cell).chain(list.tail.map(Unknown::Tail)).collect();
                    unknowns.sort_unstable();
                    unknowns.dedup();
                    unknowns == named
                };
                let lists = problem.constraints.iter().flat_map(Constraint::numerals);
                let list = lists.filter(|list| !list.elements.is_empty()).find(has_just_those)?;
                let number = self.numeral(list);
                // The tables on its cells can also say which number comes next.
                for constraint in &problem.constraints {
                    if let Constraint::Numerals(table, start, lists) = constraint
                        && lists == std::slice::from_ref(list)
                    {
                        self.members.push((number, (table.reader(), start.index() as u32)));
                    }
                }
                Some(number)
            }
        }
    }

    fn cell(&mut self, element: Element) -> CellId {
        match element {
            Element::Cell(cell) => cell,
            Element::Known(letter) => *self.constants.entry(letter).or_insert_with(|| self.cells.add(&[letter])),
        }
    }

    fn constant(&mut self, value: Int) -> NumberId {
        self.numbers.add(Role::Quantity, value.clone(), Some(value))
    }

    /// The number that is an element's letter.
    fn letter(&mut self, element: Element) -> NumberId {
        match element {
            Element::Known(letter) => self.constant(letter.0.into()),
            Element::Cell(cell) => *self.links.entry(cell).or_insert_with(|| {
                let most = self.cells.remaining(cell).last().map_or(0, |letter| letter.0);
                self.numbers.add(Role::Choice, Int::ZERO, Some(most.into()))
            }),
        }
    }

    /// What some digits add up to, least significant first, with a tail above them.
    fn positional(&mut self, digits: &[Element], tail: Option<NumberId>, base: u32) -> (Vec<(Int, NumberId)>, Int) {
        let mut terms = Vec::from_iter(tail.map(|tail| (Int::power(base, digits.len()), tail)));
        for (place, &digit) in digits.iter().enumerate().rev().filter(|(_, digit)| matches!(digit, Element::Cell(_))) {
            terms.push((Int::power(base, place), self.letter(digit)));
        }
        let known = |digit: &Element| if let Element::Known(letter) = digit { letter.0 } else { 0 };
        (terms, Int::from_digits(&Vec::from_iter(digits.iter().map(known)), base))
    }

    /// The number that an Oleg numeral stands for.
    fn numeral(&mut self, list: &'a List) -> NumberId {
        let tail = list.tail.map(|tail| self.tails[tail.index()].0);
        if let Some(number) = tail.filter(|_| list.elements.is_empty()).or_else(|| self.numerals.get(list).copied()) {
            return number;
        }
        let (mut terms, constant) = self.positional(&list.elements, tail, 2);
        self.end_in_one(list);
        if terms.is_empty() {
            return self.constant(constant);
        }
        let number = self.numbers.add(Role::Quantity, Int::ZERO, None);
        terms.push((-&Int::ONE, number));
        self.numbers.post_sum(None, Sum::new(terms, constant, Sign::Zero));
        self.numerals.insert(list, number);
        number
    }

    /// Keeps a numeral from ending in 0.
    fn end_in_one(&mut self, list: &List) {
        if let Some(&last) = list.elements.last().filter(|&&last| last != Element::Known(Letter(1))) {
            let parts = [self.letter(last)].into_iter().chain(list.tail.map(|tail| self.tails[tail.index()].0));
            self.numbers.post(None, Sum::new(parts.map(|part| (Int::ONE, part)).collect(), -&Int::ONE, Sign::Natural));
        }
    }
}
