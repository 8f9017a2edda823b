//! Damaged input gives a machine or an error with a usable span, and never a panic.

use fastrand::Rng;
use kanren_automata::{Diagnostic, Reading, read_formula, read_table};

/// Hands `read` many variations on the seeds, made by cutting, repeating and inserting pieces.
pub(crate) fn fuzz(seeds: &[&str], pieces: &str, read: impl Fn(&str) -> Result<Reading, Diagnostic>) {
    let pieces: Vec<_> = pieces.split(' ').chain([" ", "\n", "é", "\u{1f600}", "\0"]).collect();
    let mut rng = Rng::with_seed(7);
    for seed in seeds {
        read(seed).unwrap();
    }
    for _ in 0..6000 {
        let mut text = seeds[rng.usize(..seeds.len())].to_owned();
        for _ in 0..rng.u8(1..4) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.floor_char_boundary(start + rng.usize(..8));
            match rng.u8(..8) {
                0 => text.truncate(start),
                1 | 2 => text.replace_range(start..end, ""),
                3 => text = [&text[..end], &text[start..]].concat(),
                4 => text.replace_range(start..end, pieces[rng.usize(..pieces.len())]),
                _ => text.insert_str(start, pieces[rng.usize(..pieces.len())]),
            }
        }
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&text)));
        let diagnostics = match outcome.unwrap_or_else(|_| panic!("a panic on {text:?}")) {
            Ok(reading) => reading.warnings,
            Err(error) => vec![error],
        };
        for diagnostic in diagnostics {
            assert!(diagnostic.span().is_none_or(|span| text.get(span).is_some()), "{diagnostic} in {text:?}");
            assert_eq!(diagnostic.span().is_some(), diagnostic.line().is_some());
        }
    }
}

const TOKENS: &str = r##"" \ \u{ \x r# r" r#" ' /* */ // ( ) { } , ; : | _ - ! => == && 0 1 0x 1. u8 start exists"##;

#[test]
fn tables() {
    let seeds = [
        "msb_first; start a; accept a, \"b\"; a: (0, _) => b, _ => a; b: (1, 1) | (0, 1) => a;",
        r#"alphabet a, "b\n\u{e9}", -7; start 0; accept 1; /* c */ 0: a | -7 => 1, _ => 0; // d"#,
    ];
    fuzz(&seeds, TOKENS, |text| read_table(text, None));
}

#[test]
fn formulas() {
    let seeds = ["x % 4 == 0 && !(y / 2 > x - 1 || true)", "!exists(|a, b| n == 2 * a + b * -3) != (n <= 0b1)"];
    fuzz(&seeds, TOKENS, |text| read_formula(text, None));
}
