//! What a type's impls must ask of its generic parameters.
//!
//! To bound the type of each field would send the compiler round in circles on a recursive type. So, as in serde, the
//! bounds go on the parameters that the fields hold, and on their associated types.

use kanren_automata_core::collections::{CollectVec, PushAll};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{GenericArgument, Ident, PathArguments, Type, TypePath};

use super::parse::Item;
use crate::tokens::{is_word, leaves};

/// What the fields of a type hold.
#[derive(Default)]
pub(super) struct Held {
    /// The parameters and their associated types, perhaps with repeats.
    pub(super) generic: Vec<TokenStream>,
    /// Whether something is borrowed, so that no value can be read from a term.
    pub(super) borrows: bool,
}

pub(super) fn held(item: &Item) -> Held {
    let parameters = item.generics.type_params().map(|parameter| &parameter.ident).collect_vec();
    let itself = item.own_type().to_string().replace(' ', "");
    let (mut held, mut pending) = (Held::default(), item.field_types().collect_vec());
    while let Some(next) = pending.pop() {
        let mentions = |name: &Ident| leaves(next.to_token_stream()).iter().any(|it| is_word(it, &name.to_string()));
        let named = || parameters.iter().filter(|parameter| mentions(parameter));
        match next {
            Type::Array(array) => pending.push(&array.elem),
            Type::Group(group) => pending.push(&group.elem),
            Type::Paren(paren) => pending.push(&paren.elem),
            Type::Slice(slice) => pending.push(&slice.elem),
            Type::Tuple(tuple) => pending.push_all(&tuple.elems),
            Type::Reference(reference) => {
                held.borrows = true;
                pending.push(&reference.elem);
            }
            Type::Path(path) if path.qself.is_some() || parameters.iter().any(|name| starts_with(path, name)) => {
                held.generic.push_all(named().next().map(|_| next.to_token_stream()));
            }
            Type::Path(path) if path.to_token_stream().to_string().replace(' ', "") == itself => {}
            Type::Path(path) => {
                for argument in arguments(path) {
                    match argument {
                        GenericArgument::Type(inner) => pending.push(inner),
                        GenericArgument::Lifetime(_) => held.borrows = true,
                        _ => {}
                    }
                }
            }
            _ => held.generic.push_all(named().map(ToTokens::to_token_stream)),
        }
    }
    held
}

fn starts_with(TypePath { path, .. }: &TypePath, name: &Ident) -> bool {
    path.leading_colon.is_none() && path.segments.first().is_some_and(|first| first.ident == *name)
}

/// The generic arguments of a type, unless it is a `PhantomData`, which holds none of them.
fn arguments(TypePath { path, .. }: &TypePath) -> Vec<&GenericArgument> {
    match path.segments.last().filter(|last| last.ident != "PhantomData").map(|last| &last.arguments) {
        Some(PathArguments::AngleBracketed(list)) => list.args.iter().collect_vec(),
        _ => Vec::new(),
    }
}
