//! A Walnut file's first line, which gives each track a number system or a set of digits.

use kanren_automata_core::collections::{CollectVec, sort_distinct};
use kanren_automata_core::construction::DigitOrder;
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::options::other_base;
use kanren_automata_core::{Alphabet, limits};

use crate::Span;

/// The number systems that come with Walnut and have no base, each with its number of digits.
const NAMED_SYSTEMS: [(&str, u32); 9] = [
    ("fib", 2),
    ("neg_fib", 2),
    ("trib", 2),
    ("nara", 2),
    ("pisot4", 2),
    ("pell", 3),
    ("kim", 3),
    ("ns", 4),
    ("tib", 4),
];

pub(super) struct Track<'a> {
    token: &'a str,
    /// A set of digits has none.
    order: Option<DigitOrder>,
    /// Sorted. `None` for a number system that another file defines.
    digits: Option<Vec<i64>>,
    /// What `*` stands for in such a system, if it comes with Walnut. Files use other digits in them too.
    usual_digits: Option<Vec<i64>>,
    base: Option<u32>,
}

pub(super) fn tracks(header: &str) -> Result<Vec<Track<'_>>> {
    if matches!(header, "true" | "false") {
        let message = format!("this is Walnut's constant `{header}`, which has no parameter; keep a variable free");
        return Err(Diagnostic::new(message));
    }
    let (mut tracks, mut rest) = (Vec::new(), header);
    while !rest.is_empty() {
        let length = if rest.starts_with('{') {
            rest.find('}').ok_or_else(|| Diagnostic::new("this set of digits is never closed; add `}`"))? + 1
        } else {
            rest.find(|c: char| c.is_whitespace() || c == '{').unwrap_or(rest.len())
        };
        tracks.push(Track::spelled(&rest[..length])?);
        limits::NUMERALS.check(tracks.len())?;
        rest = rest[length..].trim_start();
    }
    Ok(tracks)
}

/// The numerals that the tracks hold, and their order if a track states it. `wanted` is the user's base.
pub(super) fn numerals(
    tracks: &[Track<'_>],
    wanted: Option<u32>,
    span: &Span,
) -> Result<(Alphabet, Option<DigitOrder>)> {
    let systems = || tracks.iter().filter(|track| track.order.is_some());
    let base = systems().find_map(|track| track.base).or(wanted).or(tracks[0].base).unwrap_or(2);
    if let Some(wanted) = wanted.filter(|&wanted| wanted != base) {
        return Err(other_base(span, base, wanted));
    }
    // A set that lacks some digits of the base holds numerals only if the user says so.
    let fits = |track: &Track<'_>| match (&track.order, &track.digits, wanted) {
        (None, Some(digits), Some(_)) => digits.iter().all(|digit| (0..base.into()).contains(digit)),
        _ => track.base == Some(base),
    };
    if let Some(track) = tracks.iter().find(|track| !fits(track)) {
        let fault = match track.base {
            Some(own) => format!("is in base {own}, but the numerals are in base {base}"),
            None if wanted.is_some() => format!("is not in base {base}"),
            None => format!("is not binary, nor in another base up to {}", Alphabet::BASES.end()),
        };
        let track = quoted(track.token);
        return Err(Diagnostic::new(format!(
            "the track {track} {fault}; convert it in Walnut, or read the file as `words`"
        )));
    }
    let order = systems().find_map(|track| track.order);
    if systems().any(|track| track.order != order) {
        return Err(Diagnostic::new("the header mixes the digit orders `msd` and `lsd`; give all tracks the same one"));
    }
    Ok((Alphabet::of_numerals(base, tracks.len())?, order))
}

impl Track<'_> {
    fn spelled(token: &str) -> Result<Track<'_>> {
        let supported = |base: &u32| Alphabet::BASES.contains(base);
        if let Some(set) = token.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            let mut digits = set.split(',').map(|digit| integer(digit.trim(), "a digit")).collect_results()?;
            sort_distinct(&mut digits);
            let base = digits.len().max(2) as u32;
            let is_complete = digits.iter().all(|digit| (0..base.into()).contains(digit));
            let base = Some(base).filter(|base| is_complete && supported(base));
            return Ok(Track { token, order: None, digits: Some(digits), usual_digits: None, base });
        }
        if !token.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            let message = format!("{} is not a track; write `msd_2`, `lsd_10` or `{{0,1}}`", quoted(token));
            return Err(Diagnostic::new(message));
        }
        let (order, system) = match token.split_at_checked(3) {
            Some(("lsd", system)) => (DigitOrder::LsbFirst, system),
            Some(("msd", system)) => (DigitOrder::MsbFirst, system),
            _ => (DigitOrder::MsbFirst, token),
        };
        let system = if system.is_empty() { "2" } else { system.trim_start_matches('_') };
        let count = system.parse::<u32>().ok();
        let digits = count.and_then(first_digits);
        let negative = || system.strip_prefix("neg_")?.parse().ok();
        let named = NAMED_SYSTEMS.iter().find(|(name, _)| *name == system).map(|&(_, count)| count);
        let usual_digits = named.or_else(negative).and_then(first_digits);
        Ok(Track { token, order: Some(order), digits, usual_digits, base: count.filter(supported) })
    }

    /// The digits that a transition's entry for this track stands for.
    pub(super) fn matching(&self, entry: &str) -> Result<Vec<i64>> {
        let track = quoted(self.token);
        if entry == "*" {
            let unknown =
                || Diagnostic::new(format!("the digits of {track} are not known here; list them in place of `*`"));
            return self.digits.as_ref().or(self.usual_digits.as_ref()).cloned().ok_or_else(unknown);
        }
        let digit = integer(entry, "a digit or `*`")?;
        if self.digits.as_ref().is_some_and(|digits| digits.binary_search(&digit).is_err()) {
            return Err(Diagnostic::new(format!("`{digit}` is not a digit of {track}; mend it or the header")));
        }
        Ok(vec![digit])
    }
}

fn first_digits(count: u32) -> Option<Vec<i64>> {
    (count as usize <= limits::FILE_SYMBOLS.maximum).then(|| (0..count.into()).collect_vec())
}

/// Blanks may follow a sign.
pub(super) fn integer(text: &str, wanted: &str) -> Result<i64> {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    format!("{sign}{}", digits.trim_start())
        .parse()
        .map_err(|_| Diagnostic::new(format!("expected {wanted}, found {}; write an integer", quoted(text))))
}
