//! Tokens as text, so that tables and formulas have one parser, and its spans as tokens again.

use std::ops::Range;

use kanren_automata::Diagnostic;
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};

pub(crate) struct Text {
    pub(crate) text: String,
    tokens: Vec<(Range<usize>, Span)>,
    end: Span,
}

impl Text {
    /// With `parenthesize`, an expression that a `macro_rules!` passed in keeps its precedence.
    pub(crate) fn new(tokens: TokenStream, end: Span, parenthesize: bool) -> Text {
        let mut text = Text { text: String::new(), tokens: Vec::new(), end };
        let mut open = vec![(tokens.into_iter().peekable(), "", end)];
        while let Some((tokens, closer, span)) = open.last_mut() {
            match tokens.next() {
                None => {
                    text.push(closer, *span, Spacing::Alone);
                    open.pop();
                }
                Some(TokenTree::Group(group)) => {
                    let (opener, closer) = match group.delimiter() {
                        Delimiter::None if !parenthesize || group.stream().into_iter().count() == 1 => ("", ""),
                        Delimiter::None | Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                    };
                    text.push(opener, group.span_open(), Spacing::Alone);
                    open.push((group.stream().into_iter().peekable(), closer, group.span_close()));
                }
                Some(TokenTree::Punct(punct)) if punct.as_char() == '#' && tokens.next_if(is_doc).is_some() => {}
                Some(TokenTree::Punct(punct)) => text.push(&punct.to_string(), punct.span(), punct.spacing()),
                Some(token) => text.push(&token.to_string(), token.span(), Spacing::Alone),
            }
        }
        text
    }

    fn push(&mut self, token: &str, span: Span, spacing: Spacing) {
        if !token.is_empty() {
            self.tokens.push((self.text.len()..self.text.len() + token.len(), span));
            self.text.push_str(token);
            self.text.push_str(if spacing == Spacing::Alone { " " } else { "" });
        }
    }

    /// The words that stand before a parenthesis, other than the quantifiers.
    pub(crate) fn calls(&self) -> Vec<(String, Span)> {
        let mut calls = Vec::new();
        for [(word, span), (next, _)] in self.tokens.array_windows() {
            let name = self.text[word.clone()].trim_start_matches("r#");
            if &self.text[next.clone()] == "(" && name != "exists" && name != "forall" {
                calls.push((name.to_owned(), *span));
            }
        }
        calls
    }

    /// The diagnostic at the tokens that it spans, or at `otherwise` if it has no place.
    pub(crate) fn locate(&self, diagnostic: &Diagnostic, otherwise: Span) -> syn::Error {
        let Some(bytes) = diagnostic.span() else { return syn::Error::new(otherwise, diagnostic.message()) };
        let first = self.tokens.partition_point(|(token, _)| token.end <= bytes.start);
        let last = self.tokens.partition_point(|(token, _)| token.start < bytes.end).saturating_sub(1).max(first);
        let marker = |index: usize| Ident::new("x", self.tokens.get(index).map_or(self.end, |(_, span)| *span));
        let (first, last) = (marker(first), marker(last));
        syn::Error::new_spanned(quote::quote!(#first #last), diagnostic.message())
    }
}

/// Whether this is the bracketed part of a doc comment.
fn is_doc(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
}
