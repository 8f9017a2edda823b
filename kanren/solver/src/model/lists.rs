//! Sums and counts over a list of integers, and its items all differing.
//!
//! If the list's tail is a word or a numeral, its items are taken into account once it is known. A free tail can be
//! anything, so it constrains nothing.

use kanren_automata_core::collections::{CollectVec, Map, Numbering};
use kanren_automata_core::{Int, Sign};

use super::{Builder, Tail};
use crate::linear::Expression;
use crate::literal::{Literal, Var};
use crate::problem::{Element, List};
use crate::propagators::function::Function;

impl Builder<'_> {
    pub(super) fn add_total(&mut self, weights: Option<&[Int]>, items: &List, total: Element) -> Option<()> {
        let mut sum = Expression::of(&[-self.integer(total)?.view()]);
        for (place, &item) in items.elements.iter().enumerate() {
            sum.add(weights.map_or(Int::ONE, |weights| weights[place].clone()), self.integer(item)?);
        }
        if items.tail.is_some() {
            let rest = self.kernel.add(None, None);
            self.add_of_tail(items, Vec::new(), rest, |_, tail| Some(tail.iter().fold(Int::ZERO, |sum, it| &sum + it)));
            sum.add(Int::ONE, rest);
        }
        self.add_comparison(Literal::TRUE, sum, Sign::Zero);
        Some(())
    }

    pub(super) fn add_count(&mut self, value: Element, items: &List, count: Element) -> Option<()> {
        let (value, mut sum) = (self.integer(value)?, Expression::of(&[-self.integer(count)?.view()]));
        for &item in &items.elements {
            let item = self.integer(item)?;
            match self.is_equal(item, value) {
                Literal::TRUE => sum = sum.plus(1),
                Literal::FALSE => {}
                // The view is either `bound` or `bound - 1`, so `view + 1 - bound` is 1 just if the literal holds.
                Literal { view, bound } => {
                    sum.add(Int::ONE, view);
                    sum = sum.plus(1 - bound.known_small());
                }
            }
        }
        if items.tail.is_some() {
            let rest = self.kernel.add(Some(&Int::ZERO), None);
            self.add_of_tail(items, vec![value], rest, |value, tail| {
                Some(Int::from(tail.iter().filter(|&item| *item == value[0]).count() as i64))
            });
            sum.add(Int::ONE, rest);
        }
        self.add_comparison(Literal::TRUE, sum, Sign::Zero);
        Some(())
    }

    pub(super) fn add_distinct(&mut self, items: &List) -> Option<()> {
        let vars = items.elements.iter().map(|&item| self.integer(item)).try_collect_vec()?;
        let mut seen = Numbering::default();
        vars.iter().all(|&var| seen.insert(var)).then_some(())?;
        if items.tail.is_some() {
            self.add_of_tail(items, vars.clone(), Var::ZERO, |before, tail| {
                let mut seen = Numbering::default();
                let mut are_new = |items: &[Int]| items.iter().all(|item| seen.insert(item.clone()));
                (are_new(before) && are_new(tail)).then_some(Int::ZERO)
            });
        }
        self.disequalities.add_group(vars);
        Some(())
    }

    /// A literal that holds just if the two are equal.
    fn is_equal(&mut self, item: Var, value: Var) -> Literal {
        if let Some(value) = self.kernel.domains.value(value)
            && self.are_narrow(&[item])
        {
            return value.small().map_or(Literal::FALSE, |value| self.values_of(item).literal(value));
        }
        let (is_equal, difference) = (self.guard(), Expression::of(&[item.view(), -value.view()]));
        self.add_comparison(is_equal, difference.clone(), Sign::Zero);
        self.add_comparison(!is_equal, difference, Sign::NotZero);
        is_equal
    }

    /// Unless the list's tail is free, the output is a function of some inputs and of the tail's integers.
    fn add_of_tail(
        &mut self,
        list: &List,
        mut inputs: Vec<Var>,
        output: Var,
        compute: fn(&[Int], &[Int]) -> Option<Int>,
    ) {
        let Some(Tail { var, spelling }) = self.tail_of(list) else { return };
        let mut integers = Map::default();
        for &code in spelling.codes() {
            if let Some(integer) = self.codes.integer(code) {
                integers.insert(code, integer);
            }
        }
        let compute = move |values: &[Int]| {
            let (word, others) = values.split_last()?;
            let items = spelling.spell(word).into_iter().map(|code| Some(Int::from(*integers.get(&code)?)));
            compute(others, &items.try_collect_vec()?)
        };
        inputs.push(var);
        self.add_function(Function { guard: Literal::TRUE, inputs, output, compute: Box::new(compute) });
    }

    pub(super) fn add_function(&mut self, function: Function) {
        self.structure.nonlinear.extend_from_slice(&function.inputs);
        self.kernel.post(Box::new(function));
    }
}
