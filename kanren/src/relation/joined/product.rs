//! The intersection of two constraints on one list.

use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kanren_automata::{Alphabet, Machine, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::extend::Key;
use crate::relation::automaton::{Automaton, ZERO};

/// An automaton forgets its products when they have this many states, counting a few more for each.
const KEPT_STATES: usize = 1 << 16;

/// An automaton that lists are held to.
pub(in crate::relation) struct Joinable {
    pub(in crate::relation) automaton: Arc<Automaton>,
    products: Mutex<Products>,
}

/// The lists that an automaton accepts from a state.
#[derive(Clone)]
pub(in crate::relation) struct Start {
    pub(in crate::relation) of: Arc<Joinable>,
    pub(in crate::relation) state: StateId,
    /// Whether the empty list is ruled out, because a 0 came before it.
    pub(in crate::relation) nonempty: bool,
}

impl Joinable {
    pub(in crate::relation) fn new(automaton: Arc<Automaton>) -> Arc<Joinable> {
        Arc::new(Joinable { automaton, products: Mutex::default() })
    }
}

/// The products that an automaton has been part of. A search meets the same ones over and over.
#[derive(Default)]
struct Products {
    known: FxHashMap<[(Key, StateId, bool); 2], Arc<Joinable>>,
    /// The automata with which a product went past the limits. They are not tried again from other states.
    too_large: FxHashSet<Key>,
    states: usize,
}

/// Returns `None` if the product is past the limits. The caller keeps track of `nonempty`.
pub(super) fn of(one: &Start, other: &Start) -> Option<Arc<Joinable>> {
    let key = [one, other].map(|start| (start.of.automaton.key, start.state, start.nonempty));
    if products(other).too_large.contains(&one.of.automaton.key) {
        return None;
    }
    let mut products = products(one);
    if products.too_large.contains(&other.of.automaton.key) {
        return None;
    }
    if let Some(product) = products.known.get(&key) {
        return Some(product.clone());
    }
    if products.states > KEPT_STATES {
        *products = Products::default();
    }
    let machine =
        |start: &Start, partner: &Start| match (start.of.automaton.is_numeric(), partner.of.automaton.is_numeric()) {
            (true, false) => as_words(start),
            _ => Some(start.of.automaton.original.starting_at_widened(start.state)),
        };
    let product = machine(one, other).zip(machine(other, one)).and_then(|(one, other)| one.intersection(&other).ok());
    products.states += 256 + product.as_ref().map_or(0, Machine::states);
    let Some(product) = product.map(Automaton::new).map(Joinable::new) else {
        products.too_large.insert(other.of.automaton.key);
        return None;
    };
    products.known.insert(key, product.clone());
    Some(product)
}

/// The lists of `start`, over an alphabet that also has the unlisted characters which the others list. It is `None` if
/// there are none, or that goes past the limits.
pub(super) fn with_characters_of(start: &Start, mut others: Vec<Arc<Automaton>>) -> Option<Arc<Automaton>> {
    let (own, mut keys) = (&start.of.automaton, FxHashSet::default());
    others.retain(|other| other.key != own.key && keys.insert(other.key));
    let atoms = others.iter().flat_map(|other| match other.original.alphabet() {
        Alphabet::Words(atoms) => &atoms[..],
        _ => &[],
    });
    let mut added =
        Vec::from_iter(atoms.filter(|atom| atom.character().and_then(|it| own.widened.symbol(it)).is_some()).cloned());
    added.sort_unstable();
    added.dedup();
    let alphabet = (!added.is_empty()).then_some(Alphabet::Words(added))?;
    let nothing = Machine::from_fn(alphabet, (), |(), _| None, |()| false).ok()?;
    own.original.starting_at_widened(start.state).union(&nothing).ok().map(Automaton::new)
}

fn products(start: &Start) -> MutexGuard<'_, Products> {
    start.of.products.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The numerals as words over 0 and 1. State `2s + 1` is state `s` just after a 0, where no numeral ends.
fn as_words(Start { of, state, .. }: &Start) -> Option<Machine> {
    let machine = &of.automaton.machine;
    let mut table = format!("alphabet 0, 1; start {};", 2 * state.index());
    for row in 0..2 * machine.states() {
        let state = StateId::new(row / 2);
        if row % 2 == 0 && machine.is_accepting(state) {
            write!(table, "accept {row};").ok()?;
        }
        let transition = |(digit, target): (_, StateId)| {
            format!("{} => {}", u8::from(digit != ZERO), 2 * target.index() + usize::from(digit == ZERO))
        };
        write!(table, "{row}: {};", machine.transitions(state).map(transition).collect::<Vec<_>>().join(", ")).ok()?;
    }
    Machine::from_table(&table).ok()
}
