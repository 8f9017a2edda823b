//! The tokens of tables and formulas, which are Rust's.

mod lexer;
mod literal;

use std::ops::Range;

use lexer::Lexer;
pub(crate) use lexer::{Kind, Token};

use crate::diagnostic::{Diagnostic, Result, quoted};

/// A parser's place in a text, with two tokens of lookahead.
pub(crate) struct Tokens<'a> {
    lexer: Lexer<'a>,
    pub(crate) current: Token<'a>,
    pub(crate) following: Token<'a>,
    /// The span of the last token taken.
    pub(crate) previous: Range<usize>,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(text: &'a str) -> Result<Tokens<'a>> {
        let mut lexer = Lexer::new(text);
        Ok(Tokens { current: lexer.token()?, following: lexer.token()?, previous: 0..0, lexer })
    }

    #[inline(never)]
    pub(crate) fn take(&mut self) -> Result<Token<'a>> {
        let following = std::mem::replace(&mut self.following, self.lexer.token()?);
        self.previous = self.current.span.clone();
        Ok(std::mem::replace(&mut self.current, following))
    }

    /// Takes this punctuation if it comes next.
    pub(crate) fn eat(&mut self, punctuation: &str) -> Result<bool> {
        let found = self.current.is(punctuation);
        if found {
            self.take()?;
        }
        Ok(found)
    }

    /// Takes this punctuation, or else says what is `wanted`.
    pub(crate) fn expect(&mut self, punctuation: &str, wanted: &str) -> Result<()> {
        if self.eat(punctuation)? { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    /// The error for finding the current token. At the end of the text it points at the last one.
    pub(crate) fn unexpected(&self, wanted: &str) -> Diagnostic {
        match self.current.kind {
            Kind::End => Diagnostic::at(&self.previous, format!("expected {wanted}, but the text ends here")),
            _ => Diagnostic::at(&self.current.span, format!("expected {wanted}, found {}", quoted(self.current.text))),
        }
    }
}
