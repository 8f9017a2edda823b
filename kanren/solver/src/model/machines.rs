//! Machines, and written digits.

use std::cmp::Reverse;
use std::sync::Arc;

use kanren_automata_core::collections::{CollectVec, sort_by_key};
use kanren_automata_core::{Int, StateId};

use super::codes::{Alphabet, BINARY};
use super::rows::{Digit, Row};
use super::{Builder, Tail};
use crate::acceptor::Acceptor;
use crate::kernel::Values;
use crate::literal::{Literal, Var};
use crate::problem::{Element, Letter, Lettering, List};
use crate::propagators::accepted::{Accepted, Build, Language, Spelling, step};
use crate::propagators::function::Function;
use crate::tuning;

impl<'a> Builder<'a> {
    pub(super) fn add_numerals(
        &mut self,
        acceptor: &'a Arc<Acceptor>,
        start: StateId,
        lists: &'a [List],
    ) -> Option<()> {
        let is_binary = acceptor.machine.alphabet().base() == Some(2);
        match lists {
            [list] if is_binary && let Some(tail) = self.tail_of(list) => {
                let (state, acceptor) = (self.add_prefix(acceptor, start, BINARY.clone(), list)?, acceptor.clone());
                let build = move |state: &[i64]| acceptor.language(StateId::new(state[0] as usize));
                self.add_selected(tail.var, state, Box::new(build));
                self.end_in_one(list);
            }
            _ if is_binary && lists.iter().all(|list| list.tail.is_none()) => {
                let (mut cells, mut digits) = (Vec::new(), Vec::new());
                for place in 0.. {
                    let Some(last) = lists.iter().rposition(|list| place < list.elements.len()) else { break };
                    for (track, List { elements, .. }) in lists.iter().enumerate() {
                        let Some(&element) = elements.get(place) else { continue };
                        let (ends_column, ends_numeral) = (track == last, place + 1 == elements.len());
                        digits.push(Digit { track, ends_column, ends_numeral });
                        cells.push(self.coded(element)?);
                    }
                }
                self.add_row(cells, Row::Numerals { machine: &acceptor.machine, start, digits })?;
            }
            _ => {
                let tracks = lists.iter().map(|list| self.numeral(list)).collect_vec();
                self.add_language(Literal::TRUE, tracks, acceptor.language(start));
            }
        }
        Some(())
    }

    pub(super) fn add_word(
        &mut self,
        acceptor: &'a Arc<Acceptor>,
        start: StateId,
        letters: &Arc<Lettering>,
        list: &List,
    ) -> Option<()> {
        let alphabet = self.codes.alphabet(letters);
        let Some(Tail { var, spelling }) = self.tail_of(list) else {
            let (cells, length) = (self.row_of(list)?, list.elements.len());
            return self
                .add_row(cells, Row::Word { machine: &acceptor.machine, start, alphabet, length, is_open: false });
        };
        let (state, acceptor) = (self.add_prefix(acceptor, start, alphabet.clone(), list)?, acceptor.clone());
        let build = move |start: &[i64]| {
            let (machine, mut accepting, mut moves) = (&acceptor.machine, Vec::new(), Vec::new());
            for source in machine.state_ids() {
                accepting.push(machine.is_accepting(source));
                for (symbol, target) in machine.transitions(source) {
                    for &code in alphabet.of_symbol(symbol) {
                        moves.push(step(source.index() as u32, code, target.index() as u32));
                    }
                }
            }
            Language::of_lists(&spelling, start[0] as u32, &accepting, &moves, !machine.is_finite())
        };
        self.add_selected(var, state, Box::new(build));
        Some(())
    }

    fn row_of(&mut self, list: &List) -> Option<Vec<Values>> {
        list.elements.iter().map(|&element| self.coded(element)).try_collect_vec()
    }

