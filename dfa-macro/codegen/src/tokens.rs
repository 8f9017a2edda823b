//! What every macro asks of its tokens.

use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Result;
use syn::parse::Parse;

/// The path of the `kanren` crate, and what follows its `;`.
pub(crate) fn rooted(input: TokenStream) -> (TokenStream, Vec<TokenTree>) {
    let tokens = Vec::from_iter(input);
    let end = tokens.iter().position(|token| is_punct(token, ';')).unwrap_or(tokens.len());
    (stream(&tokens[..end]), tokens.get(end + 1..).unwrap_or_default().to_vec())
}

pub(crate) fn parse<T: Parse>(tokens: &[TokenTree]) -> Result<T> {
    syn::parse2(stream(tokens))
}

pub(crate) fn stream(tokens: &[TokenTree]) -> TokenStream {
    quote::quote!(#(#tokens)*)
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
    let mut all = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                all.append(&mut unwrapped(group.stream()))
            }
            token => all.push(token),
        }
    }
    all
}

/// All the tokens but brackets, at any depth, in order.
pub(crate) fn leaves(tokens: TokenStream) -> Vec<TokenTree> {
    let (mut leaves, mut open) = (Vec::new(), vec![tokens.into_iter()]);
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(leaf) => leaves.push(leaf),
            None => _ = open.pop(),
        }
    }
    leaves
}

/// The parts between commas, of which there is at least one. They may be empty.
pub(crate) fn between_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    tokens.split(|token| is_punct(token, ',')).collect_vec()
}

/// Whether the tokens are just `..`.
pub(crate) fn is_dots(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [first, second] if is_punct(first, '.') && is_punct(second, '.'))
}

pub(crate) fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}

pub(crate) fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}
