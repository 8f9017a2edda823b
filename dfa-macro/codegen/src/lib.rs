//! The code generator behind `kanren`'s macros and `dfarel emit`. It is an inner part of those two, and makes
//! no promises of its own.
//!
//! A declaration goes through three stages: `parse` reads its syntax, `build` makes its machine, and `emit` writes
//! the items. The last cannot fail. With the feature `format`, a machine from elsewhere can be had as source text.

mod alphabet;
mod build;
mod built;
mod call;
mod clauses;
mod conditions;
mod constrain;
mod derive;
mod emit;
#[cfg(feature = "format")]
mod format;
mod formula;
mod long_vec;
mod parse;
mod pattern;
mod split;
mod string;
mod term;
mod text;
mod witness;

pub use constrain::constrain;
pub use derive::derive;
#[cfg(feature = "format")]
pub use format::{Relation, formatted};
pub use long_vec::long_vec;
pub use pattern::pattern;
use proc_macro2::{TokenStream, TokenTree};
pub use term::term;

/// Expands declarations, which follow the path of the `kanren` crate and a `;`.
///
/// A faulty declaration gives one error and a stub, and the others expand as usual.
pub fn expand(input: TokenStream) -> TokenStream {
    let (root, tokens) = rooted(input);
    if let Some(branches) = conditions::branch(&root, &tokens) {
        return branches;
    }
    let (mut declarations, mut expansion) = (Vec::new(), TokenStream::new());
    for declaration in parse::declarations(&tokens) {
        match declaration {
            Ok(declaration) => declarations.push(declaration),
            Err(error) => expansion.extend(error.into_compile_error()),
        }
    }
    if let Some(branches) = conditions::branch_on_callee(&root, &tokens, &declarations) {
        return branches;
    }
    for (parse::Declaration { signature, .. }, built) in declarations.iter().zip(build::build_all(&root, &declarations))
    {
        expansion.extend(match built {
            Ok(built) => emit::relation(&root, signature, &built),
            Err(error) => emit::stub(&root, signature, &error),
        });
    }
    expansion
}

/// The path of the `kanren` crate, and what follows its `;`.
fn rooted(input: TokenStream) -> (TokenStream, Vec<TokenTree>) {
    let mut tokens = input.into_iter();
    (tokens.by_ref().take_while(|token| !split::is_punct(token, ';')).collect(), tokens.collect())
}
