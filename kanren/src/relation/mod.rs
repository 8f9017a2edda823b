//! Relations over machines. The macro and the run-time API both come here.

mod ascending;
mod automaton;
mod clauses;
mod deferred;
mod families;
mod pattern;

use std::fmt;
use std::sync::{Arc, OnceLock};

use automaton::{Automaton, Reading};
pub use clauses::{Clauses, States};
pub(crate) use deferred::Agenda;
pub use deferred::label;
use kanren_automata::{Answers, Machine, RelationError, StateId};

use crate::engine::extend::{self, Call, Next, Primitive, Word};
use crate::{Goal, Term, fail, succeed};

/// The relation that a [`Machine`] stands for. This is [`dfa_relation!`](crate::dfa_relation) at run time.
///
/// Cloning takes constant time, and clones share what they have worked out.
///
/// ```
/// use kanren::automata::Machine;
/// use kanren::prelude::*;
/// use kanren::{Answers, Relation};
///
/// let k = 17;
/// let machine = Machine::from_formula(&["n"], &format!("n % {k} == 0"))?;
/// let multipleo = Relation::new("multipleo", machine).with_answers(Answers::Ascending)?;
/// let third = run!(|q| multipleo.call([q])?).nth(2).unwrap();
/// assert_eq!(third.to_u64(), Ok(34));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Relation(Arc<Shared>);

struct Shared {
    name: String,
    answers: Answers,
    automaton: Arc<Automaton>,
    way: Way,
}

/// A way to answer, with what it keeps between calls.
enum Way {
    Clauses(Arc<clauses::Translation>),
    Ascending,
    Families(families::Cover),
    Deferred(Arc<deferred::Joinable>),
}

impl Relation {
    /// The machine's relation, with the default way to answer. Pending constraints print under `name`.
    pub fn new(name: impl Into<String>, machine: Machine) -> Relation {
        let answers = Answers::default_for(machine.alphabet());
        Relation::assemble(name.into(), Automaton::new(machine), answers, None)
    }

    fn assemble(name: String, automaton: Arc<Automaton>, answers: Answers, clauses: Option<Clauses>) -> Relation {
        let way = match answers {
            Answers::Clauses => Way::Clauses(clauses::Translation::new(name.clone(), automaton.clone(), clauses)),
            Answers::Families => Way::Families(families::Cover::default()),
            Answers::Deferred => Way::Deferred(deferred::Joinable::new(automaton.clone())),
            _ => Way::Ascending,
        };
        Relation(Arc::new(Shared { name, answers, automaton, way }))
    }

    /// The same relation with another way to answer. It fails if that way is for one parameter and there are several.
    pub fn with_answers(&self, answers: Answers) -> Result<Relation, RelationError> {
        let Shared { name, automaton, .. } = &*self.0;
        Ok(Relation::assemble(name.clone(), automaton.clone(), answers.check(self.machine().alphabet())?, None))
    }

    /// The way to answer.
    pub fn answers(&self) -> Answers {
        self.0.answers
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.0.automaton.machine
    }

    /// The goal that the relation holds of `arguments`. It fails unless there is one for each parameter.
    ///
    /// The arguments have one type, so mix variables and values as in `[q.into(), num(3)]`.
    pub fn call<T: Into<Term>>(&self, arguments: impl IntoIterator<Item = T>) -> Result<Goal, RelationError> {
        let arguments: Vec<Term> = arguments.into_iter().map(Into::into).collect();
        let (wanted, given) = (self.0.automaton.arity(), arguments.len());
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(RelationError::new(format!("`{}` takes {wanted} argument{plural}, not {given}", self.0.name)));
        }
        Ok(self.goal(arguments))
    }

    fn goal(&self, arguments: Vec<Term>) -> Goal {
        let Some(start) = self.machine().start() else { return fail() };
        match self.0.automaton.decide(start, &arguments) {
            Some(true) => succeed(),
            Some(false) => fail(),
            None => extend::goal(self.0.clone(), arguments),
        }
    }
}

impl Primitive for Shared {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        let (automaton, mut buffer) = (&self.automaton, [Word::NIL; automaton::MAX_TRACKS]);
        let rest = &mut buffer[..arguments.len()];
        rest.copy_from_slice(arguments);
        let state = match automaton.read(&mut call.branch(), StateId::new(0), rest) {
            Reading::Decided(verdict) => return Next::verdict(verdict),
            Reading::Reached(state) => state,
        };
        match &self.way {
            Way::Clauses(translation) => translation.run(call, state, rest),
            Way::Ascending => ascending::run(call, automaton, state, rest),
            Way::Families(cover) => families::run(call, automaton, cover, state, rest[0]),
            Way::Deferred(of) => {
                Next::verdict(deferred::post(&mut call.branch(), &self.name, of, arguments[0], state, rest[0]))
            }
        }
    }

    fn name(&self) -> &str {
        &self.name
    }
}

/// A relation that the macro declared, which is decoded when it is first called.
pub struct Generated {
    name: &'static str,
    answers: Answers,
    machine: &'static [u8],
    clauses: Option<Clauses>,
    relation: OnceLock<Relation>,
}

#[expect(missing_docs, reason = "only expansions use it")]
impl Generated {
    pub const fn new(name: &'static str, answers: Answers, machine: &'static [u8], clauses: Option<Clauses>) -> Self {
        Generated { name, answers, machine, clauses, relation: OnceLock::new() }
    }

    pub fn call<const N: usize>(&self, arguments: [Term; N]) -> Goal {
        let decode = || {
            let automaton = Automaton::new(Machine::decode(self.machine));
            Relation::assemble(self.name.to_owned(), automaton, self.answers, self.clauses)
        };
        self.relation.get_or_init(decode).goal(arguments.into())
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Relation").field("name", &self.0.name).field("answers", &self.0.answers).finish_non_exhaustive()
    }
}
