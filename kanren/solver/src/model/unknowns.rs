//! The variables of cells, tails and numerals.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::codes::{Alphabet, Codes, is_plain};
use super::{Builder, Structure};
use crate::int::Int;
use crate::kernel::{Kernel, Literal, Values, Var};
use crate::linear::Expression;
use crate::meter::Memory;
use crate::problem::{CellId, Constraint, Element, Letter, List, Problem};
use crate::propagators::accepted::Spelling;
use crate::tuning::MODEL;

pub(super) enum Cell {
    /// It is in no word or numeral.
    Integer(Var),
    /// A variable over codes, and the integer that it stands for, once arithmetic has asked for that.
    Letters { values: Values, integer: Option<Var> },
}

#[derive(Clone)]
pub(super) struct Tail {
    pub(super) var: Var,
    pub(super) spelling: Spelling,
}

impl Cell {
    pub(super) fn values(&self) -> Option<&Values> {
        if let Cell::Letters { values, .. } = self { Some(values) } else { None }
    }
}

impl<'a> Builder<'a> {
    /// Makes the problem's cells and tails, each over the letters of the first list that it is in.
    pub(super) async fn new(problem: &Problem, memory: &Memory) -> Option<Builder<'a>> {
        let mut codes = Codes::default();
        let mut alphabets: Vec<Option<Alphabet>> = vec![None; problem.cells as usize];
        let mut ranges = vec![i64::MIN..=i64::MAX; problem.cells as usize];
        let mut spellings: Vec<Option<Spelling>> = vec![None; problem.tails as usize];
        for list in problem.constraints.iter().flat_map(Constraint::numerals) {
            let is_digit =
                |element: &Element| matches!(element, Element::Cell(_) | Element::Known(Letter::Integer(0 | 1)));
            list.elements.iter().all(is_digit).then_some(())?;
            list.cells().for_each(|cell| alphabets[cell.index()] = Some(Alphabet::of_digits(2)));
            list.tail.iter().for_each(|tail| spellings[tail.index()] = Some(Spelling::Numeral));
        }
        for constraint in &problem.constraints {
            let (alphabet, list) = match constraint {
                Constraint::Word(_, _, letters, list) => (codes.alphabet(letters), list),
                Constraint::Digits { base, digits, .. } => (Alphabet::of_digits(*base), digits),
                Constraint::Range(Element::Cell(cell), range) => {
                    let known = &mut ranges[cell.index()];
                    *known = *known.start().max(range.start())..=*known.end().min(range.end());
                    continue;
                }
                _ => continue,
            };
            list.cells().for_each(|cell| _ = alphabets[cell.index()].get_or_insert_with(|| alphabet.clone()));
            list.tail
                .iter()
                .for_each(|tail| _ = spellings[tail.index()].get_or_insert(Spelling::Word(alphabet.in_order.clone())));
        }

