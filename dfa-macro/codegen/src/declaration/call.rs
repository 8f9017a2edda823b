//! The syntax of `include(..)` and `regex(..)`, which take the same options.

use kanren_automata::{Alphabet, FileOptions, ReadAs};
use proc_macro2::{Span, TokenTree};
use syn::{Error, LitInt, Result};

use super::string::Constant;
use crate::tokens::{between_commas, is_punct, parentheses, parse, stream, unwrapped};

/// A string, and how to read what it stands for.
pub(crate) struct Call {
    pub(crate) kind: Kind,
    pub(crate) subject: Constant,
    pub(crate) options: FileOptions,
    /// The environment variables that the subject and the options read.
    pub(crate) variables: Vec<String>,
}

#[derive(PartialEq)]
pub(crate) enum Kind {
    File,
    Regex,
}

impl Call {
    /// Reads the tokens between `=` and `;`, of which there are some.
    pub(crate) fn parse(tokens: &[TokenTree]) -> Result<Call> {
        let blamed = tokens[0].span();
        let tokens = unwrapped(stream(tokens));
        let expected = || Error::new(blamed, "expected `include(\"PATH\", OPTIONS)` or `regex(\"PATTERN\", OPTIONS)`");
        let [name, list, rest @ ..] = &tokens[..] else { return Err(expected()) };
        let list = parentheses(list).ok_or_else(expected)?;
        let (kind, what) = match name.to_string().as_str() {
            "include" => (Kind::File, "the file's path"),
            "regex" => (Kind::Regex, "the pattern"),
            _ => return Err(expected()),
        };
        let arguments = Vec::from_iter(list.stream());
        let mut parts = between_commas(&arguments);
        parts.pop_if(|last| last.is_empty() && !arguments.is_empty());
        let mut subject = Constant::evaluate(parts[0], what, list.span_close())?;
        let mut call =
            Call { kind, variables: std::mem::take(&mut subject.variables), subject, options: FileOptions::default() };
        parts[1..].iter().try_for_each(|part| call.option(&unwrapped(stream(part)), list.span_close()))?;
        if let Some(extra) = rest.first() {
            return Err(Error::new(
                extra.span(),
                format!("expected `;` after `{name}(..)`; options go inside its parentheses"),
            ));
        }
        Ok(call)
    }

    fn option(&mut self, tokens: &[TokenTree], end: Span) -> Result<()> {
        const KNOWN: &str = "`lsb_first`, `msb_first`, `words`, `base = NUMBER` or `start = \"NAME\"`";
        let [TokenTree::Ident(option), rest @ ..] = tokens else {
            return Err(Error::new(tokens.first().map_or(end, TokenTree::span), format!("expected {KNOWN}")));
        };
        let value = rest.split_first().filter(|(equals, value)| is_punct(equals, '=') && !value.is_empty());
        let value = |usage: &str| value.map(|(_, value)| value).ok_or_else(|| Error::new(option.span(), usage));
        let mut read_as = |reading| match rest.first() {
            Some(extra) => Err(Error::new(extra.span(), "missing `,`; add it before this")),
            None => Ok(self.options.read_as.replace(reading).is_some()),
        };
        let repeated = match option.to_string().as_str() {
            "lsb_first" => read_as(ReadAs::LsbFirst)?,
            "msb_first" => read_as(ReadAs::MsbFirst)?,
            "words" => read_as(ReadAs::Words)?,
            "start" => {
                let name = value("name the state in quotes: `start = \"NAME\"`")?;
                let mut name = Constant::evaluate(name, "the state's name", option.span())?;
                self.variables.append(&mut name.variables);
                self.options.start.replace(name.value).is_some()
            }
            "base" => {
                let (least, most) = Alphabet::BASES.into_inner();
                let usage = format!("give the base as a number from {least} to {most}, as in `base = 10`");
                let digits = value(&usage)?;
                let base = parse::<LitInt>(digits).and_then(|base| base.base10_parse()).ok();
                let base = base.filter(|base| Alphabet::BASES.contains(base));
                self.options.base.replace(base.ok_or_else(|| Error::new(digits[0].span(), usage))?).is_some()
            }
            _ => return Err(Error::new(option.span(), format!("unknown option `{option}`; use {KNOWN}"))),
        };
        if repeated {
            return Err(Error::new(option.span(), "an earlier option already settles this; keep one of the two"));
        }
        Ok(())
    }
}
