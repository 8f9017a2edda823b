//! Ranges of characters or integers: `a-z`, `48..57`, and the dots of `0, 1, ..., 9`.

use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};

/// Longer spellings come before those that they begin with.
const DOTS: [&str; 10] = ["...", "..=", "..", "…", "⋯", "‥", ". . .", "···", "⋅⋅⋅", "⋮"];

pub(super) const DASHES: [char; 5] = ['-', '–', '—', '−', '‐'];

pub(super) struct Range {
    kind: Kind,
    first: i64,
    last: i64,
    step: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integers,
    Characters,
}

impl Range {
    pub(super) fn characters(first: char, last: char) -> Range {
        Range { kind: Kind::Characters, first: u32::from(first).into(), last: u32::from(last).into(), step: 1 }
    }

    /// A dash is also a hyphen and a minus, so it makes a range only upwards, between two of a kind.
    pub(super) fn written(part: &str) -> Option<Range> {
        if let Some((first, last)) = DOTS.iter().find_map(|dots| part.split_once(dots)) {
            return Range::between(first.trim(), last.trim());
        }
        let (first, last) = part.split_once(DASHES).map(|(first, last)| (first.trim(), last.trim()))?;
        let both = |test: fn(char) -> bool| first.chars().chain(last.chars()).all(test);
        let are_alike = both(char::is_numeric) || both(char::is_lowercase) || both(char::is_uppercase);
        Range::between(first, last).filter(|range| are_alike && range.first < range.last)
    }

    /// What is left out between its neighbours, if the part at this place is dots. Two parts before it set the step.
    pub(super) fn elided(parts: &[&str], place: usize) -> Option<Range> {
        let before = |distance| place.checked_sub(distance).map(|place| parts[place]);
        let last = parts.get(place + 1).filter(|_| DOTS.contains(&parts[place]))?;
        let range = Range::between(before(1)?, last).filter(|range| range.first < range.last)?;
        let lead = before(2).and_then(|earlier| Range::between(earlier, before(1)?));
        let is_alike = |lead: &Range| {
            let is_lowercase = |code| char::from_u32(code as u32).map(char::is_lowercase);
            lead.kind == range.kind
                && (lead.kind == Kind::Integers || is_lowercase(lead.first) == is_lowercase(lead.last))
        };
        let step = lead.filter(|lead| is_alike(lead) && lead.first < lead.last).map_or(1, |lead| lead.length());
        let (first, last) = (range.first.checked_add_unsigned(step as u64)?, range.last - 1);
        (range.length().is_multiple_of(step) && first <= last).then_some(Range { first, last, step, ..range })
    }

    fn between(first: &str, last: &str) -> Option<Range> {
        if let (Some(first), Some(last)) = (canonical_integer(first), canonical_integer(last)) {
            return Some(Range { kind: Kind::Integers, first, last, step: 1 });
        }
        let character = |text: &str| text.parse().ok().filter(|&character| character != '.');
        Some(Range::characters(character(first)?, character(last)?))
    }

    fn length(&self) -> usize {
        self.first.abs_diff(self.last).try_into().unwrap_or(usize::MAX)
    }

    /// The number of members.
    pub(super) fn size(&self) -> Result<usize> {
        if self.first > self.last {
            let shown = |end| quoted(&self.member(end).unwrap_or_default());
            let (first, last) = (shown(self.first), shown(self.last));
            return Err(Diagnostic::new(format!("the range from {first} to {last} runs backwards; swap its ends")));
        }
        Ok((self.length() / self.step).saturating_add(1))
    }

    pub(super) fn members(&self) -> impl Iterator<Item = String> {
        (self.first..=self.last).step_by(self.step).filter_map(|code| self.member(code))
    }

    fn member(&self, code: i64) -> Option<String> {
        match self.kind {
            Kind::Integers => Some(code.to_string()),
            Kind::Characters => char::from_u32(code as u32).map(String::from),
        }
    }
}

/// The integer, if the text is its canonical spelling: `7`, but not `07` or `+7`.
pub(crate) fn canonical_integer(text: &str) -> Option<i64> {
    text.parse().ok().filter(|value: &i64| value.to_string() == text)
}

pub(super) fn has_dots(text: &str) -> bool {
    DOTS.iter().any(|dots| text.contains(dots))
}
