//! Terms from S-expressions.

use std::fmt;
use std::str::FromStr;

use super::{Term, Var, sym};

const NESTING_LIMIT: usize = 256;

/// Reads one S-expression: integers, `#t`, `#f`, strings, symbols (also as `|two words|`), variables `_.0`, lists in
/// round or square brackets, dotted tails, the quotation marks `'`, `` ` `` and `,`, and `;` comments.
impl FromStr for Term {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Term, ParseError> {
        let mut reader = Reader { text, offset: 0 };
        let term = reader.term()?;
        match reader.peek() {
            None => Ok(term),
            Some(_) => Err(reader.error(reader.offset, "expected one term, but more follows it")),
        }
    }
}

/// Why some text is not a term.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    message: String,
    offset: usize,
    line: usize,
    column: usize,
}

impl ParseError {
    /// The cause, without its position.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The byte of the text at which the fault lies.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (line {}, column {})", self.message, self.line, self.column)
    }
}

/// As it displays, since this is what `?` prints from `main`.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ParseError {}

struct Reader<'a> {
    text: &'a str,
    offset: usize,
}

/// A term whose start has been read.
enum Open {
    Quotation(&'static str),
    List { start: usize, closer: char, items: Vec<Term>, dotted: bool },
}

impl Reader<'_> {
    fn term(&mut self) -> Result<Term, ParseError> {
        let mut open = Vec::new();
        loop {
            let Some(mut term) = self.token(&mut open)? else { continue };
            loop {
                match open.last_mut() {
                    None => return Ok(term),
                    Some(Open::Quotation(name)) => term = Term::from(vec![sym(*name), term]),
                    Some(Open::List { items, dotted: false, .. }) => break items.push(term),
                    Some(Open::List { items, closer, .. }) => {
                        if self.peek() != Some(*closer) {
                            return Err(self.error(self.offset, format!("expected `{closer}` after the list's tail")));
                        }
                        self.offset += 1;
                        term = Term::list(std::mem::take(items), term);
                    }
                }
                open.pop();
            }
        }
    }

    /// Reads a token, and returns the term that it completes.
    fn token(&mut self, open: &mut Vec<Open>) -> Result<Option<Term>, ParseError> {
        let Some(first) = self.peek() else {
            return Err(match open.last() {
                Some(Open::List { start, closer, .. }) => self.error(*start, format!("this list lacks its `{closer}`")),
                _ => self.error(self.offset, "expected a term, but the text ends"),
            });
        };
        let start = self.offset;
        self.offset += first.len_utf8();
        let opened = match first {
            '(' => Open::List { start, closer: ')', items: Vec::new(), dotted: false },
            '[' => Open::List { start, closer: ']', items: Vec::new(), dotted: false },
            '\'' => Open::Quotation("quote"),
            '`' => Open::Quotation("quasiquote"),
            ',' => Open::Quotation("unquote"),
            ')' | ']' => {
                return match open.pop() {
                    Some(Open::List { closer, items, dotted: false, .. }) if closer == first => Ok(Some(items.into())),
                    _ => Err(self.error(start, format!("unexpected `{first}`"))),
                };
            }
            '"' => return Ok(Some(self.quoted(start, first)?.into())),
            '|' => return Ok(Some(sym(self.quoted(start, first)?))),
            _ => {
                let word = self.text[start..].split(is_delimiter).next().unwrap_or_default();
                self.offset = start + word.len();
                return match (word, open.last_mut()) {
                    (".", Some(Open::List { items, dotted: dotted @ false, .. })) if !items.is_empty() => {
                        *dotted = true;
                        Ok(None)
                    }
                    _ => match literal(word) {
                        Some(term) => term.map(Some).map_err(|message| self.error(start, message)),
                        None => Ok(Some(sym(word))),
                    },
                };
            }
        };
        if open.len() == NESTING_LIMIT {
            return Err(self.error(start, format!("this term is nested deeper than the limit of {NESTING_LIMIT}")));
        }
        open.push(opened);
        Ok(None)
    }

    fn quoted(&mut self, start: usize, quote: char) -> Result<String, ParseError> {
        let mut content = String::new();
        loop {
            let here = self.offset;
            content.push(match self.advance() {
                None => return Err(self.error(start, format!("this `{quote}` is never closed"))),
                Some(character) if character == quote => return Ok(content),
                Some('\\') => self.escape().ok_or_else(|| self.error(here, r"unknown escape; write `\\` for `\`"))?,
                Some(character) => character,
            });
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.advance()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'x' => {
                let (digits, _) = self.text[self.offset..].split_once(';')?;
                self.offset += digits.len() + 1;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            }
            character @ ('\\' | '"' | '|') => Some(character),
            _ => None,
        }
    }

    fn advance(&mut self) -> Option<char> {
        let character = self.text[self.offset..].chars().next()?;
        self.offset += character.len_utf8();
        Some(character)
    }

    /// The next character that is neither white space nor in a comment.
    fn peek(&mut self) -> Option<char> {
        let mut rest = self.text[self.offset..].trim_start_matches(is_blank);
        while rest.starts_with(';') {
            rest = rest.trim_start_matches(|character| character != '\n').trim_start_matches(is_blank);
        }
        self.offset = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn error(&self, offset: usize, message: impl Into<String>) -> ParseError {
        let (mut line, mut column) = (1, 1);
        for character in self.text[..offset].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        ParseError { message: message.into(), offset, line, column }
    }
}

/// What a bare word stands for, unless it is a symbol.
fn literal(word: &str) -> Option<Result<Term, String>> {
    let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    Some(match word {
        "#t" | "#true" => Ok(true.into()),
        "#f" | "#false" => Ok(false.into()),
        "." => Err("a `.` belongs between a list's last item and its tail".to_owned()),
        _ if word.starts_with('#') => Err("only `#t` and `#f` begin with `#`; write a symbol as `|#...|`".to_owned()),
        _ if all_digits(unsigned) => {
            word.parse::<i64>().map(Term::from).map_err(|_| "this integer does not fit in 64 bits".to_owned())
        }
        _ if unsigned.split_once(['.', '/']).is_some_and(|(whole, part)| all_digits(whole) && all_digits(part)) => {
            Err("the only numbers are integers; write a symbol as `|1.5|`".to_owned())
        }
        _ => {
            let number = word.strip_prefix("_.").filter(|digits| all_digits(digits))?;
            number
                .parse()
                .map(|n| Var::numbered(n).into())
                .map_err(|_| "this variable's number is too large".to_owned())
        }
    })
}

/// Whether the symbol reads back when it is written without bars.
pub(super) fn is_plain_symbol(name: &str) -> bool {
    !name.is_empty() && !name.contains(|c: char| is_delimiter(c) || c.is_control()) && literal(name).is_none()
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn is_delimiter(character: char) -> bool {
    is_blank(character) || "()[]\"|;'`,".contains(character)
}
