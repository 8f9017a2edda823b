//! Machines as sets.

use crate::collections::{CollectVec, sort_in_place};
use crate::construction::{Connective, Nfa, Product, View, explore};
use crate::diagnostic::Result;
use crate::open::{Columns, Refinement};
use crate::{Alphabet, Diagnostic, Machine, SymbolId, Value, limits};

/// Two machines combine if both read words, or both read the same number of numerals in one base. Words are matched
/// by atom: the result has the atoms of `self`, and then those that only `other` has. A pattern's `.` and negated
/// classes match the other machine's characters too.
impl Machine {
    /// What both machines accept.
    ///
    /// # Errors
    /// If the machines do not combine, or the construction goes past a limit.
    pub fn intersection(&self, other: &Machine) -> Result<Machine> {
        self.combine(other, Connective::And)
    }

    /// What either machine accepts.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn union(&self, other: &Machine) -> Result<Machine> {
        self.combine(other, Connective::Or)
    }

    /// What this machine accepts and `other` does not.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn difference(&self, other: &Machine) -> Result<Machine> {
        self.combine(other, Connective::AndNot)
    }

    /// A shortest value that only one of the machines accepts, or `None` if their relations are equal.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn counterexample(&self, other: &Machine) -> Result<Option<Value>> {
        let (product, columns) = self.product(other, Connective::Xor)?;
        Ok(product.shortest()?.map(|symbols| match columns {
            Some(columns) => Value::Word(columns.examples(&symbols)),
            None => Value::spelled(&product.alphabet, &symbols),
        }))
    }

    /// The numbers, or the words over this alphabet, that this machine rejects. If it matches characters outside its
    /// alphabet, as `.` does, the words are over all characters.
    ///
    /// # Errors
    /// If filling in the missing transitions goes past a limit.
    pub fn complement(&self) -> Result<Machine> {
        let table = self.whole_table();
        limits::TRANSITIONS.check(table.states().saturating_mul(table.alphabet().size()))?;
        self.with_table(explore(table.alphabet().clone(), table.start(), |&state, row| {
            for symbol in table.alphabet().symbols() {
                row.push((symbol, state.and_then(|state| table.next(state, symbol))));
            }
            !table.accepts_in(state)
        })?)
    }

    /// The relation between the parameters in `keep`, counted from 0 and put in that order, that holds when this one
    /// holds for some values of the others.
    ///
    /// # Errors
    /// If the machine reads words, if `keep` is not one or more distinct parameters, or past a limit.
    pub fn projection(&self, keep: &[usize]) -> Result<Machine> {
        let (Some(base), tracks) = (self.alphabet().base(), self.alphabet().arity()) else {
            return Err(Diagnostic::new("a machine over words has no projection; project one over numerals"));
        };
        let is_wrong = |place: usize| keep[place] >= tracks || keep[..place].contains(&keep[place]);
        if keep.is_empty() || (0..keep.len()).any(is_wrong) {
            let last = tracks - 1;
            let message = format!("cannot project onto {keep:?}; keep one or more distinct parameters of 0 to {last}");
            return Err(Diagnostic::new(message));
        }
        self.project(base, keep)
    }

    /// Whether the machine accepts nothing, not even with characters outside its alphabet.
    pub fn is_empty(&self) -> bool {
        self.whole_table().states() == 0
    }

    /// Like `projection`, unchecked, and perhaps onto no tracks at all.
    pub(crate) fn project(&self, base: u32, keep: &[usize]) -> Result<Machine> {
        let alphabet = Alphabet::of_numerals(base, keep.len())?;
        let Some(start) = self.start() else { return Ok(Machine::empty(alphabet)) };
        let kept = self.alphabet().symbols().map(|symbol| symbol.select(base, keep)).collect_vec();
        let mut nfa = Nfa::default();
        for accepting in self.accepting_after(&|symbol| kept[symbol.index()] == SymbolId::ZEROS) {
            nfa.add_state(accepting)?;
        }
        nfa.add_start(start);
        let mut row = Vec::new();
        for state in self.state_ids() {
            for &(symbol, target) in self.row(state) {
                row.push((kept[symbol.index()], target));
            }
            sort_in_place(&mut row, PartialOrd::lt);
            row.dedup();
            for (symbol, target) in row.drain(..) {
                nfa.add_transition(state, Some(symbol), target)?;
            }
        }
        nfa.into_language(alphabet)
    }

    /// For each state, whether some string of padding is accepted from it: a dropped numeral may be the longest.
    pub(crate) fn accepting_after(&self, is_padding: &dyn Fn(SymbolId) -> bool) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states()];
        for state in self.state_ids() {
            for &(symbol, target) in self.row(state) {
                if is_padding(symbol) {
                    sources[target.index()].push(state);
                }
            }
        }
        let mut accepting = vec![false; self.states()];
        let mut pending = self.accepting_states();
        while let Some(state) = pending.pop() {
            accepting[state.index()] = true;
            pending.append(&mut sources[state.index()]);
        }
        accepting
    }

    fn combine(&self, other: &Machine, connective: Connective) -> Result<Machine> {
        match self.product(other, connective)? {
            (product, Some(columns)) => columns.machine(product.build()?),
            (product, None) => product.build(),
        }
    }

    /// For words, the product reads the columns that come with it.
    fn product<'a>(&'a self, other: &'a Machine, connective: Connective) -> Result<(Product<'a>, Option<Columns>)> {
        match (self.alphabet(), other.alphabet()) {
            (Alphabet::Words(ours), Alphabet::Words(theirs)) => {
                let Refinement { columns, sides } = Refinement::new([(self, ours), (other, theirs)]);
                let alphabet = columns.alphabet();
                let left = View::new(self.whole_table(), &alphabet, &|column| sides[column.index()][0]);
                let right = View::new(other.whole_table(), &alphabet, &|column| sides[column.index()][1]);
                Ok((Product { alphabet, left, right, connective }, Some(columns)))
            }
            (ours, theirs) if ours == theirs => {
                let (left, right) = (View::new(self, ours, &Some), View::new(other, ours, &Some));
                Ok((Product { alphabet: ours.clone(), left, right, connective }, None))
            }
            (ours, theirs) => {
                let names_base = [ours, theirs].iter().any(|alphabet| matches!(alphabet, Alphabet::Digits { .. }));
                let (ours, theirs) = (kind(ours, names_base), kind(theirs, names_base));
                let message = format!("one machine reads {ours} and the other {theirs}; use two that read the same");
                Err(Diagnostic::new(message))
            }
        }
    }
}

fn kind(alphabet: &Alphabet, names_base: bool) -> String {
    let Some(base) = alphabet.base() else { return "words".to_owned() };
    let numerals = match alphabet.arity() {
        1 => "one numeral".to_owned(),
        tracks => format!("{tracks} numerals"),
    };
    if names_base { format!("{numerals} in base {base}") } else { numerals }
}
