//! Sets of numbers that an automaton accepts, and those that machines, lists, written digits and remainders make.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, PoisonError};

use kanren_automata_core::Machine;
use kanren_automata_core::collections::{CollectVec, Map, Numbering};

use super::nearest::Nearest;
use super::nfa::{Move, Nfa, Spelling, step};
use super::periodic::residues;
use super::unrolled::{self, Narrowed, Range};
use crate::meter::Meter;
use crate::tuning;

/// What an automaton accepts from one of its states.
#[derive(Clone)]
pub(crate) struct Language {
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) start: u32,
    /// By the start. All the languages of the automaton share these.
    findings: Arc<Mutex<Map<u32, Findings>>>,
}

/// What has been worked out about a language of one track.
struct Findings {
    nearest: Nearest,
    residues: OnceCell<Option<Vec<bool>>>,
}

/// Asking.
impl Language {
    /// Moves each bound to the nearest solution.
    pub(super) fn narrow(&self, ranges: &[Range], meter: &mut Meter) -> Narrowed {
        match ranges {
            [range] if range.high.as_ref() != Some(&range.low) => {
                let narrowed = self.with_findings(|findings| findings.nearest.narrow(&self.nfa, range, meter));
                narrowed.map_or(Narrowed::Empty, |range| Narrowed::To(vec![range]))
            }
            _ => unrolled::narrow(&self.nfa, self.start, ranges, meter),
        }
    }

    /// A superset of a language of one track, in another base: the numbers with the remainders that its members have.
    /// Returns `None` if that would be every number, or too large.
    pub(crate) fn in_base(&self, base: u32) -> Option<Language> {
        self.with_findings(|Findings { nearest, residues: known }| {
            let is_allowed = known.get_or_init(|| residues(&self.nfa, self.start, nearest)).as_ref()?;
            let is_small = is_allowed.len() * base as usize <= tuning::PROJECTED_MOVES;
            is_small.then(|| Language::of_remainders(base, is_allowed))
        })
    }

    fn with_findings<T>(&self, work: impl FnOnce(&mut Findings) -> T) -> T {
        let mut known = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() > tuning::KEPT_LANGUAGES {
            known.clear();
        }
        work(known.get_or_insert_with(self.start, || Findings {
            nearest: Nearest::new(&self.nfa, self.start),
            residues: OnceCell::new(),
        }))
    }
}

/// Making.
impl Language {
    pub(crate) fn new(
        bases: Vec<u32>,
        moves: &[Move],
        accepting: Vec<bool>,
        start: u32,
        is_infinite: bool,
    ) -> Language {
        Language { nfa: Arc::new(Nfa::new(bases, moves, accepting, is_infinite)), start, findings: Arc::default() }
    }

    pub(crate) fn starting_at(&self, start: u32) -> Language {
        Language { start, ..self.clone() }
    }

    pub(crate) fn of_numerals(machine: &Machine) -> Language {
        let (mut accepting, mut moves) = (Vec::new(), Vec::new());
        for source in machine.state_ids() {
            accepting.push(machine.is_accepting(source));
            for (symbol, target) in machine.transitions(source) {
                moves.push(step(source.index() as u32, symbol.index() as u32, target.index() as u32));
            }
        }
        // The machine that accepts nothing has no state to start from.
        accepting.push(false);
        let bases = vec![machine.alphabet().base().unwrap_or(2); machine.alphabet().arity()];
        Language::new(bases, &moves, accepting, 0, !machine.is_finite())
    }

