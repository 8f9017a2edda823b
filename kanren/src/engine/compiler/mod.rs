//! A relation's body becomes code: `plan` cuts it into blocks, and `emit` writes the instructions. A short `conde`
//! becomes a `switch`, and a long one is `indexed` and compiled in `pieces`. `facts` are rows that need no code, and
//! have the same kind of `index`.

mod block;
mod code;
mod emit;
mod facts;
mod index;
mod indexed;
mod instances;
mod operand;
mod owner;
mod pieces;
mod plan;
mod relations;
mod switch;

use std::sync::Arc;

pub(crate) use code::{IndexedId, Instruction, Program, Site, TabledId, Trap};
pub(crate) use facts::FactRows;
pub(crate) use index::Unready;
pub(crate) use indexed::Indexed;
pub(crate) use instances::Policy;
pub(crate) use operand::{Address, Fill, MAX_ARITY, Operand, Point, Register};
pub(crate) use owner::DefinitionId;
use owner::Owner;
pub(crate) use pieces::prepare;
pub(crate) use relations::Relations;
pub(crate) use switch::{Clauses, Guard, Shortcut, Switch};

use super::heap::CacheKey;
use super::store::Store;
use crate::goal::{Goal, Instance};
use crate::term::Var;

/// A relation of more instructions than this is not inlined, so its body need not be kept.
const LARGE: usize = 1 << 10;

/// What compiling has shown of a body.
struct Compiled {
    is_large: bool,
    /// Whether it has a variable that nothing binds.
    has_strays: bool,
}

/// Compiles a definition, and has its entry point lead to the code.
pub(crate) fn link(relations: &mut Relations, store: &mut Store, id: DefinitionId) -> Point {
    let (entry, (parameters, body)) = (relations.entry(id), relations.body(id));
    if compile(relations, store, Owner::Definition(id), entry, &parameters, &body).is_large {
        relations.drop_body(id);
    }
    entry
}

/// The entry point for [`Call::member`](super::extend::Call::member).
#[inline]
pub(crate) fn member(
    relations: &mut Relations,
    store: &mut Store,
    key: CacheKey,
    size: usize,
    index: usize,
    arity: usize,
    body: impl FnOnce(&[Var]) -> Goal,
) -> Point {
    relations.members.get(&(key, index)).copied().unwrap_or_else(|| {
        let (parameters, entry) = (Var::distinct(arity), relations.program.entry(arity));
        compile(relations, store, Owner::Member, entry, &parameters, &body(&parameters));
        relations.members.insert((key, index), entry);
        if relations.member_keys.insert(key) {
            relations.member_weight += size;
        }
        entry
    })
}

/// The entry point of the instance's code, if it has or now gets any.
pub(crate) fn instance(
    relations: &mut Relations,
    store: &mut Store,
    instance: &Arc<Instance>,
    policy: Policy,
) -> Option<Point> {
    let instances = &mut relations.instances;
    let hash = instances.affordable_hash(instance).filter(|_| instance.is_closed())?;
    if let Some(&entry) = instances.entries.get(instance) {
        return entry;
    }
    let entry = if let Some(entry) = instances.reuse(store, instance, hash) {
        Some(entry)
    } else if instances.is_due(hash, policy) {
        let parameters = instance.parameters();
        compile_instance(relations, store, hash, &parameters, &instance.body(&parameters))
    } else {
        return None;
    };
    relations.instances.entries.insert(instance.clone(), entry);
    entry
}

/// Compiles a body that has been built already, however seldom its values have been seen.
pub(crate) fn instance_at_once(
    relations: &mut Relations,
    store: &mut Store,
    instance: &Arc<Instance>,
    (parameters, body): (&[Var], &Goal),
    policy: Policy,
) -> Option<Point> {
    let instances = &relations.instances;
    if !instance.is_closed() || !instances.has_room(policy) || instances.entries.contains_key(instance) {
        return None;
    }
    let entry = compile_instance(relations, store, instance.digest()?.hash, parameters, body);
    relations.instances.entries.insert(instance.clone(), entry);
    entry
}

fn compile_instance(
    relations: &mut Relations,
    store: &mut Store,
    hash: u64,
    parameters: &[Var],
    body: &Goal,
) -> Option<Point> {
    let entry = (parameters.len() <= MAX_ARITY).then(|| relations.program.entry(parameters.len()))?;
    let (first_host, indexed) = (relations.instances.hosts.len(), relations.program.indexed.len());
    let compiled = compile(relations, store, Owner::Instance, entry, parameters, body);
    let outline = body.outline(parameters).filter(|_| relations.program.indexed.len() == indexed);
    relations.instances.keep(store, hash, entry, first_host, outline);
    // If it has strays, the caller may know what they stand for.
    (!compiled.has_strays).then_some(entry)
}

fn compile(
    relations: &mut Relations,
    store: &mut Store,
    owner: Owner,
    entry: Point,
    parameters: &[Var],
    body: &Goal,
) -> Compiled {
    let (before, start) = (relations.size(store), relations.program.code.len());
    let plan = plan::plan(relations, store, owner, parameters, body);
    let Relations { program, is_profiled, .. } = relations;
    program.place(entry);
    if let (Owner::Definition(id), true) = (owner, *is_profiled) {
        program.code.push(Instruction::Trap(Trap::Enter(id)));
    }
    emit::emit(program, &store.heap, &plan.block, *is_profiled);
    relations.charge(owner, relations.size(store) - before);
    Compiled { is_large: relations.program.code.len() - start + plan.rows > LARGE, has_strays: plan.has_strays }
}
