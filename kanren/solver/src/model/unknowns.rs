//! The variables of cells, tails and numerals.

use std::ops::RangeInclusive;
use std::sync::Arc;

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, Numbering};
use kanren_automata_core::partial::CellId;

use super::cliques::Disequalities;
use super::codes::{Alphabet, BINARY, Codes, is_plain};
use super::{Builder, Cell, Structure, Tail};
use crate::kernel::{Kernel, Values};
use crate::linear::Expression;
use crate::literal::Var;
use crate::meter::Memory;
use crate::problem::{Constraint, Element, Letter, List, Problem};
use crate::propagators::accepted::Spelling;
use crate::tuning;

impl<'a> Builder<'a> {
    /// Makes the problem's cells and tails, each over the letters of the first list that it is in.
    pub(super) async fn new(problem: &Problem, memory: &Memory) -> Option<Builder<'a>> {
        let mut codes = Codes::default();
        let mut alphabets: Vec<Option<Arc<[i64]>>> = vec![None; problem.cells.len()];
        let mut ranges = vec![(i64::MIN, i64::MAX); problem.cells.len()];
        let mut spellings: Vec<Option<Spelling>> = vec![None; problem.tails.len()];
        let mut claim = |list: &List, alphabet: &Alphabet, spelling: Spelling| {
            for element in &list.elements {
                if let Element::Cell(cell) = element {
                    alphabets[cell.index()].get_or_insert_with(|| alphabet.ascending.clone());
                }
            }
            if let Some(tail) = list.tail {
                spellings[tail.index()].get_or_insert(spelling);
            }
        };
        for constraint in &problem.constraints {
            for list in constraint.numerals() {
                let is_digit =
                    |element: &Element| matches!(element, Element::Cell(_) | Element::Known(Letter::Integer(0 | 1)));
                list.elements.iter().all(is_digit).then_some(())?;
                claim(list, &BINARY, Spelling::Numeral);
            }
        }
        for constraint in &problem.constraints {
            let (alphabet, list) = match constraint {
                Constraint::Word(_, _, letters, list) => (codes.alphabet(letters), list),
                Constraint::Digits { base, digits, .. } => (Alphabet::of_digits(*base), digits),
                Constraint::Range(Element::Cell(cell), range) => {
                    let (low, high) = &mut ranges[cell.index()];
                    (*low, *high) = (*range.start().max(low), *range.end().min(high));
                    continue;
                }
                _ => continue,
            };
            claim(list, &alphabet, Spelling::Word(alphabet.in_order.clone()));
        }

        let mut builder = Builder {
            kernel: Kernel::new(memory),
            structure: Structure::default(),
            codes,
            cells: vec![Cell::Integer(Var::ZERO); problem.cells.len()],
            tails: vec![None; problem.tails.len()],
            values: Map::default(),
            encoded: 0,
            shifts: Map::default(),
            lenders: Numbering::default(),
            with_holes: Numbering::default(),
            constants: Map::default(),
            numerals: Map::default(),
            memberships: Vec::new(),
            rows: Vec::new(),
            disequalities: Disequalities::default(),
        };
        for cell in &problem.cells {
            builder.cells[cell.index()] = match (alphabets[cell.index()].take(), ranges[cell.index()]) {
                (Some(codes), _) => Cell::Letters { values: builder.over(codes)?, integer: None },
                (None, (low, high)) if low > high => return None,
                (None, (low, high)) => Cell::Integer(builder.kernel.add(Some(&low.into()), Some(&high.into()))),
            };
            builder.kernel.meter.yield_if_due().await;
        }
        for tail in &problem.tails {
            if let Some(spelling) = spellings[tail.index()].take() {
                let base = matches!(spelling, Spelling::Word(_)).then(|| spelling.base());
                builder.tails[tail.index()] = Some(Tail { var: builder.natural(base), spelling });
            }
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

    /// Requires an element to be an integer, and returns the variable of that integer.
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
        let (mut integers, mut low, mut high) = (Vec::new(), i64::MAX, i64::MIN);
        for (code, literal) in values.iter() {
            match self.codes.integer(code) {
                Some(value) => {
                    integers.push((code, value, literal));
                    (low, high) = (low.min(value), high.max(value));
                }
                None => self.kernel.require(!literal),
            }
        }
        let var = if integers.iter().all(|(code, ..)| is_plain(*code)) {
            values.var
        } else {
            let var = self.kernel.add(Some(&low.into()), Some(&high.into()));
            for &(_, value, literal) in &integers {
                self.require_value(literal, var, &value.into());
            }
            var
        };
        self.structure.nonlinear.push(values.var);
        self.cells[cell.index()] = Cell::Letters { values, integer: Some(var) };
        Some(var)
    }

