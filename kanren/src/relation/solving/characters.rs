//! The letters of patterns that read characters outside their alphabets.
//!
//! The solver knows only the letters that it is given, so such a pattern gets more than its alphabet. Words that share
//! unknowns form a *meeting*, and each pattern in one gets those of these letters that it reads:
//! - The *named* letters, which are the alphabets of all the meeting's words.
//! - The letters that the patterns' lists are known to hold.
//! - If some unknown only needs to have a value, *stand-ins* for all other characters.
//!
//! An unknown whose values are wanted is then held to the named letters.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use kanren_automata::{Machine, StateId, SymbolId};
use kanren_solver::{Acceptor, Constraint, Element, Letter, Lettering, List, Problem, Unknown};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Letters;
use crate::engine::extend::Branch;
use crate::relation::automaton::Automaton;

/// A constraint on a word, by its place in a problem.
pub(super) struct PostedWord {
    pub(super) place: usize,
    pub(super) automaton: Arc<Automaton>,
    /// The letters of its alphabet.
    pub(super) alphabet: Arc<Lettering>,
}

/// Accepts every word of its one symbol.
static ANY_WORD: LazyLock<Arc<Acceptor>> = LazyLock::new(|| {
    Acceptor::new(Machine::from_table("alphabet 0; start s; accept s; s: 0 => s;").expect("it is a table"))
});

/// Gives the patterns among a finished problem's words their letters.
pub(super) fn share(problem: &mut Problem, words: &[PostedWord], letters: &mut Letters, branch: &mut Branch) {
    if !words.iter().any(|word| word.automaton.reads_unlisted()) {
        return;
    }
    let wanted = FxHashSet::from_iter(problem.named.iter().map(|&unknown| number(problem, unknown)));
    let stand_ins = values_needed(problem, letters);
    for meeting in meetings(problem, words) {
        let patterns = Vec::from_iter(meeting.iter().filter(|word| word.automaton.reads_unlisted()));
        let lists = || patterns.iter().map(|word| list_of(problem, word));
        let named = distinct(once_each(&meeting).iter().flat_map(|word| word.alphabet.iter().map(|it| it.1)));
        let (mut shown, hidden): (Vec<_>, Vec<_>) =
            lists().flat_map(unknowns).partition(|&unknown| wanted.contains(&number(problem, unknown)));
        let mut all = named.clone();
        all.extend(lists().flat_map(|list| &list.elements).filter_map(known));
        if !hidden.is_empty() {
            all.extend(other_characters(&meeting, stand_ins).into_iter().map(|it| letters.of_character(branch, it)));
        }
        let all = distinct(all.into_iter());

        let (mut letterings, mut reads_unnamed) = (FxHashMap::default(), false);
        for PostedWord { place, automaton, alphabet } in patterns {
            let lettering = letterings.entry(automaton.key).or_insert_with(|| {
                let mut lettering = alphabet.to_vec();
                for (place, &letter) in all.iter().enumerate() {
                    let atom = letters.atom(branch, letter);
                    if let Some(symbol) = automaton.unlisted_symbol(branch, atom) {
                        lettering.push((symbol, letter));
                        reads_unnamed |= place >= named.len();
                    }
                }
                lettering.sort_by_key(|&(symbol, _)| symbol);
                Arc::<Lettering>::from(lettering)
            });
            if let Constraint::Word(_, _, own, _) = &mut problem.constraints[*place] {
                own.clone_from(lettering);
            }
        }
        if reads_unnamed {
            shown.sort_unstable();
            shown.dedup();
            problem.constraints.extend(held_to(&named, shown));
        }
    }
}

/// Constraints that each unknown has only these letters.
fn held_to(letters: &[Letter], unknowns: Vec<Unknown>) -> impl Iterator<Item = Constraint> {
    let lettering: Arc<Lettering> = letters.iter().map(|&letter| (SymbolId::new(0), letter)).collect();
    unknowns.into_iter().map(move |unknown| {
        let list = match unknown {
            Unknown::Cell(cell) => List { elements: vec![Element::Cell(cell)], tail: None },
            Unknown::Tail(tail) => List { elements: Vec::new(), tail: Some(tail) },
        };
        Constraint::Word(ANY_WORD.clone(), StateId::new(0), lettering.clone(), list)
    })
}

