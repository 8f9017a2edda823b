//! Relations that are solved when they are called: formulas without a machine, `digitso`, and those on integers.

use std::fmt;
use std::sync::Arc;

use kanren_automata::{Alphabet, Answers, Diagnostic, ParsedFormula, RelationError, Source};
use kanren_automata_core::collections::CollectVec;
use kanren_solver::Arithmetic;

use super::solving::{Arithmetical, Kind, OnIntegers, Rule};
use crate::engine::extend::{self, Call, Next, Primitive, Word};
use crate::{Goal, Term};

/// The relation of a formula, with no machine: the formula is kept as its comparisons, and solved when it is called.
///
/// So its constants may be of any size, and it may have 64 parameters. Only its quantified parts must fit the limits
/// of a [`Machine`](crate::automata::Machine). Cloning takes constant time.
///
/// ```
/// use kanren::Formula;
/// use kanren::prelude::*;
///
/// let k = 1_000_000_007u64;
/// let multipleo = Formula::new("multipleo", &["n"], &format!("n % {k} == 0"))?;
/// let third = run!(|q| multipleo.call([q])?).nth(2).unwrap();
/// assert_eq!(third.to_u64(), Ok(2 * k));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    solved: Arc<Solved>,
    arity: usize,
}

/// A goal that the solver answers.
pub(super) struct Solved {
    rule: Arc<Rule>,
    answers: Answers,
}

/// Holds when `digits` are the integer atoms of the numeral `n` as people write them in this base: most significant
/// first, with no leading 0, and `(0)` for zero.
///
/// It runs both ways, answers `ascending`, and is a constraint within [`solve!`](crate::solve).
///
/// ```
/// use kanren::prelude::*;
///
/// assert_eq!(run!(|q| digitso(10, num(42), q)).next().unwrap().to_string(), "(4 2)");
/// assert_eq!(run!(|q| digitso(16, q, list![15, 15])).next().unwrap().to_u64(), Ok(255));
/// ```
///
/// # Panics
/// If the base is not from 2 to 36, as `u32::from_str_radix` does.
#[track_caller]
pub fn digitso(base: u32, n: impl Into<Term>, digits: impl Into<Term>) -> Goal {
    assert!(Alphabet::BASES.contains(&base), "`digitso` takes a base from 2 to 36, not {base}");
    Solved::new("digitso".to_owned(), Kind::Digits(base), Answers::Ascending).goal(vec![n.into(), digits.into()])
}

/// A goal of [`int`](crate::int).
pub(crate) fn on_integers(name: &str, kind: OnIntegers, arguments: Vec<Term>) -> Goal {
    Solved::new(name.to_owned(), Kind::Integers(kind), Answers::Deferred).goal(arguments)
}

impl Formula {
    /// The relation between these parameters, which answers `ascending`. Pending constraints print under `name`.
    ///
    /// # Errors
    /// If the formula has a mistake, or goes past a limit.
    pub fn new(name: impl Into<String>, parameters: &[&str], formula: &str) -> Result<Formula, Diagnostic> {
        Formula::parse(name.into(), parameters, formula)
    }

    fn parse(name: String, parameters: &[&str], formula: &str) -> Result<Formula, Diagnostic> {
        let parsed =
            ParsedFormula::parse(&Source { text: formula, parameters: Some(parameters), typed: &[] }, &[], None)?;
        let formula = Arithmetical {
            arithmetic: Arithmetic::new(parsed.comparisons()?),
            parsed: Arc::new(parsed),
            typed: Vec::new(),
        };
        Ok(Formula { solved: Solved::new(name, Kind::Formula(formula), Answers::Ascending), arity: parameters.len() })
    }

    /// The same relation with another way to answer. It fails unless that is `Ascending` or `Deferred`.
    pub fn with_answers(&self, answers: Answers) -> Result<Formula, RelationError> {
        let solved = Solved { rule: self.solved.rule.clone(), answers: answers.check_without_table()? };
        Ok(Formula { solved: Arc::new(solved), arity: self.arity })
    }

    /// The goal that the relation holds of `arguments`, as for [`Relation::call`](crate::Relation::call).
    pub fn call<T: Into<Term>>(&self, arguments: impl IntoIterator<Item = T>) -> Result<Goal, RelationError> {
        Ok(self.solved.clone().goal(counted(
            &self.solved.rule.name,
            self.arity,
            arguments.into_iter().map(Into::into).collect_vec(),
        )?))
    }
}

/// The arguments, if there is one for each parameter.
pub(super) fn counted(name: &str, wanted: usize, arguments: Vec<Term>) -> Result<Vec<Term>, RelationError> {
    let (given, plural) = (arguments.len(), if wanted == 1 { "" } else { "s" });
    if wanted == given {
        Ok(arguments)
    } else {
        Err(RelationError::new(format!("`{name}` takes {wanted} argument{plural}, not {given}")))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("name", &self.solved.rule.name)
            .field("answers", &self.solved.answers)
            .finish_non_exhaustive()
    }
}

impl Solved {
    pub(super) fn new(name: String, kind: Kind, answers: Answers) -> Arc<Solved> {
        Arc::new(Solved { rule: Rule::new(name, kind), answers })
    }

    pub(super) fn goal(self: Arc<Self>, arguments: Vec<Term>) -> Goal {
        extend::goal(self, arguments)
    }
}

impl Primitive for Solved {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        self.rule.run(call, arguments, self.answers == Answers::Deferred)
    }

    fn name(&self) -> &str {
        &self.rule.name
    }
}
