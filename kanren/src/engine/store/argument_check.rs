//! Finding the arguments that are of the wrong kind, for a profiled query.

use super::Store;
use crate::engine::heap::Word;
use crate::profile::{Mistake, Wanted};
use crate::term::Type;

/// The items of a list that are looked at.
const FIRST_ITEMS: usize = 64;

impl Store {
    /// If the query is profiled, notes any of the arguments that is mistaken for what the relation wants.
    #[inline]
    pub(crate) fn expect(&mut self, relation: &str, wanted: Wanted, arguments: &[Word]) {
        if self.argument_check.is_some()
            && let Some(mistake) = arguments.iter().find_map(|&argument| self.mistake(wanted, argument))
            && let Some(argument_check) = &mut self.argument_check
        {
            argument_check.note(relation, mistake);
        }
    }

    /// What is wrong with the term, if it is of a kind that is easily taken for the wanted one.
    pub(crate) fn mistake(&mut self, wanted: Wanted, term: Word) -> Option<Mistake> {
        let term = self.walk(term);
        if term.is_var() {
            let is_integer = self.constraints(term).kind == Some(Type::Number);
            return (is_integer && matches!(wanted, Wanted::Numeral)).then_some(Mistake::UnknownIntegerForNumeral);
        }
        let excerpt = || self.atoms.term(term).excerpt();
        match (wanted, self.atoms.type_of(term)) {
            (Wanted::Numeral, Some(Type::Number)) => {
                self.atoms.term(term).to_int().ok().map(Mistake::IntegerForNumeral)
            }
            (Wanted::Word, Some(Type::String)) => Some(Mistake::StringForWord(excerpt())),
            (Wanted::Letter, Some(Type::String)) => Some(Mistake::StringInWord(excerpt())),
            (Wanted::Word, _) => self.mistake_in_items(Wanted::Letter, term),
            (Wanted::Integers, _) => self.mistake_in_items(Wanted::Integer, term),
            (Wanted::Integer, Some(Type::Number)) => None,
            (Wanted::Integer, _) if term.is_pair() || term == Word::NIL => Some(Mistake::ListForInteger),
            (Wanted::Integer, _) => Some(Mistake::AtomForInteger(excerpt())),
            (Wanted::Numeral | Wanted::Letter, _) => None,
        }
    }

    fn mistake_in_items(&mut self, wanted: Wanted, mut list: Word) -> Option<Mistake> {
        for _ in 0..FIRST_ITEMS {
            let [item, rest] = list.is_pair().then(|| self.heap.split(list))?;
            if let Some(mistake) = self.mistake(wanted, item) {
                return Some(mistake);
            }
            list = self.walk(rest);
        }
        None
    }
}
