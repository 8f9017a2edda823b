//! From an ARG to a term.

use std::slice;

use kanren::{BigUint, Term, Var, chars, list, sym};
use kanren_automata::Alphabet;

use crate::arguments::natural;
use crate::report::Marked;

/// A list, or what is known of one.
pub(super) struct Argument {
    pub(super) items: Vec<Part>,
    pub(super) tail: Part,
}

pub(super) enum Part {
    /// A `_`.
    Wildcard,
    Term(Term),
}

impl Argument {
    /// A list that the machine cannot read is no error, since the relation just fails of it, but it gets a warning.
    pub(super) fn parse(text: &str, alphabet: &Alphabet, is_open: bool) -> Result<Argument, Marked> {
        let mark = |message: &str| Marked::new(message, "ARG", text, 0..text.len());
        let is_numeric = alphabet.base().is_some();
        if let Some(number) = natural(text.trim()).ok().filter(|_| is_numeric) {
            return Ok(Argument { items: Vec::new(), tail: Part::Term(Term::numeral(number)) });
        }
        let expected = match is_numeric {
            true if text.starts_with('-') => "numbers are natural here; give one that is not negative",
            true => "expected a natural number in decimal, `_`, or a list of binary digits such as '(1 _ 0 . _)'",
            false => "expected `_` or a word, which is a list of symbols such as '(a b _)'; for a string, add --text",
        };
        let mut rest: Term = text.parse().map_err(|error: kanren::ParseError| match text.contains(['(', '[']) {
            true => Marked::new(error.message(), "ARG", text, error.offset()..error.offset()),
            false => mark(expected),
        })?;
        let mut items = Vec::new();
        while let Some((item, tail)) = rest.split() {
            if item.split().is_some_and(|(head, _)| head == sym("unquote")) {
                return Err(mark("put spaces between the elements of a list, not commas"));
            }
            if item.split().is_some() || item.is_nil() {
                return Err(mark("this list has a list in it; write only digits or symbols, and `_`"));
            }
            items.push(Part::new(item));
            rest = tail;
        }
        let argument = Argument { items, tail: Part::new(rest) };
        if matches!(&argument.tail, Part::Term(tail) if !tail.is_nil() && !tail.is_var()) {
            return Err(mark(if argument.items.is_empty() {
                expected
            } else {
                "the tail after `.` must be `_` or a list"
            }));
        }
        if let Some(flaw) = argument.flaw(alphabet, is_open) {
            mark(&flaw).warn();
        }
        Ok(argument)
    }

    /// A string, in which every character stands for itself, unless it is just `_`.
    pub(super) fn text(text: &str) -> Argument {
        if text == "_" {
            return Argument { items: Vec::new(), tail: Part::Wildcard };
        }
        let items = chars(text).to_vec().expect("a word is a list").into_iter().map(Part::Term).collect();
        Argument { items, tail: Part::Term(list![]) }
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.items.iter().chain([&self.tail])
    }

    pub(super) fn is_wildcard(&self) -> bool {
        self.items.is_empty() && matches!(self.tail, Part::Wildcard)
    }

    /// The number, if this is a whole numeral.
    pub(super) fn number(&self) -> Option<BigUint> {
        let items = self.items.iter().map(|item| item.known().cloned()).collect::<Option<_>>()?;
        Term::list(items, self.tail.known()?.clone()).to_biguint().ok()
    }

    /// The term, with the next of `fresh` for each `_`.
    pub(super) fn term(&self, fresh: &mut slice::Iter<'_, Var>) -> Term {
        let mut fill = |part: &Part| match part {
            Part::Wildcard => fresh.next().expect("a variable for each wildcard").into(),
            Part::Term(term) => term.clone(),
        };
        Term::list(self.items.iter().map(&mut fill).collect(), fill(&self.tail))
    }

    fn flaw(&self, alphabet: &Alphabet, is_open: bool) -> Option<String> {
        let mut known = self.items.iter().filter_map(Part::known);
        if let Alphabet::Words(atoms) = alphabet {
            let letters: std::collections::HashSet<_> = atoms.iter().map(Term::from).collect();
            let is_read = |item: &Term| letters.contains(item) || is_open && character(item).is_some();
            return known.find(|item| !is_read(item)).map(|item| format!("`{item}` is not in the alphabet"));
        }
        if let Some(item) = known.find(|item| !matches!(item.to_int(), Ok(0 | 1))) {
            return Some(format!("`{item}` is not a binary digit"));
        }
        let ends_in_zero = self.items.last()?.known()? == &Term::from(0) && self.tail.known()? == &list![];
        ends_in_zero.then(|| "no numeral ends in 0; the least significant digit comes first".to_owned())
    }
}

impl Part {
    /// As in a table, a string is a symbol. That is also how to write the symbol `_`.
    fn new(term: Term) -> Part {
        match (term.to_symbol(), term.to_str()) {
            (Ok("_"), _) => Part::Wildcard,
            (_, Ok(name)) => Part::Term(sym(name)),
            _ => Part::Term(term),
        }
    }

    pub(super) fn known(&self) -> Option<&Term> {
        match self {
            Part::Term(term) if !term.is_var() => Some(term),
            _ => None,
        }
    }
}

/// The character that an item of a word is.
pub(super) fn character(item: &Term) -> Option<char> {
    Term::from([item]).to_text().ok()?.parse().ok()
}

/// How many variables [`Argument::term`] needs for these.
pub(super) fn wildcards(arguments: &[Argument]) -> usize {
    arguments.iter().flat_map(Argument::parts).filter(|part| matches!(part, Part::Wildcard)).count()
}
