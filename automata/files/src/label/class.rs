//! Classes, like `[01]` and `[a-cX-Y]`: any one of their characters.

use kanren_automata_core::collections::{CollectVec, Numbering};
use kanren_automata_core::diagnostic::{Diagnostic, Result};

use super::doubt::EMPTY_WORD;
use super::range::{DASHES, Range, has_dots};

/// What stands between the brackets, if this is one class.
pub(super) fn inside(part: &str) -> Option<&str> {
    part.strip_prefix('[')?.strip_suffix(']').filter(|inside| !inside.is_empty() && !inside.contains(['[', ']']))
}

/// The first and last character of each item, as in a regular expression.
pub(super) fn ranges(inside: &str) -> Result<Vec<(char, char)>> {
    let characters = characters(inside)?;
    let (mut rest, mut ranges) = (&characters[..], Vec::new());
    while let [(low, _), others @ ..] = rest {
        let high;
        (high, rest) = match others {
            [('-', false), (high, _), others @ ..] => (high, others),
            _ => (low, others),
        };
        ranges.push((*low, *high));
    }
    Ok(ranges)
}

/// The items of `[a, b]`, `[0 1]` or `[0..9]`, whose authors do not mean the commas, blanks and dots.
pub(super) fn listed(inside: &str) -> Option<Vec<&str>> {
    let items: Vec<_> = match inside.contains(',') {
        true => inside.split(',').map(str::trim).collect_vec(),
        false if !inside.contains('-') && Range::written(inside).is_some() => return Some(vec![inside]),
        false => inside.split_whitespace().collect_vec(),
    };
    let is_item = |(place, item): (usize, &&str)| {
        item.chars().count() == 1
            || item.parse::<i64>().is_ok()
            || Range::elided(&items, place).or_else(|| Range::written(item)).is_some()
    };
    (items.len() > 1 && items.iter().enumerate().all(is_item)).then_some(items)
}

/// Each with whether a backslash escapes it.
fn characters(inside: &str) -> Result<Vec<(char, bool)>> {
    let (mut characters, mut rest) = (Vec::new(), inside.chars());
    while let Some(character) = rest.next() {
        characters.push(match (character == '\\').then(|| rest.next()).flatten() {
            Some(escaped) if escaped.is_alphanumeric() => {
                let message =
                    format!("`\\{escaped}` has no meaning in a class here; list its characters, as in `[0-9]`");
                return Err(Diagnostic::new(message));
            }
            Some(escaped) => (escaped, true),
            None => (character, false),
        });
    }
    Ok(characters)
}

/// Whether a lone digit touches a range of digits, as in `[0-23]` and `[10-59]`, and unlike in `[0-35-9]`.
pub(super) fn seems_like_numbers(ranges: &[(char, char)]) -> bool {
    let is_digits = |&(low, high): &(char, char)| low.is_ascii_digit() && high.is_ascii_digit();
    let is_lone = |(low, high): &(char, char)| low == high;
    ranges.array_windows().any(|[one, next]| is_digits(one) && is_digits(next) && is_lone(one) != is_lone(next))
}

/// A column of digits like `[11]`, a number like `[-1]`, a guard like `[ready]`, or what has other notation in it.
pub(super) fn seems_like_one_symbol(inside: &str, ranges: &[(char, char)]) -> bool {
    let mut seen = Numbering::default();
    let is_word = inside.len() > 2 && inside.chars().all(char::is_alphabetic) && !inside.chars().is_sorted();
    let within = inside.trim_matches(|c: char| !c.is_alphanumeric());
    let has_sign_within = within.contains([',', ' ', '|', '/', '<', '>', '=', ':'])
        || within.contains(|c| c != '-' && DASHES.contains(&c))
        || has_dots(within);
    ranges.iter().any(|&(low, high)| (low..=high).any(|member| !seen.insert(member)))
        || is_word
        || has_sign_within
        || inside.parse::<i64>().is_ok_and(i64::is_negative)
        || EMPTY_WORD.iter().any(|spelling| inside.contains(spelling))
}
