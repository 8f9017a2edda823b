//! The letters of patterns that read characters outside their alphabets.
//!
//! The solver knows only the letters that it is given, so such a pattern gets more than its alphabet. Words that share
//! unknowns form a *meeting*, and each pattern in one gets those of these letters that it reads:
//! - The *named* letters, which are the alphabets of all the meeting's words.
//! - The letters that the patterns' lists are known to hold.
//! - If some unknown only needs to have a value, *stand-ins* for all other characters.
//!
//! An unknown whose values are wanted is then held to the named letters.

use std::sync::{Arc, LazyLock};

use kanren_automata::partial::Unknown;
use kanren_automata::{Alphabet, Atom, Machine, StateId, SymbolId};
use kanren_automata_core::collections::{CollectVec, Map, Numbering, sort_by_key, sort_distinct};
use kanren_solver::{Acceptor, Constraint, Element, Letter, Lettering, List, Problem};

use super::letters::LetterAtoms;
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
    let machine = Machine::from_fn(Alphabet::Words(vec![Atom::Integer(0)]), (), |(), _| Some(()), |()| true);
    Acceptor::new(machine.expect("one state is within the limits"))
});

/// Gives the patterns among the words of a finished problem, which has so many unknowns, their letters.
pub(super) fn share(
    problem: &mut Problem,
    unknowns: usize,
    words: &[PostedWord],
    letters: &mut LetterAtoms,
    branch: &mut Branch,
) {
    if !words.iter().any(|word| word.automaton.reads_unlisted()) {
        return;
    }
    let stand_ins = values_needed(problem, unknowns + letters.names().len());
    let wanted: Numbering<Unknown> = problem.named.iter().copied().collect();
    for mut meeting in meetings(problem, words) {
        // The named letters come first.
        let (mut all, automata) = (Numbering::default(), once_each(&meeting));
        for word in &automata {
            for &(_, letter) in word.alphabet.iter() {
                all.insert(letter);
            }
        }
        let named = all.len();

        meeting.retain(|word| word.automaton.reads_unlisted());
        let (mut shown, mut has_hidden) = (Numbering::default(), false);
        for word in &meeting {
            let list = list_of(problem, word);
            for element in &list.elements {
                if let Element::Known(letter) = *element {
                    all.insert(letter);
                }
            }
            for unknown in list.unknowns() {
                if wanted.contains(&unknown) {
                    shown.insert(unknown);
                } else {
                    has_hidden = true;
                }
            }
        }
        if has_hidden {
            for character in other_characters(&automata, stand_ins) {
                all.insert(letters.of_character(branch, character));
            }
        }

        let (mut letterings, mut reads_unnamed) = (Map::default(), false);
        for PostedWord { place, automaton, alphabet } in meeting {
            let lettering = letterings.get_or_insert_with(automaton.key, || {
                let mut lettering = alphabet.to_vec();
                for (place, &letter) in all.keys().iter().enumerate() {
                    let atom = letters.atom(branch, letter);
                    if let Some(symbol) = automaton.unlisted_symbol(branch, atom) {
                        lettering.push((symbol, letter));
                        reads_unnamed |= place >= named;
                    }
                }
                sort_by_key(&mut lettering, |&(symbol, _)| symbol);
                Arc::<Lettering>::from(lettering)
            });
            if let Constraint::Word(_, _, own, _) = &mut problem.constraints[*place] {
                own.clone_from(lettering);
            }
        }
        if reads_unnamed {
            hold_to(&all.keys()[..named], shown.keys(), problem);
        }
    }
}

/// Has each unknown have only these letters.
#[inline(never)]
fn hold_to(letters: &[Letter], unknowns: &[Unknown], problem: &mut Problem) {
    let lettering: Arc<Lettering> = letters.iter().map(|&letter| (SymbolId::new(0), letter)).collect_vec().into();
    for &unknown in unknowns {
        let list = match unknown {
            Unknown::Cell(cell) => List { elements: vec![Element::Cell(cell)], tail: None },
            Unknown::Tail(tail) => List { elements: Vec::new(), tail: Some(tail) },
        };
        problem.constraints.push(Constraint::Word(ANY_WORD.clone(), StateId::new(0), lettering.clone(), list));
    }
}

/// The words, in groups that shared unknowns connect.
#[inline(never)]
fn meetings<'a>(problem: &Problem, words: &'a [PostedWord]) -> Vec<Vec<&'a PostedWord>> {
    let mut words_with = Map::default();
    for (index, word) in words.iter().enumerate() {
        for unknown in list_of(problem, word).unknowns() {
            words_with.get_or_insert_with(unknown, Vec::new).push(index);
        }
    }
    let (mut meetings, mut is_met) = (Vec::new(), vec![false; words.len()]);
    for first in 0..words.len() {
        let (mut meeting, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_met[index], true) {
                meeting.push(&words[index]);
                for unknown in list_of(problem, &words[index]).unknowns() {
                    pending.append(words_with.get_or_insert_with(unknown, Vec::new));
                }
            }
        }
        if meeting.iter().any(|word| word.automaton.reads_unlisted()) {
            meetings.push(meeting);
        }
    }
    meetings
}

/// So many characters that are alike are as good as any number. A disequality rules out one value of an unknown at
/// most, and only the value of another unknown or a letter of the problem.
fn values_needed(problem: &Problem, unknowns_and_letters: usize) -> usize {
    let rules_out =
        |it: &&Constraint| matches!(it, Constraint::Differ(_) | Constraint::Lacks(..) | Constraint::EndsOtherwise(..));

    1 + problem.constraints.iter().filter(rules_out).count().min(unknowns_and_letters)
}

/// So many of each kind of unlisted character that the words tell apart, and the digits, which arithmetic does.
#[inline(never)]
fn other_characters(words: &[&PostedWord], each: usize) -> Vec<char> {
    let mut cuts = Vec::new();
    for word in words {
        for (characters, _) in &word.automaton.widened.unlisted {
            cuts.push(*characters.start());
            if let Some(after) = (*characters.end()..=char::MAX).nth(1) {
                cuts.push(after);
            }
        }
    }
    sort_distinct(&mut cuts);
    // For each kind, which is a symbol or none for each word, how many have been taken.
    let (mut characters, mut counts) = (('0'..='9').collect_vec(), Map::default());
    for (place, &first) in cuts.iter().enumerate() {
        let kind = words.iter().map(|word| word.automaton.widened.symbol(first)).collect_vec();
        if kind.iter().all(Option::is_none) {
            continue;
        }
        let count = counts.get_or_insert_with(kind, || 0);
        for character in first..=char::MAX {
            if *count == each || cuts.get(place + 1) == Some(&character) {
                break;
            }
            if !character.is_ascii_digit() {
                characters.push(character);
                *count += 1;
            }
        }
    }
    characters
}

/// One word for each automaton.
fn once_each<'a>(words: &[&'a PostedWord]) -> Vec<&'a PostedWord> {
    let mut keys = Numbering::default();
    words.iter().copied().filter(|word| keys.insert(word.automaton.key)).collect_vec()
}

fn list_of<'a>(problem: &'a Problem, word: &PostedWord) -> &'a List {
    let Constraint::Word(.., list) = &problem.constraints[word.place] else { unreachable!("it was posted as a word") };
    list
}
