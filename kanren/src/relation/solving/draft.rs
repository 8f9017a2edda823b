//! A problem in the making.

use std::sync::Arc;

use kanren_automata::StateId;
use kanren_automata::partial::Unknown;
use kanren_automata_core::collections::CollectVec;
use kanren_solver::{Constraint, Element, List, Problem};

use super::characters::{self, PostedWord};
use super::letters::LetterAtoms;
use crate::engine::extend::{Branch, Word};
use crate::relation::automaton::Automaton;
use crate::relation::variables::Variables;
use crate::term::Type;

/// The constraints so far, and what their unknowns and letters stand for.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) variables: Variables,
    pub(super) letters: LetterAtoms,
    constraints: Vec<Constraint>,
    words: Vec<PostedWord>,
}

impl Draft {
    /// A new draft that goes on with the same letters.
    pub(super) fn next(self) -> Draft {
        Draft { letters: self.letters, ..Draft::default() }
    }

    /// Returns `None` unless the term is an atom or can be a cell.
    pub(super) fn element(&mut self, branch: &mut Branch, term: Word) -> Option<Element> {
        let term = branch.walk(term);
        self.variables.length += 1;
        if term.is_atom() {
            Some(Element::Known(self.letters.letter(branch, term)))
        } else {
            self.variables.cell(term).map(Element::Cell)
        }
    }

    /// Returns `None` unless the term is a list of those, which ends or has a tail.
    pub(super) fn list(&mut self, branch: &mut Branch, term: Word) -> Option<List> {
        self.variables.list(branch, term, |branch, atom| Some(self.letters.letter(branch, atom)))
    }

    #[inline(never)]
    pub(super) fn add(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    /// The automaton accepts the lists from this state.
    pub(super) fn add_machine(
        &mut self,
        branch: &mut Branch,
        automaton: &Arc<Automaton>,
        state: StateId,
        mut lists: Vec<List>,
    ) {
        let (acceptor, place) = (automaton.acceptor.clone(), self.constraints.len());
        if automaton.machine.alphabet().base().is_some() {
            return self.add(Constraint::Numerals(acceptor, state, lists));
        }
        let alphabet = self.letters.alphabet(branch, automaton);
        self.words.push(PostedWord { place, automaton: automaton.clone(), alphabet: alphabet.clone() });
        self.add(Constraint::Word(acceptor, state, alphabet, lists.remove(0)));
    }

    /// Takes the constraints, gives the patterns their characters, and holds the cells to their types. The solver is
    /// to try the oldest variables first.
    pub(super) fn finish(&mut self, branch: &mut Branch, named: &[Word]) -> Problem {
        let named = named.iter().filter_map(|&var| self.variables.get(var)).collect_vec();
        let mut problem = Problem { constraints: std::mem::take(&mut self.constraints), named, ..Problem::default() };
        characters::share(&mut problem, self.variables.found().len(), &self.words, &mut self.letters, branch);
        for (var, unknown) in self.variables.by_age() {
            match unknown {
                Unknown::Tail(tail) => problem.tails.push(tail),
                Unknown::Cell(cell) => {
                    problem.cells.push(cell);
                    problem.constraints.push(match branch.type_of(var) {
                        None => continue,
                        Some(Type::Number) => Constraint::Range(Element::Cell(cell), i64::MIN..=i64::MAX),
                        kind => {
                            let names = self.letters.names();
                            let has_type = |&name: &u32| branch.type_of(names[name as usize]) == kind;
                            Constraint::Named(cell, (0..names.len() as u32).filter(has_type).collect_vec())
                        }
                    });
                }
            }
        }
        problem
    }
}
