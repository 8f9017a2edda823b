//! The solver's answers as terms.

use kanren_solver::{Problem, Solver, Step, Value};

use super::letters::LetterAtoms;
use crate::engine::extend::{Branch, Generator, Progress, Word};

/// Each answer is the list of the named variables' values.
pub(super) struct Values {
    solver: Solver,
    letters: LetterAtoms,
}

impl Values {
    pub(super) fn new(problems: Vec<Problem>, letters: LetterAtoms, branch: &Branch) -> Values {
        let mut solver = Solver::new(problems);
        solver.set_memory_limit(branch.room());
        Values { solver, letters }
    }

    /// Whether there is another answer, if so many steps can tell.
    pub(super) fn exist(&mut self, steps: usize) -> Option<bool> {
        match self.solver.run(steps) {
            Step::Working => None,
            step => Some(matches!(step, Step::Found(_))),
        }
    }

    /// The next answer, if it comes within so many steps.
    pub(super) fn next(&mut self, branch: &mut Branch, steps: usize) -> Progress<Word> {
        self.solver.set_memory_limit(branch.room().saturating_add(self.solver.memory()));
        match self.solver.run(steps) {
            Step::Found(values) => Progress::Value(values.iter().rfold(Word::NIL, |list, value| {
                let term = self.term(branch, value);
                branch.pair(term, list)
            })),
            Step::Working => Progress::Working,
            Step::Done => Progress::Done,
        }
    }

    fn term(&self, branch: &mut Branch, value: &Value) -> Word {
        match value {
            Value::Letter(letter) => self.letters.atom(branch, *letter),
            Value::Numeral(n) => branch.list((0..n.bits()).map(|place| Word::count(n.bit(place).into())), Word::NIL),
            Value::Word(word) => word.iter().rfold(Word::NIL, |rest, &letter| {
                let atom = self.letters.atom(branch, letter);
                branch.pair(atom, rest)
            }),
            Value::Free => branch.fresh(),
        }
    }
}

impl Generator for Values {
    fn step(&mut self, branch: &mut Branch, _: Word) -> Progress<Word> {
        self.next(branch, 1)
    }

    fn memory(&self) -> usize {
        self.solver.memory()
    }
}
