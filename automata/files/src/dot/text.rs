//! The text that Graphviz draws for a label.

use kanren_automata_core::diagnostic::{Diagnostic, Result};

use super::graph::Value;
use crate::{entity, label};

pub(super) struct Drawn {
    /// With `\n` between its lines. A LaTeX command keeps its backslash: `\lambda` is not meant as a line break.
    pub(super) text: String,
    /// An escaped letter that Graphviz does not draw as it may be meant, as in `\d` and `\rho`.
    pub(super) lost_escape: Option<char>,
}

/// `name` is a node's, which `\N` stands for.
pub(super) fn drawn(label: &Value, name: Option<&str>) -> Result<Drawn> {
    if label.is_html {
        return Ok(Drawn { text: entity::expand(&without_tags(&label.text))?, lost_escape: None });
    }
    let (mut text, mut lost_escape) = (String::new(), None);
    let expanded = entity::expand_known(&label.text);
    let mut characters = expanded.chars();
    while let Some(character) = characters.next() {
        let is_escape = character == '\\' && !label::is_command(characters.as_str());
        match (is_escape.then(|| characters.next()).flatten(), name) {
            (None, _) => text.push(character),
            (Some(escaped @ ('n' | 'l' | 'r')), _) => {
                let begins_word = matches!(&*text, "" | "$") && characters.as_str().starts_with(char::is_alphabetic);
                lost_escape = lost_escape.or(begins_word.then_some(escaped));
                text.push('\n');
            }
            (Some('N'), Some(name)) => text += name,
            (Some('N' | 'G' | 'E' | 'T' | 'H' | 'L'), _) => {
                return Err(Diagnostic::new("this label takes its text from a name; write the symbol itself"));
            }
            (Some(escaped), _) => {
                lost_escape = lost_escape.or(Some(escaped).filter(char::is_ascii_alphabetic));
                text.push(escaped);
            }
        }
    }
    Ok(Drawn { text, lost_escape })
}

fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().replace('\n', " ");
    for (tag, after) in pieces.filter_map(|piece| piece.split_once('>')) {
        let name = tag.split([' ', '\n', '\t', '/']).next().unwrap_or_default().to_ascii_lowercase();
        if matches!(name.as_str(), "br" | "td") {
            text.push('\n');
        }
        text += &after.replace('\n', " ");
    }
    text
}
