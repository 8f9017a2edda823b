//! Tables, and written digits.

use std::cmp::Reverse;
use std::sync::Arc;

use kanren_automata::{StateId, SymbolId};

use super::Builder;
use super::codes::Alphabet;
use super::rows::{Digit, Row};
use super::unknowns::Tail;
use crate::int::Int;
use crate::kernel::{Literal, Values, Var};
use crate::problem::{Element, Letter, Lettering, List, Table};
use crate::propagators::accepted::{Accepted, Language, Nfa, Spelling, step};
use crate::propagators::function::Function;
use crate::tuning::MODEL;

impl<'a> Builder<'a> {
    pub(super) fn add_numerals(&mut self, table: &'a Arc<Table>, start: StateId, lists: &'a [List]) -> Option<()> {
        let is_binary = table.machine.alphabet().base() == Some(2);
        match lists {
            [list] if is_binary && let Some(tail) = self.tail_of(list) => {
                let (state, table) = (self.add_prefix(table, start, Alphabet::of_digits(2), list)?, table.clone());
                self.add_selected(tail, vec![state], move |state| table.language(StateId::new(state[0] as usize)));
                self.end_in_one(list);
            }
            _ if is_binary && lists.iter().all(|list| list.tail.is_none()) => {
                let (mut cells, mut digits) = (Vec::new(), Vec::new());
                for place in 0..lists.iter().map(|list| list.elements.len()).max().unwrap_or(0) {
                    let column = || lists.iter().enumerate().filter(|(_, list)| place < list.elements.len());
                    for (track, List { elements, .. }) in column() {
                        let ends_column = column().all(|(other, _)| other <= track);
                        digits.push(Digit { track, ends_column, ends_numeral: place + 1 == elements.len() });
                        cells.push(self.coded(elements[place])?);
                    }
                }
                self.add_row(cells, Row::Numerals { machine: &table.machine, start, digits })?;
            }
            _ => {
                let tracks = lists.iter().map(|list| self.numeral(list)).collect();
                self.add_language(Literal::TRUE, tracks, table.language(start));
            }
        }
        Some(())
    }

    pub(super) fn add_word(
        &mut self,
        table: &'a Arc<Table>,
        start: StateId,
        letters: &Arc<Lettering>,
        list: &List,
    ) -> Option<()> {
        let alphabet = self.codes.alphabet(letters);
        let Some(Tail { var, spelling }) = list.tail.and_then(|tail| self.tails[tail.index()].clone()) else {
            let (cells, length) = (self.row_of(list)?, list.elements.len());
            return self.add_row(cells, Row::Word { machine: &table.machine, start, alphabet, length, is_open: false });
        };
        let (state, table) = (self.add_prefix(table, start, alphabet.clone(), list)?, table.clone());
        self.add_selected(var, vec![state], move |state| {
            let machine = &table.machine;
            let accepting: Vec<bool> = machine.state_ids().map(|state| machine.is_accepting(state)).collect();
            let codes = |symbol: u32| alphabet.of_symbol(SymbolId::new(symbol as usize)).iter();
            let moves = Nfa::moves_of(machine)
                .flat_map(|it| codes(it.symbol).map(move |&code| step(it.source, code, it.target)));
            Language::of_lists(&spelling, state[0] as u32, &accepting, moves, !machine.is_finite())
        });
        Some(())
    }

    fn row_of(&mut self, list: &List) -> Option<Vec<Values>> {
        list.elements.iter().map(|&element| self.coded(element)).collect()
    }

    /// The variable of the state that a list's elements lead to.
    fn add_prefix(&mut self, table: &'a Table, start: StateId, alphabet: Alphabet, list: &List) -> Option<Var> {
        let (machine, mut cells) = (&table.machine, self.row_of(list)?);
        if list.cells().next().is_none() {
            let next = |state, cell: &Values| {
                let mut moves = machine.transitions(state);
                moves
                    .find_map(|(symbol, target)| alphabet.of_symbol(symbol).contains(&cell.values[0]).then_some(target))
            };
            return Some(self.kernel.constant(&(cells.iter().try_fold(start, next)?.index() as u32).into()));
        }
        let state = self.over((0..machine.states() as i64).collect())?;
        cells.push(state.clone());
        self.add_row(cells, Row::Word { machine, start, alphabet, length: list.elements.len(), is_open: true })?;
        Some(state.var)
    }

    /// If the guard holds, the tracks are in the language.
    pub(super) fn add_language(&mut self, guard: Literal, tracks: Vec<Var>, language: Language) {
        match tracks[..] {
            [number] if guard == Literal::TRUE => self.memberships.push((number, language)),
            _ => self.add_accepted(Accepted::new(guard, tracks, language)),
        }
    }

