//! A relation's body becomes code: `plan` cuts it into blocks, `switch` indexes each `conde`, and `emit` writes it.

mod code;
mod emit;
mod plan;
mod relations;
mod switch;

pub(crate) use code::{Address, Instruction, MAX_ARITY, Operand, Point, Program, Register, Slots, Switch, Trap};
pub(crate) use relations::Relations;

use super::store::Store;
use crate::goal::Goal;
use crate::term::Var;

/// Compiles a relation, and has `entry` lead to it.
pub(crate) fn compile(relations: &mut Relations, store: &mut Store, entry: Point, parameters: &[Var], body: &Goal) {
    store.atoms.pinning = true;
    let block = plan::plan(relations, store, parameters, body);
    store.atoms.pinning = false;
    emit::emit(&mut relations.program, &store.heap, entry, &block);
}
