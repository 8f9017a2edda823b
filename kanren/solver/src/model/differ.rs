//! `neq` and `absento`. A free tail can be anything, so whatever they ask of one is sure to hold.

use kanren_automata_core::collections::{CollectVec, sort_distinct};
use kanren_automata_core::partial::{CellId, TailId};
use kanren_automata_core::{Int, Sign};

use super::codes::is_plain;
use super::{Builder, Cell, Tail};
use crate::linear::Expression;
use crate::literal::{Literal, Var};
use crate::problem::{Element, Equation, Letter, List};
use crate::propagators::accepted::{Accepted, Language, Spelling, step};
use crate::propagators::function::Function;

/// How much of a tail a list is compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Whole,
    Suffix,
}

impl Builder<'_> {
    pub(super) fn add_differ(&mut self, equations: &[Equation]) {
        let guards = match equations {
            [_] => vec![Literal::TRUE],
            _ => equations.iter().map(|_| self.guard()).collect_vec(),
        };
        self.kernel.require_any(&guards);
        for (place, &guard) in guards.iter().enumerate() {
            match &equations[place] {
                Equation::Cell(cell, other) => self.add_unlike_atom(guard, *cell, *other),
                Equation::Tail(tail, list) => self.add_unlike_list(guard, *tail, list),
            }
        }
    }

    /// If the guard holds, the cell is not the element.
    fn add_unlike_atom(&mut self, guard: Literal, cell: CellId, other: Element) {
        let as_integer = |element: Element| match element {
            Element::Cell(cell) if let Cell::Integer(var) = self.cells[cell.index()] => Some(var),
            _ => None,
        };
        match (as_integer(Element::Cell(cell)), as_integer(other)) {
            (Some(one), Some(other)) => self.add_unlike_vars(guard, one, other),
            _ if let (Literal::TRUE, Element::Known(letter)) = (guard, other) => self.exclude(cell, letter),
            (Some(integer), None) => self.add_unlike_letters(guard, integer, other),
            (None, Some(integer)) => self.add_unlike_letters(guard, integer, Element::Cell(cell)),
            (None, None) => {
                let one = self.coded(Element::Cell(cell)).expect("it has letters");
                let other = self.coded(other).expect("it has letters");
                if guard == Literal::TRUE {
                    return self.add_unlike_vars(guard, one.var, other.var);
                }
                for (code, literal) in one.iter() {
                    self.kernel.require_any(&[!guard, !literal, !other.literal(code)]);
                }
            }
        }
    }

    fn exclude(&mut self, cell: CellId, letter: Letter) {
        match (&self.cells[cell.index()], letter) {
            (Cell::Letters { values, .. }, _) => self.kernel.require(!values.literal(self.codes.code(letter))),
            (&Cell::Integer(var), Letter::Integer(value)) => self.forbid_value(Literal::TRUE, var, &value.into()),
            (Cell::Integer(_), Letter::Name(_)) => {}
        }
    }

    fn add_unlike_vars(&mut self, guard: Literal, one: Var, other: Var) {
        self.add_comparison(guard, Expression::of(&[one.view(), -other.view()]), Sign::NotZero);
    }

    /// An integer may be as large as a code, so the two are compared as numbers only if the codes are plain.
    fn add_unlike_letters(&mut self, guard: Literal, integer: Var, letters: Element) {
        let letters = self.coded(letters).expect("it has letters");
        self.structure.nonlinear.push(letters.var);
        if letters.values.iter().all(|&code| is_plain(code)) {
            return self.add_unlike_vars(guard, integer, letters.var);
        }
        for (code, literal) in letters.iter() {
            if let Some(value) = self.codes.integer(code) {
                let is_in_force = self.guard();
                self.kernel.require_any(&[!guard, !literal, is_in_force]);
                self.forbid_value(is_in_force, integer, &value.into());
            }
        }
    }

    /// If the guard holds, the tail is not the list.
    fn add_unlike_list(&mut self, guard: Literal, tail: TailId, list: &List) {
        let Some((whole, rest)) = self.spelled(tail, list) else { return };
        let is_numeral = |tail: &Tail| tail.spelling == Spelling::Numeral;
        let is_bit = |element: &Element| match element {
            Element::Known(letter) => matches!(letter, Letter::Integer(0 | 1)),
            Element::Cell(cell) => {
                self.cells[cell.index()].values().is_some_and(|it| it.values.iter().all(|code| matches!(code, 0 | 1)))
            }
        };
        match rest {
            Some(rest) if list.elements.is_empty() && rest.spelling == whole.spelling => {
                self.add_unlike_vars(guard, whole.var, rest.var)
            }
            _ if is_numeral(&whole) && rest.as_ref().is_none_or(is_numeral) && list.elements.iter().all(is_bit) => {
                self.add_unlike_numeral(guard, whole.var, list)
            }
            _ => self.add_unlike_spelling(guard, whole, list, rest, Extent::Whole),
        }
    }

    /// A tail, and that of a list if it has one. Returns `None` if either is free.
    fn spelled(&self, tail: TailId, list: &List) -> Option<(Tail, Option<Tail>)> {
        let rest = if list.tail.is_some() { Some(self.tail_of(list)?) } else { None };
        Some((self.tails[tail.index()].clone()?, rest))
    }

    /// If the guard holds, a list of bits either stands for another number, or ends in 0 and so is no numeral.
    fn add_unlike_numeral(&mut self, mut guard: Literal, number: Var, list: &List) {
        if let Some(top) = self.top_of_numeral(list) {
            let (ends_in_zero, is_another) = (self.guard(), self.guard());
            self.kernel.require_any(&[!guard, ends_in_zero, is_another]);
            self.add_comparison(ends_in_zero, top.negated(), Sign::Natural);
            guard = is_another;
        }
        let mut difference = self.positional(&list.elements, self.tail_of(list).map(|tail| tail.var), 2);
        difference.add(-Int::ONE, number);
        self.add_comparison(guard, difference, Sign::NotZero);
    }

    pub(super) fn add_ends_otherwise(&mut self, tail: TailId, list: &List) {
        if let Some((whole, rest)) = self.spelled(tail, list) {
            self.add_unlike_spelling(Literal::TRUE, whole, list, rest, Extent::Suffix);
        }
    }

    /// Compares letter by letter. Without a tail in the list, that is an automaton once its cells are known.
    fn add_unlike_spelling(&mut self, guard: Literal, whole: Tail, list: &List, rest: Option<Tail>, extent: Extent) {
        let letters = list.elements.iter().map(|&element| self.code_within(element, &whole.spelling)).collect_vec();
        let Some(rest) = rest else {
            let build = move |part: &[i64]| unlike(&whole.spelling, part, extent);
            return self.add_accepted(Accepted::selected(guard, vec![whole.var], letters, Box::new(build)));
        };
        let inputs = [&letters[..], &[whole.var, rest.var]].concat();
        let compute = move |values: &[Int]| {
            let [letters @ .., number, rest_number] = values else { return None };
            let mut part = letters.iter().map(|letter| letter.small().expect("a code is small")).collect_vec();
            part.append(&mut rest.spelling.spell(rest_number));
            let whole = whole.spelling.spell(number);
            let is_alike = whole.ends_with(&part) && (extent == Extent::Suffix || whole.len() == part.len());
            (!is_alike).then_some(Int::ZERO)
        };
        self.add_function(Function { guard, inputs, output: Var::ZERO, compute: Box::new(compute) });
    }

    pub(super) fn add_lacks(&mut self, tail: TailId, element: Element) {
        let Some(Tail { var, spelling }) = self.tails[tail.index()].clone() else { return };
        let absent = self.code_within(element, &spelling);
        let build = move |absent: &[i64]| {
            let moves = spelling.codes().iter().filter(|&&code| code != absent[0]).map(|&code| step(0, code, 0));
            Language::of_lists(&spelling, 0, &[true], &moves.collect_vec(), true)
        };
        self.add_selected(var, absent, Box::new(build));
    }

    /// A variable that equals the element's code if the element is one of the spelling's letters. If it is not, the
    /// variable differs from all their codes.
    fn code_within(&mut self, element: Element, spelling: &Spelling) -> Var {
        if let Some(values) = self.coded(element) {
            return values.var;
        }
        let integer = self.integer(element).expect("a cell without letters is an integer");
        let mut codes = spelling.codes().to_vec();
        sort_distinct(&mut codes);
        let other = codes.first().map_or(0, |least| least - 1);
        codes.retain(|&code| self.codes.integer(code).is_some());
        codes.insert(0, other);
        let code = self.over(codes.into()).expect("it has a value");
        for (own, literal) in code.iter().skip(1) {
            let value = Int::from(self.codes.integer(own).expect("only integers were kept"));
            self.require_value(literal, integer, &value);
            self.forbid_value(!literal, integer, &value);
        }
        code.var
    }
}

