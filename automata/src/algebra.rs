//! Machines as sets.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::construction::{Connective, Nfa, Product, View, explore};
use crate::diagnostic::Result;
use crate::{Alphabet, Diagnostic, Machine, StateId, SymbolId, Value, limits};

/// Two machines combine if both read words, or both read the same number of numerals in one base. Words are matched
/// by atom: the result has the atoms of `self`, and then those that only `other` has.
impl Machine {
    /// What both machines accept.
    ///
    /// # Errors
    /// If the machines do not combine, or the construction goes past a limit.
    pub fn intersection(&self, other: &Machine) -> Result<Machine> {
        self.product(other, Connective::And)?.build()
    }

    /// What either machine accepts.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn union(&self, other: &Machine) -> Result<Machine> {
        self.product(other, Connective::Or)?.build()
    }

    /// What this machine accepts and `other` does not.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn difference(&self, other: &Machine) -> Result<Machine> {
        self.product(other, Connective::AndNot)?.build()
    }

    /// A shortest value that only one of the machines accepts, or `None` if their relations are equal.
    ///
    /// # Errors
    /// As for [`Machine::intersection`].
    pub fn counterexample(&self, other: &Machine) -> Result<Option<Value>> {
        let product = self.product(other, Connective::Xor)?;
        Ok(product.shortest()?.map(|symbols| Value::spelled(&product.alphabet, &symbols)))
    }

    /// The numbers, or the words over this alphabet, that this machine rejects.
    ///
    /// # Errors
    /// If filling in the missing transitions goes past a limit.
    pub fn complement(&self) -> Result<Machine> {
        limits::TRANSITIONS.check(self.states().saturating_mul(self.alphabet().size()))?;
        explore(self.alphabet().clone(), self.start(), |&state, row| {
            for symbol in self.alphabet().symbols() {
                row.push((symbol, state.and_then(|state| self.next(state, symbol))));
            }
            !self.accepts_in(state)
        })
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
        let distinct: FxHashSet<_> = keep.iter().filter(|&&track| track < tracks).collect();
        if keep.is_empty() || distinct.len() < keep.len() {
            let last = tracks - 1;
            let message = format!("cannot project onto {keep:?}; keep one or more distinct parameters of 0 to {last}");
            return Err(Diagnostic::new(message));
        }
        self.project(base, keep)
    }

    /// Whether the machine accepts nothing.
    pub fn is_empty(&self) -> bool {
        self.states() == 0
    }

    /// Whether the machine accepts only finitely many values.
    pub fn is_finite(&self) -> bool {
        self.topological_order().is_some()
    }

    /// How many values the machine accepts, or `None` if there are infinitely many.
    pub fn count(&self) -> Option<BigUint> {
        let order = self.topological_order()?;
        let mut paths = vec![BigUint::ZERO; self.states()];
        if let Some(to_start) = paths.first_mut() {
            *to_start = 1u8.into();
        }
        let mut total = BigUint::ZERO;
        for state in order {
            let to_here = std::mem::take(&mut paths[state.index()]);
            let onward = self.onward(state);
            // Numerals are counted with all their high zeros, so each ends where nothing else follows.
            let is_end = match self.alphabet().base() {
                Some(_) => onward.is_empty(),
                None => self.is_accepting(state),
            };
            if is_end {
                total += &to_here;
            }
            for (_, target) in onward {
                paths[target.index()] += &to_here;
            }
        }
        Some(total)
    }

    /// Like `projection`, unchecked, and perhaps onto no tracks at all.
    pub(crate) fn project(&self, base: u32, keep: &[usize]) -> Result<Machine> {
        let alphabet = Alphabet::of_numerals(base, keep.len())?;
        let Some(start) = self.start() else { return Ok(Machine::empty(alphabet)) };
        let kept: Vec<_> = self.alphabet().symbols().map(|symbol| symbol.select(base, keep)).collect();
        let mut nfa = Nfa::default();
        for accepting in self.accepting_after(|symbol| kept[symbol.index()] == SymbolId::ZEROS) {
            nfa.add_state(accepting)?;
        }
        nfa.add_start(start);
        let mut row = Vec::new();
        for state in self.state_ids() {
            row.extend(self.transitions(state).map(|(symbol, target)| (kept[symbol.index()], target)));
            row.sort_unstable();
            row.dedup();
            for (symbol, target) in row.drain(..) {
                nfa.add_transition(state, Some(symbol), target)?;
            }
        }
        nfa.into_language(alphabet)
    }

    /// For each state, whether some string of padding is accepted from it: a dropped numeral may be the longest.
    pub(crate) fn accepting_after(&self, is_padding: impl Fn(SymbolId) -> bool) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states()];
        for state in self.state_ids() {
            for (_, target) in self.transitions(state).filter(|&(symbol, _)| is_padding(symbol)) {
                sources[target.index()].push(state);
            }
        }
        let mut accepting = vec![false; self.states()];
        let mut pending: Vec<_> = self.state_ids().filter(|&state| self.is_accepting(state)).collect();
        while let Some(state) = pending.pop() {
            accepting[state.index()] = true;
            pending.append(&mut sources[state.index()]);
        }
        accepting
    }

    /// A state's transitions, without the one loop that spells nothing new: high zeros after the last digit.
    fn onward(&self, state: StateId) -> &[(SymbolId, StateId)] {
        if self.goes_on(state) { self.row(state) } else { &[] }
    }

    /// The states, each before those that it leads on to, unless there is a cycle.
    fn topological_order(&self) -> Option<Vec<StateId>> {
        let mut incoming = vec![0u32; self.states()];
        for (_, target) in self.state_ids().flat_map(|state| self.onward(state)) {
            incoming[target.index()] += 1;
        }
        let mut ready: Vec<_> = self.start().filter(|start| incoming[start.index()] == 0).into_iter().collect();
        let mut order = Vec::new();
        while let Some(state) = ready.pop() {
            order.push(state);
            for &(_, target) in self.onward(state) {
                incoming[target.index()] -= 1;
                if incoming[target.index()] == 0 {
                    ready.push(target);
                }
            }
        }
        (order.len() == self.states()).then_some(order)
    }

    fn product<'a>(&'a self, other: &'a Machine, connective: Connective) -> Result<Product<'a>> {
        let (alphabet, right) = match (self.alphabet(), other.alphabet()) {
            (ours, theirs) if ours == theirs => (ours.clone(), View::new(other, ours, Some)),
            (Alphabet::Words(ours), Alphabet::Words(theirs)) => {
                let known: FxHashSet<_> = ours.iter().collect();
                let atoms: Vec<_> = ours.iter().chain(theirs.iter().filter(|atom| !known.contains(atom))).collect();
                let symbols: FxHashMap<_, _> = theirs.iter().zip(other.alphabet().symbols()).collect();
                let alphabet = Alphabet::Words(atoms.iter().copied().cloned().collect());
                let right = View::new(other, &alphabet, |symbol| symbols.get(atoms[symbol.index()]).copied());
                (alphabet, right)
            }
            (ours, theirs) => {
                let names_base = [ours, theirs].iter().any(|alphabet| matches!(alphabet, Alphabet::Digits { .. }));
                let (ours, theirs) = (kind(ours, names_base), kind(theirs, names_base));
                let message = format!("one machine reads {ours} and the other {theirs}; use two that read the same");
                return Err(Diagnostic::new(message));
            }
        };
        let left = View::new(self, &alphabet, |symbol| (symbol.index() < self.alphabet().size()).then_some(symbol));
        Ok(Product { alphabet, left, right, connective })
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