    /// The numbers that spell what a machine over the codes of letters accepts from `start`.
    ///
    /// It adds two states to the machine's: `first`, which is the new start, and `end`, which reads the high zeros.
    pub(crate) fn of_lists(
        spelling: &Spelling,
        start: u32,
        accepting: &[bool],
        given: &[Move<i64>],
        is_infinite: bool,
    ) -> Language {
        let (first, end) = (accepting.len() as u32, accepting.len() as u32 + 1);
        let (mut moves, mut accepts) = (vec![step(end, 0, end)], vec![false; accepting.len()]);
        let is_accepting = |state: u32| accepting[state as usize];
        match spelling {
            Spelling::Numeral => {
                for &Move { source, symbol, target } in given {
                    let sources: &[u32] = match symbol {
                        0 | 1 if source == start => &[source, first],
                        0 | 1 => &[source],
                        _ => &[],
                    };
                    for &source in sources {
                        moves.push(step(source, symbol as u32, target));
                        if symbol == 1 && is_accepting(target) {
                            moves.push(step(source, 1, end));
                        }
                    }
                }
            }
            Spelling::Word(letters) => {
                let mut digits = Map::default();
                for (place, &code) in letters.iter().enumerate() {
                    digits.insert(code, place as u32 + 1);
                }
                for &Move { source, symbol, target } in given {
                    if let Some(&digit) = digits.get(&symbol) {
                        moves.push(step(target, digit, source));
                        if is_accepting(target) {
                            moves.push(step(first, digit, source));
                        }
                    }
                }
                moves.push(step(start, 0, end));
                accepts[start as usize] = true;
            }
        }
        if is_accepting(start) {
            moves.push(step(first, 0, end));
        }
        accepts.extend_from_slice(&[is_accepting(start), true]);
        Language::new(vec![spelling.base()], &moves, accepts, first, is_infinite)
    }

    /// A number, and the word over `letters` that follows `leading` when it is written in this base.
    pub(crate) fn of_digits(base: u32, leading: &[i64], letters: &Arc<[i64]>) -> Language {
        // Each digit, with the symbol for it on both tracks.
        let (mut digits, mut moves) = (Vec::new(), Vec::new());
        for (place, &letter) in letters.iter().enumerate() {
            if (0..base.into()).contains(&letter) {
                digits.push((letter as u32, letter as u32 + base * (place as u32 + 1)));
            }
        }
        let accepting = match leading {
            [] => {
                let [empty, after_nonzero, after_zero, lone_zero, end] = [0, 1, 2, 3, 4];
                for source in empty..end {
                    let on_zero = if source == empty { lone_zero } else { after_zero };
                    for &(digit, symbol) in &digits {
                        moves.push(step(source, symbol, if digit == 0 { on_zero } else { after_nonzero }));
                    }
                }
                for source in [after_nonzero, lone_zero, end] {
                    moves.push(step(source, 0, end));
                }
                vec![false, true, false, true, true]
            }
            [0, more @ ..] => {
                moves.push(step(0, 0, 0));
                vec![more.is_empty()]
            }
            _ => {
                let end = leading.len() as u32;
                for &(_, symbol) in &digits {
                    moves.push(step(0, symbol, 0));
                }
                for state in 0..end {
                    moves.push(step(state, leading[(end - 1 - state) as usize] as u32, state + 1));
                }
                moves.push(step(end, 0, end));
                (0..end + 1).map(|state| state == end).collect_vec()
            }
        };
        Language::new(vec![base, Spelling::Word(letters.clone()).base()], &moves, accepting, 0, false)
    }

    /// The numbers with one of these remainders. A state is the remainder of the digits that are still to come.
    fn of_remainders(base: u32, is_allowed: &[bool]) -> Language {
        let modulus = is_allowed.len() as u32;
        let (start, mut moves, mut accepting) = (modulus, Vec::new(), vec![false; is_allowed.len() + 1]);
        for later in 0..modulus {
            for digit in 0..base {
                let remainder = (later * base + digit) % modulus;
                moves.push(step(remainder, digit, later));
                if is_allowed[remainder as usize] {
                    moves.push(step(start, digit, later));
                }
            }
        }
        (accepting[0], accepting[start as usize]) = (true, is_allowed[0]);
        Language::new(vec![base], &moves, accepting, start, true)
    }

    /// What two languages of the same tracks share, unless that takes more than so many moves.
    pub(crate) fn intersection(&self, other: &Language, most: usize) -> Option<Language> {
        let (mut pairs, mut moves, mut accepting) = (Numbering::default(), Vec::new(), Vec::new());
        pairs.insert((self.start, other.start));
        while let Some(&(ours, theirs)) = pairs.keys().get(accepting.len()) {
            for &(symbol, ours) in self.nfa.moves.from(ours) {
                for &(_, theirs) in other.nfa.moves.on(theirs, symbol) {
                    moves.push(step(accepting.len() as u32, symbol, pairs.number((ours, theirs)) as u32));
                }
            }
            if moves.len() > most {
                return None;
            }
            accepting.push(self.nfa.is_accepting(ours) && other.nfa.is_accepting(theirs));
        }
        Some(Language::new(self.nfa.bases.clone(), &moves, accepting, 0, self.nfa.is_infinite && other.nfa.is_infinite))
    }
}