/// The words, in groups that shared unknowns connect.
fn meetings<'a>(problem: &Problem, words: &'a [PostedWord]) -> Vec<Vec<&'a PostedWord>> {
    let mut words_with = vec![Vec::new(); (problem.cells + problem.tails) as usize];
    for (index, word) in words.iter().enumerate() {
        unknowns(list_of(problem, word)).for_each(|unknown| words_with[number(problem, unknown)].push(index));
    }
    let (mut meetings, mut is_met) = (Vec::new(), vec![false; words.len()]);
    for first in 0..words.len() {
        let (mut meeting, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_met[index], true) {
                meeting.push(&words[index]);
                unknowns(list_of(problem, &words[index]))
                    .for_each(|it| pending.append(&mut words_with[number(problem, it)]));
            }
        }
        meetings.extend(meeting.iter().any(|word| word.automaton.reads_unlisted()).then_some(meeting));
    }
    meetings
}

/// So many characters that are alike are as good as any number. A disequality rules out one value of an unknown at
/// most, and only the value of another unknown or a letter of the problem.
fn values_needed(problem: &Problem, letters: &Letters) -> usize {
    let rules_out =
        |it: &&Constraint| matches!(it, Constraint::Differ(_) | Constraint::Lacks(..) | Constraint::EndsOtherwise(..));
    let taken = (problem.cells + problem.tails) as usize + letters.names();
    1 + problem.constraints.iter().filter(rules_out).count().min(taken)
}

/// So many of each kind of unlisted character that the words tell apart, and the digits, which arithmetic does.
fn other_characters(meeting: &[&PostedWord], each: usize) -> Vec<char> {
    let words = once_each(meeting);
    let ranges = words.iter().flat_map(|word| &word.automaton.widened.unlisted).map(|(characters, _)| characters);
    let mut cuts = Vec::from_iter(ranges.flat_map(|it| [Some(*it.start()), (*it.end()..=char::MAX).nth(1)]).flatten());
    cuts.sort_unstable();
    cuts.dedup();
    let mut kinds: BTreeMap<Vec<Option<SymbolId>>, Vec<char>> = BTreeMap::new();
    for (place, &first) in cuts.iter().enumerate() {
        let kind = kinds.entry(words.iter().map(|word| word.automaton.widened.symbol(first)).collect()).or_default();
        let piece = (first..=char::MAX).take_while(|character| cuts.get(place + 1) != Some(character));
        kind.extend(piece.filter(|character| !character.is_ascii_digit()).take(each - kind.len()));
    }
    kinds.retain(|symbols, _| symbols.iter().any(Option::is_some));
    kinds.into_values().flatten().chain('0'..='9').collect()
}

/// One word for each automaton.
fn once_each<'a>(words: &[&'a PostedWord]) -> Vec<&'a PostedWord> {
    let mut keys = FxHashSet::default();
    words.iter().copied().filter(|word| keys.insert(word.automaton.key)).collect()
}

fn distinct(letters: impl Iterator<Item = Letter>) -> Vec<Letter> {
    let mut seen = FxHashSet::default();
    letters.filter(|&letter| seen.insert(letter)).collect()
}

fn list_of<'a>(problem: &'a Problem, word: &PostedWord) -> &'a List {
    let Constraint::Word(.., list) = &problem.constraints[word.place] else { unreachable!("it was posted as a word") };
    list
}

fn unknowns(list: &List) -> impl Iterator<Item = Unknown> {
    let cell = |element: &Element| if let Element::Cell(cell) = *element { Some(Unknown::Cell(cell)) } else { None };
    list.elements.iter().filter_map(cell).chain(list.tail.map(Unknown::Tail))
}

fn known(element: &Element) -> Option<Letter> {
    if let Element::Known(letter) = *element { Some(letter) } else { None }
}

/// The cells come first, and then the tails.
fn number(problem: &Problem, unknown: Unknown) -> usize {
    match unknown {
        Unknown::Cell(cell) => cell.0 as usize,
        Unknown::Tail(tail) => (problem.cells + tail.0) as usize,
    }
}
