//! How machines are made. Each construction fills a petgraph graph, which `minimize` turns into a `Machine`.
//!
//! Macros run this code unoptimized, so its inner loops index slices rather than chain iterator adaptors.

mod assertions;
mod determinize;
mod explore;
mod graph;
mod minimize;
mod nfa;
mod padding;
mod product;
mod repeats;

pub(crate) use assertions::{Assertion, Assertions, Neighbor};
pub(crate) use explore::{explore, explore_minimal};
pub use nfa::Nfa;
pub use padding::{DigitOrder, DigitStrings};
pub(crate) use product::{Connective, Product, View};
pub(crate) use repeats::{Family, Replica};
