//! A plain table to hold machines against, and helpers that all the tests use.

use std::fmt::Write;

use fastrand::Rng;
use kanren_automata::{Atom, Machine, Value};

/// A partial deterministic table whose start is state 0.
pub(crate) struct Model {
    pub(crate) accepting: Vec<bool>,
    pub(crate) rows: Vec<Vec<Option<usize>>>,
}

impl Model {
    pub(crate) fn random(rng: &mut Rng, most_states: usize, symbols: usize) -> Model {
        let (states, density) = (rng.usize(1..=most_states), rng.f64() * 0.7 + 0.4);
        let mut row = |_| (0..symbols).map(|_| (rng.f64() < density).then(|| rng.usize(..states))).collect();
        Model { rows: (0..states).map(&mut row).collect(), accepting: (0..states).map(|_| rng.u8(..3) == 0).collect() }
    }

    pub(crate) fn accepts_from(&self, state: usize, word: &[usize]) -> bool {
        let end = word.iter().try_fold(state, |state, &symbol| self.rows[state][symbol]);
        end.is_some_and(|state| self.accepting[state])
    }

    /// The table after these options, with `labels[i]` for symbol `i`.
    pub(crate) fn table(&self, options: &str, labels: &[&str]) -> String {
        let mut table = format!("{options} start 0;");
        for (state, row) in self.rows.iter().enumerate() {
            let arms = row.iter().zip(labels).filter_map(|(target, label)| Some(format!("{label} => {},", (*target)?)));
            write!(table, "{state}: {};", arms.collect::<String>()).unwrap();
            if self.accepting[state] {
                write!(table, "accept {state};").unwrap();
            }
        }
        table
    }

    /// The opening, and then each state followed by its transitions, given as source, symbol and target.
    pub(crate) fn written(
        &self,
        opening: &str,
        state: impl Fn(usize) -> String,
        transition: impl Fn(usize, usize, usize) -> String,
    ) -> String {
        let mut text = opening.to_owned();
        for (source, row) in self.rows.iter().enumerate() {
            text += &state(source);
            text.extend(
                row.iter().enumerate().filter_map(|(symbol, target)| Some(transition(source, symbol, (*target)?))),
            );
        }
        text
    }

    /// The machine over words with these atoms.
    pub(crate) fn machine(&self, labels: &[&str]) -> Machine {
        table(&self.table(&format!("alphabet {};", labels.join(", ")), labels))
    }
}

/// Every string of this many symbols up to this length, shortest first.
pub(crate) fn strings(symbols: usize, longest: u32) -> Vec<Vec<usize>> {
    let string = |length, index: usize| (0..length).map(|place| index / symbols.pow(place) % symbols).collect();
    (0..=longest).flat_map(|length| (0..symbols.pow(length)).map(move |index| string(length, index))).collect()
}

pub(crate) fn word<'a>(names: impl IntoIterator<Item = &'a str>) -> Value {
    Value::Word(names.into_iter().map(|name| Atom::Symbol(name.to_owned())).collect())
}

pub(crate) fn holds(machine: &Machine, numbers: &[u64]) -> bool {
    machine.accepts(&Value::numbers(numbers.iter().copied()))
}

#[track_caller]
pub(crate) fn table(text: &str) -> Machine {
    Machine::from_table(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// The machine for a formula over the names in `parameters`, which are split by spaces.
#[track_caller]
pub(crate) fn formula(parameters: &str, text: &str) -> Machine {
    let parameters: Vec<_> = parameters.split(' ').collect();
    Machine::from_formula(&parameters, text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

pub(crate) fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}
