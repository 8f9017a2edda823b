//! A [`Reader`] as a constraint, which moves each bound to the nearest value that has a solution.
//!
//! For several numbers, the reader is unrolled over the digits of the bounds. A node also says how the digits so far compare with each
//! bound's, so the paths are just the solutions within them. The least and greatest are read off from the top.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::nearest::Nearest;
use super::reader::{Prospect, Reader, Started};
use super::{Automatic, Domains, Empty, Narrowed, NumberId, Propagator};
use crate::solver::int::Int;
use crate::solver::meter::Meter;

/// The moves that one unrolling may try, and how many more for each digit. Past that the search must narrow first.
const EFFORT: (usize, usize) = (1 << 17, 256);
/// The most readers that one constraint keeps.
const KEPT_READERS: usize = 256;

type Build = dyn Fn(&[u32]) -> Started + Send + Sync;

/// Some numbers are accepted by a reader, which may depend on some choices. It does nothing until those are made.
pub(in crate::solver) struct Reading {
    tracks: Vec<NumberId>,
    choices: Vec<NumberId>,
    build: Box<Build>,
    built: Mutex<FxHashMap<Vec<u32>, Started>>,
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
    reader: &'a Reader,
    nodes: Vec<Node>,
    /// A source, a symbol and a target. Those of place `i` are `edges[places[i]..places[i + 1]]`.
    edges: Vec<(u32, u32, u32)>,
    places: Vec<usize>,
    /// The first node after the last place.
    last: usize,
}

impl Reading {
    pub(in crate::solver) fn new(
        tracks: Vec<NumberId>,
        choices: Vec<NumberId>,
        build: impl Fn(&[u32]) -> Started + Send + Sync + 'static,
    ) -> Reading {
        Reading { tracks, choices, build: Box::new(build), built: Mutex::default() }
    }

    fn reader(&self, domains: &Domains) -> Option<Started> {
        let chosen = |&choice: &NumberId| domains[choice].is_fixed().then(|| domains[choice].low.low_word());
        let choices: Vec<u32> = self.choices.iter().map(chosen).collect::<Option<_>>()?;
        let mut built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        if built.len() > KEPT_READERS {
            built.clear();
        }
        Some(built.entry(choices).or_insert_with_key(|choices| (self.build)(choices)).clone())
    }
}

impl Propagator for Reading {
    fn numbers(&self) -> Vec<NumberId> {
        [&self.tracks[..], &self.choices].concat()
    }

    fn narrow(&self, domains: &mut Domains, meter: &mut Meter) -> Narrowed {
        meter.spend(64);
        let Some((reader, start)) = self.reader(domains) else { return Ok(()) };
        let bounds = self.tracks.iter().zip(&reader.bases).map(|(&track, &base)| {
            let (low, high) =
                (domains[track].low.digits(base), domains[track].high.as_ref().map(|high| high.digits(base)));
            let differs = |high: &Vec<u32>| (0..high.len()).rfind(|&place| low.get(place) != Some(&high[place]));
            Bounds {
                shared: high.as_ref().map_or(usize::MAX, |high| differs(high).map_or(0, |place| place + 1)),
                low,
                high,
            }
        });
        let bounds: Vec<Bounds> = bounds.collect();
        if bounds.iter().all(|bounds| bounds.shared == 0) {
            let lows: Vec<&[u32]> = bounds.iter().map(|bounds| &bounds.low[..]).collect();
            return if accepts(&reader, start, &lows, meter) { Ok(()) } else { Err(Empty) };
        }
        if let [number] = self.tracks[..] {
            let mut nearest = reader.nearest.lock().unwrap_or_else(PoisonError::into_inner);
            if nearest.len() > KEPT_READERS {
                nearest.clear();
            }
            let nearest = nearest.entry(start).or_insert_with(|| Nearest::new(&reader, start));
            domains.at_least(number, &nearest.at_least(&reader, &domains[number].low, meter).ok_or(Empty)?)?;
            let high = domains[number]
                .high
                .clone()
                .or_else(|| if reader.is_endless { None } else { nearest.limit(&reader, meter) });
            return high
                .map_or(Ok(()), |high| domains.at_most(number, &nearest.at_most(&reader, &high, meter).ok_or(Empty)?));
        }
        let open = bounds.iter().rfold(0, |open, bounds| open << 1 | u16::from(bounds.high.is_none()));
        // A linear relation of so many states makes one number at most that many times another.
        let beyond = if open == 0 { 0 } else { reader.states().ilog(reader.bases[0] as usize) as usize + 1 };
        let length =
            bounds.iter().map(|bounds| bounds.high.as_ref().unwrap_or(&bounds.low).len()).max().unwrap_or(0) + beyond;
        let Some(unrolled) = Unrolled::new(&reader, start, &bounds, length, meter) else { return Ok(()) };
        let prospects = reader.prospects(open);
        let prospect = |node: &Node| -> Option<Prospect> {
            let prospect = prospects[node.state as usize];
            (prospect.is_alive && node.above == 0 && node.below & !prospect.grows == 0).then_some(prospect)
        };
        if unrolled.nodes[unrolled.last..].iter().all(|node| prospect(node).is_none()) {
            return Err(Empty);
        }
        for (track, &number) in self.tracks.iter().enumerate().filter(|(track, _)| bounds[*track].shared > 0) {
            let ends_here = |node: &Node| prospect(node).is_some_and(|it| (it.rests & !node.below) >> track & 1 == 1);
            let low =
                unrolled.extreme(track, false, ends_here).unwrap_or_else(|| Int::power(reader.bases[track], length));
            let grows =
                unrolled.nodes[unrolled.last..].iter().filter_map(prospect).any(|it| it.grows >> track & 1 == 1);
            let high = (!grows).then(|| unrolled.extreme(track, true, ends_here)).flatten();
            meter.spend(2 * unrolled.edges.len());
            domains.within(number, &low, high.as_ref())?;
        }
        Ok(())
    }

