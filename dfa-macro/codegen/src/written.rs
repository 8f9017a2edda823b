//! A formula as its text, which the macro parses to check it, and the expansion to run it.

use kanren_automata::Source;
use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A formula, its parameters, and the places of those that are typed.
#[derive(Clone)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) names: Vec<String>,
    pub(crate) typed: Vec<usize>,
}

impl Written {
    /// What `source` borrows.
    pub(crate) fn names(&self) -> Vec<&str> {
        self.names.iter().map(String::as_str).collect_vec()
    }

    pub(crate) fn source<'a>(&'a self, names: &'a [&'a str]) -> Source<'a> {
        Source { text: &self.text, parameters: Some(names), typed: &self.typed }
    }

    /// The same `Source`, as an expression.
    pub(crate) fn expression(&self, root: &TokenStream) -> TokenStream {
        let (text, names) = (self.text.trim_end(), &self.names);
        let typed = self.typed.iter().map(|&place| Literal::usize_unsuffixed(place));
        quote! {
            #root::__private::Source {
                text: #text,
                parameters: ::core::option::Option::Some(&[#(#names),*]),
                typed: &[#(#typed),*]
            }
        }
    }
}
