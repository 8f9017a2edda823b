//! Tables, formulas and written digits.

use std::cmp::Reverse;
use std::sync::Arc;

use kanren_automata::{Sign, StateId};

use super::Builder;
use super::lines::{Digit, Line};
use crate::solver::int::Int;
use crate::solver::numbers::{Check, Domains, NumberId, Reader, Reading, Role, Spelling, Started, Sum};
use crate::solver::problem::{Arithmetic, Element, Letter, List, Piece, Table};

/// The most moves in a product of the readers of one number.
const JOINED_MOVES: usize = 1 << 16;

impl<'a> Builder<'a> {
    pub(super) fn add_numerals(&mut self, table: &'a Arc<Table>, start: StateId, lists: &'a [List]) -> Option<()> {
        let is_binary = table.machine.alphabet().base() == Some(2);
        match lists {
            [list @ List { tail: Some(tail), .. }] if is_binary => {
                let (state, reader) = (self.add_prefix(table, start, &[Letter(0), Letter(1)], list)?, table.reader());
                self.add_member(self.tails[tail.index()].0, state, move |state| (reader.clone(), state[0]));
                self.end_in_one(list);
            }
            _ if is_binary && lists.iter().all(|list| list.tail.is_none()) => {
                let (mut cells, mut digits) = (Vec::new(), Vec::new());
                for place in 0..lists.iter().map(|list| list.elements.len()).max().unwrap_or(0) {
                    let column = || lists.iter().enumerate().filter(|(_, list)| place < list.elements.len());
                    for (track, List { elements, .. }) in column() {
                        let ends_column = column().all(|(other, _)| other <= track);
                        digits.push(Digit { track, ends_column, ends_numeral: place + 1 == elements.len() });
                        cells.push(self.cell(elements[place]));
                    }
                }
                self.add_line(cells, Line::Numerals { machine: &table.machine, start, digits })?;
            }
            _ => {
                let tracks = lists.iter().map(|list| self.numeral(list)).collect();
                self.add_reading(None, table, start, tracks);
            }
        }
        Some(())
    }

    fn add_reading(&mut self, guard: Option<NumberId>, table: &Table, start: StateId, tracks: Vec<NumberId>) {
        let started = (table.reader(), start.index() as u32);
        match (guard, &tracks[..]) {
            (None, &[number]) => self.members.push((number, started)),
            _ => self.numbers.post(guard, Reading::new(tracks, Vec::new(), move |_| started.clone())),
        }
    }

    /// The number is accepted by the reader that is built for a state.
    fn add_member(
        &mut self,
        number: NumberId,
        state: NumberId,
        build: impl Fn(&[u32]) -> Started + Send + Sync + 'static,
    ) {
        match &self.numbers.domains[state] {
            known if known.is_fixed() => self.members.push((number, build(&[known.low.low_word()]))),
            _ => self.numbers.post(None, Reading::new(vec![number], vec![state], build)),
        }
    }

    /// Joins the readers of each number while that is cheap. Apart, they can only take turns to move its bounds.
    pub(super) async fn add_members(&mut self) {
        self.members.sort_by_key(|(number, (reader, _))| (*number, reader.bases[0], Reverse(reader.states())));
        while let Some((number, mut started)) = self.members.pop() {
            while let Some((_, other)) =
                self.members.last().filter(|(same, (other, _))| *same == number && other.bases == started.0.bases)
                && let Some(both) = Reader::both(&started, other, JOINED_MOVES)
            {
                self.numbers.meter.spend(16 * both.0.states());
                self.numbers.meter.breathe().await;
                (started, _) = (both, self.members.pop());
            }
            self.numbers.post(None, Reading::new(vec![number], Vec::new(), move |_| started.clone()));
        }
    }

    pub(super) fn add_word(
        &mut self,
        table: &'a Arc<Table>,
        start: StateId,
        letters: &'a Arc<[Letter]>,
        list: &List,
    ) -> Option<()> {
        let Some(tail) = list.tail else {
            let cells = list.elements.iter().map(|&element| self.cell(element)).collect();
            let length = list.elements.len();
            return self
                .add_line(cells, Line::Word { machine: &table.machine, start, letters, length, is_open: false });
        };
        let state = self.add_prefix(table, start, letters, list)?;
        let ((number, spelling), table, letters) = (self.tails[tail.index()].clone(), table.clone(), letters.clone());
        let build = move |state: &[u32]| {
            let machine = &table.machine;
            let accepting: Vec<bool> = machine.state_ids().map(|state| machine.is_accepting(state)).collect();
            let moves =
                Reader::moves_of(machine).map(|(source, symbol, target)| (source, letters[symbol as usize], target));
            Reader::of_lists(&spelling, state[0], &accepting, moves, !machine.is_finite())
        };
        self.add_member(number, state, build);
        Some(())
    }

