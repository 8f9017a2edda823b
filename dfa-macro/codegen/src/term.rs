//! `term!`: constructors whose fields are terms.

use kanren_automata_core::collections::CollectVec;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, ExprPath, Ident, Member, Result};

use crate::pattern::{self, Item};
use crate::tokens::{is_dots, is_punct, is_word, parse, rooted, stream};
use crate::witness::{self, expanded_at, located, member_name};

const USAGE: &str = "write one term, as in `term!(Type::Variant(a, b))` or `term!(Type { field: a })`";

/// Expands one term, which follows the path of the `kanren` crate and a `;`. In a pattern of `matche!`, an `@` and the
/// name of the clause's binder come before it.
pub fn term(input: TokenStream) -> TokenStream {
    let (root, tokens) = rooted(input);
    let (binder, tokens) = match &tokens[..] {
        [at, binder, rest @ ..] if is_punct(at, '@') => (Some(binder), rest),
        all => (None, all),
    };
    let term = items(tokens).and_then(|items| match &items[..] {
        [item] => Expander { root, binder }.term(item, true),
        [] => Err(Error::new(Span::call_site(), USAGE)),
        [_, second, ..] => Err(Error::new(second.tokens[0].span(), USAGE)),
    });
    term.unwrap_or_else(Error::into_compile_error)
}

struct Expander<'a> {
    root: TokenStream,
    binder: Option<&'a TokenTree>,
}

