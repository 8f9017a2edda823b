//! The relations that an engine has met, and where their code begins. They outlive a query.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{DefinitionId, Point, Program, Trap};
use crate::engine::heap::Key;
use crate::goal::{Definition, Goal};
use crate::term::Var;

pub(crate) struct Relations {
    pub(crate) program: Program,
    /// By the address of the definition.
    ids: FxHashMap<usize, DefinitionId>,
    defined: Vec<Defined>,
    /// The entry points of relations that a primitive made.
    pub(crate) members: FxHashMap<(Key, usize), Point>,
    pub(crate) families: FxHashSet<Key>,
    /// How much those keep alive. Unlike the definitions in a program's text, they are not bounded in number.
    pub(crate) member_weight: usize,
}

struct Defined {
    definition: &'static Definition,
    entry: Point,
    body: Option<(Vec<Var>, Goal)>,
}

impl Relations {
    pub(crate) fn new() -> Relations {
        Relations {
            program: Program::new(),
            ids: FxHashMap::default(),
            defined: Vec::new(),
            members: FxHashMap::default(),
            families: FxHashSet::default(),
            member_weight: 0,
        }
    }

    pub(crate) fn id(&mut self, definition: &'static Definition) -> DefinitionId {
        *self.ids.entry(std::ptr::from_ref(definition).addr()).or_insert_with(|| {
            let id = DefinitionId(self.defined.len() as u32);
            let entry = self.program.trap(Trap::Link(id), definition.arity);
            self.defined.push(Defined { definition, entry, body: None });
            id
        })
    }

    /// The relation's entry point, which compiles it when it is first reached.
    pub(crate) fn entry(&self, id: DefinitionId) -> Point {
        self.defined[id.0 as usize].entry
    }

    pub(crate) fn entry_of(&mut self, definition: &'static Definition) -> Point {
        let id = self.id(definition);
        self.entry(id)
    }

    /// The relation's parameters and body.
    pub(crate) fn body(&mut self, id: DefinitionId) -> (Vec<Var>, Goal) {
        let Defined { definition, body, .. } = &mut self.defined[id.0 as usize];
        let build = || {
            let vars = Var::distinct(definition.arity);
            let body = (definition.body)(&vars);
            (vars, body)
        };
        body.get_or_insert_with(build).clone()
    }

    pub(crate) fn body_of(&mut self, definition: &'static Definition) -> (Vec<Var>, Goal) {
        let id = self.id(definition);
        self.body(id)
    }
}
