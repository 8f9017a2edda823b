//! Which relations with typed parameters are worth compiling, for which values.
//!
//! A body is built and interpreted at each call until its values have been seen often enough to pay for compiling it.
//! The calls in compiled code that reach it are then linked to its code, and cost next to nothing.
//!
//! All of that lasts for one query, as a body may depend on state that changes between queries, and the values must be
//! dropped. But the code is kept. A later query builds the body once, and uses that code if it has the same outline.

use std::sync::Arc;

use kanren_automata_core::collections::Map;

use super::code::{Instruction, Program};
use super::operand::{Address, Point};
use super::owner::Owner;
use crate::engine::heap::{Shared, Value, Word};
use crate::engine::store::Store;
use crate::goal::{Instance, Outline};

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
    pub(super) entries: Map<Arc<Instance>, Option<Point>>,
    /// Both by the hash of the values. Code that no longer fits its body leaves `None`.
    kept: Map<u64, Option<Kept>>,
    sightings: Map<u64, Sightings>,
    /// By the address of the signature.
    debts: Map<usize, Debt>,
    /// The instructions that this query's links have replaced.
    links: Vec<(Address, Instruction)>,
    /// The atoms that hold Rust values for this query's instances.
    pub(super) hosts: Vec<Word>,
    pub(super) weight: usize,
    queries: u64,
}

struct Kept {
    entry: Point,
    outline: Outline,
    /// The atoms in which the code finds the body's hosts.
    hosts: Vec<Word>,
    /// The last query to fill those.
    query: u64,
}

#[derive(Default)]
struct Sightings {
    count: u32,
    query: u64,
    /// Whether their code could not be kept, so that calls in earlier queries do not count.
    is_fleeting: bool,
}

/// Keeps the hashing of large values from costing more than interpreting their relation does.
#[derive(Default)]
struct Debt {
    /// The size of the last values that were hashed, less the heap that bodies have taken since. No more are hashed
    /// until it is 0.
    words: usize,
    /// How many in a row were new.
    misses: u32,
}

/// What decides how soon a query compiles an instance.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    /// Whether a body that is called once is likely to run long.
    pub(crate) is_eager: bool,
    pub(crate) memory_limit: usize,
}

impl Instances {
    /// Keeps the code at `entry` for later queries, if its body has an outline. Compiling it added the hosts from
    /// `first_host` on.
    pub(super) fn keep(
        &mut self,
        store: &Store,
        hash: u64,
        entry: Point,
        first_host: usize,
        outline: Option<(Outline, Vec<Shared>)>,
    ) {
        // Code can take another body's hosts only if it has no others, such as its parts that are not compiled.
        let hosts = self.hosts[first_host..].to_vec();
        let holds = |(&atom, host): (&Word, &Shared)| match store.atoms.value(atom) {
            Value::Shared(held) => Arc::ptr_eq(held, host),
            _ => false,
        };
        match outline {
            Some((outline, theirs)) if hosts.len() == theirs.len() && hosts.iter().zip(&theirs).all(holds) => {
                self.kept.insert(hash, Some(Kept { entry, outline, hosts, query: self.queries }));
            }
            _ => self.sightings.get_or_insert_with(hash, Sightings::default).is_fleeting = true,
        }
    }

    /// The code of an earlier query, if it fits the body as that is now.
    pub(super) fn reuse(&mut self, store: &mut Store, instance: &Instance, hash: u64) -> Option<Point> {
        let slot = self.kept.get_mut(&hash)?;
        let kept = slot.as_mut().filter(|kept| kept.query != self.queries)?;
        let parameters = instance.parameters();
        let Some((_, hosts)) = instance.body(&parameters).outline(&parameters).filter(|(it, _)| *it == kept.outline)
        else {
            *slot = None;
            return None;
        };
        kept.query = self.queries;
        for (place, host) in hosts.iter().enumerate() {
            store.atoms.replace(kept.hosts[place], Value::Shared(host.clone()));
        }
        self.hosts.extend_from_slice(&kept.hosts);
        Some(kept.entry)
    }

    pub(super) fn has_room(&self, policy: Policy) -> bool {
        self.weight < MOST_WEIGHT.min(policy.memory_limit / 4 / WEIGHT_BYTES)
    }

    pub(super) fn affordable_hash(&mut self, instance: &Instance) -> Option<u64> {
        let is_due = instance.is_undigested();
        if is_due && self.debt(instance).is_some_and(|debt| debt.words > 0 || debt.misses >= MOST_MISSES) {
            return None;
        }
        let digest = instance.digest()?;
        if is_due && digest.size > SMALL_VALUES {
            let is_new = !self.sightings.contains_key(&digest.hash) && !self.entries.contains_key(instance);
            let debt = self.debts.get_or_insert_with(std::ptr::from_ref(instance.signature).addr(), Debt::default);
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

    /// Counts a call, and returns whether to compile for its values.
    pub(super) fn is_due(&mut self, hash: u64, policy: Policy) -> bool {
        if self.sightings.len() >= COUNTED {
            self.sightings.clear();
        }
        let Sightings { count, query, is_fleeting } = self.sightings.get_or_insert_with(hash, Sightings::default);
        let is_stale = std::mem::replace(query, self.queries) != self.queries && *is_fleeting;
        *count = if is_stale || *count == OFTEN { 1 } else { *count + 1 };
        (*count == OFTEN || policy.is_eager && self.entries.len() < EAGER) && self.has_room(policy)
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
            for conde in &mut program.indexed {
                if conde.owner == Owner::Instance {
                    conde.work = None;
                }
            }
        }
        self.unlink(program);
        for host in self.hosts.drain(..) {
            store.atoms.replace(host, Value::Vacant);
        }
        for debt in self.debts.values_mut() {
            debt.misses = 0;
        }
        self.queries = self.queries.wrapping_add(1);
    }
}
