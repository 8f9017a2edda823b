//! A miniKanren, with relations generated from finite automata.

pub mod arithmetic;
pub mod div3;
mod engine;
mod goal;
mod lists;
mod macros;
mod query;
mod reach;
mod relation;
mod term;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[doc(inline)]
pub use kanren_automata as automata;
pub use num_bigint::BigUint;

#[doc(no_inline)]
pub use arithmetic::{div2o, divo, expo, leo, logo, lto, minuso, mulo, olego, pluso, poso};
pub use goal::{Goal, absento, all, any, eq, fail, fresh_vars, neq, numbero, onceo, stringo, succeed, symbolo};
pub use lists::{appendo, caro, cdro, conso, listo, membero, nullo, pairo, rembero, reverseo};
pub use query::{Answer, Outcome, Query, holds};
pub use reach::{Reach, ReachError, reach};
pub use relation::{Answers, Relation, RelationError, label};
pub use term::{ConversionError, ParseError, Term, Var, cons, num, sym};

/// Everything for writing and running relations: `use kanren::prelude::*;`.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Answer, Goal, Outcome, Query, Term, Var, absento, all, any, appendo, caro, cdro, conda, conde, condu, cons,
        conso, defrel, dfa_relation, div2o, divo, eq, expo, fail, fresh, fresh_vars, holds, label, leo, list, listo,
        logo, lto, matche, membero, minuso, mulo, neq, nullo, num, numbero, olego, onceo, pairo, pluso, poso, project,
        rembero, reverseo, run, stringo, succeed, sym, symbolo,
    };
}
