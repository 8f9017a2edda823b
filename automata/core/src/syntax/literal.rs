//! The values of Rust's integer and string literals.

use std::str::Chars;

use num_bigint::BigInt;

use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::{Int, limits};

const SUFFIXES: [&str; 12] = ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

/// The value of a literal that starts with a digit. A suffix is allowed, and has no effect.
pub(super) fn integer(literal: &str) -> Result<Int> {
    if let Ok(small) = literal.parse::<i64>() {
        return Ok(small.into());
    }
    let number = SUFFIXES.iter().find_map(|suffix| literal.strip_suffix(suffix)).unwrap_or(literal);
    let (radix, digits) = match number.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, number),
    };
    let digits = digits.replace('_', "");
    // A digit holds at least a bit, and converting digits takes quadratic time.
    limits::CONSTANT_BITS.check(digits.trim_start_matches('0').len())?;
    let value = BigInt::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| {
        let literal = quoted(literal);
        Diagnostic::new(format!(
            "{literal} is not an integer; in a formula put `*` between factors, and in a table quote a name"
        ))
    })?;
    limits::CONSTANT_BITS.check(value.bits() as usize)?;
    Ok(value.into())
}

/// The value of what stands between a string's quotes.
pub(super) fn unescape(body: &str) -> Result<String> {
    let body = body.replace("\r\n", "\n");
    let mut value = String::new();
    let mut chars = body.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' if chars.as_str().starts_with('\n') => {
                chars = chars.as_str().trim_start_matches([' ', '\t', '\n', '\r']).chars();
            }
            '\\' => value.push(escape(&mut chars).ok_or_else(|| {
                Diagnostic::new("this string has an escape that Rust does not know; write `\\\\` for a backslash")
            })?),
            _ => value.push(c),
        }
    }
    Ok(value)
}

fn escape(chars: &mut Chars<'_>) -> Option<char> {
    let hexadecimal =
        |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?);
    let (value, rest) = match (chars.next()?, chars.as_str()) {
        ('n', rest) => ('\n', rest),
        ('r', rest) => ('\r', rest),
        ('t', rest) => ('\t', rest),
        ('0', rest) => ('\0', rest),
        (c @ ('\\' | '"' | '\''), rest) => (c, rest),
        ('x', rest) => (hexadecimal(rest.get(..2)?).filter(char::is_ascii)?, &rest[2..]),
        ('u', rest) => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (hexadecimal(&digits.replace('_', ""))?, rest)
        }
        _ => return None,
    };
    *chars = rest.chars();
    Some(value)
}
