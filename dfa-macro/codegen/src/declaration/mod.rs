//! `dfa_relation!`.
//!
//! A declaration goes through three stages: `parse` reads its syntax, `build` makes its machine, and `emit` writes
//! the items. The last cannot fail.

mod alphabet;
mod build;
pub(crate) mod built;
mod call;
pub(crate) mod clauses;
mod conditions;
pub(crate) mod emit;
mod formula;
pub(crate) mod parse;
mod split;
mod string;

use proc_macro2::TokenStream;

use crate::tokens::rooted;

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
    let built = build::build_all(&root, &declarations);
    for (parse::Declaration { signature, .. }, built) in declarations.iter().zip(built) {
        expansion.extend(match built {
            Ok(built) => emit::relation(&root, signature, &built),
            Err(error) => emit::stub(&root, signature, &error),
        });
    }
    expansion
}