    /// The number is in the language that is built for the values of the selectors.
    pub(super) fn add_selected(
        &mut self,
        number: Var,
        selectors: Vec<Var>,
        build: impl Fn(&[i64]) -> Language + Send + Sync + 'static,
    ) {
        match selectors.iter().map(|&selector| self.kernel.domains.value(selector)?.small()).collect::<Option<Vec<_>>>()
        {
            Some(values) => self.memberships.push((number, build(&values))),
            None => self.add_accepted(Accepted::selected(Literal::TRUE, vec![number], selectors, build)),
        }
    }

    pub(super) fn add_accepted(&mut self, accepted: Accepted) {
        let accepted = Arc::new(accepted);
        self.structure.suspects.extend(accepted.selectors.iter().chain(&accepted.tracks));
        self.patterned.extend(&accepted.tracks);
        self.structure.automata.push(accepted.clone());
        self.kernel.post(Box::new(accepted));
    }

    /// Joins the languages of each number while that is cheap. Apart, they can only take turns to move its bounds.
    pub(super) async fn add_memberships(&mut self) {
        self.memberships.sort_by_key(|(number, it)| (*number, it.nfa.bases[0], Reverse(it.nfa.states())));
        while let Some((number, mut language)) = self.memberships.pop() {
            while let Some((same, other)) = self.memberships.last()
                && (*same, &other.nfa.bases) == (number, &language.nfa.bases)
                && let Some(both) = language.intersection(other, MODEL.joined_moves)
            {
                self.kernel.meter.spend(16 * both.nfa.states());
                self.kernel.meter.yield_if_due().await;
                language = both;
                self.memberships.pop();
            }
            self.add_accepted(Accepted::new(Literal::TRUE, vec![number], language));
        }
    }

    pub(super) fn add_digits(&mut self, base: u32, numeral: &'a List, digits: &List) -> Option<()> {
        let number = self.numeral(numeral);
        digits.elements.iter().try_for_each(|&digit| match digit {
            Element::Known(letter) => {
                matches!(letter, Letter::Integer(it) if (0..base.into()).contains(&it)).then_some(())
            }
            Element::Cell(_) => self.add_range(digit, &(0..=i64::from(base) - 1)),
        })?;
        let Some(Tail { var: rest, spelling }) = digits.tail.and_then(|tail| self.tails[tail.index()].clone()) else {
            let (&first, others) = digits.elements.split_first()?;
            let mut sum = self.positional(&Vec::from_iter(digits.elements.iter().rev().copied()), None, base);
            sum.add(-&Int::ONE, number);
            self.require(sum.equal_to_zero());
            return self.add_range(first, &(i64::from(!others.is_empty())..=base.into()));
        };
        let leading = Vec::from_iter(self.row_of(digits)?.iter().map(|digit| digit.var));
        if let Spelling::Word(letters) = spelling {
            let build = move |leading: &[i64]| Language::of_digits(base, leading, &letters);
            self.add_accepted(Accepted::selected(Literal::TRUE, vec![number, rest], leading, build));
            return Some(());
        }
        // The two read the same list from opposite ends, which no automaton can follow. Each decides the other.
        let (to_number, to_rest) =
            (move |it: &[Int]| written_number(base, it), move |it: &[Int]| written_rest(base, it));
        let [with_rest, with_number] = [rest, number].map(|last| [&leading[..], &[last]].concat());
        self.add_function(Function {
            guard: Literal::TRUE,
            inputs: with_rest,
            output: number,
            compute: Box::new(to_number),
        });
        self.add_function(Function {
            guard: Literal::TRUE,
            inputs: with_number,
            output: rest,
            compute: Box::new(to_rest),
        });
        Some(())
    }
}

/// The number that is written as some digits, and then the list of the last value's Oleg numeral.
fn written_number(base: u32, values: &[Int]) -> Option<Int> {
    let (rest, leading) = values.split_last()?;
    let mut digits = Vec::from_iter(leading.iter().map(Int::low_word).chain(rest.digits(2)));
    (*digits.first()? != 0 || digits.len() == 1).then_some(())?;
    digits.reverse();
    Some(Int::from_digits(&digits, base))
}

/// The number whose Oleg numeral follows some digits, where the last value is written.
fn written_rest(base: u32, values: &[Int]) -> Option<Int> {
    let (number, leading) = values.split_last()?;
    let mut digits = number.digits(base);
    digits.resize(digits.len().max(1), 0);
    digits.reverse();
    let rest = digits.strip_prefix(&Vec::from_iter(leading.iter().map(Int::low_word))[..])?;
    (rest.iter().all(|&digit| digit < 2) && rest.last() != Some(&0)).then(|| Int::from_digits(rest, 2))
}