impl Expander<'_> {
    /// The outermost call is a constructor whatever its name.
    fn term(&self, item: &Item, is_outermost: bool) -> Result<TokenStream> {
        match item.tokens {
            [wildcard] if is_word(wildcard, "_") => {
                let (root, binder) = (&self.root, self.binder(wildcard)?);
                Ok(quote!(<#root::Term as ::core::convert::From<_>>::from(#root::__private::Binder::wildcard(#binder))))
            }
            [dot, ..] if is_punct(dot, '.') => {
                Err(Error::new(dot.span(), "`..` goes only after a constructor's last field"))
            }
            [TokenTree::Group(group)] if group.delimiter() != Delimiter::Brace => self.group(group, is_outermost),
            [path @ .., TokenTree::Group(fields)]
                if let Ok(path) = parse::<ExprPath>(path)
                    && (fields.delimiter() == Delimiter::Brace
                        || fields.delimiter() == Delimiter::Parenthesis && (is_outermost || is_constructor(&path))) =>
            {
                self.constructor(&path, fields)
            }
            _ => Ok(self.expression(item)),
        }
    }

    /// A list, a tuple, or one term in parentheses.
    fn group(&self, group: &Group, is_outermost: bool) -> Result<TokenStream> {
        let tokens = Vec::from_iter(group.stream());
        if group.delimiter() == Delimiter::Bracket {
            return self.list(&tokens);
        }
        match &items(&tokens)?[..] {
            [item] if item.tokens.len() == tokens.len() => self.term(item, is_outermost),
            items => self.proper_list(items),
        }
    }

    fn list(&self, tokens: &[TokenTree]) -> Result<TokenStream> {
        let root = &self.root;
        let Some(semicolon) = tokens.iter().position(|token| is_punct(token, ';')) else {
            return self.proper_list(&items(tokens)?);
        };
        let tail = match &items(&tokens[semicolon + 1..])?[..] {
            [Item { tokens: [TokenTree::Literal(count)], .. }] => {
                let message = "here `;` comes before a list's tail; write `vec![..]` to repeat an item, or \
                               `list![..]` for this tail";
                return Err(Error::new(count.span(), message));
            }
            [tail] => self.term(tail, false)?,
            _ => return Err(Error::new(tokens[semicolon].span(), pattern::ONE_TAIL)),
        };
        let items = self.terms(&items(&tokens[..semicolon])?)?;
        Ok(quote!(#root::list![#(#items),*; #tail]))
    }

    fn proper_list(&self, items: &[Item]) -> Result<TokenStream> {
        let (root, items) = (&self.root, self.terms(items)?);
        Ok(quote!(#root::list![#(#items),*]))
    }

    fn terms(&self, items: &[Item]) -> Result<Vec<TokenStream>> {
        items.iter().map(|item| self.term(item, false)).collect_results()
    }

    fn constructor(&self, path: &ExprPath, group: &Group) -> Result<TokenStream> {
        let (root, tokens) = (&self.root, Vec::from_iter(group.stream()));
        let mut fields = items(&tokens)?;
        let dots = fields.pop_if(|last| is_dots(last.tokens));
        let others = match &dots {
            Some(dots) => self.binder(&dots.tokens[0]).map(|binder| quote!(::core::option::Option::Some(#binder)))?,
            None => quote!(::core::option::Option::None),
        };
        let is_named = group.delimiter() == Delimiter::Brace;
        let members = fields.iter_mut().enumerate().map(|(place, field)| match is_named {
            true => take_name(field),
            false => Ok(Member::from(place)),
        });
        let members = members.collect_results()?;
        let (names, terms) = (members.iter().map(member_name), self.terms(&fields)?);

        let dots = dots.map(|dots| stream(dots.tokens));
        let enclosed = |inner: TokenStream| {
            let mut enclosed = Group::new(group.delimiter(), inner);
            enclosed.set_span(group.span());
            enclosed
        };
        let check = |value: &Ident| {
            // In parentheses, since clippy objects to a bare `_` before `..`.
            let blanks = fields.iter().map(|field| quote_spanned!(expanded_at(field.tokens[0].span())=> (_)));
            // A pattern would report a misspelt field twice: as unknown, and the right one as missing.
            if is_named && dots.is_none() {
                let fields = enclosed(quote!(#(#members: #root::__private::unreached()),*));
                return quote!(let _ = [&#path #fields, &#value];);
            }
            let fields = enclosed(if is_named { quote!(#(#members: _,)* #dots) } else { quote!(#(#blanks,)* #dots) });
            quote!(if let #path #fields = #value {})
        };
        let written = name(path).unraw().to_string();
        let description = witness::call(root, name(path).span(), "constructor", check, &quote!(#written));
        Ok(quote!(#root::__private::construct(const { #description }, &mut [#((#names, #terms)),*], #others)))
    }

    /// Any other Rust expression. A unit variant is one too, since it cannot be told from a constant.
    fn expression(&self, item: &Item) -> TokenStream {
        let span = expanded_at(item.tokens[0].span());
        let (root, expression) = (located(&self.root, span), item.expression(self.binder));
        let probe = quote_spanned!(span=> #root::__private::Probe::of(&__kanren_field));
        let is_unit =
            parse::<ExprPath>(item.tokens).is_ok_and(|path| is_constructor(&path) || path.path.segments.len() > 1);
        let infer = is_unit.then(|| quote_spanned!(span=> #probe.__kanren_infer();));
        quote_spanned! {span=>
            match (#expression) {
                __kanren_field => {
                    #infer
                    #probe.__kanren_converter()(__kanren_field)
                }
            }
        }
    }

    /// The binder for the new variables that a `_` or a `..` stands for.
    fn binder(&self, wildcard: &TokenTree) -> Result<&TokenTree> {
        let message =
            "`_` and `..` work only in a pattern of `matche!`; here, give each field a variable from `fresh!`";
        self.binder.ok_or_else(|| Error::new(wildcard.span(), message))
    }
}

/// The items between commas.
fn items(mut tokens: &[TokenTree]) -> Result<Vec<Item<'_>>> {
    let mut items = Vec::new();
    while let [first, ..] = tokens {
        if is_punct(first, ',') || is_punct(first, ';') {
            return Err(Error::new(first.span(), format!("expected a term, and found `{first}`")));
        }
        items.push(Item::take(&mut tokens));
        tokens = tokens.split_first().filter(|(comma, _)| is_punct(comma, ',')).map_or(tokens, |(_, rest)| rest);
    }
    Ok(items)
}

/// Reads `name: term` or `name`, and leaves the term.
fn take_name(field: &mut Item) -> Result<Member> {
    let mistake = Error::new(field.tokens[0].span(), "expected a field, as in `name: term` or `name`");
    let member = parse(&field.tokens[..1]).map_err(|_| mistake.clone())?;
    match field.tokens {
        [_] if matches!(member, Member::Named(_)) => {}
        [_, colon, term @ ..] if is_punct(colon, ':') && !term.is_empty() => field.tokens = term,
        _ => return Err(mistake),
    }
    Ok(member)
}

fn name(path: &ExprPath) -> &Ident {
    &path.path.segments.last().expect("a path has a segment").ident
}

/// Whether the path is named as a variant or a struct is, and not as a function: with a capital, or a raw identifier
/// after one, as in `Keyword::r#if`.
fn is_constructor(path: &ExprPath) -> bool {
    let has_capital = |name: &Ident| name.unraw().to_string().starts_with(char::is_uppercase);
    let is_raw = name(path).to_token_stream().to_string().starts_with("r#");
    path.path.segments.iter().rev().take(if is_raw { 2 } else { 1 }).any(|segment| has_capital(&segment.ident))
}
