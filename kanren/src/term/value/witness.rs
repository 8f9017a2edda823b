//! What `term!` and an enum's `alphabet` look up at compile time.
//!
//! A macro cannot see a type. So it writes a *witness*: a closure that names constructors with the user's own tokens,
//! and is never called. The compiler checks those names, and the type of the witness leads to what the derive has
//! recorded.

use super::derived::{Constructor, Derived, compare};

/// The constructor of this name.
#[track_caller]
pub const fn constructor<T: Derived>(_witness: fn() -> T, name: &str) -> &'static Constructor {
    match Constructor::named(T::CONSTRUCTORS, name) {
        Some(place) => &T::CONSTRUCTORS[place],
        None if T::IS_STRUCT => &T::CONSTRUCTORS[0],
        None => undeclared(name),
    }
}

/// Checks that the sorted names are those of variants. Unless the alphabet `is_partial`, only the variant for unknowns
/// may be missing.
#[track_caller]
pub const fn alphabet<T: Derived>(_witness: fn() -> T, mut names: &[&str], is_partial: bool) {
    assert!(!T::IS_STRUCT, "an alphabet lists the variants of an enum, and this is a struct");
    let mut variants = T::CONSTRUCTORS;
    while let [variant, later_variants @ ..] = variants {
        match names {
            [name, later_names @ ..] if compare(name, variant.name).is_eq() => names = later_names,
            [name, ..] if compare(name, variant.name).is_lt() => break,
            _ if is_partial || variant.is_unknown => {}
            _ => fail(["the alphabet lacks the variant `", variant.name, "`; add it, or end the list with `..`"]),
        }
        variants = later_variants;
    }
    if let [name, ..] = names {
        undeclared(name);
    }
}

/// A value of any type, for a witness.
pub fn unreached<T>() -> T {
    unreachable!("a witness is never called")
}

#[track_caller]
const fn undeclared(name: &str) -> ! {
    fail(["`", name, "` is not the name that a variant was declared with; write that name"])
}

/// Stops the compilation with these pieces of a message, which a `const fn` cannot `format!`.
#[track_caller]
const fn fail(pieces: [&str; 3]) -> ! {
    let (mut buffer, mut length, mut rest) = ([0; 1024], 0, pieces.as_slice());
    while let [piece, others @ ..] = rest
        && let Some((room, _)) = buffer.split_at_mut(length).1.split_at_mut_checked(piece.len())
    {
        room.copy_from_slice(piece.as_bytes());
        (length, rest) = (length + piece.len(), others);
    }
    match str::from_utf8(buffer.split_at(length).0) {
        Ok(message) => panic!("{}", message),
        Err(_) => unreachable!(),
    }
}
