//! The grammar of tables.
//!
//! ```text
//! table     = (statement ";")*
//! statement = "start" state | "accept" state,* | "alphabet" atom,* | "lsb_first" | "msb_first" | state ":" arm,*
//! arm       = pattern ("|" pattern)* "=>" state
//! pattern   = "_" | atom | "(" ("0" | "1" | "_"),+ ")"
//! ```

use std::borrow::Cow;
use std::ops::Range;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::syntax::{Kind, Tokens};
use crate::{Atom, StateId, limits};

pub(super) type Span = Range<usize>;

/// A table as it is written.
#[derive(Default)]
pub(super) struct Table<'a> {
    /// In order of first mention.
    pub(super) states: Vec<State<'a>>,
    pub(super) start: Option<StateId>,
    pub(super) alphabet: Option<(Vec<(Atom, Span)>, Span)>,
    pub(super) order: Option<(DigitOrder, Span)>,
    pub(super) rows: Vec<Row>,
    pub(super) arms: Vec<Arm>,
}

pub(super) struct State<'a> {
    pub(super) name: Cow<'a, str>,
    /// Its name at the head of its row, or failing one, its first mention.
    pub(super) span: Span,
    pub(super) has_row: bool,
    pub(super) accepting: bool,
}

pub(super) struct Row {
    pub(super) source: StateId,
    /// A range of the table's arms.
    pub(super) arms: Range<usize>,
}

/// One alternative of an arm, with the arm's target.
pub(super) struct Arm {
    pub(super) pattern: Pattern,
    pub(super) span: Span,
    pub(super) target: StateId,
}

pub(super) enum Pattern {
    Rest,
    Atom(Atom),
    /// Bit `i` of `ones` is set for a `1` in place `i`, and of `free` for a `_`.
    Tuple {
        width: usize,
        ones: u32,
        free: u32,
    },
}

pub(super) fn parse(text: &str) -> Result<Table<'_>> {
    let mut parser = Parser { text, tokens: Tokens::new(text)?, table: Table::default(), ids: FxHashMap::default() };
    while !parser.tokens.current.is_end() {
        parser.statement()?;
        if !parser.tokens.eat(";")? {
            return Err(parser.unfinished());
        }
    }
    Ok(parser.table)
}

const OPTIONS: [&str; 5] = ["start", "accept", "alphabet", "msb_first", "lsb_first"];

struct Parser<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
    table: Table<'a>,
    ids: FxHashMap<Cow<'a, str>, StateId>,
}

