//! `--count`, `--skip` and `--sample`, which work on the machine and never search.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use kanren::{BigUint, Term};
use kanren_automata::partial::{self, CellId, Element, List, TailId};
use kanren_automata::{Alphabet, Atom, Machine, SymbolId, Value};

use super::argument::{Argument, Part, character};

/// The machine for the members that fit the arguments.
pub(super) fn fitting(machine: &Machine, arguments: &[Argument]) -> Result<Machine> {
    if arguments.is_empty() {
        return Ok(machine.clone());
    }
    let alphabet = with_known_characters(machine.alphabet(), arguments);
    let lists = lists(arguments, &alphabet)?;
    Ok(partial::fitting(machine, alphabet, &lists)?)
}

/// The arguments over an alphabet's symbols, or over the digits of its base.
fn lists(arguments: &[Argument], alphabet: &Alphabet) -> Result<Vec<List<SymbolId>>> {
    let letters: HashMap<Term, usize> = match alphabet {
        Alphabet::Words(atoms) => atoms.iter().map(Term::from).zip(0..).collect(),
        _ => [0, 1].map(Term::from).into_iter().zip(0..).collect(),
    };
    // An item that is no letter gets a symbol that no machine reads.
    let symbol = |item: &Term| SymbolId::new(letters.get(item).copied().unwrap_or(alphabet.size()));
    // For each named unknown, its number, and after how many items it stands if it is a tail.
    let (mut names, mut count) = (HashMap::new(), 0);
    let mut number = |part: &Part, tail_after: Option<usize>| {
        count += 1;
        let Part::Term(name) = part else { return Ok(count) };
        let (number, first_after) = *names.entry(name.clone()).or_insert((count, tail_after));
        ensure!(
            tail_after == first_after,
            "--count, --skip and --sample take a shared tail, like {name}, only after equally many items"
        );
        Ok(number)
    };
    let list = |argument: &Argument| {
        if let (Some(base), Some(known)) = (alphabet.base(), argument.number()) {
            let digits = if known == BigUint::ZERO { Vec::new() } else { known.to_radix_le(base) };
            let elements = digits.into_iter().map(|digit| Element::Known(SymbolId::new(digit.into()))).collect();
            return Ok(List { elements, tail: None });
        }
        let Argument { items, tail } = argument;
        ensure!(
            alphabet.base().is_none_or(|base| base == 2) || items.is_empty(),
            "in a base other than 2, --count, --skip and --sample take no list of binary digits; give a number or `_`"
        );
        let tail = tail.known().is_none().then(|| number(tail, Some(items.len())).map(TailId)).transpose()?;
        let element = |item: &Part| match item.known() {
            Some(item) => Ok(Element::Known(symbol(item))),
            None => Ok(Element::Cell(CellId(number(item, None)?))),
        };
        Ok(List { elements: items.iter().map(element).collect::<Result<_>>()?, tail })
    };
    arguments.iter().map(list).collect()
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

/// A member as the parts of an answer.
pub(super) fn parts(member: Value) -> Vec<Term> {
    match member {
        Value::Numbers(numbers) => numbers.into_iter().map(Term::numeral).collect(),
        Value::Word(atoms) => vec![atoms.into()],
        other => unreachable!("{other} is neither numbers nor a word"),
    }
}
