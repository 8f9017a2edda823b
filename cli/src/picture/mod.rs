//! A machine as a state diagram, in DOT or SVG.

mod dot;
mod layout;
mod svg;

use std::collections::BTreeMap;

use kanren_automata::{Alphabet, Atom, Machine, StateId, SymbolId};

/// A label's lines are broken once they are this long.
const LINE_LENGTH: usize = 14;

/// What both formats draw. State 0 is the start.
pub(crate) struct Picture<'a> {
    machine: &'a Machine,
    /// Lines to go under the diagram.
    caption: Vec<String>,
    /// The text of each symbol.
    symbols: Vec<String>,
}

/// All the transitions from one state to another.
struct Edge {
    from: usize,
    to: usize,
    /// Lines of symbols, of which all but the last end in a comma.
    label: Vec<String>,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(machine: &'a Machine, mut caption: Vec<String>) -> Picture<'a> {
        let alphabet = machine.alphabet();
        let symbols = match alphabet {
            Alphabet::Words(atoms) => atoms.iter().map(spelling).collect(),
            _ => {
                caption.push(match alphabet {
                    Alphabet::Digits { base, .. } => format!("Base {base}, least significant digit first"),
                    _ => "Least significant digit first".to_owned(),
                });
                (0..alphabet.size()).map(|symbol| alphabet.label(SymbolId::new(symbol)).replace(' ', "")).collect()
            }
        };
        Picture { machine, caption, symbols }
    }

    /// A machine that accepts nothing has no states, and is drawn as one that rejects.
    fn states(&self) -> usize {
        self.machine.states().max(1)
    }

    fn is_accepting(&self, state: usize) -> bool {
        !self.machine.is_empty() && self.machine.is_accepting(StateId::new(state))
    }

    fn edges(&self) -> impl Iterator<Item = Edge> {
        (0..self.states()).flat_map(move |from| {
            let mut by_target: BTreeMap<usize, Vec<&String>> = BTreeMap::new();
            if self.machine.is_empty() {
                by_target.extend((!self.symbols.is_empty()).then(|| (from, self.symbols.iter().collect())));
            } else {
                for (symbol, target) in self.machine.transitions(StateId::new(from)) {
                    by_target.entry(target.index()).or_default().push(&self.symbols[symbol.index()]);
                }
            }
            by_target.into_iter().map(move |(to, symbols)| Edge { from, to, label: lines(&symbols) })
        })
    }
}

fn lines(symbols: &[&String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (place, symbol) in symbols.iter().enumerate() {
        let comma = if place + 1 < symbols.len() { "," } else { "" };
        match lines.last_mut() {
            Some(line) if line.chars().count() < LINE_LENGTH => line.extend([" ", symbol, comma]),
            _ => lines.push(format!("{symbol}{comma}")),
        }
    }
    lines
}

/// The bare name, or as a table quotes it if it would be invisible or pass for several symbols.
fn spelling(atom: &Atom) -> String {
    let Atom::Symbol(name) = atom else { return atom.to_string() };
    let is_tuple = name.starts_with('(') && name.ends_with(')');
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let is_clear = !name.is_empty() && name.trim() == name && !name.contains(is_unprintable);
    if is_clear && (is_tuple || name == "," || !name.contains(',')) { name.clone() } else { atom.to_string() }
}
