//! Ground answers, shortest first.
//!
//! For each length in turn, a [`Lattice`] holds every path that the arguments allow through the machine. A walk through
//! it then meets only symbols that lead to an answer. It goes from the last symbol back for numerals, so that they
//! count upwards, and from the first on for words. Memory depends on the length of the answers, and not on their
//! number.

mod columns;
mod lattice;

use std::sync::Arc;

use columns::Columns;
use kanren_automata::{StateId, SymbolId};
use kanren_automata_core::collections::{CollectVec, sort_in_place};
use lattice::{Lattice, Place};

use super::automaton::{Automaton, Letters, ZERO};
use super::pattern::Pattern;
use crate::engine::extend::{Branch, Call, Generator, Next, Progress, Word};

/// The symbols that one step of the search may handle.
const WORK: usize = 128;
/// The bits of shared variables that the lattice remembers at first. Other sharing is checked on the walk.
const MEMORY: usize = 8;

pub(super) fn run(call: &mut Call, automaton: &Arc<Automaton>, state: StateId, arguments: &[Word]) -> Next {
    let branch = &mut call.branch();
    let Some(pattern) = Pattern::read(branch, automaton, arguments) else { return Next::verdict(false) };
    let generator = Ascending::new(branch, automaton, state, pattern, automaton.listed());
    let term = if let [only] = arguments { *only } else { branch.list(arguments.iter().copied(), Word::NIL) };
    call.generate(generator, term)
}

pub(super) struct Ascending {
    lattice: Lattice,
    letters: Letters,
    /// A symbol from this one on is a known character that is not in the alphabet.
    listed: usize,
    numeric: bool,
    /// The length of the longest list in the answers now being listed.
    length: usize,
    stage: Stage,
    /// The symbols chosen so far, by position.
    path: Vec<SymbolId>,
    /// For each depth of the walk, the ways on, sorted by symbol; and where each depth's untried ones begin and end.
    options: Vec<(SymbolId, Place)>,
    levels: Vec<(usize, usize)>,
    /// The lengths in a row that had no answer.
    misses: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Building,
    Walking,
    Ended,
}

impl Ascending {
    /// Unknowns range over the first `radix` symbols.
    pub(super) fn new(
        branch: &mut Branch,
        automaton: &Arc<Automaton>,
        state: StateId,
        mut pattern: Pattern,
        radix: usize,
    ) -> Self {
        let (letters, numeric) = (automaton.letters(branch), automaton.is_numeric());
        if numeric {
            pattern.end_in_ones();
        }
        let typed = pattern.cells.iter().any(|(_, kind)| kind.is_some());
        let letter_type = |index| branch.type_of(letters.word(SymbolId::new(index)));
        let types = (0..if typed { radix } else { 0 }).map(letter_type).collect_vec();
        Ascending {
            length: pattern.width(),
            lattice: Lattice::new(automaton.clone(), state, Columns::new(pattern, numeric, radix, types), MEMORY),
            letters,
            listed: automaton.listed(),
            numeric,
            stage: Stage::Building,
            path: Vec::new(),
            options: Vec::new(),
            levels: Vec::new(),
            misses: 0,
        }
    }

    /// Works toward the next answer, which is then in `path`.
    pub(super) fn search(&mut self) -> Progress<()> {
        for _ in 0..WORK {
            match self.stage {
                Stage::Ended => return Progress::Done,
                Stage::Building if self.lattice.is_stuck() => self.stage = Stage::Ended,
                Stage::Building if !self.lattice.prepare(self.length) => {}
                Stage::Building => {
                    if self.begin_length() {
                        return Progress::Value(());
                    }
                }
                Stage::Walking if self.levels.is_empty() => self.next_length(),
                Stage::Walking => {
                    if self.choose() {
                        self.misses = 0;
                        return Progress::Value(());
                    }
                }
            }
        }
        Progress::Working
    }

    /// Returns whether the lists are empty and accepted.
    fn begin_length(&mut self) -> bool {
        (self.stage, self.misses) = (Stage::Walking, self.misses + 1);
        self.path.resize(self.length, ZERO);
        self.options.clear();
        for place in self.lattice.entrances(self.length) {
            self.options.push((ZERO, place));
        }
        let mut promising = !self.options.is_empty();
        if self.length > 0 {
            promising = self.descend(0, self.options.len());
        }
        if self.lattice.is_exhausted(self.length, promising) {
            self.stage = Stage::Ended;
        }
        promising && self.length == 0
    }

    fn next_length(&mut self) {
        self.length += 1;
        self.stage = if self.lattice.is_open() { Stage::Building } else { Stage::Ended };
        // A lattice that forgets some sharing may promise answers for ever. Remembering more finds the true end.
        self.lattice.remember(MEMORY + self.misses);
    }

    fn position(&self, depth: usize) -> usize {
        if self.numeric { self.length - 1 - depth } else { depth }
    }

    /// Opens a level with the ways on from the places of `options[from..to]`, and returns whether there are any.
    fn descend(&mut self, from: usize, to: usize) -> bool {
        let (start, position) = (self.options.len(), self.position(self.levels.len()));
        // Past the known cells, some numeral must really be this long.
        let nonzero = self.numeric && self.levels.is_empty() && self.length > self.lattice.width();
        for index in from..to {
            for (symbol, place) in self.lattice.ways(position, self.options[index].1) {
                if !(nonzero && symbol == ZERO) {
                    self.options.push((symbol, place));
                }
            }
        }
        if to - from > 1 {
            let mut ways = self.options.split_off(start);
            sort_in_place(&mut ways, PartialOrd::lt);
            ways.dedup();
            self.options.append(&mut ways);
        }
        self.levels.push((start, self.options.len()));
        self.options.len() > start
    }

    /// Takes the deepest level's next symbol, and returns whether that completes an answer.
    fn choose(&mut self) -> bool {
        let depth = self.levels.len() - 1;
        let (from, end) = self.levels[depth];
        self.options.truncate(end);
        let Some(&(symbol, _)) = self.options.get(from) else {
            self.levels.pop();
            return false;
        };
        let to = from + self.options[from..].iter().position(|&(other, _)| other != symbol).unwrap_or(end - from);
        self.levels[depth].0 = to;
        let position = self.position(depth);
        self.path[position] = symbol;
        if !self.lattice.columns.agrees(position, &self.path) {
            return false;
        }
        if depth + 1 < self.length {
            self.descend(from, to);
        }
        depth + 1 == self.length
    }

    fn list(&self, branch: &mut Branch, track: usize) -> Word {
        if !self.numeric {
            return self.path.iter().rfold(Word::NIL, |word, &symbol| {
                // A variable takes an unlisted character from the argument.
                let element = if symbol.index() < self.listed { self.letters.word(symbol) } else { branch.fresh() };
                branch.pair(element, word)
            });
        }
        let digit = |symbol: &SymbolId| (symbol.index() >> track & 1) as u32;
        let length = self.path.iter().rposition(|symbol| digit(symbol) == 1).map_or(0, |last| last + 1);
        branch.list(self.path[..length].iter().map(digit).map(Word::count), Word::NIL)
    }
}

impl Generator for Ascending {
    fn step(&mut self, branch: &mut Branch, _: Word) -> Progress<Word> {
        self.search().map(|()| match self.lattice.columns.pattern.tracks.len() {
            1 => self.list(branch, 0),
            tracks => (0..tracks).rfold(Word::NIL, |lists, track| {
                let list = self.list(branch, track);
                branch.pair(list, lists)
            }),
        })
    }
}
