//! Conditions on declarations. Only the compiler can evaluate a condition, so the macro writes two calls of itself,
//! one for each outcome, and the compiler keeps one. Each round settles one condition wherever it stands.

use kanren_automata_core::collections::{CollectVec, Numbering};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Attribute;
use syn::ext::IdentExt;

use super::parse::Declaration;
use super::split::pieces;
use crate::tokens::{between_commas, group, is_punct, is_word, parentheses, stream, unwrapped};

/// The two calls, if an attribute of the declarations has a condition.
pub(crate) fn branch(root: &TokenStream, tokens: &[TokenTree]) -> Option<TokenStream> {
    let (condition, _) = tokens.windows(2).find_map(|pair| conditional(pair, "cfg_attr"))?;
    Some(both(root, &condition, |is_met| settled(tokens, "cfg_attr", &condition.to_string(), is_met)))
}

/// The two calls, if a formula calls a declaration that has a `cfg`.
pub(crate) fn branch_on_callee(
    root: &TokenStream,
    tokens: &[TokenTree],
    declarations: &[Declaration],
) -> Option<TokenStream> {
    let condition = condition_of_a_callee(declarations)?;
    let text = condition.to_string();
    let needs_it = |piece: &[TokenTree]| {
        piece.windows(2).filter_map(|it| conditional(it, "cfg")).any(|it| it.0.to_string() == text)
    };
    tokens.windows(2).any(needs_it).then(|| {
        both(root, &condition, |is_met| match is_met {
            true => settled(tokens, "cfg", &text, true),
            false => {
                let kept = pieces(tokens).filter(|piece| !needs_it(piece)).map(stream);
                quote!(#(#kept)*)
            }
        })
    })
}

/// The first `cfg` on a declaration that another calls.
fn condition_of_a_callee(declarations: &[Declaration]) -> Option<TokenStream> {
    let mut called = Numbering::default();
    for declaration in declarations {
        for (name, _) in declaration.calls() {
            called.insert(name);
        }
    }
    let cfg = |attribute: &Attribute| conditional(&Vec::from_iter(attribute.to_token_stream()), "cfg");
    for Declaration { signature, .. } in declarations {
        if called.contains(&signature.name.unraw().to_string())
            && let Some((condition, _)) = signature.attributes.iter().find_map(cfg)
        {
            return Some(condition);
        }
    }
    None
}

fn both(root: &TokenStream, condition: &TokenStream, declarations: impl Fn(bool) -> TokenStream) -> TokenStream {
    let (met, unmet) = (declarations(true), declarations(false));
    quote! {
        #[cfg(#condition)]
        #root::__private::dfa_relation! { #root; #met }
        #[cfg(not(#condition))]
        #root::__private::dfa_relation! { #root; #unmet }
    }
}

fn settled(mut tokens: &[TokenTree], kind: &str, condition: &str, is_met: bool) -> TokenStream {
    let mut output = TokenStream::new();
    while let [first, rest @ ..] = tokens {
        tokens = match conditional(tokens, kind) {
            Some((own, attributes)) if own.to_string() == condition => {
                if is_met {
                    quote!(#(#[#attributes])*).to_tokens(&mut output);
                }
                &rest[1..]
            }
            _ => {
                first.to_tokens(&mut output);
                rest
            }
        };
    }
    output
}

/// The condition and attributes of the `#[cfg_attr(..)]` or `#[cfg(..)]` that the tokens begin with.
fn conditional(tokens: &[TokenTree], kind: &str) -> Option<(TokenStream, Vec<TokenStream>)> {
    let [hash, brackets, ..] = tokens else { return None };
    let attribute = unwrapped(group(brackets, Delimiter::Bracket).filter(|_| is_punct(hash, '#'))?.stream());
    let [name, arguments] = &attribute[..] else { return None };
    let arguments = Vec::from_iter(parentheses(arguments).filter(|_| is_word(name, kind))?.stream());
    let mut parts = between_commas(&arguments).into_iter().map(stream);
    let condition = parts.next().filter(|condition: &TokenStream| !condition.is_empty())?;
    Some((condition, parts.filter(|part| !part.is_empty()).collect_vec()))
}
