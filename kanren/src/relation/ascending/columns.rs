//! The arguments, a position at a time: which symbols may stand there, and what must be remembered for later ones.

use std::collections::BTreeSet;

use kanren_automata::SymbolId;
use rustc_hash::FxHashMap;

use crate::engine::extend::Word;
use crate::relation::automaton::{MAX_TRACKS, ONE, ZERO};
use crate::relation::pattern::{Cell, Pattern};
use crate::term::Type;

/// What a path has seen that still matters. A numeral can end only where all of it is 0.
pub(super) type Memory = Vec<SymbolId>;

pub(super) struct Columns {
    pub(super) pattern: Pattern,
    numeric: bool,
    /// An unknown is one of so many letters.
    radix: usize,
    /// The type of each letter, if any variable has one.
    types: Vec<Option<Type>>,
    /// The bits that a letter takes to remember.
    letter_bits: usize,
    /// The variables that are remembered from their first position to their last.
    kept: FxHashMap<u32, usize>,
    /// The tails that are remembered, with the most cells before any of their occurrences.
    kept_tails: FxHashMap<Word, usize>,
    /// For the variables that are not, each occurrence's neighbour that a walk meets just before it.
    neighbours: FxHashMap<Spot, Spot>,
    /// Likewise for tails: a track, and another with the same tail so many positions later.
    shifts: Vec<(usize, usize, usize)>,
    /// What the memory holds before the next column, in order.
    remembered: Vec<Fact>,
}

/// A position and a track.
type Spot = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Var(u32),
    /// A digit of a tail.
    Digit(Word, usize),
    /// Whether this track's digits end in 0 so far, although the 0 was one of its cells.
    Owes(usize),
}

/// One position, in terms that do not mention it, so that like positions are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Column {
    demands: [Demand; MAX_TRACKS],
    memory: Vec<Source>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Demand {
    Any,
    Letter(SymbolId),
    Typed(Type),
    Equal(Source),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Track(u8),
    Memory(u32),
    IsZero(u8),
    /// The memory's entry, until the track has a 1.
    Until(u32, u8),
}

impl Columns {
    pub(super) fn new(pattern: Pattern, numeric: bool, radix: usize, types: Vec<Option<Type>>) -> Columns {
        Columns {
            pattern,
            numeric,
            radix,
            types,
            letter_bits: radix.next_power_of_two().ilog2() as usize,
            kept: FxHashMap::default(),
            kept_tails: FxHashMap::default(),
            neighbours: FxHashMap::default(),
            shifts: Vec::new(),
            remembered: Vec::new(),
        }
    }

