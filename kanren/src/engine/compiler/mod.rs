//! A relation's body becomes code: `plan` cuts it into blocks, `switch` or `table` indexes each `conde`, and `emit`
//! writes the instructions.

mod block;
mod code;
mod emit;
mod operand;
mod plan;
mod relations;
mod switch;
mod table;

pub(crate) use code::{DefinitionId, Instruction, Program, Trap};
pub(crate) use operand::{Address, MAX_ARITY, Operand, Point, Register};
pub(crate) use relations::Relations;
pub(crate) use switch::{Clauses, Guard, Switch};
pub(crate) use table::{Filter, Table};

use super::heap::Key;
use super::store::Store;
use crate::goal::Goal;
use crate::term::Var;

/// Compiles a definition, and has its entry point lead to the code.
pub(crate) fn link(relations: &mut Relations, store: &mut Store, id: DefinitionId) -> Point {
    let (entry, (parameters, body)) = (relations.entry(id), relations.body(id));
    let size = compile(relations, store, entry, Some(id), &parameters, &body);
    relations.compiled(id, size);
    entry
}

/// The entry point of member `index` of a family of relations, whose `body` is built only the first time. `size` is a
/// measure of the memory that the family keeps alive.
#[inline]
pub(crate) fn member(
    relations: &mut Relations,
    store: &mut Store,
    (key, size): (Key, usize),
    index: usize,
    arity: usize,
    body: impl FnOnce(&[Var]) -> Goal,
) -> Point {
    relations.members.get(&(key, index)).copied().unwrap_or_else(|| {
        let (parameters, entry) = (Var::distinct(arity), relations.program.entry(arity));
        relations.member_weight += compile(relations, store, entry, None, &parameters, &body(&parameters));
        relations.members.insert((key, index), entry);
        if relations.families.insert(key) {
            relations.member_weight += size;
        }
        entry
    })
}

/// Returns the number of instructions.
fn compile(
    relations: &mut Relations,
    store: &mut Store,
    entry: Point,
    id: Option<DefinitionId>,
    parameters: &[Var],
    body: &Goal,
) -> usize {
    let start = relations.program.code.len();
    store.atoms.pinning = true;
    let block = plan::plan(relations, store, parameters, body);
    store.atoms.pinning = false;
    let Relations { program, is_profiled, .. } = relations;
    program.place(entry);
    program.code.extend(id.filter(|_| *is_profiled).map(|id| Instruction::Trap(Trap::Enter(id))));
    emit::emit(program, &store.heap, &block, *is_profiled);
    program.code.len() - start
}
