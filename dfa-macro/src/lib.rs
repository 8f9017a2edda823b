//! The procedural half of `kanren::dfa_relation!`. Use it through `kanren`.

use proc_macro::TokenStream;

/// Expands declarations, which follow the path of the `kanren` crate and a `;`.
#[doc(hidden)]
#[proc_macro]
pub fn dfa_relation(input: TokenStream) -> TokenStream {
    kanren_codegen::expand(input.into()).into()
}
