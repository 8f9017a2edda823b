//! Terms as the solver's lists.

use std::sync::Arc;

use kanren_automata::{Atom, StateId, SymbolId};
use kanren_solver::{CellId, Constraint, Element, Letter, Lettering, List, Problem, TailId, Unknown};
use rustc_hash::FxHashMap;

use super::characters::{self, PostedWord};
use crate::Term;
use crate::engine::extend::{Branch, Key, Word};
use crate::relation::automaton::Automaton;
use crate::term::Type;

/// The variables of some lists, in order of discovery, each with whether it is a tail.
#[derive(Default)]
pub(super) struct Variables {
    pub(super) found: Vec<Word>,
    kinds: FxHashMap<Word, Unknown>,
    pub(super) has_tail: bool,
    /// The elements of the lists.
    pub(super) length: usize,
}

/// The atoms that letters stand for, but for the integers, which stand for themselves.
#[derive(Default)]
pub(super) struct Letters {
    atoms: Vec<Word>,
    letters: FxHashMap<Word, Letter>,
    alphabets: FxHashMap<Key, Arc<Lettering>>,
}

/// A problem in the making.
pub(super) struct Draft<'a> {
    pub(super) problem: Problem,
    pub(super) letters: &'a mut Letters,
    variables: Variables,
    words: Vec<PostedWord>,
}

impl Variables {
    /// Notes the variables of a term. Returns `None` if it can never be a list of atoms.
    pub(super) fn scan(&mut self, branch: &mut Branch, list: Word) -> Option<()> {
        let mut rest = branch.walk(list);
        while rest.is_pair() {
            let head;
            [head, rest] = branch.split(rest);
            self.scan_element(head)?;
        }
        let is_tail = rest.is_var() && branch.type_of(rest).is_none() && self.note(rest, Unknown::Tail(TailId(0)));
        self.has_tail |= is_tail;
        (is_tail || rest == Word::NIL).then_some(())
    }

    /// Likewise for a walked term that must be an atom.
    pub(super) fn scan_element(&mut self, term: Word) -> Option<()> {
        self.length += 1;
        (term.is_atom() || term.is_var() && self.note(term, Unknown::Cell(CellId(0)))).then_some(())
    }

    /// Returns whether the variable is not of the other kind as well.
    fn note(&mut self, var: Word, kind: Unknown) -> bool {
        let known = self.kinds.entry(var).or_insert_with(|| {
            self.found.push(var);
            kind
        });
        *known == kind
    }
}

impl Letters {
    fn letter(&mut self, branch: &Branch, atom: Word) -> Letter {
        branch.integer(atom).map(Letter::Integer).unwrap_or_else(|| {
            *self.letters.entry(atom).or_insert_with(|| {
                self.atoms.push(atom);
                Letter::Name(self.atoms.len() as u32 - 1)
            })
        })
    }

    pub(super) fn of_character(&mut self, branch: &mut Branch, character: char) -> Letter {
        let atom = branch.atom(&Atom::from(character).into());
        self.letter(branch, atom)
    }

    /// How many letters so far are no integers.
    pub(super) fn names(&self) -> usize {
        self.atoms.len()
    }

    pub(super) fn atom(&self, branch: &mut Branch, letter: Letter) -> Word {
        match letter {
            Letter::Integer(value) => branch.atom(&Term::from(value)),
            Letter::Name(name) => self.atoms[name as usize],
        }
    }

    fn alphabet(&mut self, branch: &mut Branch, automaton: &Automaton) -> Arc<Lettering> {
        if !self.alphabets.contains_key(&automaton.key) {
            let atoms = automaton.letters(branch);
            let mut symbol_letter = |symbol| (symbol, self.letter(branch, atoms.word(symbol)));
            let letters = (0..automaton.listed()).map(|symbol| symbol_letter(SymbolId::new(symbol))).collect();
            self.alphabets.insert(automaton.key, letters);
        }
        self.alphabets[&automaton.key].clone()
    }
}

impl<'a> Draft<'a> {
    /// Numbers the variables from the oldest, which is the order in which the solver first tries them.
    pub(super) fn new(mut variables: Variables, letters: &'a mut Letters) -> Draft<'a> {
        let mut problem = Problem::default();
        variables.found.sort_unstable();
        for var in &variables.found {
            match variables.kinds.get_mut(var) {
                Some(Unknown::Cell(cell)) => (*cell, problem.cells) = (CellId(problem.cells), problem.cells + 1),
                Some(Unknown::Tail(tail)) => (*tail, problem.tails) = (TailId(problem.tails), problem.tails + 1),
                None => {}
            }
        }
        Draft { problem, letters, variables, words: Vec::new() }
    }

    pub(super) fn unknown(&self, var: Word) -> Option<Unknown> {
        self.variables.kinds.get(&var).copied()
    }

    /// Returns `None` unless the term is an atom or one of the cells.
    pub(super) fn element(&mut self, branch: &mut Branch, term: Word) -> Option<Element> {
        let term = branch.walk(term);
        if term.is_atom() {
            return Some(Element::Known(self.letters.letter(branch, term)));
        }
        if let Unknown::Cell(cell) = self.unknown(term)? { Some(Element::Cell(cell)) } else { None }
    }

    /// Returns `None` unless the term is a list of those, that ends or has one of the tails.
    pub(super) fn list(&mut self, branch: &mut Branch, term: Word) -> Option<List> {
        let (mut elements, mut rest) = (Vec::new(), branch.walk(term));
        while rest.is_pair() {
            let head;
            [head, rest] = branch.split(rest);
            elements.push(self.element(branch, head)?);
        }
        match self.unknown(rest) {
            Some(Unknown::Tail(tail)) => Some(List { elements, tail: Some(tail) }),
            _ => (rest == Word::NIL).then_some(List { elements, tail: None }),
        }
    }

    /// The automaton accepts the lists from this state.
    pub(super) fn add_table(
        &mut self,
        branch: &mut Branch,
        automaton: &Arc<Automaton>,
        state: StateId,
        mut lists: Vec<List>,
    ) {
        let (table, place) = (automaton.table.clone(), self.problem.constraints.len());
        self.problem.constraints.push(match automaton.machine.alphabet().base() {
            Some(_) => Constraint::Numerals(table, state, lists),
            None => {
                let alphabet = self.letters.alphabet(branch, automaton);
                self.words.push(PostedWord { place, automaton: automaton.clone(), alphabet: alphabet.clone() });
                Constraint::Word(table, state, alphabet, lists.remove(0))
            }
        });
    }

    /// Names some of the variables, gives the patterns their characters, and holds the cells to their types.
    pub(super) fn finish(mut self, branch: &mut Branch, named: &[Word]) -> Problem {
        self.problem.named = named.iter().filter_map(|&var| self.unknown(var)).collect();
        characters::share(&mut self.problem, &self.words, self.letters, branch);
        for &var in &self.variables.found {
            match (branch.type_of(var), self.unknown(var)) {
                (Some(Type::Number), Some(Unknown::Cell(cell))) => {
                    self.problem.constraints.push(Constraint::Range(Element::Cell(cell), i64::MIN..=i64::MAX));
                }
                (Some(kind), Some(Unknown::Cell(cell))) => {
                    let names =
                        self.letters.atoms.iter().zip(0..).filter(|(atom, _)| branch.type_of(**atom) == Some(kind));
                    self.problem.constraints.push(Constraint::Named(cell, names.map(|(_, name)| name).collect()));
                }
                _ => {}
            }
        }
        self.problem
    }
}