    /// The variable of the state that a list's elements lead to.
    fn add_prefix(&mut self, acceptor: &'a Acceptor, start: StateId, alphabet: Alphabet, list: &List) -> Option<Var> {
        let (machine, mut cells) = (&acceptor.machine, self.row_of(list)?);
        if list.elements.iter().all(|element| matches!(element, Element::Known(_))) {
            let mut state = start;
            for cell in &cells {
                (_, state) = machine
                    .transitions(state)
                    .find(|&(symbol, _)| alphabet.of_symbol(symbol).contains(&cell.values[0]))?;
            }
            return Some(self.kernel.constant(&(state.index() as u32).into()));
        }
        let state = self.over((0..machine.states() as i64).collect_vec().into())?;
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

    /// The number is in the language that is built for the value of the selector.
    pub(super) fn add_selected(&mut self, number: Var, selector: Var, build: Box<Build>) {
        match self.kernel.domains.value(selector).and_then(|value| value.small()) {
            Some(value) => self.memberships.push((number, build(&[value]))),
            None => self.add_accepted(Accepted::selected(Literal::TRUE, vec![number], vec![selector], build)),
        }
    }

    pub(super) fn add_accepted(&mut self, accepted: Accepted) {
        let accepted = Arc::new(accepted);
        self.structure.nonlinear.extend_from_slice(&accepted.selectors);
        self.structure.nonlinear.extend_from_slice(&accepted.tracks);
        for &track in &accepted.tracks {
            self.with_holes.insert(track);
        }
        self.structure.automata.push(accepted.clone());
        self.kernel.post(Box::new(accepted));
    }

    /// Joins the languages of each number while that is cheap. Apart, they can only take turns to move its bounds.
    pub(super) async fn add_memberships(&mut self) {
        sort_by_key(&mut self.memberships, |(number, it)| (*number, it.nfa.bases[0], Reverse(it.nfa.states())));
        while let Some((number, mut language)) = self.memberships.pop() {
            while let Some((same, other)) = self.memberships.last()
                && (*same, &other.nfa.bases) == (number, &language.nfa.bases)
                && let Some(both) = language.intersection(other, tuning::JOINED_MOVES)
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
        for &digit in &digits.elements {
            match digit {
                Element::Known(Letter::Integer(it)) if (0..base.into()).contains(&it) => {}
                Element::Known(_) => return None,
                Element::Cell(_) => self.add_range(digit, &(0..=i64::from(base) - 1))?,
            }
        }
        let Some(Tail { var: rest, spelling }) = self.tail_of(digits) else {
            let (&first, others) = digits.elements.split_first()?;
            let mut sum = self.positional(&digits.elements.iter().rev().copied().collect_vec(), None, base);
            sum.add(-Int::ONE, number);
            self.require(sum.equal_to_zero());
            return self.add_range(first, &(i64::from(!others.is_empty())..=base.into()));
        };
        let leading = self.row_of(digits)?.iter().map(|digit| digit.var).collect_vec();
        if let Spelling::Word(letters) = spelling {
            let build = move |leading: &[i64]| Language::of_digits(base, leading, &letters);
            self.add_accepted(Accepted::selected(Literal::TRUE, vec![number, rest], leading, Box::new(build)));
            return Some(());
        }
        // The two read the same list from opposite ends, which no automaton can follow. Each decides the other.
        let mut compute = |input: Var, output: Var, compute: fn(u32, &[Int]) -> Option<Int>| {
            let (inputs, compute) =
                ([&leading[..], &[input]].concat(), Box::new(move |values: &[Int]| compute(base, values)));
            self.add_function(Function { guard: Literal::TRUE, inputs, output, compute });
        };
        compute(rest, number, written_number);
        compute(number, rest, written_rest);
        Some(())
    }
}

/// The values are some leading digits, and then a number whose Oleg numeral has the remaining digits. Returns the
/// number that all those digits write in this base.
fn written_number(base: u32, values: &[Int]) -> Option<Int> {
    let (rest, leading) = values.split_last()?;
    let mut digits = leading.iter().map(Int::low_word).collect_vec();
    digits.append(&mut rest.digits(2));
    (*digits.first()? != 0 || digits.len() == 1).then_some(())?;
    digits.reverse();
    Some(Int::from_digits(&digits, base))
}

/// The inverse. The values are some leading digits, and then the number that is written. Returns the number whose Oleg
/// numeral has the remaining digits.
fn written_rest(base: u32, values: &[Int]) -> Option<Int> {
    let (number, leading) = values.split_last()?;
    let mut digits = number.digits(base);
    digits.resize(digits.len().max(1), 0);
    digits.reverse();
    let rest = digits.strip_prefix(&leading.iter().map(Int::low_word).collect_vec()[..])?;
    (rest.iter().all(|&digit| digit < 2) && rest.last() != Some(&0)).then(|| Int::from_digits(rest, 2))
}
