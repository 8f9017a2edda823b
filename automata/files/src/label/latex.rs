//! Labels written for LaTeX, like `$a, \lambda$`.

const COMMANDS: [(&str, &str); 22] = [
    ("epsilon", "ε"),
    ("varepsilon", "ε"),
    ("eps", "ε"),
    ("lambda", "λ"),
    ("Lambda", "Λ"),
    ("Sigma", "Σ"),
    ("emptyset", "∅"),
    ("dots", "…"),
    ("ldots", "…"),
    ("cdots", "…"),
    ("to", "→"),
    ("rightarrow", "→"),
    ("mapsto", "↦"),
    ("mid", "|"),
    ("vert", "|"),
    ("cup", "∪"),
    ("vee", "∨"),
    ("lor", "∨"),
    ("land", "∧"),
    ("neg", "¬"),
    ("lnot", "¬"),
    ("neq", "≠"),
];

/// Whether the text after a backslash begins with a command that `translate` knows.
pub(crate) fn is_command(text: &str) -> bool {
    command(text).is_some()
}

/// The line as LaTeX would show it, if it is in dollar signs or has a known command.
pub(super) fn translate(line: &str) -> Option<String> {
    let is_math = |text: &str| !text.is_empty() && !text.trim_start().starts_with(',');
    let has_dollars = line.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')).is_some_and(is_math);
    if !has_dollars && !line.split('\\').skip(1).any(is_command) {
        return None;
    }
    let line = line.replace('$', "");
    let mut pieces = line.split('\\');
    let mut shown = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let escape = if piece.starts_with(['{', '}', '#', '_', '&', '%', ' ']) { "" } else { "\\" };
        shown.extend(command(piece).unwrap_or([escape, piece]));
    }
    Some(shown).filter(|shown| !shown.trim().is_empty())
}

/// The character for the command that begins the text, and what follows it.
fn command(text: &str) -> Option<[&str; 2]> {
    COMMANDS.iter().find_map(|&(name, character)| {
        let rest = text.strip_prefix(name).filter(|rest| !rest.starts_with(|c: char| c.is_ascii_alphabetic()))?;
        Some([character, rest.strip_prefix("{}").unwrap_or(rest)])
    })
}