/// The lists that are not this one, or do not end in it. A state is how much of it has just been read, as for Knuth,
/// Morris and Pratt (1977), or else one past its length for a list that has strayed.
fn unlike(spelling: &Spelling, part: &[i64], extent: Extent) -> Language {
    let (codes, strayed) = (spelling.codes(), part.len() as u32 + 1);
    let mut rows = vec![vec![if extent == Extent::Whole { strayed } else { 0 }; codes.len()]; part.len() + 2];
    // The state that the part so far leads to without its first letter.
    let mut fallback = 0;
    for state in 0..=part.len() {
        let letter = part.get(state).and_then(|letter| codes.iter().position(|code| code == letter));
        if extent == Extent::Suffix && state > 0 {
            rows[state] = rows[fallback].clone();
            fallback = letter.map_or(0, |letter| rows[fallback][letter] as usize);
        }
        if let Some(letter) = letter {
            rows[state][letter] = state as u32 + 1;
        }
    }
    let (mut moves, mut accepting) = (Vec::new(), vec![true; rows.len()]);
    accepting[part.len()] = false;
    for (state, row) in rows.iter().enumerate() {
        for (letter, &target) in row.iter().enumerate() {
            moves.push(step(state as u32, codes[letter], target));
        }
    }
    Language::of_lists(spelling, 0, &accepting, &moves, true)
}
