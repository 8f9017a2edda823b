//! A machine as a state diagram, in DOT or SVG.

mod dot;
mod label;
mod layout;
mod svg;

use std::collections::{BTreeMap, HashSet};

use kanren_automata::{Alphabet, Machine, StateId, SymbolId, Widened};
use label::Labels;

/// What both formats draw. State 0 is the start.
pub(crate) struct Picture<'a> {
    machine: &'a Machine,
    /// That of each state.
    names: Vec<String>,
    /// Lines to go under the diagram.
    caption: Vec<String>,
    labels: Labels<'a>,
}

/// All the transitions from one state to another.
struct Edge {
    from: usize,
    to: usize,
    /// Lines of symbols, of which all but the last end in a comma.
    label: Vec<String>,
}

impl<'a> Picture<'a> {
    /// The states get these names, if they can be told apart by them, and otherwise `q0`, `q1` and so on.
    pub(crate) fn new(widened: &'a Widened, names: &[String], mut caption: Vec<String>) -> Picture<'a> {
        let machine = &widened.machine;
        caption.extend(match machine.alphabet() {
            Alphabet::Words(_) => None,
            Alphabet::Digits { base, .. } => Some(format!("Base {base}, least significant digit first")),
            _ => Some("Least significant digit first".to_owned()),
        });
        let mut names: Vec<_> = names.iter().map(|name| label::visible(name)).collect();
        if names.is_empty() || HashSet::<_>::from_iter(&names).len() < names.len() {
            // A machine that accepts nothing has no states, and is drawn as one that rejects.
            names = (0..machine.states().max(1)).map(|state| format!("q{state}")).collect();
        }
        Picture { machine, names, caption, labels: Labels::new(widened) }
    }

    fn states(&self) -> usize {
        self.names.len()
    }

    fn is_accepting(&self, state: usize) -> bool {
        !self.machine.is_empty() && self.machine.is_accepting(StateId::new(state))
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        (0..self.states()).flat_map(move |from| {
            let mut by_target: BTreeMap<usize, Vec<SymbolId>> = BTreeMap::new();
            if self.machine.is_empty() {
                let size = self.machine.alphabet().size();
                by_target.extend((size > 0).then(|| (from, (0..size).map(SymbolId::new).collect())));
            } else {
                for (symbol, target) in self.machine.transitions(StateId::new(from)) {
                    by_target.entry(target.index()).or_default().push(symbol);
                }
            }
            by_target.into_iter().map(move |(to, symbols)| Edge { from, to, label: self.labels.lines(&symbols) })
        })
    }
}
