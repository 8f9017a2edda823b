//! The macro's expansion for a machine that is already built.

use kanren_automata::Answers;
use proc_macro2::{Ident, Span};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::{Error, Result, parse_quote};

use super::{Relation, formatted};
use crate::declaration::built::{self, Body, Built};
use crate::declaration::emit;
use crate::declaration::parse::Signature;

impl Relation<'_> {
    /// What `dfa_relation!` expands to, formatted. `way` is the one that `#[answers(..)]` would name.
    ///
    /// # Errors
    /// If the name is no Rust identifier, or the relation cannot answer that way.
    pub fn rust(&self, way: Option<Answers>) -> Result<String> {
        let parameters = self.parameters_that(|name| identifier(name).is_ok() && !name.contains(char::is_uppercase));
        let signature = Signature {
            attributes: vec![parse_quote!(#[doc = " Holds of what its machine accepts."])],
            answers: Vec::new(),
            visibility: parse_quote!(pub),
            name: identifier(self.name)?,
            parameters: parameters.iter().map(|name| identifier(name)).collect::<Result<_>>()?,
            types: vec![None; parameters.len()],
        };
        let answers = built::answers(way.map(|way| (way, Span::call_site())), self.machine.alphabet())?;
        let built = Built::new(Body::Machine(self.machine.clone(), None), answers, Vec::new());
        formatted(emit::relation(&quote!(::kanren), &signature, &built))
    }
}

/// The identifier with just this spelling, raw if it is a keyword.
fn identifier(name: &str) -> Result<Ident> {
    let is_word = Ident::parse_any.parse_str(name).is_ok_and(|word| word.unraw() == name);
    if !is_word || ["_", "crate", "self", "Self", "super"].contains(&name) {
        let message = format!("{name:?} cannot name a Rust function; use letters, digits and `_`, as in `div3o`");
        return Err(Error::new(Span::call_site(), message));
    }
    let plain = syn::parse_str(name).ok().filter(|_| name != "gen");
    Ok(plain.unwrap_or_else(|| Ident::new_raw(name, Span::call_site())))
}
