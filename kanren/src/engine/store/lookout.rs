//! Showing a profiled query's lookout the terms that should be numerals.

use super::Store;
use crate::engine::heap::Word;
use crate::term::Type;

impl Store {
    /// If the query is profiled, notes any of the arguments that is an integer atom.
    #[inline]
    pub(crate) fn expect_numerals(&mut self, relation: &str, arguments: &[Word]) {
        if self.lookout.is_some()
            && let Some(atom) = arguments.iter().find_map(|&argument| self.integer_atom(argument))
            && let Some(lookout) = &mut self.lookout
        {
            lookout.note(relation, atom);
        }
    }

    /// The term's value, if it is an integer atom.
    pub(crate) fn integer_atom(&mut self, term: Word) -> Option<i64> {
        let term = self.walk(term);
        let is_integer = !term.is_var() && self.atoms.type_of(term) == Some(Type::Number);
        is_integer.then(|| self.atoms.term(term).to_int().ok()).flatten()
    }
}