    /// Chooses the sharing to remember, in at most `bits` at a time, and goes back to the first position.
    pub(super) fn plan(&mut self, mut bits: usize) {
        let tracks = &self.pattern.tracks;
        (self.kept, self.kept_tails, self.neighbours, self.shifts, self.remembered) = Default::default();
        for tail in self.pattern.tails().collect::<BTreeSet<_>>() {
            let sharing = || (0..tracks.len()).filter(|&track| tracks[track].tail == Some(tail));
            let start = |track: usize| tracks[track].cells.len();
            let (first, last) = (sharing().map(start).min().unwrap_or(0), sharing().map(start).max().unwrap_or(0));
            if last - first <= bits {
                bits -= last - first;
                self.kept_tails.insert(tail, last);
            } else {
                let later =
                    |track| sharing().filter_map(move |to| Some((track, to, start(to).checked_sub(start(track))?)));
                self.shifts.extend(sharing().flat_map(later));
            }
        }
        let mut spots: Vec<Vec<Spot>> = vec![Vec::new(); self.pattern.unknowns.len()];
        for position in 0..if spots.is_empty() { 0 } else { self.pattern.width() } {
            for (track, cell) in tracks.iter().map(|track| track.cells.get(position)).enumerate() {
                if let Some(&Cell::Unknown(var)) = cell {
                    spots[var as usize].push((position, track));
                }
            }
        }
        let mut shared: Vec<(u32, Vec<Spot>)> = (0..).zip(spots).filter(|(_, spots)| spots.len() > 1).collect();
        shared.sort_unstable_by_key(|(_, spots)| spots[0]);
        let mut held_until: Vec<usize> = Vec::new();
        for (var, spots) in shared {
            let (first, last) = (spots[0].0, spots[spots.len() - 1].0);
            held_until.retain(|&until| until > first);
            if first == last || (held_until.len() + 1) * self.letter_bits <= bits {
                held_until.push(last);
                self.kept.insert(var, last);
            } else {
                let link = |pair: &[Spot]| if self.numeric { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
                self.neighbours.extend(spots.windows(2).map(link));
            }
        }
    }

    /// Whether all sharing is remembered.
    pub(super) fn is_exact(&self) -> bool {
        self.neighbours.is_empty() && self.shifts.is_empty()
    }

    /// The column at `position`, which is the one after the last call's.
    pub(super) fn next(&mut self, position: usize) -> Column {
        let mut facts = [None; MAX_TRACKS];
        let mut demands = [Demand::Any; MAX_TRACKS];
        let mut after: Vec<(Fact, Source)> = Vec::new();
        for (index, track) in self.pattern.tracks.iter().enumerate() {
            let own = index as u8;
            (facts[index], demands[index]) = match (track.cells.get(position), track.tail) {
                (Some(&Cell::Known(letter)), _) => (None, Demand::Letter(letter)),
                (Some(&Cell::Unknown(var)), _) => {
                    (Some(Fact::Var(var)), self.pattern.unknowns[var as usize].1.map_or(Demand::Any, Demand::Typed))
                }
                (None, Some(tail)) => (Some(Fact::Digit(tail, position - track.cells.len())), Demand::Any),
                (None, None) => (None, Demand::Letter(ZERO)),
            };
            if let Some(fact) = facts[index] {
                if let Ok(entry) = self.remembered.binary_search(&fact) {
                    demands[index] = Demand::Equal(Source::Memory(entry as u32));
                } else if let Some(twin) = facts[..index].iter().position(|&other| other == Some(fact)) {
                    demands[index] = Demand::Equal(Source::Track(twin as u8));
                } else if self.matters_after(fact, position) {
                    after.push((fact, Source::Track(own)));
                }
            }
            let is_last_cell = position + 1 == track.cells.len() && track.tail.is_some();
            if self.numeric && is_last_cell && demands[index] != Demand::Letter(ONE) {
                after.push((Fact::Owes(index), Source::IsZero(own)));
            }
        }
        for (&fact, entry) in self.remembered.iter().zip(0..).filter(|(fact, _)| self.matters_after(**fact, position)) {
            let source =
                if let Fact::Owes(track) = fact { Source::Until(entry, track as u8) } else { Source::Memory(entry) };
            after.push((fact, source));
        }
        after.sort_unstable_by_key(|(fact, _)| *fact);
        let memory;
        (self.remembered, memory) = after.into_iter().unzip();
        Column { demands, memory }
    }

    fn matters_after(&self, fact: Fact, position: usize) -> bool {
        match fact {
            Fact::Var(var) => self.kept.get(&var).is_some_and(|&last| last > position),
            Fact::Digit(tail, index) => self.kept_tails.get(&tail).is_some_and(|start| start + index > position),
            Fact::Owes(_) => true,
        }
    }

    /// The memory after `symbol`, if that may stand in the column.
    pub(super) fn pass(&self, column: &Column, memory: &[SymbolId], symbol: SymbolId) -> Option<Memory> {
        let value = |source| match source {
            Source::Track(track) => self.letter(symbol, track.into()),
            Source::Memory(entry) => memory[entry as usize],
            Source::IsZero(track) => SymbolId::new(usize::from(self.letter(symbol, track.into()) == ZERO)),
            Source::Until(entry, track) if self.letter(symbol, track.into()) == ZERO => memory[entry as usize],
            Source::Until(..) => ZERO,
        };
        let fits = column.demands[..self.pattern.tracks.len()].iter().enumerate().all(|(track, &demand)| {
            let letter = self.letter(symbol, track);
            match demand {
                Demand::Letter(known) => letter == known,
                _ if letter.index() >= self.radix => false,
                Demand::Any => true,
                Demand::Typed(kind) => self.types[letter.index()] == Some(kind),
                Demand::Equal(source) => letter == value(source),
            }
        });
        fits.then(|| column.memory.iter().copied().map(value).collect())
    }

    /// Whether the symbol at `position` respects the sharing that is not remembered, given those chosen before it.
    #[inline]
    pub(super) fn agrees(&self, position: usize, path: &[SymbolId]) -> bool {
        let at = |(position, track): Spot| path.get(position).map_or(ZERO, |&symbol| self.letter(symbol, track));
        let tracks = &self.pattern.tracks;
        self.is_exact()
            || (0..tracks.len()).all(|track| {
                self.neighbours.get(&(position, track)).is_none_or(|&other| at(other) == at((position, track)))
            }) && self.shifts.iter().all(|&(track, other, shift)| {
                position < tracks[track].cells.len() || at((position, track)) == at((position + shift, other))
            })
    }

    fn letter(&self, symbol: SymbolId, track: usize) -> SymbolId {
        if self.numeric { SymbolId::new(symbol.index() >> track & 1) } else { symbol }
    }
}
