//! Repairs an IBAN whose smudged characters are written `?`: `cargo run --example iban 'GB82 WEST 12?4 5698 76?4 32'`.
//!
//! A pattern gives the form, and a step function the check of ISO 13616. They read the same cells in two orders,
//! and `solve!` finds the values that satisfy both.

use std::error::Error;

use kanren::Relation;
use kanren::automata::{Alphabet, Atom, Machine, SymbolId};
use kanren::prelude::*;

dfa_relation! {
    /// British and German accounts.
    fn formo(iban) = regex(r"GB\d\d[A-Z]{4}\d{14}|DE\d{20}");
}

/// Words that leave 1 when they are divided by 97, with `A` to `Z` read as 10 to 35.
fn checksum() -> Result<Relation, Box<dyn Error>> {
    let alphabet = Alphabet::Words(('0'..='9').chain('A'..='Z').map(Atom::from).collect());
    let step = |&remainder: &usize, symbol: SymbolId| {
        let shift = if symbol.index() < 10 { 10 } else { 100 };
        Some((remainder * shift + symbol.index()) % 97)
    };
    let machine = Machine::from_fn(alphabet, 0, step, |&remainder| remainder == 1)?;
    Ok(Relation::new("checksumo", machine))
}

fn repairs(smudged: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let written: Vec<char> = smudged.chars().filter(|&character| character != ' ').collect();
    let checksumo = checksum()?;
    let valido = |iban: Var, unknowns: &[Var]| {
        let cell =
            |(&character, &unknown)| if character == '?' { Term::from(unknown) } else { Atom::from(character).into() };
        let cells: Vec<Term> = written.iter().zip(unknowns).map(cell).collect();
        // The check reads the country and the check digits last.
        let (head, account) = cells.split_at(cells.len().min(4));
        let checked = checksumo.call([[account, head].concat()]).expect("one word");
        all([eq(iban, cells), formo(iban), checked])
    };
    let answers = run!(|iban| solve!(|iban| fresh_vars(written.len(), |unknowns| valido(iban, unknowns))));
    Ok(answers.map(|answer| answer.to_text()).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let smudged = std::env::args().nth(1).unwrap_or_else(|| "GB82 WEST 12?4 5698 76?4 32".to_owned());
    match &repairs(&smudged)?[..] {
        [] => println!("{smudged} is no British or German IBAN"),
        found => println!("{smudged} can be:\n{}", found.join("\n")),
    }
    Ok(())
}

#[test]
fn the_repairs_are_those_that_trying_every_digit_finds() {
    // As a number, `WEST` is 32142829 and `GB` is 1611.
    let is_valid = |&(a, b): &(u8, u8)| format!("3214282912{a}4569876{b}432161182").parse::<u128>().unwrap() % 97 == 1;
    let valid = (0..100).map(|both| (both / 10, both % 10)).filter(is_valid);
    let mut found = repairs("GB82 WEST 12?4 5698 76?4 32").unwrap();
    found.sort();
    assert_eq!(found, Vec::from_iter(valid.map(|(a, b)| format!("GB82WEST12{a}4569876{b}432"))));
    assert!(found.contains(&"GB82WEST12345698765432".to_owned()));
}
