//! Disequalities and absences.

use kanren_automata::Sign;

use super::Builder;
use super::lines::Line;
use crate::solver::int::Int;
use crate::solver::numbers::{Check, Domains, NumberId, Reader, Reading, Spelling, Sum};
use crate::solver::problem::{Element, Equation, Letter, List, TailId};

/// One way for an equation to fail.
enum Difference<'a> {
    Sum(Sum),
    Spelled(TailId, &'a List),
}

impl Builder<'_> {
    pub(super) fn add_differ(&mut self, equations: &[Equation]) -> Option<()> {
        let of_cells =
            |equation: &Equation| if let Equation::Cell(cell, other) = equation { Some((*cell, *other)) } else { None };
        match equations {
            [Equation::Cell(cell, Element::Known(letter))] => self.cells.exclude(*cell, *letter),
            [Equation::Cell(cell, Element::Cell(other))] => self.cells.differ(*cell, *other),
            _ if equations.iter().all(|equation| of_cells(equation).is_some()) => {
                let pairs: Vec<_> =
                    equations.iter().filter_map(of_cells).map(|(cell, other)| [self.cell(other), cell]).collect();
                let letters = pairs.iter().map(|pair| pair.map(|cell| self.cells.remaining(cell).collect())).collect();
                self.add_line(pairs.concat(), Line::Differ(letters))?;
            }
            _ => {
                // An equation that can never hold leaves nothing to ask.
                let ways = equations.iter().map(|equation| self.differences(equation)).collect::<Option<Vec<_>>>();
                self.add_any(ways.map(|ways| ways.into_iter().flatten().collect()));
            }
        }
        Some(())
    }

    fn add_any(&mut self, ways: Option<Vec<Difference>>) {
        let Some(ways) = ways else { return };
        let guards: Vec<NumberId> = (0..if ways.len() > 1 { ways.len() } else { 0 }).map(|_| self.guard()).collect();
        for (index, way) in ways.into_iter().enumerate() {
            match way {
                Difference::Sum(sum) => self.numbers.post(guards.get(index).copied(), sum),
                Difference::Spelled(tail, list) => self.add_unlike(guards.get(index).copied(), tail, list, false),
            }
        }
        if !guards.is_empty() {
            let terms = guards.into_iter().map(|guard| (Int::ONE, guard)).collect();
            self.numbers.post(None, Sum::new(terms, -&Int::ONE, Sign::Natural));
        }
    }

    /// Returns `None` if the equation can never hold.
    fn differences<'a>(&mut self, equation: &'a Equation) -> Option<Vec<Difference<'a>>> {
        let is_numeral = |tail: &TailId| matches!(self.tails[tail.index()].1, Spelling::Numeral);
        let number = |tail: &TailId| self.tails[tail.index()].0;
        let (tail, list) = match equation {
            Equation::Tail(tail, List { elements, tail: Some(other) })
                if elements.is_empty() && self.tails[tail.index()].1 == self.tails[other.index()].1 =>
            {
                let terms = vec![(Int::ONE, number(tail)), (-&Int::ONE, number(other))];
                return Some(vec![Difference::Sum(Sum::new(terms, Int::ZERO, Sign::NotZero))]);
            }
            Equation::Tail(tail, list) if is_numeral(tail) && list.tail.iter().all(is_numeral) => (tail, list),
            Equation::Tail(tail, list) => return Some(vec![Difference::Spelled(*tail, list)]),
            Equation::Cell(cell, other) => {
                let terms = vec![(Int::ONE, self.letter(Element::Cell(*cell))), (-&Int::ONE, self.letter(*other))];
                return Some(vec![Difference::Sum(Sum::new(terms, Int::ZERO, Sign::NotZero))]);
            }
        };
        let ends_in_zero = list.tail.is_none() && list.elements.last() == Some(&Element::Known(Letter(0)));
        if ends_in_zero || list.elements.iter().any(|element| matches!(element, Element::Known(Letter(2..)))) {
            return None;
        }
        // Either the list is another number, or it is no numeral.
        let rest = list.tail.map(|rest| self.tails[rest.index()].0);
        let (mut terms, constant) = self.positional(&list.elements, rest, 2);
        terms.push((-&Int::ONE, self.tails[tail.index()].0));
        let mut ways = vec![Sum::new(terms, constant, Sign::NotZero)];
        if let Some(&last) = list.elements.last().filter(|&&last| last != Element::Known(Letter(1))) {
            let parts = [self.letter(last)].into_iter().chain(rest);
            ways.push(Sum::new(parts.map(|part| (-&Int::ONE, part)).collect(), Int::ZERO, Sign::Natural));
        }
        for cell in list.cells() {
            if self.cells.remaining(cell).any(|letter| letter.0 > 1) {
                ways.push(Sum::new(vec![(Int::ONE, self.letter(Element::Cell(cell)))], Int::Small(-2), Sign::Natural));
            }
        }
        Some(ways.into_iter().map(Difference::Sum).collect())
    }

    /// The tail is not the list, or with `is_suffix` does not end in it.
    pub(super) fn add_unlike(&mut self, guard: Option<NumberId>, tail: TailId, list: &List, is_suffix: bool) {
        let (whole, rest) = (self.tails[tail.index()].clone(), list.tail.map(|rest| self.tails[rest.index()].clone()));
        let letters: Vec<NumberId> = list.elements.iter().map(|&element| self.letter(element)).collect();
        let numbers = letters.iter().copied().chain([whole.0]).chain(rest.iter().map(|rest| rest.0)).collect();
        let holds = move |domains: &Domains| {
            let spell = |(number, spelling): &(NumberId, Spelling)| spelling.spell(&domains[*number].low);
            let letters = letters.iter().map(|&letter| Letter(domains[letter].low.low_word()));
            let (whole, part) = (spell(&whole), Vec::from_iter(letters.chain(rest.iter().flat_map(spell))));
            !(whole.ends_with(&part) && (is_suffix || whole.len() == part.len()))
        };
        self.numbers.post(guard, Check(numbers, holds));
    }

    pub(super) fn add_lacks(&mut self, tail: TailId, element: Element) {
        let ((number, spelling), absent) = (self.tails[tail.index()].clone(), self.letter(element));
        let build = move |absent: &[u32]| {
            let letters = if let Spelling::Word(letters) = &spelling { &letters[..] } else { &[Letter(0), Letter(1)] };
            let moves = letters.iter().filter(|letter| letter.0 != absent[0]).map(|&letter| (0, letter, 0));
            Reader::of_lists(&spelling, 0, &[true], moves, true)
        };
        self.numbers.post(None, Reading::new(vec![number], vec![absent], build));
    }
}
