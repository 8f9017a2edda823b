//! The code generator behind `kanren`'s macros and `dfarel emit`. It is an inner part of those two, and makes
//! no promises of its own.
//!
//! Each macro has a module, and they share `tokens`, `text`, `witness` and `written`. With the feature `format`, a
//! machine from elsewhere can be had as source text.

mod constrain;
mod declaration;
mod derive;
#[cfg(feature = "format")]
mod format;
mod long_vec;
mod pattern;
mod term;
mod text;
mod tokens;
mod witness;
mod written;

pub use constrain::constrain;
pub use declaration::expand;
pub use derive::derive;
#[cfg(feature = "format")]
pub use format::{Relation, formatted};
pub use long_vec::long_vec;
pub use pattern::pattern;
pub use term::term;
