//! `alphabet Event::{Coin, Push};`, which makes a table read the variants of an enum.
//!
//! A unit variant's term is the symbol of its name. So the table is read with the enum's path taken out, and the
//! compiler checks the names.

use kanren_automata_core::collections::{CollectVec, sort_by};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use crate::tokens::{between_commas, group, is_dots, is_punct, is_word, parse, stream};
use crate::witness;

const USAGE: &str = "list the variants of one enum, as in `alphabet Event::{Coin, Push};`";

/// The table with plain symbols, and an item that checks them against the enum, if its alphabet names one.
pub(crate) fn split_off_enum(root: &TokenStream, table: &TokenStream) -> Result<(TokenStream, TokenStream)> {
    let tokens = Vec::from_iter(table.clone());
    let statements = tokens.split_inclusive(|token| is_punct(token, ';')).collect_vec();
    let Some(place) = statements.iter().position(|statement| names_an_enum(statement)) else {
        return Ok((table.clone(), TokenStream::new()));
    };
    let statement = statements[place];
    let (at, list) = (statement.iter().enumerate())
        .find_map(|(at, token)| Some((at, group(token, Delimiter::Brace)?)))
        .filter(|(at, _)| *at > 3 && is_path_separator(&statement[at - 2..]))
        .ok_or_else(|| Error::new(statement[1].span(), USAGE))?;
    let (keyword, prefix, after) = (&statement[0], &statement[1..at], &statement[at + 1..]);
    if let Some(comma) = after.first().filter(|next| is_punct(next, ',')) {
        return Err(Error::new(comma.span(), USAGE));
    }
    parse::<syn::ExprPath>(&prefix[..prefix.len() - 2]).map_err(|_| Error::new(prefix[0].span(), USAGE))?;
    let (variants, has_others) = variants(&list)?;

    let start: usize = statements[..place].iter().map(|earlier| earlier.len()).sum();
    let before = without_prefix(&tokens[..start], prefix);
    let after = without_prefix(&tokens[start + at + 1..], prefix);
    let plain = quote!(#before #keyword #(#variants),* #after);

    let prefix = stream(prefix);
    let mut names = variants.iter().map(|variant| variant.unraw().to_string()).collect_vec();
    sort_by(&mut names, String::cmp);
    let check = |value: &Ident| quote!(if let #(#prefix #variants)|* = #value {});
    let call = witness::call(root, list.span(), "alphabet", check, &quote!(&[#(#names),*], #has_others));
    Ok((plain, quote!(const _: () = #call;)))
}

fn names_an_enum(statement: &[TokenTree]) -> bool {
    let is_row = statement.get(1).is_some_and(|next| is_punct(next, ':')) && !is_path_separator(&statement[1..]);
    is_word(&statement[0], "alphabet") && !is_row && statement.windows(2).any(is_path_separator)
}

fn is_path_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [first, second, ..] if is_punct(first, ':') && is_punct(second, ':'))
}

/// The names in the braces, of which there are some, and whether `..` follows them.
fn variants(list: &proc_macro2::Group) -> Result<(Vec<Ident>, bool)> {
    let tokens = Vec::from_iter(list.stream());
    let mut entries = between_commas(&tokens);
    entries.pop_if(|last| last.is_empty());
    let dots = entries.pop_if(|last| is_dots(last));
    if entries.is_empty() {
        return Err(Error::new(list.span(), USAGE));
    }
    let variant = |entry: &[TokenTree]| {
        let message = "expected just the name of a unit variant; end the list with `..` to leave out the others";
        parse(entry).map_err(|_| Error::new(entry.first().map_or(list.span(), TokenTree::span), message))
    };
    Ok((entries.into_iter().map(variant).collect_results()?, dots.is_some()))
}

/// The tokens, with `Coin` for each `Event::Coin`.
fn without_prefix(mut tokens: &[TokenTree], prefix: &[TokenTree]) -> TokenStream {
    let prefix = prefix.iter().map(ToString::to_string).collect_vec();
    let mut kept = Vec::new();
    while let [first, rest @ ..] = tokens {
        match tokens.split_at_checked(prefix.len()) {
            Some((front, after)) if front.iter().zip(&prefix).all(|(token, text)| token.to_string() == *text) => {
                tokens = after
            }
            _ => {
                kept.push(first.clone());
                tokens = rest;
            }
        }
    }
    stream(&kept)
}
