//! An expansion as text. prettyplease does not look into macros, so the clauses of each `conde!` are laid out here.

use std::fmt::Write;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use crate::tokens::{group, is_punct, is_word};

/// The result of [`expand`](crate::expand) as source text, with each clause on a line of its own.
///
/// # Errors
/// If the tokens are not Rust items.
pub fn formatted(expansion: TokenStream) -> syn::Result<String> {
    let mut bodies = Vec::new();
    let outline = prettyplease::unparse(&syn::parse2(set_clauses_aside(expansion, &mut bodies))?);
    let (mut text, mut bodies, mut previous) = (String::new(), bodies.into_iter(), "");
    for line in outline.lines() {
        let content = line.trim_start();
        let indent = &line[..line.len() - content.len()];
        let ends_item = previous.strip_prefix(indent).is_some_and(|rest| rest == "}" || rest.starts_with("use "));
        if ends_item && !content.contains(" => ") {
            text.push('\n');
        }
        let clauses = (content == "CLAUSES").then(|| bodies.next()).flatten();
        for content in clauses.unwrap_or_else(|| vec![content.to_owned()]) {
            let _infallible = writeln!(text, "{indent}{content}");
        }
        previous = line;
    }
    Ok(text)
}

/// Puts a marker in place of the body of each `conde!`, whose lines go to `bodies`.
fn set_clauses_aside(tokens: TokenStream, bodies: &mut Vec<Vec<String>>) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(outer) = &token else {
            done.push(token);
            continue;
        };
        let inner = match &done[..] {
            [.., name, bang] if is_word(name, "conde") && is_punct(bang, '!') => {
                let clauses = outer.stream().into_iter().filter_map(|token| group(&token, Delimiter::Bracket));
                bodies.push(clauses.map(|clause| format!("[{}],", on_one_line(clause.stream()))).collect());
                quote!(CLAUSES)
            }
            _ => set_clauses_aside(outer.stream(), bodies),
        };
        done.push(Group::new(outer.delimiter(), inner).into());
    }
    done.into_iter().collect()
}

/// A clause holds only paths, calls, literals and a binder, so spaces go after commas and after the second bar.
fn on_one_line(tokens: TokenStream) -> String {
    let mut bars = 0;
    let spell = |token: TokenTree| {
        bars += usize::from(is_punct(&token, '|'));
        match &token {
            TokenTree::Group(arguments) => format!("({})", on_one_line(arguments.stream())),
            _ if is_punct(&token, ',') || is_punct(&token, '|') && bars == 2 => format!("{token} "),
            _ => token.to_string(),
        }
    };
    tokens.into_iter().map(spell).collect()
}
