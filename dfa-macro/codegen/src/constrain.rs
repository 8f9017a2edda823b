//! `constrain!`: a formula over integers, which is checked here and kept as its text.

use kanren_automata::ParsedFormula;
use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, Result};

use crate::text::Text;
use crate::tokens::{is_punct, leaves, rooted, stream, unwrapped};
use crate::written::Written;

const FORM: &str = "write `constrain!(|names| formula)`, with just names between the bars";

/// Expands `|names| formula`, which follows the path of the `kanren` crate and a `;`.
pub fn constrain(input: TokenStream) -> TokenStream {
    let (root, tokens) = rooted(input);
    expand(&root, &tokens).unwrap_or_else(|error| {
        // The names are used, so that the one mistake brings no warnings with it.
        let (error, terms) = (error.into_compile_error(), split(&tokens).map(|(terms, _)| terms).unwrap_or_default());
        quote!({ #error #(let _ = &#terms;)* #root::fail() })
    })
}

fn expand(root: &TokenStream, tokens: &[TokenTree]) -> Result<TokenStream> {
    let (terms, formula) = split(tokens)?;
    let constants = constants(&formula, &terms);
    let text = Text::new(formula, tokens.last().map_or_else(Span::call_site, TokenTree::span), true);
    let names = terms.iter().chain(&constants).map(|name| name.unraw().to_string()).collect_vec();
    let written =
        Written { text: text.text.clone(), names, typed: (terms.len()..terms.len() + constants.len()).collect_vec() };
    ParsedFormula::parse_over_integers(&written.source(&written.names()), None)
        .map_err(|error| text.locate(&error, Span::call_site()))?;

    let source = written.expression(root);
    let constants = constants.iter().map(|name| quote_spanned!(name.span()=> &#name));
    let terms = terms.iter().map(|name| quote_spanned!(name.span()=> ::core::convert::From::from(&#name)));
    Ok(quote! {
        #root::__private::Declared::constrain(
            {
                static __KANREN_FORMULA: #root::__private::Declared = #root::__private::Declared::over_integers(#source);
                &__KANREN_FORMULA
            },
            &[#(#constants),*],
            [#(#terms),*],
        )
    })
}

/// The names between the bars, and the formula.
fn split(tokens: &[TokenTree]) -> Result<(Vec<Ident>, TokenStream)> {
    let at = |token: Option<&TokenTree>| Error::new(token.map_or_else(Span::call_site, TokenTree::span), FORM);
    let rest = tokens.split_first().filter(|(bar, _)| is_punct(bar, '|')).ok_or_else(|| at(tokens.first()))?.1;
    let end = rest.iter().position(|token| is_punct(token, '|')).ok_or_else(|| at(tokens.first()))?;
    let mut names: Vec<Ident> = Vec::new();
    for (place, token) in unwrapped(stream(&rest[..end])).iter().enumerate() {
        match token {
            TokenTree::Ident(name) if names.iter().any(|known| known.unraw() == name.unraw()) => {
                return Err(Error::new(name.span(), format!("`{name}` stands twice between the bars")));
            }
            TokenTree::Ident(name) if place % 2 == 0 && name != "_" => names.push(name.clone()),
            comma if place % 2 == 1 && is_punct(comma, ',') => {}
            other => return Err(at(Some(other))),
        }
    }
    let formula = match &rest[end + 1..] {
        [formula @ .., TokenTree::Punct(last)] if last.as_char() == ',' && last.spacing() == Spacing::Alone => formula,
        formula => formula,
    };
    Ok((names, stream(formula)))
}

/// The formula's other names, each once.
fn constants(formula: &TokenStream, terms: &[Ident]) -> Vec<Ident> {
    let mut constants = Vec::<Ident>::new();
    for token in leaves(formula.clone()) {
        if let TokenTree::Ident(name) = token
            && name != "true"
            && name != "false"
            && terms.iter().chain(&constants).all(|known| known.unraw() != name.unraw())
        {
            constants.push(name);
        }
    }
    constants
}