    fn automatic(&self, domains: &Domains) -> Option<Automatic<'_>> {
        Some(Automatic::Reading(self.reader(domains)?, &self.tracks))
    }
}

fn accepts(reader: &Reader, start: u32, numbers: &[&[u32]], meter: &mut Meter) -> bool {
    let (mut states, mut next) = (vec![start], Vec::new());
    for place in 0..numbers.iter().map(|digits| digits.len()).max().unwrap_or(0) {
        let digits = numbers.iter().map(|digits| digits.get(place).unwrap_or(&0)).zip(&reader.bases);
        let symbol = digits.rfold(0, |symbol, (digit, base)| symbol * base + digit);
        next.extend(states.drain(..).flat_map(|state| reader.moves_on(state, symbol)).map(|(_, target)| target));
        next.sort_unstable();
        next.dedup();
        meter.spend(4 * next.len());
        std::mem::swap(&mut states, &mut next);
    }
    states.into_iter().any(|state| reader.is_accepting(state))
}

impl<'a> Unrolled<'a> {
    /// Returns `None` if it is too much work.
    fn new(
        reader: &'a Reader,
        start: u32,
        bounds: &[Bounds],
        length: usize,
        meter: &mut Meter,
    ) -> Option<Unrolled<'a>> {
        let nodes = vec![Node { state: start, below: 0, above: 0 }];
        let mut unrolled = Unrolled { reader, nodes, edges: Vec::new(), places: vec![0], last: 0 };
        let (mut numbers, mut effort) = (FxHashMap::default(), EFFORT.0 + EFFORT.1 * length);
        for place in 0..length {
            let sources = std::mem::replace(&mut unrolled.last, unrolled.nodes.len())..unrolled.nodes.len();
            numbers.clear();
            for source in sources {
                let moves = reader.moves(unrolled.nodes[source].state);
                effort = effort.checked_sub(moves.len())?;
                meter.spend(4 * moves.len());
                for &(symbol, state) in moves {
                    if let Some(node) =
                        (Node { state, ..unrolled.nodes[source] }).after(reader.digits(symbol), bounds, place)
                    {
                        let target = *numbers.entry(node).or_insert_with(|| {
                            unrolled.nodes.push(node);
                            unrolled.nodes.len() as u32 - 1
                        });
                        unrolled.edges.push((source as u32, symbol, target));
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
            let edges = self.edges[range[0]..range[1]]
                .iter()
                .map(|&(source, symbol, target)| (source as usize, self.reader.digits(symbol)[track], target as usize));
            let choices = edges.clone().filter(|&(_, _, target)| is_kept[target]).map(|(_, digit, _)| digit);
            *best = if is_greatest { choices.max() } else { choices.min() }?;
            edges.for_each(|(source, digit, target)| is_kept[source] |= is_kept[target] && digit == *best);
        }
        is_kept[0].then(|| Int::from_digits(&digits, self.reader.bases[track]))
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
