//! The nearest bounds that have a solution, for an automaton of several tracks.
//!
//! The automaton is unrolled over the digits of the bounds. A node also says how the digits so far compare with each
//! bound's, so the paths are just the solutions within them. The least and greatest are read off from the top.

use kanren_automata_core::Int;
use kanren_automata_core::collections::Numbering;

use super::nfa::{Move, Nfa, step};
use crate::meter::Meter;
use crate::tuning;

#[derive(Clone)]
pub(super) struct Range {
    pub(super) low: Int,
    pub(super) high: Option<Int>,
}

pub(super) enum Narrowed {
    Empty,
    /// A range for each track, or none if they stay as they are.
    To(Vec<Range>),
    /// It would be too much work, until the search has narrowed them.
    Unknown,
}

/// A track's bounds, as digits.
struct Bounds {
    low: Vec<u32>,
    high: Option<Vec<u32>>,
    /// From this place up, the two have the same digits.
    shared: usize,
}

/// A state, and the tracks whose digits so far are below their low bound's, and above their high bound's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    state: u32,
    below: u16,
    above: u16,
}

struct Unrolled<'a> {
    nfa: &'a Nfa,
    nodes: Vec<Node>,
    /// Between nodes. Those of place `i` are `edges[places[i]..places[i + 1]]`.
    edges: Vec<Move>,
    places: Vec<usize>,
    /// The first node after the last place.
    last: usize,
}

pub(super) fn narrow(nfa: &Nfa, start: u32, ranges: &[Range], meter: &mut Meter) -> Narrowed {
    let (mut bounds, mut open, mut longest) = (Vec::new(), 0, 0);
    for (track, range) in ranges.iter().enumerate() {
        let own = Bounds::new(range, nfa.bases[track]);
        open |= u16::from(own.high.is_none()) << track;
        longest = longest.max(own.high.as_ref().unwrap_or(&own.low).len());
        bounds.push(own);
    }
    if bounds.iter().all(|bounds| bounds.shared == 0) {
        let is_accepted = accepts_lows(nfa, start, &bounds, longest, meter);
        return if is_accepted { Narrowed::To(Vec::new()) } else { Narrowed::Empty };
    }
    // A linear relation of so many states makes one number at most that many times another.
    let length = longest + if open == 0 { 0 } else { nfa.states().ilog(nfa.bases[0] as usize) as usize + 1 };
    let Some(unrolled) = Unrolled::new(nfa, start, &bounds, length, meter) else { return Narrowed::Unknown };

    // For each last node, the tracks that can end there. `growing` has those that can go on from some last node.
    let (prospects, mut endings, mut growing, mut is_alive) = (nfa.prospects(open), Vec::new(), 0, false);
    for node in &unrolled.nodes[unrolled.last..] {
        let prospect = prospects[node.state as usize];
        if prospect.is_alive && node.above == 0 && node.below & !prospect.grows == 0 {
            endings.push(prospect.rests & !node.below);
            (growing, is_alive) = (growing | prospect.grows, true);
        } else {
            endings.push(0);
        }
    }
    if !is_alive {
        return Narrowed::Empty;
    }
    let mut narrowed = ranges.to_vec();
    for (track, range) in narrowed.iter_mut().enumerate() {
        if bounds[track].shared != 0 {
            meter.spend(2 * unrolled.edges.len());
            range.low =
                unrolled.extreme(track, false, &endings).unwrap_or_else(|| Int::power(nfa.bases[track], length));
            range.high = if growing >> track & 1 == 1 { None } else { unrolled.extreme(track, true, &endings) };
        }
    }
    Narrowed::To(narrowed)
}

impl Bounds {
    fn new(range: &Range, base: u32) -> Bounds {
        let (low, high) = (range.low.digits(base), range.high.as_ref().map(|high| high.digits(base)));
        let differs = |high: &Vec<u32>| (0..high.len()).rfind(|&place| low.get(place) != Some(&high[place]));
        let shared = high.as_ref().map_or(usize::MAX, |high| differs(high).map_or(0, |place| place + 1));
        Bounds { low, high, shared }
    }
}

