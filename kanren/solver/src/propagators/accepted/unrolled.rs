//! The nearest bounds that have a solution, for an automaton of several tracks.
//!
//! The automaton is unrolled over the digits of the bounds. A node also says how the digits so far compare with each
//! bound's, so the paths are just the solutions within them. The least and greatest are read off from the top.

use rustc_hash::FxHashMap;

use super::nfa::{Language, Move, Nfa, Prospect, step};
use super::{Narrowed, Range};
use crate::int::Int;
use crate::meter::Meter;
use crate::tuning::PROPAGATION;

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

pub(super) fn narrow(Language { nfa, start }: &Language, ranges: &[Range], meter: &mut Meter) -> Narrowed {
    let bounds = Vec::from_iter(ranges.iter().zip(&nfa.bases).map(|(range, &base)| Bounds::new(range, base)));
    if bounds.iter().all(|bounds| bounds.shared == 0) {
        let lows: Vec<&[u32]> = bounds.iter().map(|bounds| &bounds.low[..]).collect();
        return if accepts(nfa, *start, &lows, meter) { Narrowed::To(Vec::new()) } else { Narrowed::Empty };
    }
    let open = bounds.iter().rfold(0, |open, bounds| open << 1 | u16::from(bounds.high.is_none()));
    // A linear relation of so many states makes one number at most that many times another.
    let beyond = if open == 0 { 0 } else { nfa.states().ilog(nfa.bases[0] as usize) as usize + 1 };
    let longest = bounds.iter().map(|bounds| bounds.high.as_ref().unwrap_or(&bounds.low).len()).max();
    let length = longest.unwrap_or(0) + beyond;
    let Some(unrolled) = Unrolled::new(nfa, *start, &bounds, length, meter) else { return Narrowed::Unknown };
    let prospects = nfa.prospects(open);
    let prospect = |node: &Node| -> Option<Prospect> {
        let prospect = prospects[node.state as usize];
        (prospect.is_alive && node.above == 0 && node.below & !prospect.grows == 0).then_some(prospect)
    };
    let ends = || unrolled.nodes[unrolled.last..].iter().filter_map(prospect);
    if ends().next().is_none() {
        return Narrowed::Empty;
    }
    let narrowed = ranges.iter().enumerate().map(|(track, range)| {
        if bounds[track].shared == 0 {
            return range.clone();
        }
        meter.spend(2 * unrolled.edges.len());
        let ends_here = |node: &Node| prospect(node).is_some_and(|it| (it.rests & !node.below) >> track & 1 == 1);
        let low = unrolled.extreme(track, false, ends_here).unwrap_or_else(|| Int::power(nfa.bases[track], length));
        let grows = ends().any(|it| it.grows >> track & 1 == 1);
        Range { low, high: (!grows).then(|| unrolled.extreme(track, true, ends_here)).flatten() }
    });
    Narrowed::To(narrowed.collect())
}

impl Bounds {
    fn new(range: &Range, base: u32) -> Bounds {
        let (low, high) = (range.low.digits(base), range.high.as_ref().map(|high| high.digits(base)));
        let differs = |high: &Vec<u32>| (0..high.len()).rfind(|&place| low.get(place) != Some(&high[place]));
        let shared = high.as_ref().map_or(usize::MAX, |high| differs(high).map_or(0, |place| place + 1));
        Bounds { low, high, shared }
    }
}

fn accepts(nfa: &Nfa, start: u32, numbers: &[&[u32]], meter: &mut Meter) -> bool {
    let (mut states, mut next) = (vec![start], Vec::new());
    for place in 0..numbers.iter().map(|digits| digits.len()).max().unwrap_or(0) {
        let digits = numbers.iter().map(|digits| digits.get(place).unwrap_or(&0)).zip(&nfa.bases);
        let symbol = digits.rfold(0, |symbol, (digit, base)| symbol * base + digit);
        next.extend(states.drain(..).flat_map(|state| nfa.moves_on(state, symbol)).map(|(_, target)| target));
        next.sort_unstable();
        next.dedup();
        meter.spend(4 * next.len());
        std::mem::swap(&mut states, &mut next);
    }
    states.into_iter().any(|state| nfa.is_accepting(state))
}

impl<'a> Unrolled<'a> {
    /// Returns `None` if it is too much work.
    fn new(nfa: &'a Nfa, start: u32, bounds: &[Bounds], length: usize, meter: &mut Meter) -> Option<Unrolled<'a>> {
        let nodes = vec![Node { state: start, below: 0, above: 0 }];
        let mut unrolled = Unrolled { nfa, nodes, edges: Vec::new(), places: vec![0], last: 0 };
        let (mut numbers, mut effort) =
            (FxHashMap::default(), PROPAGATION.unrolling_effort + PROPAGATION.effort_per_digit * length);
        for place in 0..length {
            let sources = std::mem::replace(&mut unrolled.last, unrolled.nodes.len())..unrolled.nodes.len();
            numbers.clear();
            for source in sources {
                let moves = nfa.moves(unrolled.nodes[source].state);
                effort = effort.checked_sub(moves.len())?;
                meter.spend(4 * moves.len());
                for &(symbol, state) in moves {
                    if let Some(node) =
                        (Node { state, ..unrolled.nodes[source] }).after(nfa.digits(symbol), bounds, place)
                    {
                        let target = *numbers.entry(node).or_insert_with(|| {
                            unrolled.nodes.push(node);
                            unrolled.nodes.len() as u32 - 1
                        });
                        unrolled.edges.push(step(source as u32, symbol, target));
                    }
                }
            }
            unrolled.places.push(unrolled.edges.len());
        }
        Some(unrolled)
    }

    /// The least or greatest number on a track, over the paths to the chosen last nodes.
    fn extreme(&self, track: usize, is_greatest: bool, is_chosen: impl Fn(&Node) -> bool) -> Option<Int> {
        let mut is_kept = vec![false; self.last];
        is_kept.extend(self.nodes[self.last..].iter().map(is_chosen));
        let mut digits = vec![0; self.places.len() - 1];
        for (best, range) in digits.iter_mut().zip(self.places.windows(2)).rev() {
            let edges = self.edges[range[0]..range[1]].iter().map(|&Move { source, symbol, target }| {
                (source as usize, self.nfa.digits(symbol)[track], target as usize)
            });
            let choices = edges.clone().filter(|&(_, _, target)| is_kept[target]).map(|(_, digit, _)| digit);
            *best = if is_greatest { choices.max() } else { choices.min() }?;
            edges.for_each(|(source, digit, target)| is_kept[source] |= is_kept[target] && digit == *best);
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
        for (track, (&digit, Bounds { low, high, shared })) in digits.iter().zip(bounds).enumerate() {
            let least = *low.get(place).unwrap_or(&0);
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
