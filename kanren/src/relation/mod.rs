//! Relations over machines. The macro and the run-time API both come here.
//!
//! | Part | Job |
//! |---|---|
//! | `automaton` | A machine as relations see it, and running it over what is known |
//! | `variables`, `pattern` | Arguments as partly known lists |
//! | `clauses`, `ascending`, `families`, `joined` | The four ways to answer. `pending` is what `joined` leaves on a variable |
//! | `formula`, `declared` | Relations without a machine |
//! | `solving` | All that goes to the solver |
//! | `label` | Lists the values that deferred relations allow, by `joined` or by `solving` |

mod ascending;
mod automaton;
mod clauses;
mod declared;
mod families;
mod formula;
mod joined;
mod label;
mod pattern;
mod pending;
mod solving;
mod variables;

use std::fmt;
use std::sync::{Arc, OnceLock};

use automaton::{Automaton, Reading};
pub use clauses::{Clauses, States};
pub use declared::{Constant, Declared};
pub(crate) use formula::on_integers;
pub use formula::{Formula, digitso};
use kanren_automata::{Alphabet, Answers, Machine, RelationError, Source, StateId};
use kanren_automata_core::collections::CollectVec;
pub use label::label;
use solving::Rule;
pub(crate) use solving::{Agenda, OnIntegers};
pub use solving::{optimize, solve};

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
    rule: Arc<Rule>,
    answers: Answers,
    automaton: Arc<Automaton>,
    /// For `clauses` and `families`, an open machine without its unlisted characters. They work on that, and leave a
    /// word with such a character to `ascending`.
    closed: Option<Arc<Automaton>>,
    way: Way,
}

/// A way to answer, with what it keeps between calls.
enum Way {
    Clauses(Arc<clauses::Translation>),
    Ascending,
    Families(families::Cover),
    Joined,
    /// `ascending` or `deferred`, where the digits of a numeral are not what the machine reads, or there are several to
    /// defer.
    Solved,
}

impl Relation {
    /// The machine's relation, with the default way to answer. Pending constraints print under `name`.
    pub fn new(name: impl Into<String>, machine: Machine) -> Relation {
        let answers = Answers::default_for(machine.alphabet());
        Relation::declare(name.into(), machine, answers, None, None)
    }

    fn declare(
        name: String,
        machine: Machine,
        answers: Answers,
        clauses: Option<Clauses>,
        formula: Option<Source<'static>>,
    ) -> Relation {
        let automaton = Automaton::new(machine);
        Relation::assemble(Rule::of_machine(name, automaton.clone(), formula), automaton, answers, clauses)
    }

    fn assemble(rule: Arc<Rule>, automaton: Arc<Automaton>, answers: Answers, clauses: Option<Clauses>) -> Relation {
        let needs_closed = automaton.original.is_open() && matches!(answers, Answers::Clauses | Answers::Families);
        let closed = needs_closed.then(|| Automaton::new(automaton.original.closed()));
        let way = match answers {
            _ if matches!(automaton.machine.alphabet(), Alphabet::Digits { .. }) => Way::Solved,
            Answers::Clauses => Way::Clauses(clauses::Translation::new(
                rule.name.clone(),
                closed.as_ref().unwrap_or(&automaton).clone(),
                clauses,
            )),
            Answers::Families => Way::Families(families::Cover::default()),
            Answers::Deferred if automaton.arity() == 1 => Way::Joined,
            Answers::Deferred => Way::Solved,
            _ => Way::Ascending,
        };
        Relation(Arc::new(Shared { rule, answers, automaton, closed, way }))
    }

    /// The same relation with another way to answer. It fails if that way is for one parameter and there are several.
    pub fn with_answers(&self, answers: Answers) -> Result<Relation, RelationError> {
        let Shared { rule, automaton, .. } = &*self.0;
        Ok(Relation::assemble(rule.clone(), automaton.clone(), answers.check(self.machine().alphabet())?, None))
    }

    /// The way to answer.
    pub fn answers(&self) -> Answers {
        self.0.answers
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        let Automaton { original, .. } = &*self.0.automaton;
        original
    }

    /// The goal that the relation holds of `arguments`. It fails unless there is one for each parameter.
    ///
    /// The arguments have one type, so mix variables and values as in `[q.into(), num(3)]`.
    pub fn call<T: Into<Term>>(&self, arguments: impl IntoIterator<Item = T>) -> Result<Goal, RelationError> {
        let arguments = arguments.into_iter().map(Into::into).collect_vec();
        Ok(self.goal(formula::counted(&self.0.rule.name, self.0.automaton.arity(), arguments)?))
    }

    fn goal(&self, arguments: Vec<Term>) -> Goal {
        let Some(start) = self.0.automaton.machine.start() else { return fail() };
        match self.0.automaton.decide(start, &arguments) {
            Some(true) => succeed(),
            Some(false) => fail(),
            None => extend::goal(self.0.clone(), arguments),
        }
    }
}

impl Primitive for Shared {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        if matches!(self.way, Way::Solved) || call.branch().deferrals() > 0 {
            return self.rule.run(call, arguments, self.answers == Answers::Deferred);
        }
        self.rule.expect_arguments(&mut call.branch(), arguments);
        let (automaton, way) = match &self.closed {
            None => (&self.automaton, &self.way),
            Some(_) if self.automaton.has_unlisted(&mut call.branch(), arguments[0]) => {
                (&self.automaton, &Way::Ascending)
            }
            Some(closed) if closed.machine.is_empty() => return Next::verdict(false),
            Some(closed) => (closed, &self.way),
        };
        let (state, rest) = match automaton.read(&mut call.branch(), StateId::new(0), arguments) {
            Reading::Decided(verdict) => return Next::verdict(verdict),
            Reading::Reached(state, rest) => (state, rest),
        };
        let rest = &rest[..arguments.len()];
        match way {
            Way::Clauses(translation) => translation.run(call, state, rest),
            Way::Ascending | Way::Solved => ascending::run(call, automaton, state, rest),
            Way::Families(cover) => families::run(call, automaton, cover, state, rest[0]),
            Way::Joined => Next::verdict(joined::post(
                &mut call.branch(),
                &self.rule.name,
                automaton,
                arguments[0],
                state,
                rest[0],
            )),
        }
    }

    fn name(&self) -> &str {
        &self.rule.name
    }
}

/// A relation that the macro declared, which is decoded when it is first called.
pub struct Generated {
    name: &'static str,
    answers: Answers,
    machine: &'static [u8],
    clauses: Option<Clauses>,
    formula: Option<Source<'static>>,
    relation: OnceLock<Relation>,
}

#[expect(missing_docs, reason = "only expansions use it")]
impl Generated {
    pub const fn new(name: &'static str, answers: Answers, machine: &'static [u8], clauses: Option<Clauses>) -> Self {
        Generated { name, answers, machine, clauses, formula: None, relation: OnceLock::new() }
    }

    /// With the formula that the machine was made from, for the solver.
    pub const fn with_formula(mut self, formula: Source<'static>) -> Self {
        self.formula = Some(formula);
        self
    }

    pub fn call<const N: usize>(&self, arguments: [Term; N]) -> Goal {
        self.goal(arguments.into())
    }

    fn goal(&self, arguments: Vec<Term>) -> Goal {
        let decode = || {
            Relation::declare(
                self.name.to_owned(),
                Machine::decode(self.machine),
                self.answers,
                self.clauses,
                self.formula,
            )
        };
        self.relation.get_or_init(decode).goal(arguments)
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Relation")
            .field("name", &self.0.rule.name)
            .field("answers", &self.0.answers)
            .finish_non_exhaustive()
    }
}
