//! Repairs an IBAN whose smudged characters are written `?`: `cargo run --example iban 'GB82 WEST 12?4 5698 76?4 32'`.
//!
//! A pattern gives the form, and a step function the check of ISO 13616. The two read the same cells in two orders.

use std::error::Error;

use kanren::automata::{Alphabet, Atom, Machine, SymbolId};
use kanren::prelude::*;
use kanren::{Answers, Relation};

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
    Ok(Relation::new("checksumo", machine).with_answers(Answers::Ascending)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let smudged = std::env::args().nth(1).unwrap_or_else(|| "GB82 WEST 12?4 5698 76?4 32".to_owned());
    let written: Vec<char> = smudged.chars().filter(|&character| character != ' ').collect();
    let checksumo = checksum()?;
    let repairs = run!(|iban| fresh_vars(written.len(), |unknowns| {
        let cell =
            |(&character, &unknown)| if character == '?' { Term::from(unknown) } else { Atom::from(character).into() };
        let cells: Vec<Term> = written.iter().zip(unknowns).map(cell).collect();
        // The check reads the country and the check digits last.
        let (head, account) = cells.split_at(cells.len().min(4));
        let checked = checksumo.call([[account, head].concat()]).expect("one word");
        all([eq(iban, cells), formo(iban), checked])
    }));
    println!("{smudged} can be:");
    for repair in repairs {
        println!("{}", repair.to_text()?);
    }
    Ok(())
}
