//! From a pattern's tree to an expression. It recurses as deep as the parser's limit on nesting allows.

use regex_syntax::ast::{self, AssertionKind, Ast, Flag, RepetitionKind, RepetitionRange};

use super::bytes;
use super::classes::{Classes, Flags};
use crate::diagnostic::{Diagnostic, Result};
use crate::expression::{Expression, Times};

/// With a base, the pattern stands for numerals.
pub(super) fn translate(tree: &Ast, base: Option<u32>) -> Result<(Expression<'static>, Classes)> {
    let mut translator = Translator { classes: Classes::new(base), flags: Flags::default() };
    let expression = translator.part(tree, Edges { is_first: true, is_last: true })?;
    Ok((expression, translator.classes))
}

struct Translator {
    classes: Classes,
    flags: Flags,
}

/// Whether nothing can be read before a part, and after it. Only there is an anchor sure to hold.
#[derive(Clone, Copy)]
struct Edges {
    is_first: bool,
    is_last: bool,
}

const NOTHING: Expression<'static> = Expression::Sequence(Vec::new());

impl Translator {
    fn part(&mut self, tree: &Ast, edges: Edges) -> Result<Expression<'static>> {
        match tree {
            Ast::Empty(_) => Ok(NOTHING),
            Ast::Flags(set) => {
                self.set(&set.flags);
                Ok(NOTHING)
            }
            Ast::Assertion(assertion) => check_anchor(assertion, edges).map(|()| NOTHING),
            Ast::Group(group) => {
                let outer = self.flags;
                group.flags().into_iter().for_each(|flags| self.set(flags));
                let inner = self.part(&group.ast, edges);
                self.flags = outer;
                inner
            }
            Ast::Repetition(repetition) => self.repetition(repetition, edges),
            Ast::Alternation(choice) => self.parts(&choice.asts, |_| edges).map(Expression::Choice),
            Ast::Concat(sequence) => {
                let reads = |item: &Ast| !matches!(item, Ast::Flags(_) | Ast::Assertion(_));
                let (first, last) = (sequence.asts.iter().position(reads), sequence.asts.iter().rposition(reads));
                let edges = |place| Edges {
                    is_first: edges.is_first && first.is_none_or(|first| place <= first),
                    is_last: edges.is_last && last.is_none_or(|last| place >= last),
                };
                self.parts(&sequence.asts, edges).map(Expression::Sequence)
            }
            character => self.classes.add(character, self.flags).map(Expression::Class),
        }
    }

    fn parts(&mut self, trees: &[Ast], edges: impl Fn(usize) -> Edges) -> Result<Vec<Expression<'static>>> {
        let mut parts = Vec::with_capacity(trees.len());
        for (place, tree) in trees.iter().enumerate() {
            parts.push(self.part(tree, edges(place))?);
        }
        Ok(parts)
    }

    /// A lazy repetition matches the same whole words as a greedy one.
    fn repetition(&mut self, repetition: &ast::Repetition, edges: Edges) -> Result<Expression<'static>> {
        let (least, most) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
            RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
        };
        let edges = if matches!(most, Some(0 | 1)) { edges } else { Edges { is_first: false, is_last: false } };
        let times = Times { least: least as usize, most: most.map(|most| most as usize) };
        Ok(Expression::Repeat(Box::new(self.part(&repetition.ast, edges)?), times, Some(bytes(&repetition.span))))
    }

    /// The parser has applied `x`. `m` and `U` change nothing about whole words.
    fn set(&mut self, flags: &ast::Flags) {
        let own = &mut self.flags;
        own.ignores_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(own.ignores_case);
        own.dot_is_any = flags.flag_state(Flag::DotMatchesNewLine).unwrap_or(own.dot_is_any);
        own.is_crlf = flags.flag_state(Flag::CRLF).unwrap_or(own.is_crlf);
        own.is_bytes = flags.flag_state(Flag::Unicode).map_or(own.is_bytes, |is_unicode| !is_unicode);
    }
}

fn check_anchor(assertion: &ast::Assertion, edges: Edges) -> Result<()> {
    let message = match assertion.kind {
        AssertionKind::StartLine | AssertionKind::StartText if edges.is_first => return Ok(()),
        AssertionKind::EndLine | AssertionKind::EndText if edges.is_last => return Ok(()),
        AssertionKind::StartLine | AssertionKind::StartText | AssertionKind::EndLine | AssertionKind::EndText => {
            "an anchor is supported only at its end of the pattern; the whole word must match, so leave it out"
        }
        _ => "a word boundary is not supported; write the characters that may stand on each side",
    };
    Err(Diagnostic::at(&bytes(&assertion.span), message))
}