impl Parser<'_> {
    fn statement(&mut self) -> Result<()> {
        let Kind::Identifier(option) = self.tokens.current.kind else { return self.row() };
        if self.at_row() {
            return self.row();
        }
        let span = self.tokens.take()?.span;
        let repeated = |message| Err(Diagnostic::at(&span, message));
        match option {
            "start" if self.table.start.is_some() => {
                return repeated("a table has only one start; remove this `start`");
            }
            "start" => {
                self.table.start = Some(self.state()?);
                if self.tokens.current.is(",") && !self.tokens.following.is_end() {
                    let message = "a table has only one start; name one state and end it with `;`";
                    return Err(Diagnostic::at(&self.tokens.following.span, message));
                }
            }
            "accept" => self.list(|parser| {
                let state = parser.state()?;
                parser.table.states[state.index()].accepting = true;
                Ok(())
            })?,
            "alphabet" if self.table.alphabet.is_some() => {
                return repeated("a table has only one alphabet; list all the symbols in the first");
            }
            "alphabet" => {
                let mut atoms = Vec::new();
                self.list(|parser| parser.atom().map(|atom| atoms.push(atom)))?;
                self.table.alphabet = Some((atoms, span));
            }
            "msb_first" | "lsb_first" if self.table.order.is_some() => {
                return repeated("the digit order is already stated; remove one of the two");
            }
            "msb_first" => self.table.order = Some((DigitOrder::MsbFirst, span)),
            "lsb_first" => self.table.order = Some((DigitOrder::LsbFirst, span)),
            _ if ["%", "==", "!=", "<", "<=", ">", ">=", "+", "*"].iter().any(|sign| self.tokens.current.is(sign)) => {
                let message = "this is a formula, not a table; write it after `where`, without braces";
                return Err(Diagnostic::at(&span, message));
            }
            _ => {
                let advice = "use `start`, `accept`, `alphabet`, `msb_first` or `lsb_first`, or add `:` to begin a row";
                let advice = suggest(option, OPTIONS, advice);
                return Err(Diagnostic::at(&span, format!("unknown option {}; {advice}", quoted(option))));
            }
        }
        Ok(())
    }

    fn at_row(&self) -> bool {
        self.tokens.following.is(":")
    }

    /// Items with commas between them, and perhaps after. It stops where the next row seems to begin.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while !(self.tokens.current.is(";") || self.tokens.current.is_end() || self.at_row()) {
            item(self)?;
            if !self.tokens.eat(",")? {
                break;
            }
        }
        Ok(())
    }

    /// The error for a statement that is not followed by `;`.
    fn unfinished(&self) -> Diagnostic {
        let Tokens { current, previous, .. } = &self.tokens;
        if !(current.is_end() || self.at_row() || OPTIONS.contains(&current.text)) {
            return self.tokens.unexpected("`,` or `;`");
        }
        let message = match &self.text[previous.clone()] {
            "," => "missing `;`: write it in place of this `,`".to_owned(),
            last => format!("missing `;`: add it after {}", quoted(last)),
        };
        Diagnostic::at(previous, message)
    }

    fn row(&mut self) -> Result<()> {
        let source = self.state()?;
        let state = &mut self.table.states[source.index()];
        state.span = self.tokens.previous.clone();
        if std::mem::replace(&mut state.has_row, true) {
            let message = format!("state {} already has a row; merge the two, or rename one", quoted(&state.name));
            return Err(Diagnostic::at(&state.span, message));
        }
        self.tokens.expect(":", "`:` after the state that begins a row")?;
        let first = self.table.arms.len();
        self.list(Parser::arm)?;
        self.table.rows.push(Row { source, arms: first..self.table.arms.len() });
        Ok(())
    }

    fn arm(&mut self) -> Result<()> {
        let first = self.table.arms.len();
        while self.table.arms.len() == first || self.tokens.eat("|")? {
            let start = self.tokens.current.span.start;
            let pattern = self.pattern()?;
            self.table.arms.push(Arm { pattern, span: start..self.tokens.previous.end, target: StateId(0) });
        }
        self.tokens.expect("=>", "`=>` and a target, or `|` and another symbol")?;
        let target = self.state()?;
        self.table.arms[first..].iter_mut().for_each(|arm| arm.target = target);
        Ok(())
    }

    fn pattern(&mut self) -> Result<Pattern> {
        if self.tokens.eat("_")? {
            return Ok(Pattern::Rest);
        }
        if !self.tokens.eat("(")? {
            return Ok(Pattern::Atom(self.atom()?.0));
        }
        let (mut width, mut ones, mut free) = (0, 0, 0);
        while width == 0 || self.tokens.eat(",")? && !self.tokens.current.is(")") {
            let digit = &self.tokens.current;
            match &digit.kind {
                Kind::Integer(value) if value.bits() <= 1 => ones |= (value.bits() as u32) << width,
                _ if digit.is("_") => free |= 1 << width,
                _ => return Err(self.tokens.unexpected("`0`, `1` or `_` in a tuple of digits")),
            }
            width += 1;
            limits::NUMERALS.check(width).map_err(|error| error.or_at(&digit.span))?;
            self.tokens.take()?;
        }
        self.tokens.expect(")", "`,` or `)`")?;
        Ok(Pattern::Tuple { width, ones, free })
    }

    fn atom(&mut self) -> Result<(Atom, Span)> {
        let start = self.tokens.current.span.start;
        let is_negative = matches!(self.tokens.following.kind, Kind::Integer(_)) && self.tokens.eat("-")?;
        let span = start..self.tokens.current.span.end;
        let atom = match &self.tokens.current.kind {
            Kind::Identifier(name) => Atom::Symbol((*name).to_owned()),
            Kind::String(name) => Atom::Symbol(name.clone()),
            Kind::Integer(value) => {
                let value = if is_negative { (-value).to_i64() } else { value.to_i64() };
                let message = "this integer goes past the limit of a signed 64-bit atom; put it in double quotes";
                Atom::Integer(value.ok_or_else(|| Diagnostic::at(&span, message))?)
            }
            _ => return Err(self.tokens.unexpected("a symbol (an integer, an identifier or a string)")),
        };
        self.tokens.take()?;
        Ok((atom, span))
    }

    fn state(&mut self) -> Result<StateId> {
        let name = match &self.tokens.current.kind {
            Kind::Identifier(name) => Cow::Borrowed(*name),
            Kind::String(name) => name.clone().into(),
            Kind::Integer(_) if is_decimal(self.tokens.current.text) => self.tokens.current.text.into(),
            Kind::Integer(value) => value.to_string().into(),
            _ => return Err(self.tokens.unexpected("a state (an identifier, an integer or a string)")),
        };
        let span = self.tokens.take()?.span;
        if let Some(&id) = self.ids.get(&name) {
            return Ok(id);
        }
        let id = StateId::new(self.table.states.len());
        limits::STATES.check(id.index() + 1).map_err(|error| error.or_at(&span))?;
        self.ids.insert(name.clone(), id);
        self.table.states.push(State { name, span, has_row: false, accepting: false });
        Ok(id)
    }
}

/// Whether an integer is written as it prints.
fn is_decimal(literal: &str) -> bool {
    !literal.starts_with('0') && literal.bytes().all(|byte| byte.is_ascii_digit())
}
