//! Cuts a label into its alternatives.

use kanren_automata_core::collections::CollectVec;

const OPENERS: [char; 3] = ['(', '{', '⟨'];
const CLOSERS: [char; 3] = [')', '}', '⟩'];

/// Splits a line at the commas that are outside brackets and quotes, and between adjacent tuples.
pub(super) fn alternatives(line: &str) -> Vec<&str> {
    let (mut parts, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let (part, after) = rest.split_at(first_length(rest));
        parts.push(part.trim_end());
        rest = after.strip_prefix(',').unwrap_or(after).trim_start();
    }
    parts
}

fn first_length(line: &str) -> usize {
    let mut place = 0;
    while let Some(character) = line[place..].chars().next() {
        // A comma with nothing before it is a symbol itself.
        if character == ',' && place > 0 {
            break;
        }
        let end = place + group_length(&line[place..], place == 0).unwrap_or(character.len_utf8());
        if place == 0 && tuple(&line[..end]).is_some() && line[end..].trim_start().starts_with(['(', '[']) {
            return end;
        }
        place = end;
    }
    place
}

/// The length of the brackets or quotes that begin the text, with what they hold. A bracket that is next to a comma
/// and a blank, or has no partner before the next one, is a symbol itself.
fn group_length(text: &str, begins_part: bool) -> Option<usize> {
    let opener = text.chars().next()?;
    let rest = &text[opener.len_utf8()..];
    let (end, closer) = match opener {
        '[' => rest.match_indices(['[', ']']).next().filter(|&(_, closer)| closer == "]"),
        '<' if begins_part && rest.starts_with(char::is_alphanumeric) => {
            rest.match_indices(['<', '>']).next().filter(|&(_, closer)| closer == ">")
        }
        '\'' if begins_part => return rest.starts_with(",'").then_some(3),
        _ if OPENERS.contains(&opener) => {
            let next = rest.match_indices(|c| OPENERS.contains(&c) || CLOSERS.contains(&c)).next();
            next.filter(|(_, closer)| closer.starts_with(CLOSERS))
        }
        _ => None,
    }?;
    let inside = &rest[..end];
    let is_list_of_brackets = match opener {
        '[' => inside.trim_start().starts_with(',') && inside.trim_end().ends_with(','),
        _ => inside.split(',').any(|item| item.trim().is_empty()),
    };
    (!is_list_of_brackets).then_some(opener.len_utf8() + end + closer.len())
}

/// What stands between the braces, if the line is one set.
pub(super) fn set_members(line: &str) -> Option<&str> {
    let inside = line.strip_prefix('{')?.strip_suffix('}')?.trim();
    (inside.contains(',') && !inside.starts_with(',') && !inside.contains(['{', '}'])).then_some(inside)
}

/// The digits of `(0,1)` or `[0,1]`. Square brackets without a comma are a class.
pub(super) fn tuple(part: &str) -> Option<Vec<i64>> {
    let inside = |open, close| part.strip_prefix(open)?.strip_suffix(close);
    let digits = inside('(', ')').or_else(|| inside('[', ']').filter(|inside| inside.contains(',')))?;
    digits.split(',').map(|digit| digit.trim().parse().ok()).try_collect_vec()
}