    /// The number of the state that a list's elements lead to.
    fn add_prefix(&mut self, table: &'a Table, start: StateId, letters: &'a [Letter], list: &List) -> Option<NumberId> {
        let machine = &table.machine;
        if list.cells().next().is_none() {
            let next = |state, element: &Element| {
                machine
                    .transitions(state)
                    .find(|(symbol, _)| Element::Known(letters[symbol.index()]) == *element)
                    .map(|it| it.1)
            };
            return Some(self.constant((list.elements.iter().try_fold(start, next)?.index() as u32).into()));
        }
        let state = Element::Cell(self.cells.add(&Vec::from_iter((0..machine.states() as u32).map(Letter))));
        let cells = list.elements.iter().chain([&state]).map(|&element| self.cell(element)).collect();
        self.add_line(cells, Line::Word { machine, start, letters, length: list.elements.len(), is_open: true })?;
        Some(self.letter(state))
    }

    pub(super) fn add_formula(&mut self, arithmetic: &Arithmetic, lists: &'a [List]) {
        let mut numbers = Vec::with_capacity(lists.len() + arithmetic.others.len());
        numbers.extend(lists.iter().map(|list| self.numeral(list)));
        numbers.extend(arithmetic.others.iter().map(|&is_guard| match is_guard {
            true => self.guard(),
            false => self.numbers.add(Role::Quantity, Int::ZERO, None),
        }));
        for (guard, piece) in &arithmetic.pieces {
            let guard = guard.map(|guard| numbers[guard]);
            match piece {
                Piece::Sum(terms, constant, sign) => {
                    let terms = terms.iter().map(|(factor, unknown)| (factor.clone(), numbers[*unknown])).collect();
                    self.numbers.post_sum(guard, Sum::new(terms, constant.clone(), *sign));
                }
                Piece::Table(table, unknowns) => {
                    self.add_reading(
                        guard,
                        table,
                        StateId::new(0),
                        unknowns.iter().map(|&unknown| numbers[unknown]).collect(),
                    );
                }
            }
        }
    }

    pub(super) fn guard(&mut self) -> NumberId {
        self.numbers.add(Role::Choice, Int::ZERO, Some(Int::ONE))
    }

    pub(super) fn add_digits(&mut self, base: u32, numeral: &'a List, digits: &List) -> Option<()> {
        let number = self.numeral(numeral);
        for element in &digits.elements {
            match *element {
                Element::Known(letter) => (letter.0 < base).then_some(())?,
                Element::Cell(cell) => {
                    let others: Vec<Letter> = self.cells.remaining(cell).filter(|letter| letter.0 >= base).collect();
                    others.into_iter().for_each(|letter| self.cells.exclude(cell, letter));
                }
            }
        }
        let Some(tail) = digits.tail else {
            let (&first, others) = digits.elements.split_first()?;
            let (mut terms, constant) =
                self.positional(&Vec::from_iter(digits.elements.iter().rev().copied()), None, base);
            terms.push((-&Int::ONE, number));
            self.numbers.post_sum(None, Sum::new(terms, constant, Sign::Zero));
            if !others.is_empty() {
                let first = self.cell(first);
                self.cells.exclude(first, Letter(0));
            }
            return Some(());
        };
        let leading: Vec<NumberId> = digits.elements.iter().map(|&element| self.letter(element)).collect();
        match self.tails[tail.index()].clone() {
            (rest, Spelling::Word(letters)) => {
                self.numbers.post(
                    None,
                    Reading::new(vec![number, rest], leading, move |leading| {
                        Reader::of_digits(base, leading, &letters)
                    }),
                );
            }
            // The two read the same list from opposite ends, which no automaton can follow.
            (rest, spelling) => {
                let numbers = [&leading[..], &[number, rest]].concat();
                let holds = move |domains: &Domains| {
                    let mut digits = domains[number].low.digits(base);
                    digits.resize(digits.len().max(1), 0);
                    let rest = spelling.spell(&domains[rest].low).into_iter().map(|letter| letter.0);
                    leading.iter().map(|&digit| domains[digit].low.low_word()).chain(rest).eq(digits.into_iter().rev())
                };
                self.numbers.post(None, Check(numbers, holds));
            }
        }
        Some(())
    }
}
