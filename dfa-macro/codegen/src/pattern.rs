//! The list patterns of `matche!`. A `macro_rules!` would recurse once for each item, up to the compiler's limit.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::quote;

use crate::split::{is_punct, is_word};

/// Expands the items of a list pattern to its term. They follow the path of the `kanren` crate, a `;`, and the name
/// of the clause's binder.
pub fn pattern(input: TokenStream) -> TokenStream {
    let (root, tokens) = crate::rooted(input);
    let Some((binder, items)) = tokens.split_first() else { return TokenStream::new() };
    Expander { root, binder }.list(items)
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
                    let message = "one pattern follows `;`, for the rest of the list, as in `[a, b; rest]`";
                    return syn::Error::new(tokens.first().unwrap_or(first).span(), message).into_compile_error();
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
            _ => return expression(tokens),
        };
        *tokens = &tokens[1..];
        pattern
    }
}

/// Takes the tokens up to a separator that is not among generic arguments.
fn expression(tokens: &mut &[TokenTree]) -> TokenStream {
    let (mut taken, mut angles) = (Vec::<TokenTree>::new(), 0usize);
    while let [token, rest @ ..] = *tokens
        && (angles > 0 || !is_separator(token))
    {
        let follows = |character| taken.last().is_some_and(|last| is_punct(last, character));
        if is_punct(token, '<') && (angles > 0 || follows(':') || taken.last().is_none_or(is_operator)) {
            angles += 1;
        } else if is_punct(token, '>') && !follows('-') {
            angles = angles.saturating_sub(1);
        }
        taken.push(match token {
            // What a `macro_rules!` passed as one expression loses its precedence when it leaves this macro.
            TokenTree::Group(passed) if passed.delimiter() == Delimiter::None && angles == 0 && !ends_path(rest) => {
                Group::new(Delimiter::Parenthesis, passed.stream()).into()
            }
            _ => token.clone(),
        });
        *tokens = rest;
    }
    taken.into_iter().collect()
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
