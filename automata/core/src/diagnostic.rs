//! The one type of error and warning.

use std::fmt;
use std::ops::Range;

use crate::collections::CollectVec;

/// A value, or else an error.
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// An error or a warning: its cause, how to mend it, and where in the source text it is.
///
/// It displays as `file:line:column: message`, without the parts that it does not have.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    message: String,
    span: Option<Range<usize>>,
    line_and_column: Option<(usize, usize)>,
    file: Option<String>,
}

impl Diagnostic {
    /// The cause and how to mend it, without a position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes of the source text that are at fault. It is empty where the text ends too early.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line_and_column.map(|(line, _)| line)
    }

    #[doc(hidden)]
    #[inline(never)]
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details { message: message.into(), span: None, line_and_column: None, file: None }))
    }

    #[doc(hidden)]
    #[inline(never)]
    pub fn at(span: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).or_at(span)
    }

    /// Gives the diagnostic a span, unless it has one.
    #[doc(hidden)]
    pub fn or_at(mut self, span: &Range<usize>) -> Diagnostic {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    /// Puts a reason before the message.
    pub(crate) fn explained(mut self, reason: &str) -> Diagnostic {
        self.0.message = format!("{reason}: {}", self.0.message);
        self
    }

    /// Works out the line and column in the text that the span indexes.
    #[doc(hidden)]
    pub fn locate(mut self, file: Option<&str>, text: &str) -> Diagnostic {
        self.0.file = file.map(str::to_owned);
        self.0.line_and_column = self.0.span.as_ref().and_then(|span| text.get(..span.start)).map(|before| {
            let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
            (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
        });
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.line_and_column) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some((line, column))) => write!(f, "{line}:{column}: ")?,
            (None, None) => {}
        }
        f.write_str(self.message())
    }
}

/// As it displays, since this is what `?` prints from `main`.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostic {}

/// Source text in backquotes, on one line, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}...`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}

/// The text with an escape in place of each control character.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() { shown += &character.escape_debug().to_string() } else { shown.push(character) }
    }
    shown
}

/// The number with a separator between its groups of three digits.
pub fn grouped(number: usize, separator: char) -> String {
    let mut digits = number.to_string();
    let mut place = digits.len();
    while place > 3 {
        place -= 3;
        digits.insert(place, separator);
    }
    digits
}

/// "did you mean `x`?" for the candidate that `name` is most likely a slip for, and failing one, the advice.
pub(crate) fn suggest(name: &str, candidates: &mut dyn Iterator<Item = &str>, advice: &str) -> String {
    const LONGEST_COMPARED: usize = 64;
    let letters = |text: &str| text.to_lowercase().chars().collect_vec();
    let (own, length) = (letters(name), name.chars().count());
    let tolerance = length.div_ceil(3);
    let (mut nearest, mut to_beat) = (None, length.min(tolerance + 1));
    for candidate in candidates {
        if name.len() <= LONGEST_COMPARED && candidate.len().abs_diff(name.len()) <= tolerance {
            let distance = edit_distance(&own, &letters(candidate));
            if distance < to_beat {
                (nearest, to_beat) = (Some(candidate), distance);
            }
        }
    }
    match nearest {
        Some(candidate) => format!("did you mean {}? If not, {advice}", quoted(candidate)),
        None => advice.to_owned(),
    }
}

/// The fewest letters to add, drop, change or swap with a neighbor that turn one word into the other.
fn edit_distance(one: &[char], other: &[char]) -> usize {
    // For each start of one word, its distance from each start of the other.
    let mut table = vec![vec![0; other.len() + 1]; one.len() + 1];
    for i in 0..=one.len() {
        for j in 0..=other.len() {
            table[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let changed = table[i - 1][j - 1] + usize::from(one[i - 1] != other[j - 1]);
                let is_swap = i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1];
                let swapped = if is_swap { table[i - 2][j - 2] + 1 } else { changed };
                changed.min(swapped).min(table[i - 1][j] + 1).min(table[i][j - 1] + 1)
            };
        }
    }
    table[one.len()][other.len()]
}

/// The items as they display, with commas between them.
pub fn comma_separated(items: impl IntoIterator<Item: fmt::Display>) -> String {
    let (mut text, mut separator) = (String::new(), "");
    for item in items {
        text += &format!("{separator}{item}");
        separator = ", ";
    }
    text
}

#[test]
fn slips_are_counted() {
    let cases =
        [("start", "start", 0), ("strat", "start", 1), ("acept", "accept", 1), ("kitten", "sitting", 3), ("", "q1", 2)];
    for (one, other, expected) in cases {
        let [one, other] = [one, other].map(|word| Vec::from_iter(word.chars()));
        assert_eq!([edit_distance(&one, &other), edit_distance(&other, &one)], [expected; 2], "{one:?}");
    }
}
