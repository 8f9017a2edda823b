//! The grammar of tables.
//!
//! ```text
//! table     = (statement ";")*
//! statement = "start" state | "accept" state,* | "base" integer | "lsb_first" | "msb_first"
//!           | "alphabet" (atoms | ".."),* | "except" atoms,* | "unlisted" atoms,* | state ":" arm,*
//! arm       = pattern ("|" pattern)* "=>" state
//! pattern   = "_" | ".." | atoms | "(" ("_" | atoms),+ ")"
//! atoms     = atom | integer "..=" integer | string "..=" string
//! ```

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use crate::alphabet::check_base;
use crate::collections::{Map, PushAll};
use crate::construction::DigitOrder;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::syntax::{Kind, Tokens};
use crate::{Alphabet, Atom, StateId, limits};

pub(super) type Span = Range<usize>;

/// A table as it is written.
#[derive(Default)]
pub(super) struct Table<'a> {
    /// In order of first mention.
    pub(super) states: Vec<State<'a>>,
    pub(super) start: Option<StateId>,
    pub(super) alphabet: Option<(Vec<(Atom, Span)>, Span)>,
    /// Whether the alphabet has `..`.
    pub(super) is_open: bool,
    pub(super) except: Vec<(RangeInclusive<char>, Span)>,
    pub(super) unlisted: Vec<(RangeInclusive<char>, Span)>,
    pub(super) order: Option<(DigitOrder, Span)>,
    pub(super) base: Option<(u32, Span)>,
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
    /// `..`, for the characters that the table does not mention.
    Others,
    Atoms(Atoms),
    /// Each place with its span. `None` is a `_`.
    Tuple(Vec<Option<(Atoms, Span)>>),
}

pub(super) enum Atoms {
    One(Atom),
    /// It is not empty.
    Range(RangeInclusive<i64>),
    /// Nor is this.
    Characters(RangeInclusive<char>),
}

impl Atoms {
    pub(super) fn members(&self) -> Box<dyn Iterator<Item = Atom>> {
        match self {
            Atoms::One(atom) => Box::new(std::iter::once(atom.clone())),
            Atoms::Range(range) => Box::new(range.clone().map(Atom::Integer)),
            Atoms::Characters(characters) => Box::new(characters.clone().map(Atom::from)),
        }
    }

    pub(super) fn characters(&self) -> Option<RangeInclusive<char>> {
        let digit = |&value| Atom::Integer(value).character();
        match self {
            Atoms::One(atom) => atom.character().map(|character| character..=character),
            Atoms::Range(range) => Some(digit(range.start())?..=digit(range.end())?),
            Atoms::Characters(characters) => Some(characters.clone()),
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Table<'_>> {
    let mut parser = Parser { text, tokens: Tokens::new(text)?, table: Table::default(), ids: Map::default() };
    while !parser.tokens.current.is_end() {
        parser.statement()?;
        if !parser.tokens.eat(";")? {
            return Err(parser.unfinished());
        }
    }
    Ok(parser.table)
}

pub(super) const OPTIONS: [&str; 8] =
    ["start", "accept", "alphabet", "base", "msb_first", "lsb_first", "except", "unlisted"];

struct Parser<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
    table: Table<'a>,
    ids: Map<Cow<'a, str>, StateId>,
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
            "accept" => self.list(&mut |parser| {
                let state = parser.state()?;
                parser.table.states[state.index()].accepting = true;
                Ok(())
            })?,
            "alphabet" if self.table.alphabet.is_some() => {
                return repeated("a table has only one alphabet; list all the symbols in the first");
            }
            "alphabet" => {
                let mut atoms = Vec::new();
                self.list(&mut |parser| parser.alphabet_entry(&mut atoms))?;
                self.table.alphabet = Some((atoms, span));
            }
            "except" | "unlisted" => self.list(&mut |parser| {
                let entry = parser.characters()?;
                (if option == "except" { &mut parser.table.except } else { &mut parser.table.unlisted }).push(entry);
                Ok(())
            })?,
            "base" if matches!(self.tokens.current.kind, Kind::Integer(_)) && self.table.base.is_some() => {
                return repeated("the base is already stated; remove one of the two");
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
            "base" => self.table.base = Some((self.base()?, span.start..self.tokens.previous.end)),
            _ => {
                let advice =
                    "use `start`, `accept`, `alphabet`, `base`, `msb_first` or `lsb_first`, or add `:` to begin a row";
                let advice = suggest(option, &mut OPTIONS.into_iter(), advice);
                return Err(Diagnostic::at(&span, format!("unknown option {}; {advice}", quoted(option))));
            }
        }
        Ok(())
    }

