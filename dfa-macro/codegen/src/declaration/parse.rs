//! The syntax around a table or formula. What is inside those is left to `kanren_automata`.

use kanren_automata_core::collections::{CollectVec, Numbering};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::{Attribute, Error, Ident, Result, Token, Visibility};

use super::call::Call;
use super::split::{self, is_attribute, is_visibility};
use crate::text::Text;
use crate::tokens::{between_commas, group, is_punct, is_word, parentheses, parse, stream};

/// A declaration whose name could be read. Any mistake in it stands in place of its source.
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
    /// For each parameter, its type if it has one.
    pub(crate) types: Vec<Option<TokenStream>>,
}

/// A table or formula comes with the span to blame if it ends too early.
pub(crate) enum Source {
    Table(TokenStream, Span),
    Formula(TokenStream, Span),
    Call(Call),
}

impl Declaration {
    /// The names that its formula calls, and where.
    pub(crate) fn calls(&self) -> Vec<(String, Span)> {
        let Ok(Source::Formula(tokens, end)) = &self.source else { return Vec::new() };
        Text::new(tokens.clone(), *end, true).calls()
    }
}

const EXPECTED: &str = "expected a declaration, such as `fn name(n) { ... }`";

pub(crate) fn declarations(tokens: &[TokenTree]) -> Vec<Result<Declaration>> {
    let (mut declarations, mut names) = (Vec::new(), Numbering::default());
    for piece in split::pieces(tokens) {
        let follows_mistake = !matches!(declarations.last(), None | Some(Ok(Declaration { source: Ok(_), .. })));
        match declaration(piece) {
            Err(_) if follows_mistake && !piece.iter().any(|token| is_word(token, "fn")) => {}
            Ok(Declaration { signature, .. })
                if !is_conditional(&signature) && !names.insert(signature.name.unraw().to_string()) =>
            {
                let message = format!("`{}` is already declared; rename one of the two", signature.name);
                declarations.push(Err(Error::new(signature.name.span(), message)));
            }
            declaration => declarations.push(declaration),
        }
    }
    declarations
}