        let (cells, tails, values, shifts, patterned, constants, numerals, memberships, rows, disequalities) =
            Default::default();
        let (kernel, structure) = (Kernel::new(memory), Structure::default());
        let mut builder = Builder {
            kernel,
            structure,
            codes,
            cells,
            tails,
            values,
            encoded: 0,
            shifts,
            patterned,
            constants,
            numerals,
            memberships,
            rows,
            disequalities,
        };
        for (alphabet, range) in alphabets.into_iter().zip(ranges) {
            let cell = match alphabet {
                Some(alphabet) => Cell::Letters { values: builder.over(alphabet.ascending)?, integer: None },
                None if range.is_empty() => return None,
                None => Cell::Integer(builder.kernel.add(Some(&(*range.start()).into()), Some(&(*range.end()).into()))),
            };
            builder.cells.push(cell);
            builder.kernel.meter.yield_if_due().await;
        }
        for spelling in spellings {
            let base = |spelling: &Spelling| matches!(spelling, Spelling::Word(_)).then(|| spelling.base());
            let tail = spelling.map(|spelling| Tail { var: builder.natural(base(&spelling)), spelling });
            builder.tails.push(tail);
            builder.kernel.meter.yield_if_due().await;
        }
        Some(builder)
    }

    /// A variable over these values, which ascend.
    pub(super) fn over(&mut self, values: Arc<[i64]>) -> Option<Values> {
        let var = self.kernel.add(Some(&(*values.first()?).into()), Some(&(*values.last()?).into()));
        let values = self.kernel.encode(var, values);
        self.values.insert(var, values.clone());
        Some(values)
    }

    /// A natural number, which is a word if it has a base.
    pub(super) fn natural(&mut self, base: Option<u32>) -> Var {
        let var = self.kernel.add(Some(&Int::ZERO), None);
        self.structure.naturals.insert(var, base);
        var
    }

    /// Holds an element to being an integer, and returns that.
    pub(super) fn integer(&mut self, element: Element) -> Option<Var> {
        let cell = match element {
            Element::Known(Letter::Integer(value)) => return Some(self.kernel.constant(&value.into())),
            Element::Known(Letter::Name(_)) => return None,
            Element::Cell(cell) => cell,
        };
        let values = match &self.cells[cell.index()] {
            Cell::Integer(var) | Cell::Letters { integer: Some(var), .. } => return Some(*var),
            Cell::Letters { values, .. } => values.clone(),
        };
        let mut integers = Vec::new();
        for (code, literal) in values.iter() {
            match self.codes.integer(code) {
                Some(value) => integers.push((code, Int::from(value), literal)),
                None => self.kernel.require(!literal),
            }
        }
        let var = if integers.iter().all(|(code, ..)| is_plain(*code)) {
            values.var
        } else {
            let all = || integers.iter().map(|(_, value, _)| value);
            let var = self.kernel.add(all().min(), all().max());
            integers.iter().for_each(|(_, value, literal)| self.require_value(*literal, var, value));
            var
        };
        self.structure.suspects.push(values.var);
        self.cells[cell.index()] = Cell::Letters { values, integer: Some(var) };
        Some(var)
    }

    pub(super) fn add_range(&mut self, element: Element, range: &RangeInclusive<i64>) -> Option<()> {
        // The range of a mere integer is what it was made with.
        if !matches!(element, Element::Cell(cell) if self.cells[cell.index()].values().is_none()) {
            let var = self.integer(element)?;
            let at_least = self.kernel.domains.at_least(var, &(*range.start()).into());
            let at_most = self.kernel.domains.at_most(var, &(*range.end()).into());
            [at_least, at_most].into_iter().for_each(|end| self.kernel.require(end));
        }
        Some(())
    }

    pub(super) fn add_named(&mut self, cell: CellId, names: &[u32]) -> Option<()> {
        for (code, literal) in self.cells[cell.index()].values()?.iter() {
            if !matches!(self.codes.letter(code), Letter::Name(name) if names.binary_search(&name).is_ok()) {
                self.kernel.require(!literal);
            }
        }
        Some(())
    }

    pub(super) fn exclude(&mut self, cell: CellId, letter: Letter) {
        match (&self.cells[cell.index()], letter) {
            (Cell::Letters { values, .. }, _) => self.kernel.require(!values.literal(self.codes.code(letter))),
            (&Cell::Integer(var), Letter::Integer(value)) => self.forbid_value(Literal::TRUE, var, &value.into()),
            (Cell::Integer(_), Letter::Name(_)) => {}
        }
    }

    /// Whether these variables have a literal for each value, or few enough values to be given them.
    pub(super) fn are_narrow(&self, vars: &[Var]) -> bool {
        let owners = vars.iter().map(|var| self.shifts.get(var).map_or(*var, |(view, _)| view.var()));
        let sizes = owners.filter(|var| !self.values.contains_key(var)).map(|var| {
            let (low, high) = self.kernel.domains.small_range(var)?;
            (is_plain(high) && is_plain(-low) && high - low < MODEL.narrow_values).then_some((high - low + 1) as usize)
        });
        sizes.sum::<Option<usize>>().is_some_and(|size| size == 0 || self.encoded + size <= MODEL.encoded_values)
    }

    /// The literals of a narrow variable.
    pub(super) fn values_of(&mut self, var: Var) -> Values {
        if let Some(values) = self.values.get(&var) {
            return values.clone();
        }
        let values = match self.shifts.get(&var).copied() {
            Some((view, offset)) => {
                let mut pairs = Vec::from_iter(self.values_of(view.var()).iter());
                if view.is_negated() {
                    pairs = pairs.into_iter().rev().map(|(value, literal)| (-value, literal)).collect();
                }
                let literals = pairs.iter().map(|&(_, literal)| literal).collect();
                Values { var, values: pairs.iter().map(|(value, _)| value + offset).collect(), literals }
            }
            None => {
                let (low, high) = self.kernel.domains.small_range(var).expect("it is narrow");
                self.encoded += (high - low + 1) as usize;
                self.kernel.encode(var, (low..=high).collect())
            }
        };
        self.structure.suspects.push(var);
        self.values.insert(var, values.clone());
        values
    }

    /// What some digits add up to, least significant first, with a tail above them.
    pub(super) fn positional(&mut self, digits: &[Element], tail: Option<Var>, base: u32) -> Expression {
        let known =
            |digit: &Element| if let Element::Known(Letter::Integer(digit)) = digit { *digit as u32 } else { 0 };
        let mut sum = Expression::constant(Int::from_digits(&Vec::from_iter(digits.iter().map(known)), base));
        tail.into_iter().for_each(|tail| sum.add(Int::power(base, digits.len()), tail));
        for (place, &digit) in digits.iter().enumerate().filter(|(_, digit)| matches!(digit, Element::Cell(_))) {
            sum.add(Int::power(base, place), self.integer(digit).expect("it is a cell"));
        }
        sum
    }

    /// The variable of a list's tail, if it has one that is not free.
    pub(super) fn tail_of(&self, list: &List) -> Option<Var> {
        Some(self.tails[list.tail?.index()].as_ref()?.var)
    }

    /// The number that an Oleg numeral stands for.
    pub(super) fn numeral(&mut self, list: &'a List) -> Var {
        let tail = self.tail_of(list);
        if let Some(number) = tail.filter(|_| list.elements.is_empty()).or_else(|| self.numerals.get(list).copied()) {
            return number;
        }
        let mut sum = self.positional(&list.elements, tail, 2);
        self.end_in_one(list);
        if sum.terms.is_empty() {
            return self.kernel.constant(&sum.constant);
        }
        let number = self.natural(None);
        sum.add(-&Int::ONE, number);
        self.require(sum.equal_to_zero());
        self.numerals.insert(list, number);
        number
    }

    /// Keeps a numeral from ending in 0.
    pub(super) fn end_in_one(&mut self, list: &List) {
        if let Some(last) = list.elements.last().filter(|&&last| last != Element::Known(Letter::Integer(1))) {
            let tail = self.tail_of(list);
            let sum = self.positional(std::slice::from_ref(last), tail, 2);
            self.require(sum.plus(-1).at_least_zero());
        }
    }
}
