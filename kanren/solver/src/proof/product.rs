//! The product of some automata and sums, built as it is explored, breadth first.
//!
//! The states are finite, and having seen them all proves that there is no solution. The state of a sum is what the
//! digits still to come must make up, after Boudet and Comon (1996). As in LASH (Boigelot and Latour, 2004), a column
//! of digits is read in *stages* of a few tracks, so that a state does not have a successor for each tuple of digits.

use std::hash::BuildHasher;
use std::sync::Arc;

use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::literal::{Literal, Var};
use crate::meter::{Holding, Meter};
use crate::propagators::accepted::{Move, Nfa, step};
use crate::tuning;

pub(super) struct Product {
    parts: Vec<Part>,
    /// What happens to one column of digits, in order.
    steps: Vec<Step>,
    /// For each step.
    begins_stage: Vec<bool>,
    states: States,
    /// For each state but the first, the one that it came from and the digits that were read.
    arrivals: Vec<(u32, Digits)>,
    /// The states before this one have been explored. The last of them, the *current* state, may be unfinished.
    explored: usize,
    /// The paths from the current state that are still to be followed to the end of their stage.
    partial: Vec<Partial>,
    /// If this is set, it records every move with its first digit, and an accepting state does not end the exploration.
    pub(super) moves: Option<Vec<Move>>,
    /// The literals that put its parts in force.
    pub(super) causes: Vec<Literal>,
    holding: Holding,
}

pub(super) enum Explored {
    /// Every state has been seen.
    Exhausted,
    /// The current state accepts.
    Found,
    /// It is time to yield.
    Due,
    TooLarge,
}

/// A part's state is a running sum, or `None` once the part is sure to hold.
#[derive(Clone)]
pub(super) enum Part {
    Sum {
        is_equation: bool,
        base: Int,
        can_rise: bool,
        can_fall: bool,
    },
    /// Its sum is its state times the number of symbols, plus the symbol so far.
    Automaton {
        nfa: Arc<Nfa>,
        symbols: i64,
    },
}

pub(super) enum Step {
    Read(Read),
    /// The part has had all its digits of this column.
    Close(usize),
}

/// Adds a multiple of one track's digit to some parts.
pub(super) struct Read {
    pub(super) var: Option<Var>,
    pub(super) base: u32,
    pub(super) factors: Vec<(usize, Int)>,
}

/// The digits of a stage, as one number whose lowest digit was read last.
type Digits = u64;

struct Partial {
    step: usize,
    sums: Vec<Option<Int>>,
    digits: Digits,
    first_digit: Option<u32>,
}

/// Each state is its next step, and then a word for each part. They lie in one list, which is dropped in no time.
struct States {
    words: Vec<i64>,
    width: usize,
    /// By their hashes, in many tables so that none takes long to grow.
    numbers: Vec<FxHashMap<u64, u32>>,
    /// The sums that do not fit a word.
    large: Numbering<Int>,
    large_bytes: usize,
}

impl Product {
    pub(super) fn new(
        parts: Vec<Part>,
        starts: &[Option<Int>],
        steps: Vec<Step>,
        causes: Vec<Literal>,
        holding: Holding,
    ) -> Product {
        let (mut tracks, mut tuples) = (tuning::STAGE_TRACKS, 1);
        let begins_stage = steps.iter().map(|step| {
            let Step::Read(Read { base, .. }) = step else { return false };
            let begins = tracks == tuning::STAGE_TRACKS || tuples * u64::from(*base) > tuning::STAGE_TUPLES;
            (tracks, tuples) = if begins { (1, (*base).into()) } else { (tracks + 1, tuples * u64::from(*base)) };
            begins
        });
        let (begins_stage, mut states) = (begins_stage.collect_vec(), States::new(1 + parts.len()));
        states.number(0, starts);
        let (arrivals, partial) = (vec![(0, 0)], Vec::new());
        Product { parts, steps, begins_stage, states, arrivals, explored: 0, partial, moves: None, causes, holding }
    }

