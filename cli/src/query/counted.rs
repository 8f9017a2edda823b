//! `--count`, `--skip` and `--sample`, which work on the machine and never search.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use kanren::{BigUint, Term};
use kanren_automata::{Alphabet, Atom, Machine, SymbolId, Value};

use super::argument::{Argument, Part, character};

/// What the arguments say of a machine's input.
struct Shape {
    base: Option<usize>,
    /// The number of symbols that an unknown may be. Any later ones are characters that only the arguments have.
    listed: usize,
    tracks: Vec<Track>,
    /// For each named unknown, the last position at which it is an item. A tail has none.
    last_uses: Vec<Option<usize>>,
}

struct Track {
    items: Vec<Cell>,
    /// What each later symbol must be, if more may follow.
    tail: Option<Cell>,
}

#[derive(Clone, Copy)]
enum Cell {
    Any,
    /// A digit, or a place in the alphabet.
    Known(usize),
    /// A named unknown, by its place among them.
    Named(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// It stops growing after the last item.
    position: usize,
    /// For each track, whether it is sure to have all its items. A numeral that has ended reads as zeros, so it takes
    /// another digit to show that.
    is_long: Vec<bool>,
    /// The named unknowns that have been read and will be again.
    values: Vec<Option<usize>>,
}

/// The machine for the members that fit the arguments.
pub(super) fn fitting(machine: &Machine, arguments: &[Argument]) -> Result<Machine> {
    if arguments.is_empty() {
        return Ok(machine.clone());
    }
    let alphabet = with_known_characters(machine.alphabet(), arguments);
    let shape = Shape::new(arguments, &alphabet, machine.alphabet().size())?;
    let is_long = shape.tracks.iter().map(|track| track.items.is_empty()).collect();
    let start = State { position: 0, is_long, values: vec![None; shape.last_uses.len()] };
    let (step, accepts) =
        (|state: &State, symbol| shape.step(state, symbol), |state: &State| !state.is_long.contains(&false));
    Ok(machine.intersection(&Machine::from_fn(alphabet, start, step, accepts)?)?)
}

/// A pattern may match characters of the arguments that are not in its alphabet.
fn with_known_characters(alphabet: &Alphabet, arguments: &[Argument]) -> Alphabet {
    let Alphabet::Words(atoms) = alphabet else { return alphabet.clone() };
    let items = arguments.iter().flat_map(|argument| &argument.items);
    let known = items.filter_map(|item| character(item.known()?)).map(Atom::from);
    let mut seen = HashSet::new();
    Alphabet::Words(atoms.iter().cloned().chain(known).filter(|atom| seen.insert(atom.clone())).collect())
}

/// Refuses where a machine orders its members otherwise than `ascending`, which lists tuples by their binary digits.
pub(super) fn check_order(alphabet: &Alphabet, arguments: &[Argument]) -> Result<()> {
    let unknowns = alphabet.arity() - arguments.iter().filter_map(Argument::number).count();
    ensure!(
        unknowns <= 1 || alphabet.base() == Some(2),
        "in a base other than 2, --skip takes just one unknown number; give the others, or use base 2"
    );
    Ok(())
}

impl Shape {
    fn new(arguments: &[Argument], alphabet: &Alphabet, listed: usize) -> Result<Shape> {
        let letters: HashMap<Term, usize> = match alphabet {
            Alphabet::Words(atoms) => atoms.iter().map(Term::from).zip(0..).collect(),
            _ => [0, 1].map(Term::from).into_iter().zip(0..).collect(),
        };
        let mut shape = Shape {
            base: alphabet.base().map(|base| base as usize),
            listed,
            tracks: Vec::new(),
            last_uses: Vec::new(),
        };
        // Each name's place, and where it begins if it is a tail.
        let mut names = HashMap::new();
        let mut cell = |part: &Part, position: usize, is_tail: bool| {
            let Part::Term(term) = part else { return Ok(Cell::Any) };
            if !term.is_var() {
                return Ok(Cell::Known(letters.get(term).copied().unwrap_or(usize::MAX)));
            }
            let (new, role) = (names.len(), is_tail.then_some(position));
            let (place, first_role) = *names.entry(term.clone()).or_insert((new, role));
            ensure!(
                role == first_role,
                "--count, --skip and --sample take a shared tail, like {term}, only after equally many items"
            );
            shape.last_uses.resize(names.len(), None);
            shape.last_uses[place] = shape.last_uses[place].max((!is_tail).then_some(position));
            Ok(Cell::Named(place))
        };
        for argument in arguments {
            if let (Some(base), Some(number)) = (alphabet.base(), argument.number()) {
                let digits = if number == BigUint::ZERO { Vec::new() } else { number.to_radix_le(base) };
                shape
                    .tracks
                    .push(Track { items: digits.into_iter().map(|it| Cell::Known(it.into())).collect(), tail: None });
                continue;
            }
            let Argument { items, tail } = argument;
            ensure!(
                alphabet.base().is_none_or(|base| base == 2) || items.is_empty(),
                "in a base other than 2, --count, --skip and --sample take no list of binary digits; give a number or `_`"
            );
            let tail = tail.known().is_none().then(|| cell(tail, items.len(), true)).transpose()?;
            let items = items.iter().enumerate().map(|(position, item)| cell(item, position, false));
            shape.tracks.push(Track { items: items.collect::<Result<_>>()?, tail });
        }
        Ok(shape)
    }

    fn step(&self, state: &State, symbol: SymbolId) -> Option<State> {
        let (position, mut next) = (state.position, state.clone());
        for (place, track) in self.tracks.iter().enumerate() {
            let own = self.base.map_or(symbol.index(), |base| symbol.index() / base.pow(place as u32) % base);
            let is_padding = self.base.is_some() && own == 0;
            let fits = match track.items.get(position).copied().or(track.tail) {
                None => is_padding,
                Some(Cell::Known(known)) => known == own,
                Some(_) if own >= self.listed => false,
                Some(Cell::Any) => true,
                Some(Cell::Named(name)) => *next.values[name].get_or_insert(own) == own,
            };
            if !fits {
                return None;
            }
            next.is_long[place] |= !is_padding && position + 1 >= track.items.len();
            if position < track.items.len() {
                next.position = position + 1;
            }
        }
        for (value, last_use) in next.values.iter_mut().zip(&self.last_uses) {
            *value = value.filter(|_| *last_use > Some(position));
        }
        Some(next)
    }
}

/// A member as the parts of an answer.
pub(super) fn parts(member: Value) -> Vec<Term> {
    match member {
        Value::Numbers(numbers) => numbers.into_iter().map(Term::numeral).collect(),
        Value::Word(atoms) => vec![atoms.into()],
        other => unreachable!("{other} is neither numbers nor a word"),
    }
}
