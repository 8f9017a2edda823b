//! The list patterns of `matche!`. A `macro_rules!` would recurse once for each item, up to the compiler's limit.

use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::quote;

use crate::tokens::{is_punct, is_word, leaves, rooted, stream};

pub(crate) const ONE_TAIL: &str = "one pattern follows `;`, for the rest of the list, as in `[a, b; rest]`";

/// Expands the items of a list pattern to its term. They follow the path of the `kanren` crate, a `;`, and the name
/// of the clause's binder. After an `=` in their place comes a pattern that is the call of a macro.
pub fn pattern(input: TokenStream) -> TokenStream {
    let (root, tokens) = rooted(input);
    let Some((binder, items)) = tokens.split_first() else { return TokenStream::new() };
    match items {
        [equals, call @ ..] if is_punct(equals, '=') => Item { tokens: call }.expression(Some(binder)),
        _ => Expander { root, binder }.list(items),
    }
}

struct Expander<'a> {
    root: TokenStream,
    binder: &'a TokenTree,
}

impl Expander<'_> {
    fn list(&self, mut tokens: &[TokenTree]) -> TokenStream {
        let root = &self.root;
        let (mut items, mut tail) = (Vec::new(), quote!(#root::__private::NIL));
        while let [first, rest @ ..] = tokens {
            if is_punct(first, ',') {
                tokens = rest;
            } else if is_punct(first, ';') {
                tokens = rest;
                let last = (!tokens.is_empty() && !is_separator(&tokens[0])).then(|| self.item(&mut tokens));
                let Some(last) = last.filter(|_| tokens.is_empty()) else {
                    return syn::Error::new(tokens.first().unwrap_or(first).span(), ONE_TAIL).into_compile_error();
                };
                tail = last;
            } else {
                items.push(self.item(&mut tokens));
            }
        }
        quote!(#root::list![#(#items),*; #tail])
    }

    /// Takes one pattern from the front of the tokens.
    fn item(&self, tokens: &mut &[TokenTree]) -> TokenStream {
        let Expander { root, binder } = self;
        let pattern = match &tokens[0] {
            wildcard if is_word(wildcard, "_") => quote!(#root::__private::Binder::wildcard(#binder)),
            TokenTree::Group(list) if list.delimiter() == Delimiter::Bracket => {
                self.list(&Vec::from_iter(list.stream()))
            }
            _ => return Item::take(tokens).expression(Some(binder)),
        };
        *tokens = &tokens[1..];
        pattern
    }
}

/// The tokens of one expression or pattern in a list. There is at least one.
pub(crate) struct Item<'a> {
    pub(crate) tokens: &'a [TokenTree],
}

impl<'a> Item<'a> {
    /// Takes the tokens up to a separator that is not among generic arguments.
    pub(crate) fn take(tokens: &mut &'a [TokenTree]) -> Item<'a> {
        let end = outside_angles(tokens).zip(*tokens).position(|(is_outside, token)| is_outside && is_separator(token));
        let (taken, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        *tokens = rest;
        Item { tokens: taken }
    }

    /// The item as an expression. If it is a `term!` with wildcards, that is told the binder for them.
    pub(crate) fn expression(&self, binder: Option<&TokenTree>) -> TokenStream {
        if let (Some(binder), [path @ .., name, bang, TokenTree::Group(arguments)]) = (binder, self.tokens)
            && is_word(name, "term")
            && is_punct(bang, '!')
            && leaves(arguments.stream()).iter().any(is_wildcard)
        {
            let arguments = arguments.stream();
            return quote!(#(#path)* #name #bang (@ #binder #arguments));
        }
        let protected = outside_angles(self.tokens).enumerate().map(|(place, is_outside)| match &self.tokens[place] {
            // What a `macro_rules!` passed as one expression loses its precedence when it leaves this macro.
            TokenTree::Group(passed)
                if passed.delimiter() == Delimiter::None && is_outside && !ends_path(&self.tokens[place + 1..]) =>
            {
                Group::new(Delimiter::Parenthesis, passed.stream()).into()
            }
            token => token.clone(),
        });
        stream(&protected.collect_vec())
    }
}

/// For each token, whether it stands outside all generic arguments.
fn outside_angles(tokens: &[TokenTree]) -> impl Iterator<Item = bool> {
    let (mut last, mut angles) = (None, 0usize);
    tokens.iter().map(move |token| {
        let follows = |character| last.is_some_and(|last| is_punct(last, character));
        if is_punct(token, '<') && (angles > 0 || follows(':') || last.is_none_or(is_operator)) {
            angles += 1;
        } else if is_punct(token, '>') && !follows('-') {
            angles = angles.saturating_sub(1);
        }
        last = Some(token);
        angles == 0
    })
}

/// Whether the token is a `_`, or begins a `..`.
fn is_wildcard(token: &TokenTree) -> bool {
    is_word(token, "_")
        || matches!(token, TokenTree::Punct(dot) if dot.as_char() == '.' && dot.spacing() == Spacing::Joint)
}

fn is_separator(token: &TokenTree) -> bool {
    is_punct(token, ',') || is_punct(token, ';')
}

/// Whether an operand comes next, so that a `<` there begins a qualified path.
fn is_operator(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if !"<>?".contains(punct.as_char()))
}

/// Whether only a path can stand before these tokens.
fn ends_path(tokens: &[TokenTree]) -> bool {
    match tokens.first() {
        Some(TokenTree::Punct(next)) => matches!((next.as_char(), next.spacing()), (':', _) | ('!', Spacing::Alone)),
        Some(TokenTree::Group(next)) => next.delimiter() == Delimiter::Brace,
        _ => false,
    }
}
