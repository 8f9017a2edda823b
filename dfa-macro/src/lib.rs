//! The procedural half of `kanren`'s macros. Use them through `kanren`.

use proc_macro::TokenStream;

/// Expands declarations, which follow the path of the `kanren` crate and a `;`.
#[doc(hidden)]
#[proc_macro]
pub fn dfa_relation(input: TokenStream) -> TokenStream {
    kanren_codegen::expand(input.into()).into()
}

/// Expands `constrain!`.
#[doc(hidden)]
#[proc_macro]
pub fn constrain(input: TokenStream) -> TokenStream {
    kanren_codegen::constrain(input.into()).into()
}

/// Expands a list pattern of `matche!`.
#[doc(hidden)]
#[proc_macro]
pub fn pattern(input: TokenStream) -> TokenStream {
    kanren_codegen::pattern(input.into()).into()
}

/// Expands many expressions to a `Vec` of them that compiles in linear time.
#[doc(hidden)]
#[proc_macro]
pub fn long_vec(input: TokenStream) -> TokenStream {
    kanren_codegen::long_vec(input.into()).into()
}

/// Expands the constructors of `term!`.
#[doc(hidden)]
#[proc_macro]
pub fn term(input: TokenStream) -> TokenStream {
    kanren_codegen::term(input.into()).into()
}

#[expect(missing_docs, reason = "`kanren` documents it, where its examples can run")]
#[proc_macro_derive(Term, attributes(term))]
pub fn derive(input: TokenStream) -> TokenStream {
    kanren_codegen::derive(input.into()).into()
}
