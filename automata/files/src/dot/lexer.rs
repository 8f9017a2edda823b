//! DOT's tokens.

use kanren_automata_core::diagnostic::{Diagnostic, Result};

use crate::Span;

pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) span: Span,
}

#[derive(PartialEq, Eq)]
pub(super) enum Kind<'a> {
    /// A name, a numeral, or what stands between double quotes.
    Text(String),
    /// What stands between the outer angle brackets.
    Html(&'a str),
    /// Punctuation, or a keyword in lowercase.
    Reserved(&'a str),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];

pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, rest: text }
    }

    pub(super) fn token(&mut self) -> Result<Token<'a>> {
        let previous_end = self.position();
        self.skip_blanks()?;
        let start = self.position();
        let (kind, length) = match self.rest.as_bytes() {
            [] => return Ok(Token { kind: Kind::End, span: previous_end..previous_end }),
            [b'"', ..] => self.string()?,
            [b'<', ..] => self.html()?,
            [b'-', b'>' | b'-', ..] => (Kind::Reserved(&self.rest[..2]), 2),
            [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => {
                self.word(1, |c| c == '.' || is_word_character(c))
            }
            _ if self.rest.starts_with(is_word_character) => self.word(0, is_word_character),
            _ => (Kind::Reserved(&self.rest[..1]), 1),
        };
        self.rest = &self.rest[length..];
        Ok(Token { kind, span: start..start + length })
    }

    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.rest = self.rest.trim_start();
            self.rest = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => self.rest.split_once('\n').map_or("", |(_, rest)| rest),
                [b'/', b'*', ..] => self.rest[2..].split_once("*/").ok_or_else(|| self.unclosed("comment", "*/"))?.1,
                _ => return Ok(()),
            };
        }
    }

    fn word(&self, skipped: usize, continues: impl Fn(char) -> bool) -> (Kind<'a>, usize) {
        let length = self.rest.len() - self.rest[skipped..].trim_start_matches(continues).len();
        let word = &self.rest[..length];
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        (keyword.map_or_else(|| Kind::Text(word.to_owned()), Kind::Reserved), length)
    }

    /// Only an escaped quote or line break is DOT's own. Other escapes are left for labels.
    fn string(&self) -> Result<(Kind<'a>, usize)> {
        let mut value = String::new();
        let mut characters = self.rest.char_indices().skip(1);
        while let Some((place, character)) = characters.next() {
            match character {
                '"' => return Ok((Kind::Text(value), place + 1)),
                '\\' => match characters.next() {
                    Some((_, '"')) => value.push('"'),
                    Some((_, '\n')) | None => {}
                    Some((_, escaped)) => {
                        value.push('\\');
                        value.push(escaped);
                    }
                },
                _ => value.push(character),
            }
        }
        Err(self.unclosed("string", "\""))
    }

    fn html(&self) -> Result<(Kind<'a>, usize)> {
        let mut depth = 0usize;
        for (place, bracket) in self.rest.match_indices(['<', '>']) {
            depth = if bracket == "<" { depth + 1 } else { depth - 1 };
            if depth == 0 {
                return Ok((Kind::Html(&self.rest[1..place]), place + 1));
            }
        }
        Err(self.unclosed("HTML string", ">"))
    }

    fn unclosed(&self, what: &str, closer: &str) -> Diagnostic {
        let message = format!("this {what} never ends; close it with `{closer}`, if the file is not truncated");
        Diagnostic::at(&(self.position()..self.position() + 1), message)
    }
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && !c.is_whitespace()
}
