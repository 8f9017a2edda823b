//! The intersection of two constraints on one list.

use std::sync::{Arc, MutexGuard, PoisonError};

use kanren_automata::{Alphabet, Atom, Machine, StateId, SymbolId};
use kanren_automata_core::collections::{Numbering, sort_distinct};

use crate::relation::automaton::{Automaton, Products, ZERO};
use crate::relation::pending::Pending;

/// An automaton forgets its products when they have this many states, counting a few more for each.
const KEPT_STATES: usize = 1 << 16;

/// Returns `None` if the product is past the limits. The caller keeps track of `nonempty`.
pub(super) fn of(one: &Pending, other: &Pending) -> Option<Arc<Automaton>> {
    let key = [(one.automaton.key, one.state), (other.automaton.key, other.state)];
    if products(other).too_large.contains(&one.automaton.key) {
        return None;
    }
    let mut products = products(one);
    if products.too_large.contains(&other.automaton.key) {
        return None;
    }
    if let Some(product) = products.known.get(&key) {
        return Some(product.clone());
    }
    if products.states > KEPT_STATES {
        *products = Products::default();
    }
    let product = intersection(one, other);
    products.states += 256 + product.as_ref().map_or(0, Machine::states);
    let Some(product) = product.map(Automaton::new) else {
        products.too_large.push(other.automaton.key);
        return None;
    };
    products.known.insert(key, product.clone());
    Some(product)
}

/// What a constraint accepts, over an alphabet that also has the unlisted characters which the others list. It is
/// `None` if there are none, or that goes past the limits.
pub(super) fn with_characters_of(own: &Pending, others: &[Arc<Automaton>]) -> Option<Arc<Automaton>> {
    let (mut added, mut keys) = (Vec::new(), Numbering::default());
    for other in others {
        if keys.insert(other.key)
            && let Alphabet::Words(atoms) = other.original.alphabet()
        {
            for atom in atoms {
                if atom.character().is_some_and(|it| own.automaton.widened.symbol(it).is_some()) {
                    added.push(atom.clone());
                }
            }
        }
    }
    if added.is_empty() {
        return None;
    }
    sort_distinct(&mut added);
    let nothing = over_words(added, 0, &|_, _| None, &|_| false)?;
    own.automaton.original.starting_at_widened(own.state).union(&nothing).ok().map(Automaton::new)
}

fn products(pending: &Pending) -> MutexGuard<'_, Products> {
    pending.automaton.products.lock().unwrap_or_else(PoisonError::into_inner)
}

fn intersection(one: &Pending, other: &Pending) -> Option<Machine> {
    let machine = |own: &Pending, partner: &Pending| match own.automaton.is_numeric() && !partner.automaton.is_numeric()
    {
        true => as_words(&own.automaton.machine, own.state),
        false => Some(own.automaton.original.starting_at_widened(own.state)),
    };
    machine(one, other)?.intersection(&machine(other, one)?).ok()
}

/// The numerals as words over 0 and 1. State `2s + 1` is state `s` just after a 0, where no numeral ends.
fn as_words(machine: &Machine, start: StateId) -> Option<Machine> {
    let step = |state: usize, digit| {
        Some(2 * machine.next(StateId::new(state / 2), digit)?.index() + usize::from(digit == ZERO))
    };
    let accepts = |state: usize| state.is_multiple_of(2) && machine.is_accepting(StateId::new(state / 2));
    over_words(vec![Atom::Integer(0), Atom::Integer(1)], 2 * start.index(), &step, &accepts)
}

fn over_words(
    atoms: Vec<Atom>,
    start: usize,
    step: &dyn Fn(usize, SymbolId) -> Option<usize>,
    accepts: &dyn Fn(usize) -> bool,
) -> Option<Machine> {
    Machine::from_fn(Alphabet::Words(atoms), start, |&state, symbol| step(state, symbol), |&state| accepts(state)).ok()
}
