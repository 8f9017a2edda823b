//! A relation of `defrel!` together with the Rust values of its typed parameters.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use kanren_automata_core::collections::{PushAll, sort_distinct};
use rustc_hash::FxHasher;

use super::Goal;
use crate::term::Var;

/// A relation that is tabled or takes Rust values. Its address is its identity.
pub struct Signature {
    /// The relation's name.
    pub name: &'static str,
    /// Whether a query remembers its calls and their answers.
    pub is_tabled: bool,
}

/// A relation with a value for each typed parameter. Equal instances have the same body.
pub(crate) struct Instance {
    pub(crate) signature: &'static Signature,
    /// The number of parameters that take terms.
    arity: usize,
    body: Box<dyn Body>,
    comparison: Option<&'static Comparison>,
    digest: OnceLock<Digest>,
}

/// How to hash and compare the values of one type.
pub struct Comparison {
    hash: fn(&dyn Any, &mut Digester),
    equal: fn(&dyn Any, &dyn Any) -> bool,
}

/// What hashing the values has shown.
pub(crate) struct Digest {
    pub(crate) hash: u64,
    /// The work that it took, in words.
    pub(crate) size: usize,
    /// The logic variables within the values, each once.
    pub(crate) vars: Vec<Var>,
}

#[derive(Default)]
struct Digester {
    hasher: FxHasher,
    size: usize,
    vars: Vec<Var>,
}

trait Body: Send + Sync {
    fn values(&self) -> &dyn Any;
    fn build(&self, parameters: &[Var]) -> Goal;
}

/// Builds a body from the values and a variable for each other parameter.
pub(crate) type Build<V> = fn(&V, &[Var]) -> Goal;

impl<V: Any + Send + Sync> Body for (V, Build<V>) {
    fn values(&self) -> &dyn Any {
        &self.0
    }

    fn build(&self, parameters: &[Var]) -> Goal {
        self.1(&self.0, parameters)
    }
}

impl Instance {
    pub(crate) fn new<V: Any + Send + Sync>(
        signature: &'static Signature,
        arity: usize,
        comparison: Option<&'static Comparison>,
        values: V,
        build: Build<V>,
    ) -> Instance {
        Instance { signature, arity, body: Box::new((values, build)), comparison, digest: OnceLock::new() }
    }

    /// The variables in the values of a tabled relation. They are part of the call, so they follow its arguments.
    pub(crate) fn extra_arguments(&self) -> &[Var] {
        if self.signature.is_tabled { self.digest().map_or(&[], |digest| &digest.vars) } else { &[] }
    }

    /// A variable for each argument of a call.
    pub(crate) fn parameters(&self) -> Vec<Var> {
        let mut parameters = Var::distinct(self.arity);
        parameters.extend_from_slice(self.extra_arguments());
        parameters
    }

    /// Builds the body over some [`Instance::parameters`].
    pub(crate) fn body(&self, parameters: &[Var]) -> Goal {
        self.body.build(&parameters[..self.arity])
    }

    /// Returns `None` if the values cannot be compared.
    #[inline(never)]
    pub(crate) fn digest(&self) -> Option<&Digest> {
        let comparison = self.comparison?;
        Some(self.digest.get_or_init(|| {
            let mut digester = Digester::default();
            std::ptr::hash(self.signature, &mut digester);
            (comparison.hash)(self.body.values(), &mut digester);
            sort_distinct(&mut digester.vars);
            Digest { hash: digester.finish(), size: digester.size, vars: digester.vars }
        }))
    }

    /// Whether [`Instance::digest`] has work to do.
    pub(crate) fn is_undigested(&self) -> bool {
        self.comparison.is_some() && self.digest.get().is_none()
    }

    /// Whether the values can be compared, and the body can name no variable but its parameters.
    pub(crate) fn is_closed(&self) -> bool {
        self.signature.is_tabled || self.digest().is_some_and(|digest| digest.vars.is_empty())
    }
}

/// An instance whose values cannot be compared is equal only to itself.
impl PartialEq for Instance {
    fn eq(&self, other: &Instance) -> bool {
        let has_equal_values = |comparison: &Comparison| (comparison.equal)(self.body.values(), other.body.values());
        std::ptr::eq(self, other)
            || std::ptr::eq(self.signature, other.signature) && self.comparison.is_some_and(has_equal_values)
    }
}

impl Eq for Instance {}

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest().map_or(0, |digest| digest.hash));
    }
}

impl Comparison {
    /// The comparison of a type.
    pub const fn of<V: Any + Eq + Hash>() -> &'static Comparison {
        const {
            &Comparison {
                hash: |values, digester| values.downcast_ref::<V>().hash(digester),
                equal: |one, other| one.downcast_ref::<V>() == other.downcast_ref(),
            }
        }
    }
}

impl Hasher for Digester {
    fn finish(&self) -> u64 {
        self.hasher.finish()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.size += 1 + bytes.len() / size_of::<u64>();
        self.hasher.write(bytes);
    }

    fn write_u128(&mut self, number: u128) {
        self.vars.push_all(Var::hashed_as(number));
        self.write(&number.to_ne_bytes());
    }
}
