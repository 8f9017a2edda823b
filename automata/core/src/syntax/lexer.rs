//! Cuts text into tokens by Rust's lexical rules.

use std::ops::Range;

use unicode_ident::{is_xid_continue, is_xid_start};

use super::literal;
use crate::Int;
use crate::diagnostic::{Diagnostic, Result};

pub(crate) struct Token<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) text: &'a str,
    pub(crate) span: Range<usize>,
}

pub(crate) enum Kind<'a> {
    /// Without any `r#`.
    Identifier(&'a str),
    Integer(Int),
    String(String),
    /// An operator, a bracket, `_`, or any other character.
    Punctuation,
    End,
}

impl Token<'_> {
    pub(crate) fn is(&self, punctuation: &str) -> bool {
        matches!(self.kind, Kind::Punctuation) && self.text == punctuation
    }

    pub(crate) fn is_end(&self) -> bool {
        matches!(self.kind, Kind::End)
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, position: 0 }
    }

    pub(super) fn token(&mut self) -> Result<Token<'a>> {
        self.skip_blanks()?;
        let start = self.position;
        let kind = self.kind().map_err(|error| error.or_at(&(start..self.position)))?;
        Ok(Token { kind, text: &self.text[start..self.position], span: start..self.position })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.position += length;
        &self.text[self.position - length..self.position]
    }

    fn take_word(&mut self) -> &'a str {
        let mut length = 0;
        for c in self.rest().chars() {
            if !is_xid_continue(c) {
                break;
            }
            length += c.len_utf8();
        }
        self.take(length)
    }

    fn skip_blanks(&mut self) -> Result<()> {
        let bytes = self.text.as_bytes();
        loop {
            self.position += match bytes[self.position..] {
                [b' ' | b'\t'..=b'\r', ..] => 1,
                [b'/', b'/', ..] => self.rest().find('\n').unwrap_or(self.rest().len()),
                [b'/', b'*', ..] => self.block_comment_length()?,
                [0x80..=0xff, ..] => match self.rest().chars().next() {
                    Some(c) if c.is_whitespace() || "\u{200e}\u{200f}\u{feff}".contains(c) => c.len_utf8(),
                    _ => return Ok(()),
                },
                _ => return Ok(()),
            };
        }
    }

    fn block_comment_length(&self) -> Result<usize> {
        let (bytes, mut length, mut depth) = (self.rest().as_bytes(), 2, 1);
        while depth > 0 {
            (length, depth) = match bytes[length..] {
                [b'/', b'*', ..] => (length + 2, depth + 1),
                [b'*', b'/', ..] => (length + 2, depth - 1),
                [_, ..] => (length + 1, depth),
                [] => {
                    let opening = self.position..self.position + 2;
                    return Err(Diagnostic::at(&opening, "this comment never ends; close it with `*/`"));
                }
            };
        }
        Ok(length)
    }

    fn kind(&mut self) -> Result<Kind<'a>> {
        let rest = self.rest();
        let starts_word = |c| c == '_' || is_xid_start(c);
        let Some(first) = rest.chars().next() else { return Ok(Kind::End) };
        match rest.as_bytes() {
            [b'0'..=b'9', ..] => self.integer(),
            [b'"', ..] => self.string(),
            [b'r', b'"' | b'#', ..] if rest[1..].trim_start_matches('#').starts_with('"') => self.raw_string(),
            [b'r', b'#', ..] if rest[2..].starts_with(starts_word) => {
                self.take(2);
                Ok(Kind::Identifier(self.take_word()))
            }
            [b'\'', ..] => {
                self.take(rest[1..].find('\'').filter(|&length| length <= 10).map_or(1, |length| length + 2));
                Err(Diagnostic::new("single quotes do not make a symbol or a name; write it in double quotes"))
            }
            [b'.', b'.', b'=', ..] => {
                self.take(3);
                Ok(Kind::Punctuation)
            }
            [b'=', b'>' | b'=', ..]
            | [b'!' | b'<' | b'>', b'=', ..]
            | [b'&', b'&', ..]
            | [b'|', b'|', ..]
            | [b'<', b'<', ..]
            | [b'>' | b'-', b'>', ..] => {
                self.take(2);
                Ok(Kind::Punctuation)
            }
            _ if starts_word(first) => Ok(match self.take_word() {
                "_" => Kind::Punctuation,
                name => Kind::Identifier(name),
            }),
            _ => {
                self.take(first.len_utf8());
                Ok(Kind::Punctuation)
            }
        }
    }

    fn integer(&mut self) -> Result<Kind<'a>> {
        let word = self.take_word();
        if let [b'.', b'0'..=b'9', ..] = self.rest().as_bytes() {
            self.take(1);
            self.take_word();
            return Err(Diagnostic::new("fractions are not supported; write an integer"));
        }
        literal::integer(word).map(Kind::Integer)
    }

    fn string(&mut self) -> Result<Kind<'a>> {
        self.take(1);
        let (bytes, mut length) = (self.rest().as_bytes(), 0);
        loop {
            match bytes.get(length) {
                Some(b'"') => return literal::unescape(&self.take(length + 1)[..length]).map(Kind::String),
                Some(b'\\') => length += 2,
                Some(_) => length += 1,
                None => return Err(unclosed_string("\"")),
            }
        }
    }

    fn raw_string(&mut self) -> Result<Kind<'a>> {
        let hashes = self.rest()[1..].len() - self.rest()[1..].trim_start_matches('#').len();
        let closing = format!("\"{}", &self.take(hashes + 2)[1..=hashes]);
        let length = self.rest().find(&closing).ok_or_else(|| unclosed_string(&closing))?;
        Ok(Kind::String(self.take(length + closing.len())[..length].replace("\r\n", "\n")))
    }
}

fn unclosed_string(closing: &str) -> Diagnostic {
    Diagnostic::new(format!("this string never ends; close it with {}", crate::diagnostic::quoted(closing)))
}