fn is_conditional(signature: &Signature) -> bool {
    signature.attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

/// The first mistake in a signature. Reading goes on past it, so that a stub can be made.
#[derive(Default)]
struct Mistake(Option<Error>);

impl Mistake {
    fn note(&mut self, span: Span, message: impl std::fmt::Display) {
        self.0.get_or_insert_with(|| Error::new(span, message));
    }
}

fn declaration(piece: &[TokenTree]) -> Result<Declaration> {
    let mut mistake = Mistake::default();
    let end = piece.iter().position(begins_source).unwrap_or(piece.len());
    let header = &piece[..end];
    let (prefixes, name, after) = match header.iter().position(|token| is_word(token, "fn")) {
        Some(at) => (&header[..at], header.get(at + 1).unwrap_or(&header[at]), at + 2),
        None => match header {
            [prefixes @ .., name, list] if end < piece.len() && parentheses(list).is_some() => {
                mistake.note(name.span(), "a declaration begins with `fn`; add it before the name");
                (prefixes, name, end - 1)
            }
            _ => return Err(Error::new(piece[0].span(), EXPECTED)),
        },
    };
    let name: Ident = parse(std::slice::from_ref(name))
        .map_err(|_| Error::new(name.span(), "expected the relation's name, which is an identifier and no keyword"))?;
    let (attributes, visibility) = attributes_and_visibility(prefixes, &mut mistake);
    let (answers, attributes) = attributes.into_iter().partition(|attribute| attribute.path().is_ident("answers"));

    let found = (after..end).find_map(|place| Some((place, parentheses(&piece[place])?)));
    if found.as_ref().is_none_or(|(place, _)| *place != after) {
        let span = piece.get(after).map_or(name.span(), TokenTree::span);
        mistake.note(span, format!("expected the parameters in parentheses, as in `{name}(n)`"));
    }
    let (mut parameters, mut types) =
        found.as_ref().map(|(_, list)| parameters(list, &mut mistake)).unwrap_or_default();
    if parameters.is_empty() {
        mistake.note(name.span(), format!("a relation needs a parameter, as in `{name}(n)`"));
        parameters.push(placeholder(0));
    }
    types.resize(parameters.len(), None);
    let source = mistake.0.map_or_else(|| source(&piece[after], &piece[after + 1..]), Err);
    Ok(Declaration { signature: Signature { attributes, answers, visibility, name, parameters, types }, source })
}

fn begins_source(token: &TokenTree) -> bool {
    is_word(token, "where") || is_punct(token, '=') || group(token, Delimiter::Brace).is_some()
}

fn attributes_and_visibility(mut tokens: &[TokenTree], mistake: &mut Mistake) -> (Vec<Attribute>, Visibility) {
    let (mut attributes, mut visibility) = (Vec::new(), None);
    while let [first, rest @ ..] = tokens {
        let mut length = 1;
        if let Some(brackets) = rest.first().filter(|next| is_attribute(first, next)) {
            length = 2;
            match Attribute::parse_outer.parse2(stream(&tokens[..2])) {
                Ok(mut attribute) => attributes.append(&mut attribute),
                Err(_) => mistake.note(brackets.span(), "expected an attribute, such as `#[answers(ascending)]`"),
            }
        } else if is_visibility(first) && visibility.is_none() {
            length += usize::from(rest.first().and_then(parentheses).is_some());
            visibility = Some(parse(&tokens[..length]).unwrap_or_else(|_| {
                mistake.note(tokens[length - 1].span(), "expected a visibility, such as `pub` or `pub(crate)`");
                Visibility::Public(Token![pub](first.span()))
            }));
        } else {
            mistake.note(first.span(), "only attributes and a visibility go before `fn`; remove this");
        }
        tokens = &tokens[length..];
    }
    (attributes, visibility.unwrap_or(Visibility::Inherited))
}

/// Returns a name for each parameter, even if the list has a mistake, and the types.
fn parameters(list: &Group, mistake: &mut Mistake) -> (Vec<Ident>, Vec<Option<TokenStream>>) {
    let tokens = Vec::from_iter(list.stream());
    let (mut names, mut types) = (Vec::<Ident>::new(), Vec::new());
    for piece in tokens.split_inclusive(|token| is_punct(token, ',')) {
        let mut words = between_commas(piece)[0];
        if let [_, colon, written @ ..] = words
            && is_punct(colon, ':')
            && parse::<syn::Type>(written).is_ok()
        {
            types.resize(names.len(), None);
            types.push(Some(stream(written)));
            words = &words[..1];
        }
        let Some(listed) = words.chunks(1).map(|word| parse(word).ok()).try_collect_vec::<Ident>() else {
            let blamed = words.iter().find(|word| parse::<Ident>(std::slice::from_ref(word)).is_err());
            mistake.note(
                blamed.unwrap_or(&piece[0]).span(),
                "a parameter is a name, or in a formula also a name and a type, as in `(k: u64, n)`",
            );
            names.push(placeholder(names.len()));
            continue;
        };
        match &listed[..] {
            [] => mistake.note(piece[0].span(), "expected a parameter before this `,`; remove it"),
            [_] => {}
            [_, second, ..] => mistake.note(second.span(), "missing `,`; add it before this parameter"),
        }
        for mut name in listed {
            if names.iter().any(|known| known.unraw() == name.unraw()) {
                mistake.note(name.span(), format!("the parameter `{name}` is listed twice; rename one"));
                name = placeholder(names.len());
            }
            names.push(name);
        }
    }
    (names, types)
}

fn placeholder(place: usize) -> Ident {
    Ident::new(&format!("parameter{place}"), Span::mixed_site())
}

/// Reads the tokens after the parameter list.
fn source(list: &TokenTree, tokens: &[TokenTree]) -> Result<Source> {
    let first = tokens.first().unwrap_or(list);
    if let Some(table) = group(first, Delimiter::Brace) {
        return Ok(Source::Table(table.stream(), table.span_close()));
    }
    let [_, inner @ .., last] = tokens else { return Err(no_source(first)) };
    let end = parentheses(last).map_or(last.span(), |group| group.span_close());
    let missing = || Error::new(end, "missing `;`; end the declaration after this");
    match (is_word(first, "where"), is_punct(first, '='), is_punct(last, ';')) {
        (true, _, true) => Ok(Source::Formula(stream(inner), last.span())),
        (_, true, true) if !inner.is_empty() => Call::parse(inner).map(Source::Call),
        (true, _, false) | (_, true, false) => Err(missing()),
        _ => Err(no_source(first)),
    }
}

fn no_source(found: &TokenTree) -> Error {
    Error::new(
        found.span(),
        "after the parameters, write a table in braces, `where FORMULA;`, `= regex(\"PATTERN\");` or \
         `= include(\"PATH\");`",
    )
}
