//! The sets of characters that the parts of a pattern match.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassAsciiKind, ClassPerlKind, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::{ClassUnicode as Set, ClassUnicodeRange};

use super::tree::bytes;
use crate::collections::{CollectVec, Map};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::expression::ClassId;
use crate::limits;

/// The flags that change what a part matches.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) ignores_case: bool,
    pub(super) dot_is_any: bool,
    pub(super) is_crlf: bool,
    pub(super) is_bytes: bool,
    pub(super) is_multi_line: bool,
    /// Whether this is within a negated class.
    pub(super) is_negated: bool,
}

pub(super) struct Sets {
    /// The characters of each class, by its id.
    pub(super) classes: Vec<Set>,
    /// Printable ASCII, and the characters that the pattern names.
    pub(super) named: Set,
}

pub(super) struct Classes {
    /// The base, if the characters are digits. Those are the same in either case.
    base: Option<u32>,
    /// The distinct sets, each with its first use.
    sets: Vec<(Set, Range<usize>)>,
    ids: Map<Vec<(char, char)>, ClassId>,
    named: Vec<ClassUnicodeRange>,
    /// The first `\d`.
    pub(super) first_decimal: Option<Range<usize>>,
}

impl Classes {
    pub(super) fn new(base: Option<u32>) -> Classes {
        let named = vec![ClassUnicodeRange::new(' ', '~')];
        Classes { base, sets: Vec::new(), ids: Map::default(), named, first_decimal: None }
    }

    /// Adds a part of the pattern that reads one character.
    pub(super) fn add(&mut self, tree: &Ast, mut flags: Flags) -> Result<ClassId> {
        flags.ignores_case |= self.base.is_some();
        let set = match tree {
            Ast::Literal(literal) => self.range(literal.c, literal.c, &literal.span, flags)?,
            Ast::Dot(_) if flags.dot_is_any => negated(Set::empty(), true),
            Ast::Dot(_) => negated(spelled(if flags.is_crlf { "\n\n\r\r" } else { "\n\n" }), true),
            Ast::ClassPerl(class) => self.perl(class),
            Ast::ClassBracketed(class) => self.in_brackets(class, flags)?,
            _ => return Err(no_properties(tree.span())),
        };
        let key = set.iter().map(|range| (range.start(), range.end())).collect_vec();
        Ok(*self.ids.get_or_insert_with(key, || {
            self.sets.push((set, bytes(tree.span())));
            ClassId(self.sets.len() - 1)
        }))
    }

    pub(super) fn finish(self) -> Result<Sets> {
        let (named, mut ranges) = (Set::new(self.named), 0);
        for (set, at) in &self.sets {
            let listed = within(set, &named);
            ranges += listed.ranges().len();
            let size = listed.iter().map(ClassUnicodeRange::len).sum();
            let fits = limits::PATTERN_CHARACTERS.check(size).and_then(|()| limits::PATTERN_PARTS.check(ranges));
            fits.map_err(|error| error.or_at(at))?;
        }
        Ok(Sets { classes: self.sets.into_iter().map(|(set, _)| set).collect_vec(), named })
    }

    fn in_brackets(&mut self, class: &ast::ClassBracketed, mut flags: Flags) -> Result<Set> {
        flags.is_negated |= class.negated;
        Ok(negated(self.bracketed(&class.kind, flags)?, class.negated))
    }

