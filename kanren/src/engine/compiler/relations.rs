//! The relations that an engine has met, and where their code begins. They outlive a query.

use kanren_automata_core::collections::{Map, Numbering};

use super::code::{Instruction, Program, Trap};
use super::instances::Instances;
use super::operand::Point;
use super::owner::{DefinitionId, Owner};
use crate::engine::heap::CacheKey;
use crate::engine::store::Store;
use crate::goal::{Definition, Goal};
use crate::term::Var;

pub(crate) struct Relations {
    pub(crate) program: Program,
    /// By the address of the definition.
    ids: Map<usize, DefinitionId>,
    defined: Vec<Defined>,
    /// The entry points of relations that a primitive made.
    pub(super) members: Map<(CacheKey, usize), Point>,
    pub(super) member_keys: Numbering<CacheKey>,
    pub(crate) instances: Instances,
    /// How much members and instances keep alive. Unlike the definitions in a program's text, they are not bounded in
    /// number.
    pub(crate) member_weight: usize,
    /// Likewise for the definitions.
    pub(crate) definition_weight: usize,
    /// Whether code is compiled to report to a profile.
    pub(super) is_profiled: bool,
}

struct Defined {
    definition: &'static Definition,
    entry: Point,
    body: Option<(Vec<Var>, Goal)>,
    is_large: bool,
}

impl Relations {
    pub(crate) fn new() -> Relations {
        Relations {
            program: Program::new(),
            ids: Map::default(),
            defined: Vec::new(),
            members: Map::default(),
            member_keys: Numbering::default(),
            instances: Instances::default(),
            member_weight: 0,
            definition_weight: 0,
            is_profiled: false,
        }
    }

    /// Has every relation compiled again at its next call, to report to a profile. Code that is running goes on.
    pub(crate) fn profile(&mut self) {
        self.is_profiled = true;
        self.members.clear();
        self.instances.forget(&mut self.program);
        for (defined, id) in self.defined.iter().zip(0..) {
            self.program.place(defined.entry);
            self.program.code.push(Instruction::Trap(Trap::Link(DefinitionId(id))));
        }
    }

    pub(crate) fn definition(&self, id: DefinitionId) -> &'static Definition {
        self.defined[id.0 as usize].definition
    }

    fn id(&mut self, definition: &'static Definition) -> DefinitionId {
        *self.ids.get_or_insert_with(std::ptr::from_ref(definition).addr(), || {
            let id = DefinitionId(self.defined.len() as u32);
            let entry = self.program.trap(Trap::Link(id), definition.arity);
            self.defined.push(Defined { definition, entry, body: None, is_large: false });
            id
        })
    }

    /// The relation's entry point, which compiles it when it is first reached.
    pub(super) fn entry(&self, id: DefinitionId) -> Point {
        self.defined[id.0 as usize].entry
    }

    pub(crate) fn entry_of(&mut self, definition: &'static Definition) -> Point {
        let id = self.id(definition);
        self.entry(id)
    }

    /// The relation's parameters and body.
    pub(super) fn body(&mut self, id: DefinitionId) -> (Vec<Var>, Goal) {
        let Defined { definition, body, .. } = &mut self.defined[id.0 as usize];
        let build = || {
            let vars = Var::distinct(definition.arity);
            let body = (definition.body)(&vars);
            (vars, body)
        };
        body.get_or_insert_with(build).clone()
    }

    /// The relation's parameters and body, unless it is known to be large.
    pub(super) fn small_body(&mut self, definition: &'static Definition) -> Option<(Vec<Var>, Goal)> {
        let id = self.id(definition);
        (!self.defined[id.0 as usize].is_large).then(|| self.body(id))
    }

    /// Notes that the relation is too large to inline.
    pub(super) fn drop_body(&mut self, id: DefinitionId) {
        let defined = &mut self.defined[id.0 as usize];
        (defined.body, defined.is_large) = (None, true);
    }

    /// A measure that compiling raises by what it adds, in units of about an instruction.
    pub(super) fn size(&self, store: &Store) -> usize {
        self.program.code.len() + store.heap.top() / 8 + store.atoms.pinned_bytes / 256
    }

    pub(super) fn charge(&mut self, owner: Owner, weight: usize) {
        match owner {
            Owner::Definition(_) => self.definition_weight += weight,
            Owner::Member | Owner::Instance => self.member_weight += weight,
        }
        if owner == Owner::Instance {
            self.instances.weight += weight;
        }
    }
}
