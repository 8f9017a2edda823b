//! A macro cannot see a type's definition. So it writes the user's constructors in a *witness*: a closure that is never
//! called. The compiler checks them there, with errors at the user's own tokens, and the closure returns their type.

use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::Member;
use syn::ext::IdentExt;

use crate::tokens::stream;

/// A call of the function `lookup` with a witness and some more arguments, which errors show at `span`. `check` is
/// given a variable, and makes a statement that fixes its type.
pub(crate) fn call(
    root: &TokenStream,
    span: Span,
    lookup: &str,
    check: impl FnOnce(&Ident) -> TokenStream,
    arguments: &TokenStream,
) -> TokenStream {
    let span = expanded_at(span);
    let (root, lookup, value) = (located(root, span), Ident::new(lookup, span), Ident::new("__kanren_value", span));
    let check = check(&value);
    quote_spanned! {span=>
        #root::__private::#lookup(
            || {
                let #value = #root::__private::unreached();
                #check
                #root::__private::Probe::of(&#value).__kanren_infer();
                #value
            },
            #arguments,
        )
    }
}

/// A span that errors show at the user's token, and that lints know as the macro's.
pub(crate) fn expanded_at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The same path, which errors show at `span`.
pub(crate) fn located(path: &TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    stream(&path.clone().into_iter().map(moved).collect_vec())
}

/// A field's name or number, as the description of its constructor has it.
pub(crate) fn member_name(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(place) => place.index.to_string(),
    }
}
