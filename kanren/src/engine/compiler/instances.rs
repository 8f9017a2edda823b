//! Which relations with typed parameters are worth compiling, for which values.
//!
//! A body is built and interpreted at each call until its values have been seen often enough to pay for compiling it.
//! The calls in compiled code that reach it are then linked to its code, and cost next to nothing.
//!
//! All of that lasts for one query, as a body may depend on state that changes between queries, and the values must be
//! dropped. If they own nothing, the code is kept. A later query builds the body once, and uses that code if it fits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{Instruction, Program};
use super::operand::{Address, MAX_ARITY, Point};
use super::relations::{Owner, Relations};
use crate::engine::heap::{Value, Word};
use crate::engine::store::Store;
use crate::goal::{Goal, Instance};
use crate::term::Var;

/// Values are compiled when they have been seen this often.
const OFTEN: u32 = 8;
/// So many values are counted at a time.
const COUNTED: usize = 1 << 12;
/// An eager query compiles so many instances at first sight.
const EAGER: usize = 64;
/// The most that an engine's instances may weigh.
const MOST_WEIGHT: usize = 1 << 20;
/// About what a unit of weight takes.
const WEIGHT_BYTES: usize = 64;
/// Hashing so many words takes far less time than interpreting a body.
const SMALL_VALUES: usize = 64;
/// A query stops hashing a relation's values after so many large ones in a row that were all new.
const MOST_MISSES: u32 = 16;

#[derive(Default)]
pub(crate) struct Instances {
    /// This query's, with `None` for one that cannot be compiled.
    entries: FxHashMap<Arc<Instance>, Option<Point>>,
    kept: FxHashMap<Arc<Instance>, Kept>,
    /// By the hash of the values.
    sightings: FxHashMap<u64, Sightings>,
    /// By the address of the signature.
    debts: FxHashMap<usize, Debt>,
    /// The instructions that this query's links have replaced.
    links: Vec<(Address, Instruction)>,
    /// The atoms that hold Rust values for code that is not kept.
    pub(super) hosts: Vec<Word>,
    pub(super) weight: usize,
    queries: u32,
}

struct Kept {
    entry: Point,
    parameters: Vec<Var>,
    body: Goal,
}

#[derive(Default)]
struct Sightings {
    count: u32,
    query: u32,
}

/// Large values are hashed only as often as interpreting their relation pays for.
#[derive(Default)]
struct Debt {
    words: usize,
    misses: u32,
}

/// How keen a query is to compile.
#[derive(Clone, Copy)]
pub(crate) struct Appetite {
    /// Whether a body that is called once is likely to run long.
    pub(crate) is_eager: bool,
    pub(crate) memory_limit: usize,
}

