//! Where each declaration ends. This is settled before any is parsed, so that a mistake cannot spill into the next.

use proc_macro2::{Delimiter, TokenTree};

use crate::tokens::{group, is_punct, is_word, parentheses};

/// Cuts the tokens into pieces that are not empty. A piece ends with a `;` or a table, or failing those, where the
/// attributes and visibility of the next `fn` begin.
pub(crate) fn pieces(mut tokens: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    std::iter::from_fn(move || {
        let length = (!tokens.is_empty()).then(|| first_length(tokens))?;
        tokens.split_off(..length)
    })
}

fn first_length(tokens: &[TokenTree]) -> usize {
    let (mut has_begun, mut in_formula) = (false, false);
    for (place, token) in tokens.iter().enumerate() {
        if is_punct(token, ';') {
            return place + 1;
        }
        if !in_formula && group(token, Delimiter::Brace).is_some() {
            return place + 1 + usize::from(tokens.get(place + 1).is_some_and(|next| is_punct(next, ';')));
        }
        let names_function =
            is_word(token, "fn") && tokens.get(place + 1).is_some_and(|name| parentheses(name).is_none());
        if names_function && has_begun {
            return without_prefixes(&tokens[..place]).len();
        }
        in_formula |= is_word(token, "where");
        has_begun |= names_function || in_formula || is_punct(token, '=');
    }
    tokens.len()
}

/// Drops the attributes and visibility that end the tokens.
fn without_prefixes(mut tokens: &[TokenTree]) -> &[TokenTree] {
    loop {
        tokens = match tokens {
            [before @ .., last] if is_visibility(last) => before,
            [before @ .., word, last] if is_word(word, "pub") && parentheses(last).is_some() => before,
            [before @ .., hash, last] if is_attribute(hash, last) => before,
            _ => return tokens,
        };
    }
}

pub(crate) fn is_attribute(hash: &TokenTree, brackets: &TokenTree) -> bool {
    is_punct(hash, '#') && group(brackets, Delimiter::Bracket).is_some()
}

/// Whether this is `pub`, or what a `macro_rules!` passes for a `$vis`.
pub(crate) fn is_visibility(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().next().is_none_or(|first| is_visibility(&first))
        }
        _ => is_word(token, "pub"),
    }
}
