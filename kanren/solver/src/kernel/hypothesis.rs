//! What the checking build supposes, to see whether a constraint refutes it.

use kanren_automata_core::Int;
use kanren_automata_core::collections::Map;

use super::domains::Domains;
use crate::literal::{Literal, Var, View};

/// The domains at the root, narrowed by some literals.
pub(crate) struct Hypothesis<'a> {
    domains: &'a Domains,
    lows: Map<View, Int>,
}

impl<'a> Hypothesis<'a> {
    pub(super) fn new(domains: &'a Domains) -> Hypothesis<'a> {
        Hypothesis { domains, lows: Map::default() }
    }

    pub(super) fn suppose(&mut self, Literal { view, bound }: Literal) {
        if let Some(low) = self.domains.value_of(bound).max(self.low(view)) {
            self.lows.insert(view, low);
        }
    }

    pub(crate) fn low(&self, view: impl Into<View>) -> Option<Int> {
        let view = view.into();
        self.domains.value_of(self.domains.root_bound(view)).max(self.lows.get(&view).cloned())
    }

    pub(crate) fn high(&self, view: impl Into<View>) -> Option<Int> {
        self.low(-view.into()).map(|low| -low)
    }

    pub(crate) fn value(&self, var: Var) -> Option<Int> {
        self.low(var).filter(|low| self.high(var).as_ref() == Some(low))
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.low(literal.view) >= self.domains.value_of(literal.bound)
    }

    pub(super) fn is_absurd(&self) -> bool {
        self.lows.keys().iter().any(|&view| self.high(view).is_some_and(|high| self.low(view) > Some(high)))
    }
}
