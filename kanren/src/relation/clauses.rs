//! The paper's translation: a `conde` for each state, with `poso` on the tail after a 0.
//!
//! The macro writes these clauses out for a small machine of one parameter. For any other they are built here, a
//! state at a time as the search reaches it. Both give the same answers in the same order.

use kanren_automata::{StateId, SymbolId};

use super::Relation;
use super::automaton::ZERO;
use crate::engine::{Engine, Next, Word};
use crate::{Goal, Term, Var, any, conde, cons, eq, fail, list, neq, poso};

/// The clauses of a state, for the one parameter.
pub type Clauses = fn(States<'_>, usize, Var) -> Goal;

/// How a clause goes on to another state.
#[derive(Clone, Copy)]
pub struct States<'a>(&'a Relation);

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

pub(super) fn run(engine: &mut Engine, relation: &Relation, state: StateId, arguments: &[Word]) -> Next {
    let family = (relation.0.key, relation.machine().states());
    engine.call(family, state.index(), arguments, |lists| match relation.0.clauses {
        Some(clauses) => clauses(States(relation), state.index(), lists[0]),
        None => build(relation, state, lists),
    })
}

fn build(relation: &Relation, state: StateId, lists: &[Var]) -> Goal {
    let automaton = &relation.0.automaton;
    let ended = || Term::from(vec![list![]; lists.len()]);
    let end = automaton.machine.is_accepting(state).then(|| eq(lists.to_vec(), ended()));
    let step = |(symbol, target): (SymbolId, StateId)| {
        let rests = Var::distinct(lists.len());
        let mut goals = Vec::new();
        if let ([list], [rest]) = (lists, &rests[..]) {
            goals.push(eq(list, cons(automaton.letter(symbol), rest)));
            goals.extend((automaton.is_numeric() && symbol == ZERO).then(|| poso(rest)));
        } else {
            let digit = |(track, (&list, &rest))| digito(list, symbol.index() >> track & 1 == 1, rest);
            goals.extend(lists.iter().zip(&rests).enumerate().map(digit));
            goals.extend((symbol == ZERO).then(|| neq(rests.clone(), ended())));
        }
        goals.push(relation.accepted_from(target, rests.iter().map(Term::from).collect()));
        crate::__private::fresh(rests, goals)
    };
    let leads_on =
        |&(symbol, target): &_| !automaton.is_numeric() || symbol != ZERO || automaton.machine.goes_on(target);
    any(end.into_iter().chain(automaton.machine.transitions(state).filter(leads_on).map(step)))
}

/// One of several numerals has this digit next. One that has ended reads as zeros.
fn digito(n: Var, one: bool, rest: Var) -> Goal {
    if one {
        return eq(n, cons(1, rest));
    }
    conde! { [eq(n, list![]), eq(rest, list![])], [eq(n, cons(0, rest)), poso(rest)] }
}
