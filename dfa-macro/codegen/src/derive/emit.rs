//! The impls that the derive expands to. Every path in them starts from the `kanren` crate or from `core`.

use kanren_automata_core::collections::CollectVec;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Fields, GenericParam, Type};

use super::bounds::{self, Held};
use super::parse::{Constructor, Item, Kind};
use crate::witness::{expanded_at, member_name};

pub(super) fn impls(item: &Item) -> TokenStream {
    let Item { root, mistakes, .. } = item;
    let Held { generic, borrows } = bounds::held(item);
    let mistakes = mistakes.iter().map(syn::Error::to_compile_error);
    let (this, writable) = (item.own_type(), quote!(#(#generic: #root::ToTerm,)*));
    let readable = quote!(#(#generic: #root::ToTerm + #root::FromTerm,)* Self: 'static,);
    let from = quote! {
        fn from(__kanren_value: #this) -> Self {
            #root::ToTerm::to_term(&__kanren_value)
        }
    };
    let impls = [
        implement(item, quote!(#root::__private::Derived for #this), &quote!(), description(item)),
        implement(item, quote!(#root::ToTerm for #this), &writable, to_term(item)),
        implement(item, quote!(::core::convert::From<#this> for #root::Term), &writable, from),
    ];
    let reading = (!borrows).then(|| implement(item, quote!(#root::FromTerm for #this), &readable, from_term(item)));
    quote!(#(#mistakes)* #(#impls)* #reading)
}

fn implement(item: &Item, header: TokenStream, bounds: &TokenStream, body: TokenStream) -> TokenStream {
    let (parameters, _, clause) = item.generics.split_for_impl();
    let (declared, allowed) = (clause.into_iter().flat_map(|clause| &clause.predicates), &item.allowed);
    quote! {
        #[automatically_derived]
        #(#[allow(#allowed)])*
        impl #parameters #header where #(#declared,)* #bounds {
            #body
        }
    }
}

fn description(item: &Item) -> TokenStream {
    let (root, name) = (&item.root, syn::ext::IdentExt::unraw(item.name).to_string());
    let is_struct = item.kind != Kind::Enum;
    let constructors = item.constructors.iter().map(|Constructor { name, fields, is_unknown, .. }| {
        let names = fields.members().map(|member| member_name(&member));
        let fields = match fields {
            Fields::Unit => quote!(::core::option::Option::None),
            _ => quote!(::core::option::Option::Some(&[#(#names),*])),
        };
        quote!(#root::__private::Constructor { name: #name, fields: #fields, is_unknown: #is_unknown })
    });
    let (parameters, samples): (Vec<_>, Vec<_>) = item.generics.params.iter().filter_map(sample).unzip();
    quote! {
        const NAME: &'static ::core::primitive::str = #name;
        const CONSTRUCTORS: &'static [#root::__private::Constructor] = &[#(#constructors),*];
        const IS_STRUCT: ::core::primitive::bool = #is_struct;
        type Parameters = (#(#parameters,)*);
        type Samples = (#(#samples,)*);
    }
}

/// A type that marks the parameter, and the same for a value that it is likely to allow.
fn sample(parameter: &GenericParam) -> Option<(TokenStream, TokenStream)> {
    match parameter {
        GenericParam::Type(syn::TypeParam { ident, default, .. }) => {
            let sample =
                default.as_ref().map_or(quote!(::core::primitive::i64), |(_, default)| default.to_token_stream());
            Some((quote!(::core::marker::PhantomData<#ident>), quote!(::core::marker::PhantomData<#sample>)))
        }
        GenericParam::Const(syn::ConstParam { ident, ty, .. }) if ty.to_token_stream().to_string() == "usize" => {
            Some((quote!([(); #ident]), quote!([(); 0])))
        }
        _ => None,
    }
}

fn to_term(item: &Item) -> TokenStream {
    let root = &item.root;
    let arms = item.constructors.iter().map(|Constructor { name, path, fields, .. }| {
        let (members, writer) = (fields.members(), quote!(#root::__private::Writer));
        let names = (0..fields.len()).map(|place| format_ident!("__kanren_{place}")).collect_vec();
        let types = fields.iter().map(|syn::Field { ty, .. }| quote!(<#ty as #root::__private::Field>));
        match (fields, item.kind) {
            (Fields::Unit, _) => quote!(#path => #writer::unit(__kanren_writer, #name),),
            (_, Kind::PackedStruct) => quote! {
                #path { #(#members: #names),* } => #writer::packed(__kanren_writer, #name, &[#(#types::erase(&#names)),*]),
            },
            _ => quote! {
                #path { #(#members: ref #names),* } =>
                    #writer::constructor(__kanren_writer, #name, &[#(#types::erase(#names)),*]),
            },
        }
    });
    let body = if item.kind == Kind::Union { quote!() } else { quote!(match *self { #(#arms)* }) };
    quote! {
        fn to_term(&self) -> #root::Term {
            #root::__private::Writer::run(self)
        }

        fn __write<'__kanren>(&'__kanren self, __kanren_writer: &mut #root::__private::Writer<'__kanren>) {
            #body
        }
    }
}

fn from_term(item: &Item) -> TokenStream {
    let root = &item.root;
    let recipes = item.constructors.iter().map(|Constructor { path, fields, is_unknown, .. }| {
        let (members, types) = (fields.members(), fields.iter().map(|field| &field.ty));
        let reads = types.clone().map(|field| read(root, field));
        let number = types.filter(|_| *is_unknown);
        quote! {
            #root::__private::Recipe(&[#(#reads),*], |__kanren_values| {
                #(#root::__private::numbered::<#number>();)*
                #root::__private::boxed(#path { #(#members: #root::__private::Values::take(__kanren_values)),* })
            })
        }
    });
    quote! {
        fn from_term(__kanren_term: &#root::Term) -> ::core::result::Result<Self, #root::ConversionError> {
            #root::__private::Reader::run(__kanren_term)
        }

        fn __read<'__kanren>(
            __kanren_reader: &mut #root::__private::Reader<'__kanren>,
            __kanren_term: &'__kanren #root::Term,
        ) -> ::core::result::Result<(), #root::ConversionError> {
            #root::__private::Reader::derived::<Self>(__kanren_reader, __kanren_term, const { &[#(#recipes),*] })
        }
    }
}

/// A closure that reads a field of this type.
fn read(root: &TokenStream, field: &Type) -> TokenStream {
    let span = expanded_at(field.span());
    quote_spanned! {span=>
        |__kanren_reader, __kanren_term| {
            #root::__private::Probe::<#field>::NEW.__kanren_read(__kanren_reader, __kanren_term)
        }
    }
}
