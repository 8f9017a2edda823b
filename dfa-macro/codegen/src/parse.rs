//! The syntax around a table or formula. What is inside those is left to `kanren_automata`.

use kanren_automata::{FileOptions, ReadAs};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Ident, LitStr, Result, Token, Visibility, token};

/// A declaration whose signature could be read.
pub(crate) struct Declaration {
    pub(crate) signature: Signature,
    pub(crate) source: Result<Source>,
}

pub(crate) struct Signature {
    /// All but `#[answers]`.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) answers: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
    pub(crate) parameters: Vec<Ident>,
}

/// A table or formula comes with the span to blame if it ends too early.
pub(crate) enum Source {
    Table(TokenStream, Span),
    Formula(TokenStream, Span),
    File(LitStr, FileOptions),
}

pub(crate) fn declarations(tokens: TokenStream) -> Vec<Result<Declaration>> {
    let all = |input: ParseStream| {
        let mut declarations = Vec::new();
        while !input.is_empty() {
            let declaration = declaration(input);
            if !matches!(declaration, Ok(Declaration { source: Ok(_), .. })) {
                skip_to_next(input)?;
            }
            declarations.push(declaration);
        }
        Ok(declarations)
    };
    all.parse2(tokens).unwrap_or_else(|error| vec![Err(error)])
}

fn declaration(input: ParseStream) -> Result<Declaration> {
    let attributes = input.call(Attribute::parse_outer).or_else(|error| input.parse::<TokenTree>().and(Err(error)))?;
    let (answers, attributes) = attributes.into_iter().partition(|attribute| attribute.path().is_ident("answers"));
    let visibility = input.parse()?;
    input.parse::<Token![fn]>().map_err(|_| input.error("expected a declaration, such as `fn name(n) { ... }`"))?;
    let name = input.parse()?;
    if !input.peek(token::Paren) {
        return Err(input.error("expected the parameters in parentheses, such as `(n)`"));
    }
    let (parameters, checked) = parameters(group(input)?.0);
    let source = checked.and_then(|()| source(input));
    Ok(Declaration { signature: Signature { attributes, answers, visibility, name, parameters }, source })
}

/// Returns a name for each parameter even if the list has a fault, so that a stub can be made.
fn parameters(tokens: TokenStream) -> (Vec<Ident>, Result<()>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut names, mut checked) = (Vec::<Ident>::new(), Ok(()));
    let mut pieces: Vec<&[TokenTree]> = tokens.split(|token| is_punct(token, ',')).collect();
    pieces.pop_if(|last| last.is_empty());
    for piece in pieces {
        let span = piece.get(1).or(piece.first()).map_or_else(Span::call_site, TokenTree::span);
        let name = match syn::parse2::<Ident>(piece.iter().cloned().collect()) {
            Ok(name) if names.contains(&name) => Err(format!("the parameter `{name}` is listed twice; rename one")),
            Ok(name) => Ok(name),
            Err(_) => Err("a parameter is just a name, with no type, as in `(x, y)`".to_owned()),
        };
        names.push(name.unwrap_or_else(|message| {
            checked = std::mem::replace(&mut checked, Ok(())).and(Err(Error::new(span, message)));
            Ident::new(&format!("_{}", names.len()), Span::mixed_site())
        }));
    }
    (names, checked)
}

fn source(input: ParseStream) -> Result<Source> {
    if input.peek(token::Brace) {
        let (table, end) = group(input)?;
        input.parse::<Option<Token![;]>>()?;
        return Ok(Source::Table(table, end));
    }
    if let Some(keyword) = input.parse::<Option<Token![where]>>()? {
        let mut formula = Vec::new();
        while !(input.is_empty() || input.peek(Token![;]) || begins_declaration(input)) {
            formula.push(input.parse::<TokenTree>()?);
        }
        let end = semicolon(input, formula.last().map_or(keyword.span, TokenTree::span))?;
        return Ok(Source::Formula(formula.into_iter().collect(), end));
    }
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(input.error("expected a table in braces, `where FORMULA;` or `= include(\"PATH\");`"));
    }
    let expected = input.error("expected `include(\"PATH\", OPTIONS)`");
    if !(input.parse::<Ident>().is_ok_and(|name| name == "include") && input.peek(token::Paren)) {
        return Err(expected);
    }
    let (arguments, end) = group(input)?;
    let file = include.parse2(arguments)?;
    semicolon(input, end).and(Ok(file))
}

fn include(input: ParseStream) -> Result<Source> {
    let path = input.parse().map_err(|error| Error::new(error.span(), "expected the file's path, in quotes"))?;
    let mut options = FileOptions::default();
    while !input.is_empty() {
        input.parse::<Token![,]>()?;
        if input.is_empty() {
            break;
        }
        let option = input.call(Ident::parse_any)?;
        let repeated = match option.to_string().as_str() {
            "lsb_first" => options.read_as.replace(ReadAs::LsbFirst).is_some(),
            "msb_first" => options.read_as.replace(ReadAs::MsbFirst).is_some(),
            "words" => options.read_as.replace(ReadAs::Words).is_some(),
            "start" => {
                let name = input.parse::<Token![=]>().and_then(|_| input.parse::<LitStr>());
                let name =
                    name.map_err(|_| Error::new(option.span(), "name the state in quotes: `start = \"NAME\"`"))?;
                options.start.replace(name.value()).is_some()
            }
            _ => {
                let known = "`lsb_first`, `msb_first`, `words` or `start = \"NAME\"`";
                return Err(Error::new(option.span(), format!("unknown option `{option}`; use {known}")));
            }
        };
        if repeated {
            return Err(Error::new(option.span(), "an earlier option already settles this; keep one of the two"));
        }
    }
    Ok(Source::File(path, options))
}

fn semicolon(input: ParseStream, after: Span) -> Result<Span> {
    let semicolon = input.parse::<Option<Token![;]>>()?;
    semicolon.map(|token| token.span).ok_or_else(|| Error::new(after, "missing `;`; end the declaration after this"))
}

/// The contents of the brackets that come next, and the span of the closing one.
fn group(input: ParseStream) -> Result<(TokenStream, Span)> {
    match input.parse()? {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => self::group.parse2(group.stream()),
        TokenTree::Group(group) => Ok((group.stream(), group.span_close())),
        other => Err(Error::new(other.span(), "expected brackets")),
    }
}

fn begins_declaration(input: ParseStream) -> bool {
    input.peek(Token![fn]) || input.peek(Token![pub]) || input.peek(Token![#])
}

fn skip_to_next(input: ParseStream) -> Result<()> {
    while !(input.is_empty() || begins_declaration(input)) {
        input.parse::<TokenTree>()?;
    }
    Ok(())
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}
