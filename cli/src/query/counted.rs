//! `--count` and `--skip`, which work on the machine and never search.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use kanren::{BigUint, Term};
use kanren_automata::{Alphabet, Machine, SymbolId, Value};

use super::argument::{Argument, Part};

/// What an argument says of one track.
struct Track {
    /// Its first digits, or places in the alphabet, where they are known.
    symbols: Vec<Option<usize>>,
    /// Whether more may follow.
    is_open: bool,
}

/// The machine for the members that fit the arguments.
pub(super) fn fitting(machine: &Machine, arguments: &[Argument]) -> Result<Machine> {
    let (alphabet, mut seen) = (machine.alphabet(), HashSet::new());
    let mut named = arguments.iter().flat_map(Argument::parts).filter_map(Part::named);
    ensure!(named.all(|name| seen.insert(name)), "--count and --skip take no unknown twice; say it in the SOURCE");
    let tracks = arguments.iter().map(|argument| track(argument, alphabet)).collect::<Result<Vec<_>>>()?;
    if tracks.iter().all(|track| track.is_open && track.symbols.is_empty()) {
        return Ok(machine.clone());
    }
    let longest = tracks.iter().map(|track| track.symbols.len()).max().unwrap_or(0);
    // A state is a position, and for each track whether it is known to be long enough. A numeral that has ended reads
    // as zeros, so it takes another digit to show that.
    let step = |(position, is_long): &(usize, Vec<bool>), symbol: SymbolId| {
        let read = |(place, (track, &is_long)): (usize, (&Track, &bool))| {
            let (own, is_padding) = match alphabet.base().map(|base| base as usize) {
                Some(base) => (symbol.index() / base.pow(place as u32) % base, true),
                None => (symbol.index(), false),
            };
            let is_padding = is_padding && own == 0;
            let fits = match track.symbols.get(*position) {
                Some(known) => known.is_none_or(|known| known == own),
                None => track.is_open || is_padding,
            };
            fits.then_some(is_long || !is_padding && position + 1 >= track.symbols.len())
        };
        let is_long = tracks.iter().zip(is_long).enumerate().map(read).collect::<Option<_>>()?;
        Some((longest.min(position + 1), is_long))
    };
    let start = (0, tracks.iter().map(|track| track.symbols.is_empty()).collect());
    let allowed = Machine::from_fn(alphabet.clone(), start, step, |(_, is_long)| !is_long.contains(&false))?;
    Ok(machine.intersection(&allowed)?)
}

fn track(argument: &Argument, alphabet: &Alphabet) -> Result<Track> {
    let (items, is_open) = (&argument.items, argument.tail.known().is_none());
    if let (Some(base), Some(number)) = (alphabet.base(), argument.number()) {
        let digits = if number == BigUint::ZERO { Vec::new() } else { number.to_radix_le(base) };
        return Ok(Track { symbols: digits.into_iter().map(|digit| Some(digit.into())).collect(), is_open });
    }
    let letters: Vec<Term> = match alphabet {
        Alphabet::Words(atoms) => atoms.iter().map(Term::from).collect(),
        _ => vec![0.into(), 1.into()],
    };
    ensure!(
        alphabet.base().is_none_or(|base| base == 2) || items.is_empty(),
        "in a base other than 2, --count and --skip take no list of binary digits; give a number or `_`"
    );
    let place = |item: &Term| letters.iter().position(|letter| letter == item).unwrap_or(usize::MAX);
    Ok(Track { symbols: items.iter().map(|item| item.known().map(place)).collect(), is_open })
}

/// A member as the parts of an answer.
pub(super) fn parts(member: Value) -> Vec<Term> {
    match member {
        Value::Numbers(numbers) => numbers.into_iter().map(Term::numeral).collect(),
        Value::Word(atoms) => vec![atoms.into()],
        other => unreachable!("{other} is neither numbers nor a word"),
    }
}