    /// Goes on until it knows, or it is time to yield.
    pub(super) fn explore(&mut self, meter: &mut Meter) -> Explored {
        while !meter.is_due() {
            if let Some(partial) = self.partial.pop() {
                self.follow(partial, meter);
            } else if self.explored == self.arrivals.len() {
                return Explored::Exhausted;
            } else {
                let step = self.states.step(self.explored);
                let sums = (0..self.parts.len()).map(|part| self.states.sum(self.explored, part)).collect_vec();
                self.explored += 1;
                if self.moves.is_none() && self.accepts(self.explored - 1) {
                    return Explored::Found;
                }
                self.partial.push(Partial { step, sums, digits: 0, first_digit: None });
            }
        }
        let moves = self.moves.as_ref().map_or(0, Vec::len);
        self.holding.set(self.states.bytes() + size_of_val(&self.arrivals[..]) + moves * size_of::<Move>());
        if self.holding.memory().spare() == 0 || moves > tuning::PROJECTED_MOVES {
            Explored::TooLarge
        } else {
            Explored::Due
        }
    }

    /// Takes a step in each way that it offers.
    fn follow(&mut self, from: Partial, meter: &mut Meter) {
        let choices = match &self.steps[from.step] {
            Step::Read(read) => read.base,
            Step::Close(part) => self.parts[*part].closings(&from.sums[*part]),
        };
        let mut sums = Vec::new();
        for choice in 0..choices {
            meter.spend(12 + 3 * from.sums.len());
            sums.clear();
            sums.push_all(from.sums.iter().cloned());
            let Some(step) = self.advance(from.step, &mut sums, choice) else { continue };
            let (digits, first_digit) = match &self.steps[from.step] {
                Step::Read(read) => {
                    (from.digits * u64::from(read.base) + u64::from(choice), from.first_digit.or(Some(choice)))
                }
                Step::Close(_) => (from.digits, from.first_digit),
            };
            if self.begins_stage[step] {
                meter.spend(32);
                self.arrive(step, &sums, digits, first_digit.unwrap_or(0));
            } else {
                self.partial.push(Partial { step, sums: sums.clone(), digits, first_digit });
            }
        }
    }

    /// Takes a step, and the following ones that offer no choice. Returns the next, unless a part fails.
    fn advance(&self, mut step: usize, sums: &mut [Option<Int>], mut choice: u32) -> Option<usize> {
        loop {
            match &self.steps[step] {
                Step::Read(read) => {
                    for (part, factor) in &read.factors {
                        if let Some(sum) = &mut sums[*part]
                            && choice != 0
                        {
                            *sum += factor * &choice.into();
                        }
                    }
                }
                Step::Close(part) => self.parts[*part].close(&mut sums[*part], choice)?,
            }
            (step, choice) = ((step + 1) % self.steps.len(), 0);
            if !matches!(self.steps[step], Step::Close(part) if self.parts[part].closings(&sums[part]) < 2) {
                return Some(step);
            }
        }
    }

    fn arrive(&mut self, next_step: usize, sums: &[Option<Int>], digits: Digits, first_digit: u32) {
        let (source, target) = (self.explored as u32 - 1, self.states.number(next_step, sums));
        if target as usize == self.arrivals.len() {
            self.arrivals.push((source, digits));
        }
        if let Some(moves) = &mut self.moves {
            moves.push(step(source, first_digit, target));
        }
    }

    pub(super) fn states(&self) -> usize {
        self.arrivals.len()
    }

    /// Whether a state lies between two columns.
    pub(super) fn begins_column(&self, state: usize) -> bool {
        self.states.step(state) == 0
    }

    /// Whether everything holds there, if all further digits are 0.
    pub(super) fn accepts(&self, state: usize) -> bool {
        self.begins_column(state)
            && (0..self.parts.len()).all(|part| self.parts[part].accepts(self.states.sum(state, part)))
    }

    /// The base of the track that is read first.
    pub(super) fn first_base(&self) -> u32 {
        if let Step::Read(read) = &self.steps[0] { read.base } else { unreachable!("a part closes after a track") }
    }

    /// Gives the variables the numbers that the path to the current state spells.
    pub(super) fn write_values(&self, values: &mut Map<Var, Int>) {
        let (mut spelled, mut state) = (vec![Vec::new(); self.steps.len()], self.explored - 1);
        while state > 0 {
            let (source, mut digits) = self.arrivals[state];
            let (first, next) = (self.states.step(source as usize), self.states.step(state));
            for place in (first..if next == 0 { self.steps.len() } else { next }).rev() {
                if let Step::Read(Read { base, .. }) = self.steps[place] {
                    spelled[place].push((digits % u64::from(base)) as u32);
                    digits /= u64::from(base);
                }
            }
            state = source as usize;
        }
        for (place, digits) in spelled.iter_mut().enumerate() {
            if let Step::Read(Read { var: Some(var), base, .. }) = self.steps[place] {
                digits.reverse();
                values.insert(var, Int::from_digits(digits, base));
            }
        }
    }
}

