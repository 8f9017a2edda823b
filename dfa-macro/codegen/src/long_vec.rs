//! A `Vec` of many written expressions, such as the clauses of a long `conde!`.
//!
//! The optimizer takes more than linear time over one function, and most of all over the paths that drop each
//! finished item if a later one panics. So the items are built a few at a time, each few in a closure of its own.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::tokens::{is_punct, rooted};

const ITEMS_IN_A_CLOSURE: usize = 8;

/// Macros that are known not to leave the function that they stand in.
const STAYING: [&str; 14] = [
    "__matche", "__vec", "concat", "conda", "conde", "condu", "format", "fresh", "list", "matche", "project", "solve",
    "term", "vec",
];

/// Expands expressions, each one token tree, which follow the path of the `kanren` crate and a `;`.
pub fn long_vec(input: TokenStream) -> TokenStream {
    let (root, items) = rooted(input);
    let all = Ident::new("__kanren_items", Span::mixed_site());
    let steps = items.chunks(ITEMS_IN_A_CLOSURE).map(|few| match may_leave(few) {
        true => quote!(#root::__private::append(&mut #all, [#(#few),*]);),
        false => quote!(#root::__private::append_with(&mut #all, || [#(#few),*]);),
    });
    quote!({
        let mut #all = #root::__private::vec([]);
        #(#steps)*
        #all
    })
}

/// Whether the code may jump out of itself, and so would mean something else in a closure.
fn may_leave(tokens: &[TokenTree]) -> bool {
    tokens.iter().enumerate().any(|(place, token)| match (token, &tokens[place + 1..]) {
        (TokenTree::Group(group), _) => may_leave(&Vec::from_iter(group.stream())),
        (TokenTree::Ident(name), [bang, TokenTree::Group(_), ..]) if is_punct(bang, '!') => {
            !STAYING.contains(&name.to_string().as_str())
        }
        (TokenTree::Ident(word), _) => ["await", "break", "continue", "return"].contains(&word.to_string().as_str()),
        _ => is_punct(token, '?'),
    })
}
