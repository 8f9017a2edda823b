//! Makes valid card numbers for tests: `cargo run --example cards 5`.
//!
//! A pattern gives the forms that issuers use, and a step function gives Luhn's check. Their intersection is the set
//! of valid numbers, and each sample is as likely as any other member.

use std::error::Error;

use kanren::Term;
use kanren::automata::{Alphabet, Atom, Diagnostic, Machine, SymbolId, Value};

/// Visa, the 51 to 55 series of Mastercard, and American Express.
const FORMS: &str = r"4\d{15}|5[1-5]\d{14}|3[47]\d{13}";

/// From the last digit back, every second one is doubled, and the digits of all these add up to a multiple of 10.
fn luhn() -> Result<Machine, Diagnostic> {
    let digits = Alphabet::Words(('0'..='9').map(Atom::from).collect());
    let step = |&(is_doubled, sum): &(bool, usize), digit: SymbolId| {
        let value = if is_doubled { 2 * digit.index() } else { digit.index() };
        Some((!is_doubled, (sum + value / 10 + value % 10) % 10))
    };
    Machine::from_fn(digits, (false, 0), step, |&(_, sum)| sum == 0)?.reversal()
}

fn cards(count: usize, mut random: fastrand::Rng) -> Result<Vec<String>, Box<dyn Error>> {
    let valid = Machine::from_regex(FORMS)?.intersection(&luhn()?)?;
    let text = |card| match card {
        Value::Word(digits) => Term::from(digits).to_text(),
        other => unreachable!("{other} is no word"),
    };
    Ok(valid.samples(|| random.u64(..))?.take(count).map(text).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args().nth(1).map_or(Ok(5), |count| count.parse())?;
    cards(count, fastrand::Rng::new())?.iter().for_each(|card| println!("{card}"));
    Ok(())
}

#[test]
fn every_card_passes_the_check_in_plain_arithmetic() {
    const DOUBLED: [u32; 10] = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];
    let cards = cards(2_000, fastrand::Rng::with_seed(1)).unwrap();
    for card in &cards {
        let digits = card.chars().rev().map(|digit| digit.to_digit(10).unwrap()).enumerate();
        let sum: u32 = digits.map(|(place, digit)| if place % 2 == 1 { DOUBLED[digit as usize] } else { digit }).sum();
        assert!(sum.is_multiple_of(10) && card.len() == if card.starts_with('3') { 15 } else { 16 }, "{card}");
    }
    assert!(['3', '4', '5'].iter().all(|&first| cards.iter().any(|card| card.starts_with(first))));
}
