//! A type as the derive sees it: a list of constructors.

use kanren_automata_core::collections::{PushAll, sort_by};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Generics, Ident, LitStr, Path, Result, Type};

use crate::tokens::{is_word, unwrapped};

pub(super) struct Item<'a> {
    /// The path of the `kanren` crate.
    pub(super) root: TokenStream,
    pub(super) name: &'a Ident,
    pub(super) generics: &'a Generics,
    pub(super) kind: Kind,
    /// Sorted by name.
    pub(super) constructors: Vec<Constructor<'a>>,
    /// The lints that the impls must allow because the type does, or because it is deprecated.
    pub(super) allowed: Vec<TokenStream>,
    pub(super) mistakes: Vec<Error>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Enum,
    Struct,
    PackedStruct,
    /// It is a mistake, and has no constructors.
    Union,
}

/// A variant or a struct.
pub(super) struct Constructor<'a> {
    pub(super) name: String,
    /// `Self` or `Self::Variant`.
    pub(super) path: TokenStream,
    pub(super) fields: &'a Fields,
    /// Whether it has `#[term(unknown)]`.
    pub(super) is_unknown: bool,
}

const OPTIONS: &str = "the options are `#[term(unknown)]` on a variant, and `#[term(crate = PATH)]` on the type";

impl<'a> Item<'a> {
    pub(super) fn new(input: &'a DeriveInput) -> Item<'a> {
        let DeriveInput { attrs, ident: name, generics, data, .. } = input;
        let kind = match data {
            Data::Enum(_) => Kind::Enum,
            Data::Struct(_) if attrs.iter().any(is_packed) => Kind::PackedStruct,
            Data::Struct(_) => Kind::Struct,
            Data::Union(_) => Kind::Union,
        };
        let (constructors, allowed, mistakes) = Default::default();
        let mut item = Item { root: quote!(::kanren), name, generics, kind, constructors, allowed, mistakes };
        if let Some(root) = item.option(attrs, crate_path) {
            item.root = root.into_token_stream();
        }
        match data {
            Data::Struct(data) => item.add(name, quote!(Self), &data.fields, false),
            Data::Enum(data) => {
                for syn::Variant { attrs, ident, fields, .. } in &data.variants {
                    let is_taken = item.constructors.iter().any(|earlier| earlier.is_unknown);
                    let is_unknown = item.option(attrs, |option| unknown(option, fields, is_taken)).is_some();
                    item.add(ident, quote!(Self::#ident), fields, is_unknown);
                }
            }
            Data::Union(data) => {
                let message = "a union cannot derive `Term`, as nothing tells which field it holds; use an enum";
                item.mistakes.push(Error::new(data.union_token.span, message));
            }
        }
        sort_by(&mut item.constructors, |one, other| one.name.cmp(&other.name));
        item
    }

    /// The type with its parameters, such as `Tree<T>`.
    pub(super) fn own_type(&self) -> TokenStream {
        let (name, (_, parameters, _)) = (self.name, self.generics.split_for_impl());
        quote!(#name #parameters)
    }

    /// The types of all the fields.
    pub(super) fn field_types(&self) -> impl Iterator<Item = &'a Type> {
        self.constructors.iter().flat_map(|constructor| constructor.fields).map(|field| &field.ty)
    }

    fn add(&mut self, name: &Ident, path: TokenStream, fields: &'a Fields, is_unknown: bool) {
        for field in fields {
            self.option::<()>(&field.attrs, |option| Err(misplaced(option)));
        }
        self.constructors.push(Constructor { name: name.unraw().to_string(), path, fields, is_unknown });
    }

    /// Reads the one `#[term(..)]` that may be among the attributes, and notes the lints that they allow.
    fn option<T>(&mut self, attributes: &[Attribute], read: impl Fn(&Attribute) -> Result<T>) -> Option<T> {
        self.allowed.push_all(attributes.iter().filter_map(allowed_lints));
        let mut options = attributes.iter().filter(|attribute| attribute.path().is_ident("term"));
        let value = read(options.next()?).map_err(|mistake| self.mistakes.push(mistake)).ok()?;
        self.mistakes
            .push_all(options.map(|extra| Error::new_spanned(extra, "one `#[term(..)]` goes here; remove this")));
        Some(value)
    }
}

/// Reads `#[term(crate = PATH)]`. As in serde, the path may be in quotes.
fn crate_path(option: &Attribute) -> Result<Path> {
    let arguments = |input: syn::parse::ParseStream| {
        input.parse::<syn::Token![crate]>()?;
        input.parse::<syn::Token![=]>()?;
        if input.peek(LitStr) { input.parse::<LitStr>()?.parse() } else { input.parse() }
    };
    option.parse_args_with(arguments).map_err(|_| misplaced(option))
}

/// Checks a `#[term(unknown)]` on a variant with these fields.
fn unknown(option: &Attribute, fields: &Fields, is_taken: bool) -> Result<()> {
    let message = match option.parse_args::<Ident>() {
        Ok(word) if word == "unknown" && is_taken => {
            "an earlier variant receives the variables already; keep one of the two"
        }
        Ok(word) if word == "unknown" && fields.len() == 1 => return Ok(()),
        Ok(word) if word == "unknown" => "this variant needs one field, for the variable's number, as in `Any(usize)`",
        _ => return Err(misplaced(option)),
    };
    Err(Error::new_spanned(&option.meta, message))
}

fn misplaced(option: &Attribute) -> Error {
    Error::new_spanned(&option.meta, OPTIONS)
}

fn allowed_lints(attribute: &Attribute) -> Option<TokenStream> {
    let is = |name| attribute.path().is_ident(name);
    if is("deprecated") {
        return Some(quote!(deprecated));
    }
    (is("allow") || is("expect")).then_some(attribute.meta.require_list().ok()?.tokens.clone())
}

fn is_packed(attribute: &Attribute) -> bool {
    let options = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("repr"));
    options.is_some_and(|list| unwrapped(list.tokens.clone()).iter().any(|token| is_word(token, "packed")))
}
