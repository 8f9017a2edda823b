//! Text that is kept as it is, though its author may have meant several symbols, or none.

use kanren_automata_core::collections::CollectVec;

use super::range::{DASHES, has_dots};

/// The spellings of a move that reads nothing.
pub(super) const EMPTY_WORD: [&str; 7] = ["λ", "ε", "ϵ", "ɛ", "Λ", "𝜀", "𝜆"];

/// What passes for `ε` or `λ`: other letters, mathematical styles, and the empty set.
const LOOKALIKES: &str = "∊∈ƐℇєԐԑέ϶ƛ∅Ø𝛆𝛜𝜖𝜺𝝐𝝴𝞊𝞮𝟄𝛌𝝀𝝺𝞴𝚲𝛬";

const EMPTY_WORD_NAMES: [&str; 9] =
    ["eps", "epsilon", "varepsilon", "epsylon", "lambda", "lamda", "lmbda", "emptystring", "emptyword"];

/// What the text looks like, if that is not one symbol.
pub(crate) fn doubt(text: &str) -> Option<&'static str> {
    type Test = fn(&str) -> bool;
    let kinds: [(Test, _); 10] = [
        (has_invisible_character, "another, since it has an invisible character"),
        (is_empty_word, "an empty move, which is written `ε`"),
        (has_dots, "an ellipsis, in place of which a class such as `[0-9]` can be read"),
        (is_latex, "LaTeX or an escape"),
        (is_entity, "an entity, but none that is known"),
        (is_pair, "an input with an output, as in a transducer"),
        (is_range, "a range, which is written as a class, such as `[0-9]`"),
        (is_list, "a list, which needs commas"),
        (is_pattern, "a pattern or a tuple"),
        (is_the_rest, "a name for other symbols, which need to be listed"),
    ];
    kinds.iter().find(|(looks_so, _)| looks_so(text)).map(|&(_, kind)| kind)
}

fn has_invisible_character(text: &str) -> bool {
    text.contains(['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'])
}

fn is_empty_word(text: &str) -> bool {
    let mut letters = text.to_lowercase();
    letters.retain(char::is_alphanumeric);
    let is_sign = |word: &str| EMPTY_WORD.contains(&word) || word.chars().count() == 1 && LOOKALIKES.contains(word);
    // Within a Greek word, it is a letter.
    is_sign(text)
        || text.split(|c: char| c.is_ascii()).any(is_sign)
        || EMPTY_WORD_NAMES.contains(&letters.as_str())
        || text.split([' ', '-', '_']).any(|word| EMPTY_WORD_NAMES.contains(&word))
        || matches!(text, "\"\"" | "''" | "empty")
}

fn is_latex(text: &str) -> bool {
    text.split('\\').skip(1).any(|after| after.starts_with(char::is_alphabetic))
        || text.len() > 2 && text.starts_with('$') && text.ends_with('$')
}

fn is_entity(text: &str) -> bool {
    text.len() > 2 && text.starts_with('&') && text.ends_with(';')
}

fn is_pair(text: &str) -> bool {
    let is_arrow = |c| matches!(c, '←'..='⇿' | '➔'..='➾' | '⟰'..='⟿');
    separates(text, ":/\\∕⁄／：")
        || text.trim_matches(is_arrow).contains(is_arrow)
        || text.contains(':') && is_one_letter(text.trim_matches(':'))
        || ["->", "=>"].iter().any(|arrow| text.split(arrow).filter(|side| !side.is_empty()).count() > 1)
        || text.contains('/') && text.contains(char::is_alphanumeric)
}

/// `a-zA-Z` is, and `e-mail` is not.
fn is_range(text: &str) -> bool {
    let is_word = |piece: &str| piece.chars().count() > 2 && piece.chars().all(char::is_alphabetic);
    DASHES.iter().chain(&['~', '〜', '～']).any(|&dash| text.trim_matches(dash).contains(dash))
        && !text.split(DASHES).any(is_word)
}

/// `a b` and `red green blue` are, and `insert coin` is not.
fn is_list(text: &str) -> bool {
    let is_word = |word: &str| word.chars().count() > 2 && word.starts_with(char::is_alphabetic);
    let words = text.split_whitespace().take(3).collect_vec();
    separates(text, "|+;∪∨、，；｜·")
        || words.len() > 2
        || words.len() == 2 && !words.iter().all(|word| is_word(word))
        || text.len() > 1 && text.starts_with(',')
}

/// `a*`, `[a-z]+` and `(a,b)` are, and `f(x,y)` and `c++` are not.
fn is_pattern(text: &str) -> bool {
    let is_in = |open, close| text.len() > 2 && text.starts_with(open) && text.ends_with(close);
    text.strip_suffix(['*', '+', '?']).is_some_and(|repeated| is_one_letter(repeated) || repeated.ends_with(')'))
        || text.contains(['[', ']', '{', '}', '⟨', '⟩', '［', '｛', '【']) && text.contains(char::is_alphanumeric)
        || is_in('\'', '\'')
        || (is_in('(', ')') || is_in('<', '>')) && text.contains(',')
}

fn is_the_rest(text: &str) -> bool {
    text.starts_with(['Σ', '∑']) && !text.chars().nth(1).is_some_and(char::is_alphabetic)
        || text.strip_prefix(['!', '^', '~', '¬', '≠']).is_some_and(is_one_letter)
        || ["*", "∗", ".*", "etc."].contains(&text)
        || is_made_of_rest_words(text)
}

/// `else`, `(default)` and `any other symbol` are, and `other side` and `symbol` are not.
fn is_made_of_rest_words(text: &str) -> bool {
    const WORDS: [&str; 10] =
        ["any", "anything", "default", "else", "etc", "everything", "other", "others", "otherwise", "wildcard"];
    const FILLERS: [&str; 9] = ["", "all", "char", "character", "characters", "input", "inputs", "symbol", "symbols"];
    let text = text.to_lowercase();
    let mut words = text.split([' ', '_', '-', '(', ')', '<', '>']).collect_vec();
    words.retain(|word| !FILLERS.contains(word));
    !words.is_empty() && words.iter().all(|word| WORDS.contains(word))
}

fn is_one_letter(text: &str) -> bool {
    text.parse().is_ok_and(char::is_alphanumeric)
}

/// Whether one of the signs stands between two other things.
fn separates(text: &str, signs: &str) -> bool {
    signs.chars().any(|sign| text.trim_matches(sign).contains(sign))
}
