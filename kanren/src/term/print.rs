//! Terms as S-expressions.

use std::fmt::{self, Debug, Display, Formatter, Write};

use super::parse::is_plain_symbol;
use super::{Repr, Term, Var};

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if f.width().is_none() && f.precision().is_none() {
            return self.write(f, Var::name);
        }
        let mut text = String::new();
        self.write(&mut text, Var::name)?;
        f.pad(&text)
    }
}

impl Term {
    #[inline(never)]
    fn write(&self, f: &mut impl Write, mut name: impl FnMut(Var) -> String) -> fmt::Result {
        let mut open: Vec<(&[Term], &Term)> = Vec::new();
        let mut term = self;
        loop {
            while let Some((items, tail)) = term.run() {
                f.write_char('(')?;
                open.push((&items[1..], tail));
                term = &items[0];
            }
            write_atom(term, f, &mut name)?;
            term = loop {
                let Some((items, tail)) = open.pop() else { return Ok(()) };
                let (items, tail) = if items.is_empty() { tail.run().unwrap_or((items, tail)) } else { (items, tail) };
                if let [item, rest @ ..] = items {
                    f.write_char(' ')?;
                    open.push((rest, tail));
                    break item;
                }
                if !tail.is_nil() {
                    f.write_str(" . ")?;
                    write_atom(tail, f, &mut name)?;
                }
                f.write_char(')')?;
            };
        }
    }
}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

fn write_atom(atom: &Term, f: &mut impl Write, name_of: impl FnOnce(Var) -> String) -> fmt::Result {
    match &atom.0 {
        Repr::Nil => f.write_str("()"),
        Repr::Bool(value) => f.write_str(if *value { "#t" } else { "#f" }),
        Repr::Int(value) => write!(f, "{value}"),
        Repr::Symbol(name) if is_plain_symbol(name) => f.write_str(name),
        Repr::Symbol(name) => write_quoted(name, '|', f),
        Repr::String(text) => write_quoted(text, '"', f),
        Repr::Var(var) => f.write_str(&name_of(*var)),
        Repr::List(..) => unreachable!("a pair is no atom"),
    }
}

fn write_quoted(text: &str, quote: char, f: &mut impl Write) -> fmt::Result {
    f.write_char(quote)?;
    for character in text.chars() {
        match character {
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            _ if character == quote || character == '\\' => write!(f, "\\{character}")?,
            _ if character.is_control() => write!(f, "\\x{:X};", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char(quote)
}

impl Term {
    /// The start of this term's printed form, for an error message.
    pub(crate) fn excerpt(&self) -> String {
        self.excerpt_with(Var::name)
    }

    /// Likewise, with other names for the variables.
    pub(crate) fn excerpt_with(&self, name: impl FnMut(Var) -> String) -> String {
        struct Bounded(String);
        impl Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                for character in text.chars() {
                    if self.0.len() >= 60 {
                        self.0.push_str("...");
                        return Err(fmt::Error);
                    }
                    self.0.push(character);
                }
                Ok(())
            }
        }
        let mut excerpt = Bounded(String::new());
        let _cut_short = self.write(&mut excerpt, name);
        excerpt.0
    }
}
