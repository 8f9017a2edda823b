//! The solver's answers as terms.

use super::draft::Letters;
use crate::engine::extend::{Branch, Generator, Progress, Word};
use crate::solver::{Problem, Solver, Step, Value};

/// Each answer is the list of the named variables' values.
pub(super) struct Values {
    solver: Solver,
    letters: Letters,
}

/// For the pair of the named variables and the agenda that each answer is to have, as the solver has settled the rest.
pub(super) struct Settling(pub(super) Values);

impl Values {
    pub(super) fn new(problems: Vec<Problem>, letters: Letters) -> Values {
        Values { solver: Solver::new(problems), letters }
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
            Value::Letter(letter) => self.letters.atom(*letter),
            Value::Numeral(n) => branch.list((0..n.bits()).map(|place| Word::count(n.bit(place).into())), Word::NIL),
            Value::Word(word) => branch.list(word.iter().map(|&letter| self.letters.atom(letter)), Word::NIL),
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

impl Generator for Settling {
    fn step(&mut self, branch: &mut Branch, term: Word) -> Progress<Word> {
        let values = match self.0.next(branch, 1) {
            Progress::Value(values) => values,
            other => return other,
        };
        let [named, agenda] = branch.split(term);
        let agenda: Vec<Word> = branch.items(agenda).collect();
        if !branch.equate(named, values) {
            return Progress::Working;
        }
        branch.set_agenda(&agenda);
        Progress::Value(term)
    }

    fn memory(&self) -> usize {
        self.0.memory()
    }
}
