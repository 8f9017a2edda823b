//! A machine as a table that reads back.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::value::comma_separated;
use crate::{Alphabet, Machine, StateId};

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alphabet = self.alphabet();
        match alphabet {
            Alphabet::Numerals(_) => {}
            Alphabet::Words(atoms) => writeln!(f, "alphabet {};", comma_separated(atoms))?,
            Alphabet::Digits { base, .. } => writeln!(f, "base {base};")?,
        }
        writeln!(f, "start q0;")?;
        if self.is_empty() {
            // A table needs a state, and only its tuples tell its arity.
            return match alphabet.arity() {
                1 => writeln!(f, "q0: _ => q0;"),
                arity => writeln!(f, "q0: ({}) => q0;", comma_separated(vec!["_"; arity])),
            };
        }
        let name = |state: StateId| format!("q{}", state.index());
        writeln!(
            f,
            "accept {};",
            comma_separated(self.state_ids().filter(|&state| self.is_accepting(state)).map(name))
        )?;

        let labels: Vec<_> = alphabet.symbols().map(|symbol| alphabet.label(symbol)).collect();
        for state in self.state_ids().filter(|&state| !self.row(state).is_empty()) {
            let mut arms: Vec<(Vec<&str>, StateId)> = Vec::new();
            let mut places = FxHashMap::default();
            for (symbol, target) in self.transitions(state) {
                let place = *places.entry(target).or_insert_with(|| {
                    arms.push((Vec::new(), target));
                    arms.len() - 1
                });
                arms[place].0.push(&labels[symbol.index()]);
            }
            let arms = arms.iter().map(|(symbols, target)| format!("{} => {}", symbols.join(" | "), name(*target)));
            writeln!(f, "{}: {};", name(state), comma_separated(arms))?;
        }
        Ok(())
    }
}
