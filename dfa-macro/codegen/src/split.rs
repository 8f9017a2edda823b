//! Where each declaration ends. This is settled before any is parsed, so that a mistake cannot spill into the next.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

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

pub(crate) fn parentheses(token: &TokenTree) -> Option<Group> {
    group(token, Delimiter::Parenthesis)
}

/// The token as a group in these brackets, even if a `macro_rules!` has wrapped it.
pub(crate) fn group(token: &TokenTree, delimiter: Delimiter) -> Option<Group> {
    let TokenTree::Group(outer) = token else { return None };
    if outer.delimiter() != Delimiter::None {
        return (outer.delimiter() == delimiter).then(|| outer.clone());
    }
    let [inner] = <[TokenTree; 1]>::try_from(Vec::from_iter(outer.stream())).ok()?;
    group(&inner, delimiter)
}

/// The tokens, without the invisible brackets around what a `macro_rules!` has passed in.
pub(crate) fn unwrapped(tokens: TokenStream) -> Vec<TokenTree> {
    let unwrap = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => unwrapped(group.stream()),
        token => vec![token],
    };
    tokens.into_iter().flat_map(unwrap).collect()
}

pub(crate) fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}

pub(crate) fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}
