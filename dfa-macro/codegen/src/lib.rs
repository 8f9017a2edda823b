//! The code generator behind `kanren::dfa_relation!` and `dfarel emit`. It is an inner part of those two, and makes
//! no promises of its own.
//!
//! A declaration goes through three stages: `parse` reads its syntax, `build` makes its machine, and `emit` writes
//! the items. The last cannot fail. With the feature `format`, a machine from elsewhere can be had as source text.

mod build;
mod clauses;
mod emit;
#[cfg(feature = "format")]
mod format;
mod parse;
mod split;
mod text;

#[cfg(feature = "format")]
pub use format::{Relation, formatted};
use proc_macro2::TokenStream;

/// Expands declarations, which follow the path of the `kanren` crate and a `;`.
///
/// A faulty declaration gives one error and a stub, and the others expand as usual.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: TokenStream = tokens.by_ref().take_while(|token| !split::is_punct(token, ';')).collect();
    let expand_one = |declaration: syn::Result<parse::Declaration>| match declaration {
        Err(error) => error.into_compile_error(),
        Ok(parse::Declaration { signature, source }) => {
            match source.and_then(|source| build::build(&signature, &source)) {
                Ok(built) => emit::relation(&root, &signature, &built),
                Err(error) => emit::stub(&root, &signature, &error),
            }
        }
    };
    parse::declarations(tokens.collect()).into_iter().map(expand_one).collect()
}
