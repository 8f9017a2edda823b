//! From a pattern's tree to an expression. It recurses as deep as the parser's limit on nesting allows.

use regex_syntax::ast::{self, AssertionKind, Ast, Flag, RepetitionKind, RepetitionRange};

use super::classes::{Classes, Flags};
use super::tree::bytes;
use crate::construction::{Assertion, Neighbor};
use crate::diagnostic::Result;
use crate::expression::{Expression, Times};

/// With a base, the pattern stands for numerals. With `is_reversed`, the expression reads them backwards.
pub(super) fn translate(tree: &Ast, base: Option<u32>, is_reversed: bool) -> Result<(Expression<'static>, Classes)> {
    let mut translator = Translator { classes: Classes::new(base), flags: Flags::default(), is_reversed };
    let expression = translator.part(tree)?;
    Ok((expression, translator.classes))
}

struct Translator {
    classes: Classes,
    flags: Flags,
    is_reversed: bool,
}

const NOTHING: Expression<'static> = Expression::Sequence(Vec::new());

impl Translator {
    fn part(&mut self, tree: &Ast) -> Result<Expression<'static>> {
        match tree {
            Ast::Empty(_) => Ok(NOTHING),
            Ast::Flags(set) => {
                self.set(&set.flags);
                Ok(NOTHING)
            }
            Ast::Assertion(assertion) => Ok(Expression::Assertion(Assertion::new(&|last, next| {
                let (before, after) = if self.is_reversed { (next, last) } else { (last, next) };
                holds(&assertion.kind, self.flags, before, after)
            }))),
            Ast::Group(group) => {
                let outer = self.flags;
                if let Some(flags) = group.flags() {
                    self.set(flags);
                }
                let inner = self.part(&group.ast);
                self.flags = outer;
                inner
            }
            Ast::Repetition(repetition) => self.repetition(repetition),
            Ast::Alternation(choice) => self.parts(&choice.asts).map(Expression::Choice),
            Ast::Concat(sequence) => self.parts(&sequence.asts).map(Expression::Sequence),
            character => self.classes.add(character, self.flags).map(Expression::Class),
        }
    }

    fn parts(&mut self, trees: &[Ast]) -> Result<Vec<Expression<'static>>> {
        let mut parts = Vec::with_capacity(trees.len());
        for tree in trees {
            parts.push(self.part(tree)?);
        }
        if self.is_reversed {
            parts.reverse();
        }
        Ok(parts)
    }

    /// A lazy repetition matches the same whole words as a greedy one.
    fn repetition(&mut self, repetition: &ast::Repetition) -> Result<Expression<'static>> {
        let (least, most) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
            RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
        };
        let times = Times { least: least as usize, most: most.map(|most| most as usize) };
        Ok(Expression::Repeat(Box::new(self.part(&repetition.ast)?), times, Some(bytes(&repetition.span))))
    }

    /// The parser has applied `x`, and `U` changes nothing about whole words.
    fn set(&mut self, flags: &ast::Flags) {
        let own = &mut self.flags;
        own.ignores_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(own.ignores_case);
        own.dot_is_any = flags.flag_state(Flag::DotMatchesNewLine).unwrap_or(own.dot_is_any);
        own.is_multi_line = flags.flag_state(Flag::MultiLine).unwrap_or(own.is_multi_line);
        own.is_crlf = flags.flag_state(Flag::CRLF).unwrap_or(own.is_crlf);
        own.is_bytes = flags.flag_state(Flag::Unicode).map_or(own.is_bytes, |is_unicode| !is_unicode);
    }
}

/// Whether an anchor or a boundary holds between these neighbors.
fn holds(kind: &AssertionKind, flags: Flags, before: Neighbor, after: Neighbor) -> bool {
    let (word_before, word_after) = (before == Neighbor::WordCharacter, after == Neighbor::WordCharacter);
    let is_within_crlf = flags.is_crlf && (before, after) == (Neighbor::CarriageReturn, Neighbor::LineFeed);
    let ends_line = |side| match side {
        Neighbor::Nothing => true,
        Neighbor::LineFeed => flags.is_multi_line && !is_within_crlf,
        Neighbor::CarriageReturn => flags.is_multi_line && flags.is_crlf && !is_within_crlf,
        Neighbor::WordCharacter | Neighbor::Other => false,
    };
    match kind {
        AssertionKind::StartText => before == Neighbor::Nothing,
        AssertionKind::EndText => after == Neighbor::Nothing,
        AssertionKind::StartLine => ends_line(before),
        AssertionKind::EndLine => ends_line(after),
        AssertionKind::WordBoundary => word_before != word_after,
        AssertionKind::NotWordBoundary => word_before == word_after,
        AssertionKind::WordBoundaryStart | AssertionKind::WordBoundaryStartAngle => !word_before && word_after,
        AssertionKind::WordBoundaryEnd | AssertionKind::WordBoundaryEndAngle => word_before && !word_after,
        AssertionKind::WordBoundaryStartHalf => !word_before,
        AssertionKind::WordBoundaryEndHalf => !word_after,
    }
}
