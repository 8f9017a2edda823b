//! `#[derive(Term)]`: `parse` reads the type, `bounds` finds what its generics need, and `emit` writes the impls.

mod bounds;
mod emit;
mod parse;

use proc_macro2::TokenStream;

/// Expands the derive. A mistake comes with the impls all the same, so that uses of the type add no more errors.
pub fn derive(input: TokenStream) -> TokenStream {
    match syn::parse2(input) {
        Ok(input) => emit::impls(&parse::Item::new(&input)),
        Err(error) => error.into_compile_error(),
    }
}
