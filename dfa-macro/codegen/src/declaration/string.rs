//! A string that is known at compile time. The compiler expands no macro within another's input, so `concat!`, `env!`
//! and `stringify!` are evaluated here.

use kanren_automata::Diagnostic;
use kanren_automata_core::diagnostic::printable;
use proc_macro2::{Span, TokenTree};
use syn::{Error, Lit, Result};

use crate::tokens::{between_commas, is_punct, stream, unwrapped};

pub(crate) struct Constant {
    pub(crate) value: String,
    pub(crate) span: Span,
    /// The environment variables that it read, whose change must rebuild the crate.
    pub(crate) variables: Vec<String>,
}

impl Constant {
    /// `what` names the string in an error, which is at `otherwise` if there are no tokens.
    pub(crate) fn evaluate(tokens: &[TokenTree], what: &str, otherwise: Span) -> Result<Constant> {
        let tokens = unwrapped(stream(tokens));
        let span = tokens.first().map_or(otherwise, TokenTree::span);
        let mut constant = Constant { value: String::new(), span, variables: Vec::new() };
        match &tokens[..] {
            [TokenTree::Literal(literal), rest @ ..] if matches!(Lit::new(literal.clone()), Lit::Str(_)) => {
                if let Some(extra) = rest.first() {
                    return Err(Error::new(extra.span(), "missing `,`; add it before this"));
                }
            }
            [.., bang, TokenTree::Group(_)] if is_punct(bang, '!') => {}
            _ => return Err(Error::new(span, format!("expected {what}, in quotes"))),
        }
        constant.value = constant.part(&tokens)?;
        Ok(constant)
    }

    /// A diagnostic about the value. A stable compiler cannot point into a literal, so the message shows the place.
    pub(crate) fn locate(&self, diagnostic: &Diagnostic) -> Error {
        const SHOWN: usize = 36;
        let Some(bytes) = diagnostic.span() else { return Error::new(self.span, diagnostic.message()) };
        let from_start = |text: &str| {
            let dots = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
            printable(&text.chars().take(SHOWN).collect::<String>()) + dots
        };
        let before = match self.value[..bytes.start].char_indices().nth_back(SHOWN) {
            Some((cut, _)) if cut > 0 => format!("...{}", &self.value[cut..bytes.start]),
            _ => self.value[..bytes.start].to_owned(),
        };
        let before = printable(&before);
        let (marked, after) = (from_start(&self.value[bytes.clone()]), from_start(&self.value[bytes.end..]));
        let (indent, marks) = (" ".repeat(before.chars().count()), "^".repeat(marked.chars().count().max(1)));
        Error::new(self.span, format!("{}\n    {before}{marked}{after}\n    {indent}{marks}", diagnostic.message()))
    }

    fn part(&mut self, tokens: &[TokenTree]) -> Result<String> {
        let tokens = unwrapped(stream(tokens));
        let unknown = || {
            let message = "this cannot be evaluated here; use literals, `concat!`, `env!` and `stringify!`";
            Error::new(tokens.first().map_or(self.span, TokenTree::span), message)
        };
        match &tokens[..] {
            [minus, number @ TokenTree::Literal(_)] if is_punct(minus, '-') => {
                Ok(format!("-{}", self.part(std::slice::from_ref(number))?))
            }
            [.., TokenTree::Ident(name), bang, TokenTree::Group(arguments)] if is_punct(bang, '!') => {
                let listed = Vec::from_iter(arguments.stream());
                let mut parts = between_commas(&listed).into_iter().filter(|part| !part.is_empty());
                match name.to_string().as_str() {
                    "concat" => parts.try_fold(String::new(), |text, part| Ok(text + &self.part(part)?)),
                    "stringify" => Ok(arguments.stream().to_string()),
                    "env" => {
                        let variable = parts.next().ok_or_else(unknown)?;
                        let variable = self.part(variable)?;
                        let advice = parts.next().map(|advice| self.part(advice)).transpose()?;
                        self.variable(variable, advice, name.span())
                    }
                    _ => Err(unknown()),
                }
            }
            _ => match syn::parse2(stream(&tokens)) {
                Ok(Lit::Str(text)) => Ok(text.value()),
                Ok(Lit::Char(character)) => Ok(character.value().into()),
                Ok(Lit::Int(number)) => Ok(number.base10_digits().into()),
                Ok(Lit::Float(number)) => Ok(number.base10_digits().into()),
                Ok(Lit::Bool(truth)) => Ok(truth.value.to_string()),
                _ => Err(unknown()),
            },
        }
    }

    fn variable(&mut self, name: String, advice: Option<String>, span: Span) -> Result<String> {
        let value = std::env::var(&name).map_err(|error| {
            let usual = if name == "OUT_DIR" { "give the crate a build script" } else { "set it for the build" };
            Error::new(span, format!("cannot read `{name}`: {error}; {}", advice.as_deref().unwrap_or(usual)))
        })?;
        self.variables.push(name);
        Ok(value)
    }
}
