//! A state diagram as a foreign file gives it, before it is known whether it reads numerals or words.

use kanren_automata_core::collections::{CollectVec, Numbering, sort_in_place};
use kanren_automata_core::construction::{DigitOrder, Nfa};
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::options::{FileOptions, ReadAs, contradiction, unknown_start};
use kanren_automata_core::{Alphabet, Atom, Machine, Reading, StateId, SymbolId, limits};

use crate::Span;
use crate::label::canonical_integer;

#[derive(Default)]
pub(super) struct Diagram {
    nfa: Nfa,
    names: Vec<Name>,
    /// Each with what marks it.
    starts: Vec<(StateId, Span)>,
    /// How this format marks a start, and an accepting state, to tell a user who has none.
    marks: Marks,
    /// Where the machine begins, to blame for what it lacks.
    opening: Span,
    /// Until `finish`, a symbol is an index into these.
    labels: Numbering<Label>,
    /// Where each label is first used.
    spans: Vec<Span>,
    pub(super) order: Option<(DigitOrder, Span)>,
    /// The numerals that it reads, if the file states them apart from its transitions. Only Walnut's does, and that
    /// format counts a number as accepted if it is with some high zeros.
    pub(super) numerals: Option<Alphabet>,
    /// A mistake that is reported only if the diagram has a start, since without one it may be no automaton at all.
    pub(super) flaw: Option<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub(super) struct Marks {
    pub(super) start: &'static str,
    pub(super) accepting: &'static str,
}

/// What a state is called. The `start` option tries all the first names before any second one.
pub(super) struct Name {
    pub(super) first: String,
    pub(super) second: Option<String>,
    /// What the file's own picture shows.
    pub(super) shown: String,
}

impl Name {
    pub(super) fn new(first: String, second: Option<String>) -> Name {
        Name { shown: first.clone(), first, second }
    }
}

/// One symbol, as a file spells it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Label {
    /// An integer, or a tuple of them.
    Digits(Vec<i64>),
    Text(String),
}

impl Label {
    /// An integer if the text is one as it prints, and otherwise the text.
    pub(super) fn spelled(text: &str) -> Label {
        canonical_integer(text).map_or_else(|| Label::Text(text.to_owned()), |value| Label::Digits(vec![value]))
    }

    /// The digit of each track, if all are digits of this base.
    fn digits(&self, base: u32) -> Option<Vec<u32>> {
        match self {
            Label::Digits(digits) => digits.iter().map(|&digit| Atom::Integer(digit).digit(base)).try_collect_vec(),
            Label::Text(_) => self.atom().digit(base).map(|digit| vec![digit]),
        }
    }

    fn atom(&self) -> Atom {
        match self {
            Label::Digits(digits) if digits.len() == 1 => Atom::Integer(digits[0]),
            Label::Digits(digits) => {
                Atom::Symbol(format!("({})", digits.iter().map(i64::to_string).collect_vec().join(",")))
            }
            Label::Text(text) => Atom::Symbol(text.clone()),
        }
    }
}

impl Diagram {
    pub(super) fn new(marks: Marks, opening: Span) -> Diagram {
        Diagram { marks, opening, ..Diagram::default() }
    }

    pub(super) fn add_state(&mut self, name: Name, accepting: bool) -> Result<StateId> {
        self.names.push(name);
        self.nfa.add_state(accepting)
    }

    pub(super) fn add_start(&mut self, state: StateId, mark: &Span) {
        self.starts.push((state, mark.clone()));
    }

    pub(super) fn symbol(&mut self, label: Label, span: &Span) -> Result<SymbolId> {
        let number = self.labels.number(label);
        if number == self.spans.len() {
            self.spans.push(span.clone());
        }
        limits::FILE_SYMBOLS.check(self.labels.len()).map(|()| SymbolId::new(number))
    }

