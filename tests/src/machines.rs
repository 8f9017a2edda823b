//! Random partial tables, run directly, and random partly known arguments.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use kanren::automata::Machine;
use kanren::prelude::*;

/// The elements of a list: digits, or indices into [`LETTERS`].
pub type List = Vec<usize>;

/// The alphabet of words.
pub const LETTERS: [&str; 3] = ["b", "7", "a"];

/// A table that starts in state 0.
#[derive(Debug)]
pub struct Table {
    /// The number of numerals, or `None` for words.
    pub tracks: Option<usize>,
    accepting: Vec<bool>,
    rows: Vec<Vec<Option<usize>>>,
}

impl Table {
    /// A table of up to five states.
    pub fn random(rng: &mut Rng, tracks: Option<usize>) -> Table {
        let (states, symbols) = (rng.usize(1..=5), tracks.map_or(LETTERS.len(), |tracks| 1 << tracks));
        let (density, forward) = (rng.u8(5..=10), rng.u8(..4) == 0);
        let accepting = (0..states).map(|_| rng.bool()).collect();
        let mut target = |state| {
            let target = rng.usize(..states);
            (rng.u8(..10) < density && (!forward || target > state)).then_some(target)
        };
        let rows = (0..states).map(|state| (0..symbols).map(|_| target(state)).collect()).collect();
        Table { tracks, accepting, rows }
    }

    /// The number of arguments.
    pub fn arity(&self) -> usize {
        self.tracks.unwrap_or(1)
    }

    /// The number of values of an element.
    pub fn radix(&self) -> usize {
        if self.tracks.is_some() { 2 } else { LETTERS.len() }
    }

    /// The product's machine for this table.
    pub fn machine(&self) -> Machine {
        let mut text = if self.tracks.is_some() { String::new() } else { format!("alphabet {};", LETTERS.join(", ")) };
        let label = |symbol: usize| match self.tracks {
            None => LETTERS[symbol].to_owned(),
            Some(1) => symbol.to_string(),
            Some(tracks) => {
                format!("({})", Vec::from_iter((0..tracks).map(|t| (symbol >> t & 1).to_string())).join(","))
            }
        };
        text.push_str("start 0;");
        for (state, row) in self.rows.iter().enumerate() {
            let moves =
                row.iter().enumerate().filter_map(|(symbol, to)| Some(format!("{} => {}", label(symbol), (*to)?)));
            write!(text, "{state}: {};", Vec::from_iter(moves).join(", ")).unwrap();
            if self.accepting[state] {
                write!(text, "accept {state};").unwrap();
            }
        }
        kanren::automata::read_table(&text, Some(self.arity())).unwrap().machine
    }

    /// Runs the table on the lists, with shorter numerals padded.
    pub fn accepts(&self, lists: &[List]) -> bool {
        let symbol =
            |at| lists.iter().enumerate().map(|(track, list)| list.get(at).unwrap_or(&0) << track).sum::<usize>();
        let end = (0..longest(lists)).try_fold(0, |state, at| self.rows[state][symbol(at)]);
        lists.iter().all(|list| self.is_well_formed(list)) && end.is_some_and(|state| self.accepting[state])
    }

    /// Whether the list is a word, or a numeral that does not end in 0.
    pub fn is_well_formed(&self, list: &List) -> bool {
        self.tracks.is_none() || list.last() != Some(&0)
    }

    /// An element as a term.
    pub fn letter(&self, letter: usize) -> Term {
        if self.tracks.is_some() { (letter as u32).into() } else { LETTERS[letter].parse().unwrap() }
    }

    /// All the lists of at most `length` elements that the terms stand for together, if their variables range over
    /// elements and lists.
    pub fn instances(&self, terms: &[Term], length: usize) -> Vec<Vec<List>> {
        let mut found = Vec::new();
        self.instantiate(terms, length, &mut BTreeMap::new(), &mut found);
        found
    }

    fn instantiate(
        &self,
        terms: &[Term],
        length: usize,
        values: &mut BTreeMap<String, List>,
        found: &mut Vec<Vec<List>>,
    ) {
        let mut lists = Vec::new();
        for term in terms {
            let (mut list, mut rest) = (List::new(), term.clone());
            while !rest.is_nil() && list.len() <= length {
                let (part, longest) = match rest.split() {
                    Some((head, tail)) => {
                        rest = tail;
                        (head, None)
                    }
                    None => (std::mem::replace(&mut rest, list![]), Some(length - list.len())),
                };
                if !part.is_var() {
                    list.push((0..self.radix()).find(|&letter| self.letter(letter) == part).unwrap());
                } else if let Some(value) = values.get(&part.to_string()) {
                    list.extend(value);
                } else {
                    for value in longest.map_or(1..=1, |longest| 0..=longest).flat_map(|length| self.lists(length)) {
                        values.insert(part.to_string(), value);
                        self.instantiate(terms, length, values, found);
                    }
                    values.remove(&part.to_string());
                    return;
                }
            }
            if list.len() > length || !self.is_well_formed(&list) {
                return;
            }
            lists.push(list);
        }
        found.push(lists);
    }

    fn lists(&self, length: usize) -> impl Iterator<Item = List> + use<> {
        let (radix, length) = (self.radix(), length as u32);
        (0..radix.pow(length)).map(move |number| (0..length).map(|place| number / radix.pow(place) % radix).collect())
    }

    /// Arguments that are partly known, and share elements and tails.
    pub fn arguments(&self, rng: &mut Rng) -> Vec<Term> {
        let var = |number: usize| format!("_.{number}").parse::<Term>().unwrap();
        let mut argument = |_| {
            let element =
                |rng: &mut Rng| if rng.bool() { var(rng.usize(..4)) } else { self.letter(rng.usize(..self.radix())) };
            let cells = (0..rng.usize(..5) * rng.usize(..3).min(1)).map(|_| element(rng)).collect();
            Term::list(cells, if rng.u8(..3) == 0 { list![] } else { var(rng.usize(10..12)) })
        };
        (0..self.arity()).map(&mut argument).collect()
    }
}

/// The length of the longest.
pub fn longest(lists: &[List]) -> usize {
    lists.iter().map(Vec::len).max().unwrap_or(0)
}