fn accepts_lows(nfa: &Nfa, start: u32, bounds: &[Bounds], length: usize, meter: &mut Meter) -> bool {
    let mut states = vec![start];
    for place in 0..length {
        let mut symbol = 0;
        for track in (0..bounds.len()).rev() {
            symbol = symbol * nfa.bases[track] + bounds[track].low.get(place).unwrap_or(&0);
        }
        states = nfa.moves.after(&states, symbol);
        meter.spend(4 * states.len());
    }
    states.iter().any(|&state| nfa.is_accepting(state))
}

impl<'a> Unrolled<'a> {
    /// Returns `None` if it is too much work.
    fn new(nfa: &'a Nfa, start: u32, bounds: &[Bounds], length: usize, meter: &mut Meter) -> Option<Unrolled<'a>> {
        let nodes = vec![Node { state: start, below: 0, above: 0 }];
        let mut unrolled = Unrolled { nfa, nodes, edges: Vec::new(), places: vec![0], last: 0 };
        let (mut numbers, mut effort) =
            (Numbering::default(), tuning::UNROLLING_MOVES + tuning::UNROLLING_MOVES_PER_DIGIT * length);
        for place in 0..length {
            let sources = std::mem::replace(&mut unrolled.last, unrolled.nodes.len())..unrolled.nodes.len();
            numbers.clear();
            for source in sources {
                let moves = nfa.moves.from(unrolled.nodes[source].state);
                effort = effort.checked_sub(moves.len())?;
                meter.spend(4 * moves.len());
                for &(symbol, state) in moves {
                    let moved = Node { state, ..unrolled.nodes[source] };
                    if let Some(node) = moved.after(nfa.digits(symbol), bounds, place) {
                        let target = (unrolled.last + numbers.number(node)) as u32;
                        unrolled.edges.push(step(source as u32, symbol, target));
                    }
                }
            }
            unrolled.nodes.extend_from_slice(numbers.keys());
            unrolled.places.push(unrolled.edges.len());
        }
        Some(unrolled)
    }

    /// The least or greatest number on a track, over the paths to the last nodes where that can end.
    fn extreme(&self, track: usize, is_greatest: bool, endings: &[u16]) -> Option<Int> {
        let mut is_kept = vec![false; self.last];
        for tracks in endings {
            is_kept.push(tracks >> track & 1 == 1);
        }
        let mut digits = vec![0; self.places.len() - 1];
        for place in (0..digits.len()).rev() {
            let (edges, mut best) = (&self.edges[self.places[place]..self.places[place + 1]], None);
            for edge in edges {
                let digit = self.nfa.digits(edge.symbol)[track];
                if is_kept[edge.target as usize] && best.is_none_or(|best| (digit > best) == is_greatest) {
                    best = Some(digit);
                }
            }
            digits[place] = best?;
            for edge in edges {
                is_kept[edge.source as usize] |=
                    is_kept[edge.target as usize] && self.nfa.digits(edge.symbol)[track] == digits[place];
            }
        }
        is_kept[0].then(|| Int::from_digits(&digits, self.nfa.bases[track]))
    }
}

impl Node {
    #[inline]
    fn after(mut self, digits: &[u32], bounds: &[Bounds], place: usize) -> Option<Node> {
        let compare = |set: &mut u16, track: usize, less: u32, more: u32| {
            *set = if less == more { *set } else { *set & !(1 << track) | u16::from(less < more) << track };
        };
        for (track, Bounds { low, high, shared }) in bounds.iter().enumerate() {
            let (digit, least) = (digits[track], *low.get(place).unwrap_or(&0));
            if place >= *shared && (digit != least || (self.below | self.above) >> track & 1 == 1) {
                return None;
            }
            compare(&mut self.below, track, digit, least);
            if let Some(high) = high {
                compare(&mut self.above, track, *high.get(place).unwrap_or(&0), digit);
            }
        }
        Some(self)
    }
}