    /// Adds a way from one state to another that reads these symbols in turn: an empty move if there are none.
    pub(super) fn add_path(&mut self, mut source: StateId, symbols: &[SymbolId], target: StateId) -> Result<()> {
        let Some((&last, leading)) = symbols.split_last() else { return self.nfa.add_transition(source, None, target) };
        for &symbol in leading {
            let between = self.nfa.add_state(false)?;
            self.nfa.add_transition(source, Some(symbol), between)?;
            source = between;
        }
        self.nfa.add_transition(source, Some(last), target)
    }

    pub(super) fn warn(&mut self, span: &Span, message: String) {
        const MOST_WARNINGS: usize = 20;
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(Diagnostic::at(span, message));
        }
    }

    pub(super) fn finish(mut self, options: &FileOptions) -> Result<Reading> {
        self.choose_starts(options.start.as_deref())?;
        if let Some(flaw) = self.flaw {
            return Err(flaw);
        }
        let order = self.digit_order(options.read_as, options.base)?;
        let (alphabet, symbols) = if order.is_some() { self.as_numerals(options.base)? } else { self.as_words() };
        self.nfa.relabel(&symbols);
        let source = self.nfa.copy_to_compare();
        let (machine, input) = match order {
            Some(order) => (self.relation_on_numbers(alphabet, order)?, "a numeral without high zeros"),
            None => (std::mem::take(&mut self.nfa).into_language(alphabet)?, "a word"),
        };
        let states = source.and_then(|source| source.states_of(&machine)).unwrap_or_default();
        let names = states.iter().map(|state| self.names.get(state.index()).map(|name| name.shown.clone()));
        let state_names = names.try_collect_vec().unwrap_or_default();
        let advice = format!("let {input} lead from the start to {}", self.marks.accepting);
        let mut reading = Reading::new(machine, self.names.len(), self.warnings, &advice);
        reading.state_names = state_names;
        Ok(reading)
    }

    fn choose_starts(&mut self, name: Option<&str>) -> Result<()> {
        if let Some(name) = name {
            self.starts = vec![(self.state_named(name)?, self.opening.clone())];
        }
        let Some(&(first, _)) = self.starts.first() else {
            let mark = self.marks.start;
            let message = format!("there is no start state; {mark}, or name one with the `start` option");
            return Err(Diagnostic::at(&self.opening, message));
        };
        if let Some((second, mark)) = self.starts.iter().find(|(state, _)| *state != first) {
            let name = |state: StateId| quoted(&self.names[state.index()].first);
            let (first, second) = (name(first), name(*second));
            let message = format!(
                "there are several starts, such as {first} and {second}, and what any of them accepts is accepted; \
                 to use one, unmark the others or name it with the `start` option"
            );
            self.warnings.push(Diagnostic::at(mark, message));
        }
        self.starts.iter().for_each(|&(start, _)| self.nfa.add_start(start));
        Ok(())
    }

    fn relation_on_numbers(&mut self, alphabet: Alphabet, order: DigitOrder) -> Result<Machine> {
        let strings = std::mem::take(&mut self.nfa).into_digit_strings(alphabet, order)?;
        if self.numerals.is_some()
            && let Some(value) = strings.only_with_padding()
        {
            let message = format!(
                "{} is accepted only when padded with high zeros, so it is not in the relation; \
                 let high zeros make no difference, as Walnut's `{}` does",
                quoted(&value.to_string()),
                if order == DigitOrder::MsbFirst { "fixleadzero" } else { "fixtrailzero" }
            );
            self.warnings.push(Diagnostic::at(&self.opening, message));
        }
        strings.into_relation()
    }

    /// Named states are added before any that a path needs, so their places are their ids.
    fn state_named(&self, name: &str) -> Result<StateId> {
        let matching = |is_it: &dyn Fn(&Name) -> bool| -> Vec<_> {
            (0..self.names.len()).filter(|&state| is_it(&self.names[state])).collect_vec()
        };
        let mut found = matching(&|known| known.first == name);
        if found.is_empty() {
            found = matching(&|known| known.second.as_deref() == Some(name));
        }
        match found[..] {
            [] => Err(unknown_start(name, &mut self.names.iter().map(|known| known.first.as_str()))),
            [state] => Ok(StateId::new(state)),
            _ => Err(Diagnostic::new(format!("several states are named {}; give `start` the id of one", quoted(name)))),
        }
    }

    /// `None` for words.
    fn digit_order(&self, read_as: Option<ReadAs>, base: Option<u32>) -> Result<Option<DigitOrder>> {
        let has_digits = self.numerals.is_some()
            || !self.labels.is_empty() && self.labels.keys().iter().all(|label| label.digits(2).is_some());
        match (read_as, &self.order) {
            (Some(wanted), Some((stated, span))) if wanted.order().is_some_and(|order| order != *stated) => {
                Err(contradiction(span, ReadAs::from_order(*stated), wanted))
            }
            (Some(read_as), _) => Ok(read_as.order()),
            (None, Some((stated, _))) => Ok(Some(*stated)),
            (None, None) if base.is_some() => {
                let message = "the digit order of this machine is not stated; \
                               read it as `msb_first` (as in textbooks) or `lsb_first`";
                Err(Diagnostic::at(self.first_label(), message))
            }
            (None, None) if has_digits => {
                let digits = match self.numerals {
                    Some(Alphabet::Digits { base, .. }) => format!("digits in base {base}"),
                    _ => "0 and 1".to_owned(),
                };
                let message = format!(
                    "this machine reads {digits}, but its digit order is not stated; \
                     read it as `msb_first` (as in textbooks), `lsb_first` or `words`"
                );
                Err(Diagnostic::at(self.first_label(), message))
            }
            (None, None) => Ok(None),
        }
    }

    /// What to blame for a fault of all the labels.
    fn first_label(&self) -> &Span {
        self.spans.first().unwrap_or(&self.opening)
    }

    fn as_numerals(&self, base: Option<u32>) -> Result<(Alphabet, Vec<SymbolId>)> {
        let (stated, first) = (self.numerals.as_ref(), self.labels.keys().first());
        let base = stated.and_then(Alphabet::base).or(base).unwrap_or(2);
        let tracks = stated.map(Alphabet::arity).or_else(|| Some(first?.digits(base)?.len())).unwrap_or(1);
        let alphabet = limits::NUMERALS.check(tracks).and_then(|()| Alphabet::of_numerals(base, tracks));
        let alphabet = alphabet.map_err(|error| error.or_at(self.first_label()))?;
        let symbol = |(label, span): (&Label, &Span)| {
            let fault = match label.digits(base) {
                Some(digits) if digits.len() == tracks => return Ok(SymbolId::of_digits(base, digits.into_iter())),
                Some(_) => format!("is not as wide as the first label, which has {tracks}; give all the same width"),
                None if base == 2 => {
                    "is not binary; state the `base` of the digits, or read the file as `words`".into()
                }
                None => format!("is not in base {base}; state a `base` that has it, or read the file as `words`"),
            };
            Err(Diagnostic::at(span, format!("the symbol {} {fault}", quoted(&label.atom().to_string()))))
        };
        Ok((alphabet, self.labels.keys().iter().zip(&self.spans).map(symbol).collect_results()?))
    }

    /// The alphabet is sorted, so that the order of a file's transitions makes no difference. Labels that spell one
    /// atom, as the tuple `(0,1)` and that text do, share a symbol.
    fn as_words(&self) -> (Alphabet, Vec<SymbolId>) {
        let mut sorted = self.labels.keys().iter().zip(0..).collect_vec();
        sort_in_place(&mut sorted, PartialOrd::lt);
        let (mut atoms, mut symbols) = (Numbering::default(), vec![SymbolId::new(0); sorted.len()]);
        for &(label, provisional) in &sorted {
            symbols[provisional] = SymbolId::new(atoms.number(label.atom()));
        }
        (Alphabet::Words(atoms.keys().to_vec()), symbols)
    }
}