    fn bracketed(&mut self, class: &ClassSet, flags: Flags) -> Result<Set> {
        let operation = match class {
            ClassSet::Item(item) => return self.item(item, flags),
            ClassSet::BinaryOp(operation) => operation,
        };
        let (mut left, right) = (self.bracketed(&operation.lhs, flags)?, self.bracketed(&operation.rhs, flags)?);
        match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.intersect(&right),
            ClassSetBinaryOpKind::Difference => left.difference(&right),
            ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
        }
        Ok(left)
    }

    fn item(&mut self, item: &ClassSetItem, flags: Flags) -> Result<Set> {
        Ok(match item {
            ClassSetItem::Empty(_) => Set::empty(),
            ClassSetItem::Literal(literal) => self.range(literal.c, literal.c, &literal.span, flags)?,
            ClassSetItem::Range(range) => self.range(range.start.c, range.end.c, &range.span, flags)?,
            ClassSetItem::Ascii(class) => self.ascii(&class.kind, class.negated, flags),
            ClassSetItem::Perl(class) => self.perl(class),
            ClassSetItem::Unicode(class) => return Err(no_properties(&class.span)),
            ClassSetItem::Bracketed(class) => self.in_brackets(class, flags)?,
            ClassSetItem::Union(union) => {
                let mut ranges = Vec::new();
                for item in &union.items {
                    ranges.extend_from_slice(self.item(item, flags)?.ranges());
                }
                Set::new(ranges)
            }
        })
    }

    /// Characters that the pattern writes out.
    fn range(&mut self, first: char, last: char, span: &ast::Span, flags: Flags) -> Result<Set> {
        if let Some((base, stray)) =
            self.base.and_then(|base| Some((base, (first..=last).find(|c| !c.is_digit(base))?)))
        {
            let advice = "state a `base` that has it, or read the pattern as `words`";
            let message = format!("{} is not a digit in base {base}; {advice}", quoted(&stray.to_string()));
            return Err(Diagnostic::at(&bytes(span), message));
        }
        if flags.is_bytes && !last.is_ascii() {
            return Err(Diagnostic::at(&bytes(span), "words are of characters, not bytes; leave out the flag `-u`"));
        }
        let mut set = Set::new(vec![ClassUnicodeRange::new(first, last)]);
        if flags.ignores_case {
            limits::PATTERN_CHARACTERS.check(set.ranges()[0].len()).map_err(|error| error.or_at(&bytes(span)))?;
            fold_case(&mut set, flags.is_negated);
        }
        if !last.is_ascii() {
            self.named.extend_from_slice(set.ranges());
        } else if first < ' ' || last > '~' {
            self.named.push(ClassUnicodeRange::new(first, last));
        }
        Ok(set)
    }

    fn perl(&mut self, class: &ast::ClassPerl) -> Set {
        let kind = match class.kind {
            ClassPerlKind::Digit => {
                self.first_decimal.get_or_insert_with(|| bytes(&class.span));
                ClassAsciiKind::Digit
            }
            ClassPerlKind::Space => ClassAsciiKind::Space,
            ClassPerlKind::Word => ClassAsciiKind::Word,
        };
        self.ascii(&kind, class.negated, Flags::default())
    }

    fn ascii(&mut self, kind: &ClassAsciiKind, is_negated: bool, flags: Flags) -> Set {
        let mut set = spelled(match kind {
            ClassAsciiKind::Alnum => "09AZaz",
            ClassAsciiKind::Alpha => "AZaz",
            ClassAsciiKind::Ascii => "\0\x7f",
            ClassAsciiKind::Blank => "\t\t  ",
            ClassAsciiKind::Cntrl => "\0\x1f\x7f\x7f",
            ClassAsciiKind::Digit => "09",
            ClassAsciiKind::Graph => "!~",
            ClassAsciiKind::Lower => "az",
            ClassAsciiKind::Print => " ~",
            ClassAsciiKind::Punct => "!/:@[`{~",
            ClassAsciiKind::Space => "\t\r  ",
            ClassAsciiKind::Upper => "AZ",
            ClassAsciiKind::Word => "09AZ__az",
            ClassAsciiKind::Xdigit => "09AFaf",
        });
        if !is_negated {
            self.named.extend_from_slice(set.ranges());
        }
        if flags.ignores_case {
            fold_case(&mut set, is_negated || flags.is_negated);
        }
        negated(set, is_negated)
    }
}

/// The ranges whose first and last characters stand in pairs in the text.
fn spelled(ends: &str) -> Set {
    let ranges = ends.as_bytes().chunks(2).map(|ends| ClassUnicodeRange::new(ends[0].into(), ends[1].into()));
    Set::new(ranges.collect_vec())
}

/// Adds the other cases. An ASCII letter matches only its ASCII one, and not a sign such as kelvin. A negated class
/// leaves those signs out too, as in the `regex` crate.
fn fold_case(set: &mut Set, is_negated: bool) {
    let is_ascii = set.is_ascii();
    set.case_fold_simple();
    if is_ascii && !is_negated {
        set.intersect(&spelled("\0\x7f"));
    }
}

fn negated(mut set: Set, is_negated: bool) -> Set {
    if is_negated {
        set.negate();
    }
    set
}

/// The intersection, in time that does not depend on the parts of the universe that the set misses.
fn within(set: &Set, universe: &Set) -> Set {
    let all = universe.ranges();
    let mut overlaps = Vec::new();
    for range in set.iter() {
        let later = &all[all.partition_point(|other| other.end() < range.start())..];
        for other in later.iter().take_while(|other| other.start() <= range.end()) {
            overlaps.push(ClassUnicodeRange::new(range.start().max(other.start()), range.end().min(other.end())));
        }
    }
    Set::new(overlaps)
}

fn no_properties(span: &ast::Span) -> Diagnostic {
    Diagnostic::at(&bytes(span), "Unicode properties are not supported; list the characters, as in `[a-zà-ÿ]`")
}