impl Part {
    fn accepts(&self, sum: Option<Int>) -> bool {
        sum.is_none_or(|sum| match self {
            Part::Sum { is_equation, .. } => sum.is_zero() || sum.is_positive() && !is_equation,
            Part::Automaton { nfa, symbols } => nfa.is_accepting((sum.small().unwrap_or(0) / symbols) as u32),
        })
    }

    /// The moves that an automaton can make at the end of the column.
    fn moves(&self, sum: &Option<Int>) -> Option<&[(u32, u32)]> {
        let (Part::Automaton { nfa, symbols }, Some(sum)) = (self, sum.as_ref()?.small()) else { return None };
        Some(nfa.moves.on((sum / symbols) as u32, (sum % symbols) as u32))
    }

    /// In how many ways a column can end.
    fn closings(&self, sum: &Option<Int>) -> u32 {
        self.moves(sum).map_or(1, |moves| moves.len() as u32)
    }

    /// Goes on to the next column, unless the part can no longer hold.
    fn close(&self, sum: &mut Option<Int>, choice: u32) -> Option<()> {
        let Some(before) = sum else { return Some(()) };
        let (is_equation, base, can_rise, can_fall) = match self {
            Part::Sum { is_equation, base, can_rise, can_fall } => (*is_equation, base, can_rise, can_fall),
            Part::Automaton { symbols, .. } => {
                let &(_, target) = self.moves(sum)?.get(choice as usize)?;
                *sum = Some(Int::Small(i64::from(target) * symbols));
                return Some(());
            }
        };
        let rest = before.div_floor(base);
        let (stays_negative, stays_natural) = (rest.is_negative() && !can_rise, !rest.is_negative() && !can_fall);
        if stays_negative || is_equation && (&rest * base != *before || stays_natural && !rest.is_zero()) {
            return None;
        }
        *sum = (is_equation || !stays_natural).then_some(rest);
        Some(())
    }
}

impl States {
    const TABLES: usize = 256;
    /// The word of a part that is sure to hold, and the first of those that are places of large sums.
    const SETTLED: i64 = i64::MIN;
    const LARGE: i64 = 1 << 62;

    fn new(width: usize) -> States {
        let numbers = (0..States::TABLES).map(|_| FxHashMap::default()).collect_vec();
        States { words: Vec::new(), width, numbers, large: Numbering::default(), large_bytes: 0 }
    }

    /// A state's number, which is the next if it is new.
    fn number(&mut self, step: usize, sums: &[Option<Int>]) -> u32 {
        let start = self.words.len();
        self.words.push(step as i64);
        for sum in sums {
            let word = sum.as_ref().map_or(States::SETTLED, |sum| self.word(sum));
            self.words.push(word);
        }
        let mut key = FxBuildHasher.hash_one(&self.words[start..]);
        let (numbers, new) = (&mut self.numbers[(key >> 32) as usize % States::TABLES], (start / self.width) as u32);
        loop {
            let number = *numbers.entry(key).or_insert(new);
            if number == new {
                return new;
            }
            if self.words[number as usize * self.width..][..self.width] == self.words[start..] {
                self.words.truncate(start);
                return number;
            }
            key = key.wrapping_add(1);
        }
    }

    fn word(&mut self, sum: &Int) -> i64 {
        sum.small().filter(|&small| small < States::LARGE).unwrap_or_else(|| {
            if !self.large.contains(sum) {
                self.large_bytes += 128 + sum.bits() as usize / 8;
            }
            States::LARGE + self.large.number(sum.clone()) as i64
        })
    }

    fn sum(&self, state: usize, part: usize) -> Option<Int> {
        match self.words[state * self.width + 1 + part] {
            States::SETTLED => None,
            word @ States::LARGE.. => Some(self.large.keys()[(word - States::LARGE) as usize].clone()),
            word => Some(Int::Small(word)),
        }
    }

    fn step(&self, state: usize) -> usize {
        self.words[state * self.width] as usize
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + 32 * self.words.len() / self.width + self.large_bytes
    }
}
