//! From a file's bytes to text: the one place that knows about encodings and line endings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use kanren_automata_core::diagnostic::{Diagnostic, Result};

#[derive(Clone, Debug)]
pub(super) struct Decoded {
    pub(super) text: String,
    /// Whether the bytes are in some legacy code page that the file does not name.
    pub(super) is_guess: bool,
}

pub(super) fn decode(bytes: &[u8]) -> Result<Decoded> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let strictly = |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let mut is_guess = false;
    // Every format starts with ASCII, so zero bytes tell a wide encoding even without a byte-order mark.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, _, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => strictly(UTF_16LE),
        [0xfe, 0xff, ..] | [0, _, ..] => strictly(UTF_16BE),
        // Editors convert files to UTF-8 and leave the declaration, and other text is almost never valid UTF-8.
        _ => strictly(UTF_8).or_else(|| declared_encoding(bytes).and_then(strictly)).or_else(|| {
            is_guess = true;
            strictly(WINDOWS_1252)
        }),
    };
    let text = text.ok_or_else(|| Diagnostic::new("the file is truncated or is not text; save it again as UTF-8"))?;
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(Diagnostic::new("the file is not text; save the machine as a `.dfa`, JFLAP, DOT or Walnut file"));
    }
    Ok(Decoded { text: text.replace("\r\n", "\n").replace('\r', "\n"), is_guess })
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<Cow<'_, str>> {
    let (units, []) = bytes.as_chunks() else { return None };
    let mut text = String::new();
    for &bytes in units {
        text.push(char::from_u32(unit(bytes))?);
    }
    Some(text.into())
}

/// What XML's `encoding="..."` or DOT's `charset=...` names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let keyword = if head.trim_start().starts_with("<?xml") { "encoding" } else { "charset" };
    let value = head.split_once(keyword)?.1.trim_start().strip_prefix('=')?.trim_start_matches([' ', '"', '\'']);
    let label = value.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').next()?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
