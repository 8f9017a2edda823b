//! `cfg_attr` on declarations. Only the compiler can evaluate a condition, so the macro writes two calls of itself,
//! one for each outcome, and the compiler keeps one. Each round settles one condition wherever it stands.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::split::{group, is_punct, is_word, parentheses, unwrapped};

/// The two calls, if an attribute of the declarations has a condition.
pub(crate) fn branch(root: &TokenStream, tokens: &[TokenTree]) -> Option<TokenStream> {
    let (condition, _) = tokens.windows(2).find_map(conditional)?;
    let [met, unmet] = [true, false].map(|outcome| settled(tokens, &condition.to_string(), outcome));
    Some(quote! {
        #[cfg(#condition)]
        #root::__private::dfa_relation! { #root; #met }
        #[cfg(not(#condition))]
        #root::__private::dfa_relation! { #root; #unmet }
    })
}

fn settled(mut tokens: &[TokenTree], condition: &str, is_met: bool) -> TokenStream {
    let mut output = TokenStream::new();
    while let [first, rest @ ..] = tokens {
        tokens = match conditional(tokens) {
            Some((own, attributes)) if own.to_string() == condition => {
                output.extend(is_met.then(|| quote!(#(#[#attributes])*)));
                &rest[1..]
            }
            _ => {
                output.extend([first.clone()]);
                rest
            }
        };
    }
    output
}

/// The condition and attributes of the `#[cfg_attr(..)]` that the tokens begin with.
fn conditional(tokens: &[TokenTree]) -> Option<(TokenStream, Vec<TokenStream>)> {
    let [hash, brackets, ..] = tokens else { return None };
    let attribute = unwrapped(group(brackets, Delimiter::Bracket).filter(|_| is_punct(hash, '#'))?.stream());
    let [name, arguments] = &attribute[..] else { return None };
    let arguments = Vec::from_iter(parentheses(arguments).filter(|_| is_word(name, "cfg_attr"))?.stream());
    let mut parts = arguments.split(|token| is_punct(token, ',')).map(|part| part.iter().cloned().collect());
    let condition = parts.next().filter(|condition: &TokenStream| !condition.is_empty())?;
    Some((condition, parts.filter(|part| !part.is_empty()).collect()))
}