    pub(super) fn add_range(&mut self, element: Element, range: &RangeInclusive<i64>) -> Option<()> {
        // A cell that is in no word or numeral was given its range when it was made.
        if !matches!(element, Element::Cell(cell) if self.cells[cell.index()].values().is_none()) {
            let var = self.integer(element)?;
            self.kernel.require_at_least(var.view(), &(*range.start()).into());
            self.kernel.require_at_least(-var.view(), &-Int::from(*range.end()));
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

    /// Whether these variables have a literal for each value, or few enough values to be given them.
    pub(super) fn are_narrow(&self, vars: &[Var]) -> bool {
        let mut new_literals = 0;
        for var in vars {
            let owner = self.shifts.get(var).map_or(*var, |(view, _)| view.var());
            match self.kernel.domains.small_range(owner) {
                _ if self.values.contains_key(&owner) => {}
                Some((low, high)) if is_plain(high) && is_plain(-low) && high - low < tuning::ENCODED_VALUES => {
                    new_literals += (high - low + 1) as usize
                }
                _ => return false,
            }
        }
        new_literals == 0 || self.encoded + new_literals <= tuning::ENCODED_TOTAL
    }

    /// The literals of a narrow variable.
    pub(super) fn values_of(&mut self, var: Var) -> Values {
        if let Some(values) = self.values.get(&var) {
            return values.clone();
        }
        let values = match self.shifts.get(&var).copied() {
            Some((view, offset)) => {
                let (lent, sign) = (self.values_of(view.var()), if view.is_negated() { -1 } else { 1 });
                let (mut values, mut literals) =
                    (lent.values.iter().map(|value| sign * value + offset).collect_vec(), lent.literals.to_vec());
                if view.is_negated() {
                    values.reverse();
                    literals.reverse();
                }
                Values { var, values: values.into(), literals: literals.into() }
            }
            None => {
                let (low, high) = self.kernel.domains.small_range(var).expect("it is narrow");
                self.encoded += (high - low + 1) as usize;
                self.kernel.encode(var, (low..high + 1).collect_vec().into())
            }
        };
        self.structure.nonlinear.push(var);
        self.values.insert(var, values.clone());
        values
    }

    /// What some digits add up to, least significant first, with a tail above them.
    pub(super) fn positional(&mut self, digits: &[Element], tail: Option<Var>, base: u32) -> Expression {
        let (mut sum, mut known) = (Expression::constant(Int::ZERO), vec![0; digits.len()]);
        if let Some(tail) = tail {
            sum.add(Int::power(base, digits.len()), tail);
        }
        for (place, &digit) in digits.iter().enumerate() {
            match digit {
                Element::Known(Letter::Integer(digit)) => known[place] = digit as u32,
                _ => sum.add(Int::power(base, place), self.integer(digit).expect("it is a cell")),
            }
        }
        Expression { constant: Int::from_digits(&known, base), ..sum }
    }

    /// A list's tail, if it has one that is not free.
    pub(super) fn tail_of(&self, list: &List) -> Option<Tail> {
        self.tails[list.tail?.index()].clone()
    }

    /// The number that an Oleg numeral stands for.
    pub(super) fn numeral(&mut self, list: &'a List) -> Var {
        let tail = self.tail_of(list).map(|tail| tail.var);
        if let Some(number) = tail.filter(|_| list.elements.is_empty()).or_else(|| self.numerals.get(&list).copied()) {
            return number;
        }
        let mut sum = self.positional(&list.elements, tail, 2);
        self.end_in_one(list);
        if sum.terms.is_empty() {
            return self.kernel.constant(&sum.constant);
        }
        let number = self.natural(None);
        sum.add(-Int::ONE, number);
        self.require(sum.equal_to_zero());
        self.numerals.insert(list, number);
        number
    }

    /// Keeps a numeral from ending in 0.
    pub(super) fn end_in_one(&mut self, list: &List) {
        if let Some(top) = self.top_of_numeral(list) {
            self.require(top.plus(-1).at_least_zero());
        }
    }

    /// The number that a list's last element and its tail make, which is positive just if the list does not end in 0.
    /// Returns `None` if that is sure to be so.
    pub(super) fn top_of_numeral(&mut self, list: &List) -> Option<Expression> {
        let last = list.elements.last().filter(|&&last| last != Element::Known(Letter::Integer(1)))?;
        Some(self.positional(std::slice::from_ref(last), self.tail_of(list).map(|tail| tail.var), 2))
    }
}