    fn base(&mut self) -> Result<u32> {
        let Kind::Integer(base) = &self.tokens.current.kind else {
            let (least, most) = Alphabet::BASES.into_inner();
            return Err(self.tokens.unexpected(&format!("a base from {least} to {most}, as in `base 10;`")));
        };
        let base = base.saturated().try_into().unwrap_or(u32::MAX);
        let span = self.tokens.take()?.span;
        check_base(base).map(|()| base).map_err(|error| error.or_at(&span))
    }

    fn alphabet_entry(&mut self, alphabet: &mut Vec<(Atom, Span)>) -> Result<()> {
        if self.eat_dots()? {
            self.table.is_open = true;
            return Ok(());
        }
        let (atoms, span) = self.atoms()?;
        if !matches!(atoms, Atoms::One(_)) {
            let size = alphabet.len().saturating_add(atoms.members().size_hint().0);
            limits::RANGE_SYMBOLS.check(size).map_err(|error| error.or_at(&span))?;
        }
        alphabet.push_all(atoms.members().map(|atom| (atom, span.clone())));
        Ok(())
    }

    fn characters(&mut self) -> Result<(RangeInclusive<char>, Span)> {
        let (atoms, span) = self.atoms()?;
        let message = "this is no character; write one, or a range such as `\"a\"..=\"z\"`";
        Ok((atoms.characters().ok_or_else(|| Diagnostic::at(&span, message))?, span))
    }

    fn at_row(&self) -> bool {
        self.tokens.following.is(":")
    }

    /// Items with commas between them, and perhaps after. It stops where the next row seems to begin.
    #[inline(never)]
    fn list(&mut self, item: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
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
        self.list(&mut Parser::arm)?;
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
        if self.eat_dots()? {
            return Ok(Pattern::Others);
        }
        if !self.tokens.eat("(")? {
            return Ok(Pattern::Atoms(self.atoms()?.0));
        }
        let mut places = Vec::new();
        while places.is_empty() || self.tokens.eat(",")? && !self.tokens.current.is(")") {
            let current = &self.tokens.current;
            if matches!(current.kind, Kind::Punctuation | Kind::End) && !current.is("_") {
                return Err(self.tokens.unexpected("a digit or `_` in a tuple of digits"));
            }
            limits::NUMERALS.check(places.len() + 1).map_err(|error| error.or_at(&current.span))?;
            places.push(if self.tokens.eat("_")? { None } else { Some(self.atoms()?) });
        }
        self.tokens.expect(")", "`,` or `)`")?;
        Ok(Pattern::Tuple(places))
    }

    fn atoms(&mut self) -> Result<(Atoms, Span)> {
        let (is_quoted, (first, span)) = (self.at_string(), self.atom()?);
        if self.at_dots() {
            let dots = self.tokens.current.span.start..self.tokens.following.span.end;
            return Err(Diagnostic::at(&dots, "a range includes its last integer; write it with `..=`, as in `0..=9`"));
        }
        if !self.tokens.eat("..=")? {
            return Ok((Atoms::One(first), span));
        }
        let (are_quoted, (last, end)) = (is_quoted && self.at_string(), self.atom()?);
        let span = span.start..end.end;
        let empty = || Err(Diagnostic::at(&span, "this range is empty; put its smaller end first"));
        match (first, last) {
            (Atom::Integer(first), Atom::Integer(last)) if first <= last => Ok((Atoms::Range(first..=last), span)),
            (Atom::Integer(_), Atom::Integer(_)) => empty(),
            (Atom::Symbol(first), Atom::Symbol(last))
                if let (true, Ok(first), Ok(last)) = (are_quoted, first.parse::<char>(), last.parse()) =>
            {
                if first <= last { Ok((Atoms::Characters(first..=last), span)) } else { empty() }
            }
            _ => {
                let message =
                    "a range is of integers, or of characters in double quotes; list other symbols one by one";
                Err(Diagnostic::at(&span, message))
            }
        }
    }

    fn at_string(&self) -> bool {
        matches!(self.tokens.current.kind, Kind::String(_))
    }

    fn at_dots(&self) -> bool {
        self.tokens.current.is(".") && self.tokens.following.is(".")
    }

    fn eat_dots(&mut self) -> Result<bool> {
        Ok(self.at_dots() && self.tokens.eat(".")? && self.tokens.eat(".")?)
    }

    fn atom(&mut self) -> Result<(Atom, Span)> {
        let start = self.tokens.current.span.start;
        let is_negative = matches!(self.tokens.following.kind, Kind::Integer(_)) && self.tokens.eat("-")?;
        let span = start..self.tokens.current.span.end;
        let atom = match &self.tokens.current.kind {
            Kind::Identifier(name) => Atom::Symbol((*name).to_owned()),
            Kind::String(name) => Atom::Symbol(name.clone()),
            Kind::Integer(value) => {
                let value =
                    value.to_i128().and_then(|value| i64::try_from(if is_negative { -value } else { value }).ok());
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
