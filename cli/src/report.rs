//! Errors and warnings, on standard error. One that cannot be written is dropped.

use std::fmt;
use std::io::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use kanren_automata_core::diagnostic::printable;

/// A message, with the line of the user's text that it is about.
#[derive(Debug)]
pub(crate) struct Marked {
    message: String,
    excerpt: Option<Excerpt>,
}

#[derive(Debug)]
struct Excerpt {
    origin: String,
    line: String,
    number: usize,
    span: Range<usize>,
}

impl Marked {
    /// Marks the span, as far as the end of the line on which it starts.
    pub(crate) fn new(message: impl Into<String>, origin: &str, text: &str, span: Range<usize>) -> Marked {
        let excerpt = text.split_at_checked(span.start).map(|(before, after)| {
            let start = before.rfind('\n').map_or(0, |newline| newline + 1);
            let end = span.start + after.find('\n').unwrap_or(after.len());
            Excerpt {
                origin: printable(origin),
                line: text[start..end].to_owned(),
                number: before.matches('\n').count() + 1,
                span: span.start - start..span.end.min(end) - start,
            }
        });
        Marked { message: message.into(), excerpt }
    }

    pub(crate) fn plain(message: impl fmt::Display) -> Marked {
        Marked { message: message.to_string(), excerpt: None }
    }

    pub(crate) fn warn(&self) {
        self.print(Level::WARNING);
    }

    fn print(&self, level: Level<'_>) {
        let snippet = self.excerpt.as_ref().map(|Excerpt { origin, line, number, span }| {
            Snippet::source(line)
                .path(origin)
                .line_start(*number)
                .annotation(AnnotationKind::Primary.span(span.clone()))
        });
        let group = Group::with_title(level.primary_title(printable(&self.message))).elements(snippet);
        let _dropped = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
    }
}

pub(crate) fn error(error: &anyhow::Error) {
    match error.downcast_ref::<Marked>() {
        Some(marked) => marked.print(Level::ERROR),
        None => Marked::plain(format_args!("{error:#}")).print(Level::ERROR),
    }
}

impl fmt::Display for Marked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Marked {}
