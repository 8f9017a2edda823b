//! Character references, like `&lt;` and `&#955;`, which both XML and DOT labels have.

/// XML's own, and those of HTML that a label of an automaton is likely to hold.
const NAMED: [(&str, char); 10] = [
    ("lt", '<'),
    ("gt", '>'),
    ("amp", '&'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", '\u{a0}'),
    ("epsilon", 'ε'),
    ("lambda", 'λ'),
    ("Lambda", 'Λ'),
    ("rarr", '→'),
];

/// The text with its references replaced, or else the name of one that is unknown.
/// An ampersand that starts no reference stands for itself.
pub(super) fn expand(text: &str) -> Result<String, &str> {
    let mut pieces = text.split('&');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
        let (character, rest) = match piece.split_once(';').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => (character(name).ok_or(name)?, rest),
            None => ('&', piece),
        };
        expanded.push(character);
        expanded.push_str(rest);
    }
    Ok(expanded)
}

/// The message for a reference that `expand` does not know.
pub(super) fn unknown(name: &str) -> String {
    format!("unknown entity {}; write the character itself", crate::diagnostic::quoted(&format!("&{name};")))
}

fn character(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return NAMED.iter().find(|(known, _)| *known == name).map(|&(_, character)| character);
    };
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
