//! A pattern's syntax tree, which `regex-syntax` makes.
//!
//! That crate drops a class by first copying its items, at 160 bytes each. For the longest patterns this would double
//! the 600 MiB that they take, so no long class is left for it to drop.

use std::ops::Range;

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{Ast, ClassSet, ClassSetItem, ErrorKind, Span};

use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

/// The bytes from which a class is long.
const LONG_CLASS: usize = 1 << 20;

pub(super) struct Tree(pub(super) Ast);

impl Tree {
    pub(super) fn parse(pattern: &str) -> Result<Tree> {
        limits::PATTERN_MEBIBYTES.check(pattern.len().div_ceil(1 << 20))?;
        let parse = |text: &str| {
            let tree = ParserBuilder::new().nest_limit(limits::NESTING.maximum as u32).build().parse(text);
            tree.map(Tree).map_err(|error| syntax_error(error.kind()).or_at(&bytes(error.span())))
        };
        // At a mistake the parser drops what it has read, so look for one without the long classes first.
        if let Some(outline) = without_long_classes(pattern) {
            parse(&outline)?;
        }
        parse(pattern)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        empty_classes(&mut self.0);
    }
}

/// The pattern with one character in each long class, if it has any. Its escape is padded, so that spans stay right.
fn without_long_classes(pattern: &str) -> Option<String> {
    let (mut outline, mut openings, mut place) = (None, Vec::new(), 0);
    while let Some(&byte) = pattern.as_bytes().get(place) {
        match byte {
            b'\\' => place += 1,
            b'[' => openings.push(place + 1),
            // At the start of a class, it is an item.
            b']' if openings.last().is_some_and(|&start| !matches!(&pattern[start..place], "" | "^")) => {
                let items = openings.pop()?..place;
                if items.len() >= LONG_CLASS {
                    let escape = format!(r"\u{{{}}}", "0".repeat(items.len() - r"\u{}".len()));
                    outline.get_or_insert_with(|| pattern.to_owned()).replace_range(items, &escape);
                    // The classes around it stay, as they may have the mistake.
                    openings.clear();
                }
            }
            _ => {}
        }
        place += 1;
    }
    outline
}

/// Frees the items of the classes in place.
fn empty_classes(tree: &mut Ast) {
    fn empty_set(set: &mut ClassSet) {
        match set {
            ClassSet::BinaryOp(operation) => {
                empty_set(&mut operation.lhs);
                empty_set(&mut operation.rhs);
            }
            ClassSet::Item(item) => empty_item(item),
        }
    }
    fn empty_item(item: &mut ClassSetItem) {
        match item {
            ClassSetItem::Bracketed(class) => empty_set(&mut class.kind),
            ClassSetItem::Union(union) => std::mem::take(&mut union.items).iter_mut().for_each(empty_item),
            _ => {}
        }
    }
    match tree {
        Ast::ClassBracketed(class) => empty_set(&mut class.kind),
        Ast::Repetition(repetition) => empty_classes(&mut repetition.ast),
        Ast::Group(group) => empty_classes(&mut group.ast),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(empty_classes),
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(empty_classes),
        _ => {}
    }
}

fn syntax_error(kind: &ErrorKind) -> Diagnostic {
    Diagnostic::new(match kind {
        ErrorKind::NestLimitExceeded(_) => return limits::NESTING.exceeded(),
        ErrorKind::UnsupportedBackreference => "a backreference is not regular; write out what it may repeat".into(),
        ErrorKind::UnsupportedLookAround => {
            "look-around is not supported; intersect two patterns, or call both relations on one word".into()
        }
        other => other.to_string(),
    })
}

pub(super) fn bytes(span: &Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

#[test]
fn a_long_class_is_one_item_in_the_search_for_a_mistake() {
    let items = "a".repeat(LONG_CLASS);
    assert_eq!(without_long_classes(&format!(r"\[{items}][b]")), None);
    for (before, after) in [("[]", "]("), (r"x[^]\][:digit:]", "]("), ("[é[", "]b](")] {
        let pattern = format!("{before}{items}{after}");
        let outline = without_long_classes(&pattern).unwrap();
        assert!(outline.len() == pattern.len() && !outline.contains("aa"), "{before}");
        assert_eq!(Tree::parse(&pattern).err().unwrap().span(), Some(pattern.len() - 1..pattern.len()));
    }
}
