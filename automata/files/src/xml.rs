//! An XML document as one flat list of elements, so that neither building nor dropping it recurses.

use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::limits;
use xmlparser::{ElementEnd, Token, Tokenizer};

use super::{Span, entity};

pub(super) struct Document<'a> {
    /// The elements in document order.
    entries: Vec<Entry<'a>>,
    /// While it is parsed, those whose end is still to come.
    open: Vec<usize>,
}

struct Entry<'a> {
    name: &'a str,
    attributes: Vec<(&'a str, String)>,
    /// Its own text, without that of its children.
    text: String,
    span: Span,
    /// Just `<name`, to point at an element that may be long.
    tag: Span,
    /// The number of entries that it and its descendants take.
    size: usize,
}

/// An element, followed by its descendants.
#[derive(Clone, Copy)]
pub(super) struct Element<'a>(&'a [Entry<'a>]);

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Document<'a>> {
        let offset = text.len() - text.trim_start().len();
        let mut document = Document { entries: Vec::new(), open: Vec::new() };
        let mut tokens = Tokenizer::from(text.trim());
        loop {
            let start = offset + tokens.stream().pos();
            match tokens.next() {
                Some(Ok(token)) => {
                    let span = offset + token.span().start()..offset + token.span().end();
                    document.add(token, &span).map_err(|error| error.or_at(&span))?;
                }
                Some(Err(error)) => {
                    let start = text.floor_char_boundary(start);
                    let cause = error.to_string().replace(&format!(" at {}", error.pos()), "").replace(" cause ", ": ");
                    let message = format!("the XML is malformed or truncated ({cause}); save it again from JFLAP");
                    return Err(Diagnostic::at(&(start..text.ceil_char_boundary(start + 1)), message));
                }
                None => break,
            }
        }
        let missing = match document.open.last() {
            Some(&open) => quoted(&format!("</{}>", document.entries[open].name)),
            None if document.entries.is_empty() => "`<structure>`".to_owned(),
            None => return Ok(document),
        };
        let end = text.trim_end().len();
        Err(Diagnostic::at(&(end..end), format!("the file is truncated: it ends before {missing}; save it again")))
    }

    pub(super) fn root(&self) -> Element<'_> {
        Element(&self.entries)
    }

    fn add(&mut self, token: Token<'a>, span: &Span) -> Result<()> {
        let count = self.entries.len();
        if let Token::ElementStart { local, .. } = token {
            let (name, span, tag) = (local.as_str(), span.clone(), span.clone());
            self.entries.push(Entry { name, attributes: Vec::new(), text: String::new(), span, tag, size: 1 });
            self.open.push(count);
            return limits::NESTING.check(self.open.len());
        }
        let Some(entry) = self.open.last().map(|&open| &mut self.entries[open]) else { return Ok(()) };
        match token {
            Token::Attribute { local, value, .. } => {
                entry.attributes.push((local.as_str(), entity::expand(value.as_str())?))
            }
            Token::Text { text } => entry.text += &entity::expand(text.as_str())?,
            Token::Cdata { text, .. } => entry.text += text.as_str(),
            Token::ElementEnd { end: ElementEnd::Close(_, name), .. } if name.as_str() != entry.name => {
                let expected = quoted(&format!("</{}>", entry.name));
                return Err(Diagnostic::new(format!("the XML is malformed; add {expected} before this tag")));
            }
            Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. } => {
                entry.span.end = span.end;
                entry.size = count - self.open.pop().unwrap_or_default();
            }
            _ => {}
        }
        Ok(())
    }
}

impl<'a> Element<'a> {
    pub(super) fn name(self) -> &'a str {
        self.0[0].name
    }

    pub(super) fn text(self) -> &'a str {
        &self.0[0].text
    }

    pub(super) fn span(self) -> &'a Span {
        &self.0[0].span
    }

    pub(super) fn tag(self) -> &'a Span {
        &self.0[0].tag
    }

    pub(super) fn attribute(self, name: &str) -> Option<&'a str> {
        self.0[0].attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| value.trim())
    }

    pub(super) fn children(self, name: &str) -> impl Iterator<Item = Element<'a>> {
        let mut rest = &self.0[1..];
        let all = std::iter::from_fn(move || rest.split_off(..rest.first()?.size).map(Element));
        all.filter(move |child| child.name() == name)
    }

    pub(super) fn child(self, name: &str) -> Option<Element<'a>> {
        self.children(name).next()
    }

    /// A child that the format requires.
    pub(super) fn required(self, name: &str) -> Result<Element<'a>> {
        self.child(name)
            .ok_or_else(|| Diagnostic::at(self.tag(), format!("this `<{}>` has no `<{name}>`; add one", self.name())))
    }
}
