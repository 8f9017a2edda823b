//! The product of automatic constraints, built as it is explored, breadth first.
//!
//! As in LASH (Boigelot and Latour, 2004), it reads one track's digit at a time, so a state has a few successors and
//! not one for each tuple of digits. The states are finite, and having seen them all proves that there is no solution.
//! The state of a sum is what the digits still to come must add up to, after Boudet and Comon (1996).

use std::collections::VecDeque;
use std::sync::Arc;

use kanren_automata::Sign;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automatic;
use crate::solver::int::Int;
use crate::solver::meter::Meter;
use crate::solver::numbers::{Automatic, NumberId, Numbers, Reader, Role};

/// A product that takes more memory than this is given up.
const MOST_BYTES: usize = 256 << 20;

pub(super) enum Explored {
    Empty,
    Found(Vec<(NumberId, Int)>),
    Paused,
    TooLarge,
}

pub(super) struct Product {
    parts: Vec<Part>,
    /// What happens to one column of digits, in order.
    steps: Vec<Step>,
    /// In order of discovery, each with the one that it came from and the digit that was read.
    states: Vec<(State, u32, u32)>,
    seen: FxHashSet<State>,
    explored: usize,
    meter: Meter,
    bytes: usize,
}

/// The next step, and each part's running sum, or `None` once that part is sure to hold.
type State = (u32, Arc<[Option<Int>]>);

/// Parts, each with what a digit counts for in it.
type Factors = Vec<(usize, Int)>;

enum Part {
    Sum {
        sign: Sign,
        base: Int,
        can_rise: bool,
        can_fall: bool,
    },
    /// Its sum is its state times the number of symbols, plus the symbol so far.
    Reader(Arc<Reader>, i64),
}

enum Step {
    /// Adds a multiple of the digit to some parts. A track with no number stands for a constant.
    Read { number: Option<NumberId>, base: u32, factors: Factors },
    /// The part has had all its digits of this column.
    Close(usize),
}

/// Parts and the tracks that they share, before they are sorted into products.
#[derive(Default)]
struct Draft {
    tracks: Vec<(Option<NumberId>, u32, Factors)>,
    track_of: FxHashMap<NumberId, usize>,
    parts: Vec<(Option<Part>, Int, Vec<usize>)>,
}

impl Product {
    /// A product for each group of connected numbers, and each base that tables read. Each leaves out the others'.
    pub(super) fn all(numbers: &Numbers) -> VecDeque<Product> {
        let mut bases = Vec::new();
        for constraint in automatic(numbers) {
            if let Automatic::Reading((reader, _), tracks) = constraint {
                let is_free = |track: &NumberId| {
                    numbers.facts(*track).role == Role::Quantity && !numbers.domains[*track].is_fixed()
                };
                bases.extend(
                    tracks.iter().zip(&reader.bases).filter(|(track, _)| is_free(track)).map(|(_, &base)| base),
                );
            }
        }
        bases.sort_unstable();
        bases.dedup();
        bases.extend(bases.is_empty().then_some(2));
        bases.into_iter().flat_map(|base| Draft::new(numbers, base).products(&numbers.meter)).collect()
    }

    /// Goes on until it knows, or a pause is due.
    pub(super) fn explore(&mut self, meter: &mut Meter) -> Explored {
        while let Some(((step, sums), ..)) = self.states.get(self.explored).cloned() {
            if step == 0 && self.parts.iter().zip(&*sums).all(|(part, sum)| part.accepts(sum)) {
                return Explored::Found(self.values());
            }
            if meter.is_due() || self.bytes > MOST_BYTES {
                return if self.bytes > MOST_BYTES { Explored::TooLarge } else { Explored::Paused };
            }
            let choices = match &self.steps[step as usize] {
                Step::Read { base, .. } => *base,
                Step::Close(part) => self.parts[*part].closings(&sums[*part]),
            };
            for choice in 0..choices {
                meter.spend(24 + 3 * sums.len());
                if let Some(state) = self.successor(step as usize, &sums, choice) {
                    self.discover(state, choice);
                }
            }
            self.explored += 1;
        }
        Explored::Empty
    }

