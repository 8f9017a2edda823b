//! The paper's translation: a `conde` for each state, with `poso` on the tail after a 0.
//!
//! The macro writes these clauses out for a small machine of one parameter. For any other they are built here, a
//! state at a time as the search reaches it. Both give the same answers in the same order.

use std::sync::Arc;

use kanren_automata::StateId;
use kanren_automata_core::collections::CollectVec;

use super::automaton::{Automaton, Reading, ZERO};
use crate::engine::extend::{self, CacheKey, Call, Next, Primitive, Word};
use crate::{Goal, Term, Var, any, conde, cons, eq, fail, list, neq, poso};

/// The clauses of a state, for the one parameter.
pub type Clauses = fn(States<'_>, usize, Var) -> Goal;

/// How a clause goes on to another state.
#[derive(Clone, Copy)]
pub struct States<'a>(&'a Arc<Translation>);

/// A machine as a relation for each state.
pub(super) struct Translation {
    name: String,
    automaton: Arc<Automaton>,
    /// The clauses, if the macro wrote them out.
    written: Option<Clauses>,
    key: CacheKey,
}

/// The goal that the arguments are accepted from a state.
struct Accepted(Arc<Translation>, StateId);

impl States<'_> {
    /// The goal that `rest` is accepted from `state`.
    pub fn enter(self, state: usize, rest: Var) -> Goal {
        self.0.accepted_from(StateId::new(state), vec![rest.into()])
    }

    /// The goal for a state that the machine does not have.
    pub fn none(self) -> Goal {
        fail()
    }
}

impl Translation {
    pub(super) fn new(name: String, automaton: Arc<Automaton>, written: Option<Clauses>) -> Arc<Translation> {
        Arc::new(Translation { name, automaton, written, key: CacheKey::new() })
    }

    pub(super) fn run(self: &Arc<Self>, call: &mut Call, state: StateId, arguments: &[Word]) -> Next {
        call.member(self.key, self.automaton.machine.states(), state.index(), arguments, |lists| match self.written {
            Some(clauses) => clauses(States(self), state.index(), lists[0]),
            None => build(self, state, lists),
        })
    }

    fn accepted_from(self: &Arc<Self>, state: StateId, arguments: Vec<Term>) -> Goal {
        extend::goal(Arc::new(Accepted(self.clone(), state)), arguments)
    }
}

impl Primitive for Accepted {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let Accepted(translation, state) = &*self;
        match translation.automaton.read(&mut call.branch(), *state, arguments) {
            Reading::Decided(verdict) => Next::verdict(verdict),
            Reading::Reached(state, rest) => translation.run(call, state, &rest[..arguments.len()]),
        }
    }

    fn name(&self) -> &str {
        &self.0.name
    }
}

fn build(translation: &Arc<Translation>, state: StateId, lists: &[Var]) -> Goal {
    let automaton = &translation.automaton;
    let ended = || Term::from(vec![list![]; lists.len()]);
    let mut clauses = Vec::new();
    if automaton.machine.is_accepting(state) {
        clauses.push(eq(lists.to_vec(), ended()));
    }
    for (symbol, target) in automaton.machine.transitions(state) {
        if automaton.is_numeric() && symbol == ZERO && !automaton.machine.goes_on(target) {
            continue;
        }
        let rests = Var::distinct(lists.len());
        let mut goals = Vec::new();
        if let ([list], [rest]) = (lists, &rests[..]) {
            goals.push(eq(list, cons(automaton.letter(symbol), rest)));
            if automaton.is_numeric() && symbol == ZERO {
                goals.push(poso(rest));
            }
        } else {
            for (track, &list) in lists.iter().enumerate() {
                goals.push(digito(list, symbol.index() >> track & 1 == 1, rests[track]));
            }
            if symbol == ZERO {
                goals.push(neq(rests.clone(), ended()));
            }
        }
        goals.push(translation.accepted_from(target, rests.iter().map(Term::from).collect_vec()));
        clauses.push(crate::__private::fresh(rests, goals));
    }
    any(clauses)
}

/// One of several numerals has this digit next. One that has ended reads as zeros.
fn digito(n: Var, one: bool, rest: Var) -> Goal {
    if one {
        return eq(n, cons(1, rest));
    }
    conde! { [eq(n, list![]), eq(rest, list![])], [eq(n, cons(0, rest)), poso(rest)] }
}
