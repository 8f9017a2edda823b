//! The engine. A query owns one, and hands it back to its thread afterwards so that compiled relations are reused.
//!
//! It has four layers, each of which imports only from those under it: `search`, `compiler`, `store` and `heap`.
//! Relations that are written in Rust come in through `extend`. `docs/architecture.md` defines the names that
//! the layers share.

mod compiler;
pub(crate) mod extend;
mod heap;
mod search;
mod store;

use std::cell::RefCell;

pub(crate) use compiler::{FactRows, MAX_ARITY};
pub(crate) use heap::OutOfMemory;
pub(crate) use heap::room::guarded;
pub(crate) use search::{Engine, Halt};

use crate::goal::Goal;
use crate::term::Var;

/// How many idle engines a thread keeps, and how many of those keep their empty heaps too.
const SPARE_ENGINES: usize = 16;
const SPARE_HEAPS: usize = 2;

thread_local! {
    static SPARE: RefCell<Vec<Box<Engine>>> = const { RefCell::new(Vec::new()) };
}

impl Engine {
    /// An engine at work on a query.
    pub(crate) fn start<V: extend::Verifier>(vars: &[Var], goal: &Goal) -> Box<Engine> {
        let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
        let mut engine = spare.unwrap_or_else(|| Engine::new(extend::checks::<V>()));
        engine.begin(vars, goal);
        engine
    }

    /// Drops what the query holds, and keeps the engine for another if that is worth its memory.
    pub(crate) fn finish(mut self: Box<Engine>) {
        let idle = SPARE.try_with(|spare| spare.borrow().len()).unwrap_or(SPARE_ENGINES);
        if idle < SPARE_ENGINES && guarded(|| self.release(idle < SPARE_HEAPS)).unwrap_or(false) {
            let _thread_is_ending = SPARE.try_with(|spare| spare.borrow_mut().push(self));
        }
    }
}