    /// Takes a step, and the following ones that offer no choice.
    fn successor(&self, mut step: usize, sums: &[Option<Int>], mut choice: u32) -> Option<State> {
        let mut sums = sums.to_vec();
        loop {
            match &self.steps[step] {
                Step::Read { factors, .. } => {
                    for (part, factor) in factors {
                        sums[*part].iter_mut().for_each(|sum| *sum += &(factor * &choice.into()));
                    }
                }
                Step::Close(part) => self.parts[*part].close(&mut sums[*part], choice)?,
            }
            (step, choice) = ((step + 1) % self.steps.len(), 0);
            if !matches!(self.steps[step], Step::Close(part) if self.parts[part].closings(&sums[part]) < 2) {
                return Some((step as u32, sums.into()));
            }
        }
    }

    fn discover(&mut self, state: State, digit: u32) {
        if self.seen.insert(state.clone()) {
            let bytes = 128 + state.1.iter().map(|sum| 12 + 4 * sum.as_ref().map_or(1, Int::cost)).sum::<usize>();
            self.bytes += bytes;
            self.meter.hold(bytes);
            self.states.push((state, self.explored as u32, digit));
        }
    }

    /// The numbers that the path to the state in hand spells.
    fn values(&self) -> Vec<(NumberId, Int)> {
        let (mut digits, mut place) = (vec![Vec::new(); self.steps.len()], self.explored);
        while place > 0 {
            let (_, parent, digit) = self.states[place];
            place = parent as usize;
            digits[self.states[place].0.0 as usize].push(digit);
        }
        let value = |(step, mut digits): (&Step, Vec<u32>)| {
            let Step::Read { number: Some(number), base, .. } = step else { return None };
            digits.reverse();
            Some((*number, Int::from_digits(&digits, *base)))
        };
        self.steps.iter().zip(digits).filter_map(value).collect()
    }
}

impl Drop for Product {
    fn drop(&mut self) {
        self.meter.release(self.bytes);
    }
}

impl Part {
    /// Whether it holds if all further digits are 0.
    fn accepts(&self, sum: &Option<Int>) -> bool {
        sum.as_ref().is_none_or(|sum| match self {
            Part::Sum { sign: Sign::Zero, .. } => sum.is_zero(),
            Part::Sum { sign: Sign::NotZero, .. } => !sum.is_zero(),
            Part::Sum { sign: Sign::Natural, .. } => !sum.is_negative(),
            Part::Reader(reader, symbols) => reader.is_accepting((sum.small().unwrap_or(0) / symbols) as u32),
        })
    }

    fn moves(&self, sum: &Option<Int>) -> Option<&[(u32, u32)]> {
        let (Part::Reader(reader, symbols), Some(sum)) = (self, sum.as_ref()?.small()) else { return None };
        Some(reader.moves_on((sum / symbols) as u32, (sum % symbols) as u32))
    }

    /// In how many ways a column can end.
    fn closings(&self, sum: &Option<Int>) -> u32 {
        self.moves(sum).map_or(1, |moves| moves.len() as u32)
    }

    /// Goes on to the next column, unless the part can no longer hold.
    fn close(&self, sum: &mut Option<Int>, choice: u32) -> Option<()> {
        let Some(before) = sum else { return Some(()) };
        let (sign, base, can_rise, can_fall) = match self {
            Part::Sum { sign, base, can_rise, can_fall } => (sign, base, can_rise, can_fall),
            Part::Reader(_, symbols) => {
                let (_, target) = self.moves(sum)?.get(choice as usize)?;
                *sum = Some(Int::Small(i64::from(*target) * symbols));
                return Some(());
            }
        };
        let rest = before.div_floor(base);
        let (stays_low, stays_natural) = (rest.is_negative() && !can_rise, !rest.is_negative() && !can_fall);
        let misses_zero = !before.modulo(base).is_zero() || stays_low || stays_natural && !rest.is_zero();
        *sum = match sign {
            Sign::Natural if stays_low => return None,
            Sign::Zero if misses_zero => return None,
            Sign::Natural if stays_natural => None,
            Sign::NotZero if misses_zero => None,
            _ => Some(rest),
        };
        Some(())
    }
}