/// The entry point of the instance's code, if it has or now gets any.
pub(crate) fn instance(
    relations: &mut Relations,
    store: &mut Store,
    instance: &Arc<Instance>,
    appetite: Appetite,
) -> Option<Point> {
    let instances = &mut relations.instances;
    let hash = instances.affordable_hash(instance).filter(|_| instance.is_closed())?;
    if let Some(&entry) = instances.entries.get(instance) {
        return entry;
    }
    let kept = instances.kept.remove(instance);
    let is_due = instances.is_seen_often(instance, hash) || appetite.is_eager && instances.entries.len() < EAGER;
    let entry = match kept.filter(|kept| kept.body.is_like(&instance.body(&kept.parameters))) {
        Some(kept) => Some(instances.kept.entry(instance.clone()).or_insert(kept).entry),
        None if is_due && instances.has_room(appetite) => {
            let parameters = instance.parameters();
            compile(relations, store, instance, instance.body(&parameters), parameters)
        }
        None => return None,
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
    appetite: Appetite,
) -> Option<Point> {
    let instances = &relations.instances;
    if !instance.is_closed() || !instances.has_room(appetite) || instances.entries.contains_key(instance) {
        return None;
    }
    let entry = compile(relations, store, instance, body.clone(), parameters.to_vec());
    relations.instances.entries.insert(instance.clone(), entry);
    entry
}

fn compile(
    relations: &mut Relations,
    store: &mut Store,
    instance: &Arc<Instance>,
    body: Goal,
    parameters: Vec<Var>,
) -> Option<Point> {
    let entry = (parameters.len() <= MAX_ARITY).then(|| relations.program.entry(parameters.len()))?;
    let (hosts, tables) = (relations.instances.hosts.len(), relations.program.tables.len());
    let compiled = super::compile(relations, store, Owner::Instance, entry, &parameters, &body);
    if compiled.has_strays {
        // The caller may know what the variables stand for.
        return None;
    }
    if instance.is_plain() && !compiled.is_large && relations.program.tables.len() == tables && body.is_like(&body) {
        relations.instances.hosts.truncate(hosts);
        relations.instances.kept.insert(instance.clone(), Kept { entry, parameters, body });
    }
    Some(entry)
}

impl Instances {
    fn has_room(&self, appetite: Appetite) -> bool {
        self.weight < MOST_WEIGHT.min(appetite.memory_limit / 4 / WEIGHT_BYTES)
    }

    fn affordable_hash(&mut self, instance: &Instance) -> Option<u64> {
        let is_due = instance.is_undigested();
        if is_due && self.debt(instance).is_some_and(|debt| debt.words > 0 || debt.misses >= MOST_MISSES) {
            return None;
        }
        let digest = instance.digest()?;
        if is_due && digest.size > SMALL_VALUES {
            let is_new = !self.sightings.contains_key(&digest.hash) && !self.entries.contains_key(instance);
            let debt = self.debts.entry(std::ptr::from_ref(instance.signature).addr()).or_default();
            *debt = Debt { words: digest.size, misses: if is_new { debt.misses + 1 } else { 0 } };
        }
        Some(digest.hash)
    }

    fn debt(&mut self, instance: &Instance) -> Option<&mut Debt> {
        self.debts.get_mut(&std::ptr::from_ref(instance.signature).addr())
    }

    /// Notes that the body was interpreted, and took so many words of the heap.
    pub(crate) fn interpreted(&mut self, instance: &Instance, words: usize) {
        if let Some(debt) = self.debt(instance) {
            debt.words = debt.words.saturating_sub(words + 1);
        }
    }

    /// Counts a call. Earlier queries count only if the code could be kept.
    fn is_seen_often(&mut self, instance: &Instance, hash: u64) -> bool {
        if self.sightings.len() == COUNTED {
            self.sightings.clear();
        }
        let Sightings { count, query } = self.sightings.entry(hash).or_default();
        let is_stale = std::mem::replace(query, self.queries) != self.queries && !instance.is_plain();
        *count = if is_stale || *count == OFTEN { 1 } else { *count + 1 };
        *count == OFTEN
    }

    /// Replaces a call's instruction for the rest of the query.
    pub(crate) fn link(&mut self, program: &mut Program, address: Address, instruction: Instruction) {
        self.links.push((address, std::mem::replace(&mut program.code[address.0 as usize], instruction)));
    }

    fn unlink(&mut self, program: &mut Program) {
        self.entries.clear();
        while let Some((address, instruction)) = self.links.pop() {
            program.code[address.0 as usize] = instruction;
        }
    }

    /// Has every instance compiled again. Code that is running goes on.
    pub(super) fn forget(&mut self, program: &mut Program) {
        self.unlink(program);
        self.kept.clear();
    }

    /// Drops the values of a query that is over.
    pub(crate) fn release(&mut self, program: &mut Program, store: &mut Store) {
        if !self.entries.is_empty() {
            let tables = program.tables.iter_mut().filter(|table| table.owner == Owner::Instance);
            tables.for_each(|table| table.work = None);
        }
        self.unlink(program);
        self.hosts.drain(..).for_each(|host| drop(store.atoms.replace(host, Value::Vacant)));
        self.debts.values_mut().for_each(|debt| debt.misses = 0);
        self.queries = self.queries.wrapping_add(1);
    }
}
