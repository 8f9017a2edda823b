//! The arguments, a position at a time: which symbols may stand there, and what must be remembered for later ones.
//!
//! In `(x 1 x 1)`, the digit at position 2 must equal that at position 0. So a path *remembers* `x` in between, and
//! paths that remember different values stay apart in the lattice. Each remembered bit can double the lattice, so their
//! number is bounded. Sharing that does not fit is checked later, while the answers are listed.

use kanren_automata::SymbolId;
use kanren_automata::partial::{CellId, Element, TailId};
use kanren_automata_core::collections::{CollectVec, Map, sort_by_key};

use crate::relation::automaton::{MAX_TRACKS, ONE, ZERO};
use crate::relation::pattern::Pattern;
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
    kept: Map<CellId, usize>,
    /// The tails that are remembered, with the most cells before any of their occurrences.
    kept_tails: Map<TailId, usize>,
    /// For the variables that are not, each occurrence's neighbour that a walk meets just before it.
    neighbours: Map<Spot, Spot>,
    /// Likewise for tails.
    shifts: Vec<Shift>,
    /// What the memory holds before the next column, in order.
    remembered: Vec<Fact>,
}

/// A position and a track.
type Spot = (usize, usize);

/// A track, and another that has the same tail so many positions later.
struct Shift {
    track: usize,
    other: usize,
    distance: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Cell(CellId),
    /// A digit of a tail.
    Digit(TailId, usize),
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
            kept: Map::default(),
            kept_tails: Map::default(),
            neighbours: Map::default(),
            shifts: Vec::new(),
            remembered: Vec::new(),
        }
    }

    /// Chooses the sharing to remember, in at most `bits` at a time, and goes back to the first position.
    pub(super) fn plan(&mut self, bits: usize) {
        (self.kept, self.kept_tails, self.neighbours) = (Map::default(), Map::default(), Map::default());
        self.shifts.clear();
        self.remembered.clear();
        let bits = self.plan_tails(bits);
        if !self.pattern.cells.is_empty() {
            self.plan_cells(bits);
        }
    }

    /// Returns the bits that are left.
    fn plan_tails(&mut self, mut bits: usize) -> usize {
        let tracks = &self.pattern.tracks;
        let start = |track: usize| tracks[track].elements.len();
        for &(_, tail) in &self.pattern.tails {
            let sharing = (0..tracks.len()).filter(|&track| tracks[track].tail == Some(tail)).collect_vec();
            let (mut first, mut last) = (usize::MAX, 0);
            for &track in &sharing {
                (first, last) = (first.min(start(track)), last.max(start(track)));
            }
            if last - first <= bits {
                bits -= last - first;
                self.kept_tails.insert(tail, last);
                continue;
            }
            for &track in &sharing {
                for &other in &sharing {
                    if let Some(distance) = start(other).checked_sub(start(track)) {
                        self.shifts.push(Shift { track, other, distance });
                    }
                }
            }
        }
        bits
    }

    fn plan_cells(&mut self, bits: usize) {
        // The cells in the order of their first spots, and the spots of each.
        let (mut cells, mut spots) = (Vec::new(), vec![Vec::new(); self.pattern.cells.len()]);
        for position in 0..self.pattern.width() {
            for (track, list) in self.pattern.tracks.iter().enumerate() {
                if let Some(&Element::Cell(cell)) = list.elements.get(position) {
                    if spots[cell.index()].is_empty() {
                        cells.push(cell);
                    }
                    spots[cell.index()].push((position, track));
                }
            }
        }
        let mut held_until = Vec::new();
        for cell in cells {
            let spots = &spots[cell.index()];
            let [(first, _), .., (last, _)] = spots[..] else { continue };
            held_until.retain(|&until| until > first);
            if first == last || (held_until.len() + 1) * self.letter_bits <= bits {
                held_until.push(last);
                self.kept.insert(cell, last);
                continue;
            }
            for next in 1..spots.len() {
                let (earlier, later) = (spots[next - 1], spots[next]);
                if self.numeric {
                    self.neighbours.insert(earlier, later);
                } else {
                    self.neighbours.insert(later, earlier);
                }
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
            (facts[index], demands[index]) = match (track.elements.get(position), track.tail) {
                (Some(&Element::Known(letter)), _) => (None, Demand::Letter(letter)),
                (Some(&Element::Cell(cell)), _) => {
                    (Some(Fact::Cell(cell)), self.pattern.cells[cell.index()].1.map_or(Demand::Any, Demand::Typed))
                }
                (None, Some(tail)) => (Some(Fact::Digit(tail, position - track.elements.len())), Demand::Any),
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
            let is_last_cell = position + 1 == track.elements.len() && track.tail.is_some();
            if self.numeric && is_last_cell && demands[index] != Demand::Letter(ONE) {
                after.push((Fact::Owes(index), Source::IsZero(own)));
            }
        }
        for (entry, &fact) in self.remembered.iter().enumerate() {
            match fact {
                Fact::Owes(track) => after.push((fact, Source::Until(entry as u32, track as u8))),
                _ if self.matters_after(fact, position) => after.push((fact, Source::Memory(entry as u32))),
                _ => {}
            }
        }
        sort_by_key(&mut after, |&(fact, _)| fact);
        self.remembered = after.iter().map(|&(fact, _)| fact).collect_vec();
        Column { demands, memory: after.iter().map(|&(_, source)| source).collect_vec() }
    }

    fn matters_after(&self, fact: Fact, position: usize) -> bool {
        match fact {
            Fact::Cell(cell) => self.kept.get(&cell).is_some_and(|&last| last > position),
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
        let fits = (0..self.pattern.tracks.len()).all(|track| {
            let letter = self.letter(symbol, track);
            match column.demands[track] {
                Demand::Letter(known) => letter == known,
                _ if letter.index() >= self.radix => false,
                Demand::Any => true,
                Demand::Typed(kind) => self.types[letter.index()] == Some(kind),
                Demand::Equal(source) => letter == value(source),
            }
        });
        fits.then(|| column.memory.iter().map(|&source| value(source)).collect_vec())
    }

    /// Whether the symbol at `position` respects the sharing that is not remembered, given those chosen before it.
    #[inline]
    pub(super) fn agrees(&self, position: usize, path: &[SymbolId]) -> bool {
        let at = |(position, track): Spot| path.get(position).map_or(ZERO, |&symbol| self.letter(symbol, track));
        let tracks = &self.pattern.tracks;
        self.is_exact()
            || (0..tracks.len()).all(|track| {
                self.neighbours.get(&(position, track)).is_none_or(|&other| at(other) == at((position, track)))
            }) && self.shifts.iter().all(|&Shift { track, other, distance }| {
                position < tracks[track].elements.len() || at((position, track)) == at((position + distance, other))
            })
    }

    fn letter(&self, symbol: SymbolId, track: usize) -> SymbolId {
        if self.numeric { SymbolId::new(symbol.index() >> track & 1) } else { symbol }
    }
}