impl Draft {
    /// The parts that fit if quantities are read in this base. Open choices are left out, as their sums have many states.
    fn new(numbers: &Numbers, base: u32) -> Draft {
        let base_of = |number: NumberId| match numbers.facts(number).role {
            Role::Quantity => Some(base),
            Role::Word(own) => Some(own),
            Role::Choice => None,
        };
        let mut draft = Draft::default();
        for constraint in automatic(numbers) {
            match constraint {
                Automatic::Sum(sum) => {
                    let (terms, constant) = sum.remainder(&numbers.domains);
                    if let Some(base) = terms.first().and_then(|(first, _)| base_of(*first))
                        && terms.iter().all(|(number, _)| base_of(*number) == Some(base))
                    {
                        let terms = terms
                            .into_iter()
                            .map(|(number, factor)| (draft.track(Some(number), base), factor))
                            .collect();
                        draft.add_sum(terms, constant, sum.sign);
                    }
                }
                Automatic::Reading((reader, start), tracks) => {
                    let tracks = || {
                        tracks
                            .iter()
                            .zip(&reader.bases)
                            .map(|(&number, &base)| (number, &numbers.domains[number], base))
                    };
                    if tracks().all(|(number, domain, base)| domain.is_fixed() || base_of(number) == Some(base)) {
                        let (mut terms, mut symbols) = (Vec::new(), 1);
                        for (number, domain, base) in tracks() {
                            let track = draft.track((!domain.is_fixed()).then_some(number), base);
                            if domain.is_fixed() {
                                draft.add_sum(vec![(track, Int::ONE)], -&domain.low, Sign::Zero);
                            }
                            terms.push((track, Int::Small(symbols)));
                            symbols *= i64::from(base);
                        }
                        draft.add(Part::Reader(reader.clone(), symbols), terms, Int::Small(i64::from(start) * symbols));
                    }
                }
            }
        }
        for track in 0..draft.tracks.len() {
            if let Some(number) = draft.tracks[track].0.filter(|&number| numbers.facts(number).is_restricted) {
                let domain = &numbers.domains[number];
                draft.add_sum(vec![(track, Int::ONE)], -&domain.low, Sign::Natural);
                domain
                    .high
                    .iter()
                    .for_each(|high| draft.add_sum(vec![(track, -&Int::ONE)], high.clone(), Sign::Natural));
            }
        }
        draft
    }

    fn track(&mut self, number: Option<NumberId>, base: u32) -> usize {
        let new = self.tracks.len();
        let track = number.map_or(new, |number| *self.track_of.entry(number).or_insert(new));
        if track == new {
            self.tracks.push((number, base, Vec::new()));
        }
        track
    }

    fn add_sum(&mut self, terms: Vec<(usize, Int)>, constant: Int, sign: Sign) {
        let has = |is_negative| terms.iter().any(|(_, factor)| factor.is_negative() == is_negative);
        let part =
            Part::Sum { sign, base: self.tracks[terms[0].0].1.into(), can_rise: has(false), can_fall: has(true) };
        self.add(part, terms, constant);
    }

    fn add(&mut self, part: Part, terms: Vec<(usize, Int)>, start: Int) {
        let tracks = terms.iter().map(|(track, _)| *track).collect();
        terms.into_iter().for_each(|(track, factor)| self.tracks[track].2.push((self.parts.len(), factor)));
        self.parts.push((Some(part), start, tracks));
    }

    /// Reads neighbouring tracks one after another, and closes each part as soon as it can.
    fn products(mut self, meter: &Meter) -> Vec<Product> {
        let mut waiting: Vec<usize> = self.parts.iter().map(|(_, _, tracks)| tracks.len()).collect();
        let (mut places, mut products) = (vec![0; self.parts.len()], Vec::new());
        for first in 0..self.tracks.len() {
            let (mut parts, mut starts, mut steps, mut pending) = (Vec::new(), Vec::new(), Vec::new(), vec![first]);
            while let Some(track) = pending.pop() {
                let (number, base, uses) = &mut self.tracks[track];
                let (mut factors, mut closed) = (Vec::new(), Vec::new());
                for (id, factor) in std::mem::take(uses) {
                    let (part, start, tracks) = &mut self.parts[id];
                    if let Some(part) = part.take() {
                        places[id] = parts.len();
                        parts.push(part);
                        starts.push(Some(start.clone()));
                        pending.extend(tracks.iter().rev());
                    }
                    factors.push((places[id], factor));
                    waiting[id] -= 1;
                    closed.extend((waiting[id] == 0).then_some(Step::Close(places[id])));
                }
                steps.extend((!factors.is_empty()).then_some(Step::Read { number: *number, base: *base, factors }));
                steps.append(&mut closed);
            }
            if !steps.is_empty() {
                let ((states, seen), meter) = (Default::default(), meter.clone());
                let mut product = Product { parts, steps, states, seen, explored: 0, meter, bytes: 0 };
                product.discover((0, starts.into()), 0);
                products.push(product);
            }
        }
        products
    }
}
