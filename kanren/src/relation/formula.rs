//! Relations that are solved when they are called: formulas without a table, `digitso`, and those on integers.

use std::fmt::{self, Write};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kanren_automata::{Answers, Callees, Diagnostic, ParsedFormula, RelationError, Source};
use kanren_solver::Arithmetic;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;

use super::solving::{Arithmetical, Kind, OnIntegers, Rule};
use crate::engine::extend::{self, Call, Next, Primitive, Word};
use crate::term::Repr;
use crate::{Goal, Term, fail, succeed};

/// A declaration forgets what it has made for its values when that has the total size, counting so much more for each.
struct Kept {
    total: usize,
    each: usize,
}

const KEPT: Kept = Kept { total: 1 << 21, each: 512 };

/// The relation of a formula, with no table: the formula is kept as its comparisons, and solved when it is called.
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
struct Solved {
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
    assert!((2..=36).contains(&base), "`digitso` takes a base from 2 to 36, not {base}");
    extend::goal(
        Arc::new(Solved { rule: Rule::new("digitso", Kind::Digits(base)), answers: Answers::Ascending }),
        vec![n.into(), digits.into()],
    )
}

/// A goal of [`int`](crate::int).
pub(crate) fn on_integers(name: &str, kind: OnIntegers, arguments: Vec<Term>) -> Goal {
    extend::goal(
        Arc::new(Solved { rule: Rule::new(name, Kind::Integers(kind)), answers: Answers::Deferred }),
        arguments,
    )
}

impl Formula {
    /// The relation between these parameters, which answers `ascending`. Pending constraints print under `name`.
    ///
    /// # Errors
    /// If the formula has a mistake, or goes past a limit.
    pub fn new(name: impl Into<String>, parameters: &[&str], formula: &str) -> Result<Formula, Diagnostic> {
        let parsed =
            ParsedFormula::parse(&Source { text: formula, parameters: Some(parameters), typed: &[] }, &[], None)?;
        let formula = Arithmetical {
            arithmetic: Arithmetic::new(parsed.comparisons()?),
            parsed: Arc::new(parsed),
            typed: Vec::new(),
        };
        let solved = Solved { rule: Rule::new(name, Kind::Formula(formula)), answers: Answers::Ascending };
        Ok(Formula { solved: Arc::new(solved), arity: parameters.len() })
    }

    /// The same relation with another way to answer. It fails unless that is `Ascending` or `Deferred`.
    pub fn with_answers(&self, answers: Answers) -> Result<Formula, RelationError> {
        let solved = Solved { rule: self.solved.rule.clone(), answers: answers.check_without_table()? };
        Ok(Formula { solved: Arc::new(solved), arity: self.arity })
    }

    /// The goal that the relation holds of `arguments`, as for [`Relation::call`](crate::Relation::call).
    pub fn call<T: Into<Term>>(&self, arguments: impl IntoIterator<Item = T>) -> Result<Goal, RelationError> {
        Ok(extend::goal(self.solved.clone(), counted(&self.solved.rule.name, self.arity, arguments)?))
    }
}

/// The arguments as terms, if there is one for each parameter.
pub(super) fn counted<T: Into<Term>>(
    name: &str,
    wanted: usize,
    arguments: impl IntoIterator<Item = T>,
) -> Result<Vec<Term>, RelationError> {
    let arguments: Vec<Term> = arguments.into_iter().map(Into::into).collect();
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

impl Primitive for Solved {
    fn run(self: Arc<Self>, call: &mut Call, arguments: &[Word]) -> Next {
        self.rule.run(call, arguments, self.answers == Answers::Deferred)
    }

    fn name(&self) -> &str {
        &self.rule.name
    }
}

/// A declared formula without a table, or one of `constrain!`. It is parsed anew for each list of values of its typed parameters.
pub struct Declared {
    name: &'static str,
    answers: Answers,
    source: Source<'static>,
    callees: Callees<'static>,
    is_over_integers: bool,
    /// Enough to decide known numbers, whatever the values.
    sketch: OnceLock<Arc<ParsedFormula>>,
    instances: OnceLock<Mutex<Instances>>,
}

#[derive(Default)]
struct Instances {
    known: FxHashMap<Vec<BigInt>, Arc<Solved>>,
    size: usize,
}

/// A Rust integer that a constraint can take as a constant: a primitive one or a [`BigUint`], or a reference to one.
#[diagnostic::on_unimplemented(
    message = "a constant of a formula is a primitive integer or a `BigUint`, not `{Self}`",
    label = "make it one; an unknown has no type in `dfa_relation!`, and goes between the bars in `constrain!`"
)]
pub trait Constant {
    /// The value, if it fits.
    #[doc(hidden)]
    fn small(&self) -> Option<i128>;
    /// The value.
    #[doc(hidden)]
    fn large(&self) -> BigInt;
}

macro_rules! constants {
    ($($type:ty),*) => {$(
        impl Constant for $type {
            fn small(&self) -> Option<i128> {
                self.to_owned().try_into().ok()
            }

            fn large(&self) -> BigInt {
                self.to_owned().into()
            }
        }
    )*};
}

constants!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, BigUint);

impl<T: Constant> Constant for &T {
    fn small(&self) -> Option<i128> {
        T::small(self)
    }

    fn large(&self) -> BigInt {
        T::large(self)
    }
}

#[expect(missing_docs, reason = "only expansions use it")]
impl Declared {
    pub const fn new(name: &'static str, answers: Answers, source: Source<'static>, callees: Callees<'static>) -> Self {
        Declared {
            name,
            answers,
            source,
            callees,
            is_over_integers: false,
            sketch: OnceLock::new(),
            instances: OnceLock::new(),
        }
    }

    pub const fn over_integers(source: Source<'static>) -> Self {
        let mut declared = Declared::new("constrain!", Answers::Deferred, source, &[]);
        declared.is_over_integers = true;
        declared
    }

    pub fn call<const N: usize>(&self, values: &[&dyn Constant], arguments: [Term; N]) -> Goal {
        let verdict = self.decide(values, &arguments.each_ref().map(Term::small_numeral));
        verdict.unwrap_or_else(|| extend::goal(self.instance(values), arguments.into()))
    }

    pub fn constrain<const N: usize>(&self, values: &[&dyn Constant], arguments: [Term; N]) -> Goal {
        let integer = |term: &Term| if let Repr::Int(value) = term.0 { Some(value.into()) } else { None };
        let verdict = self.decide(values, &arguments.each_ref().map(integer));
        verdict.unwrap_or_else(|| extend::goal(self.instance(values), arguments.into()))
    }

    /// `succeed` or `fail`, if the arguments are known and plain arithmetic can tell.
    fn decide(&self, values: &[&dyn Constant], known: &[Option<i128>]) -> Option<Goal> {
        let parameter = |place: usize| match self.source.typed.binary_search(&place) {
            Ok(index) => values[index].small(),
            Err(typed_before) => known[place - typed_before],
        };
        let verdict = known.iter().all(Option::is_some).then(|| self.sketch().evaluate(parameter))??;
        Some(if verdict { succeed() } else { fail() })
    }

    fn parse(&self, values: Option<&[BigInt]>) -> Result<ParsedFormula, Diagnostic> {
        match self.is_over_integers {
            true => ParsedFormula::parse_over_integers(&self.source, values),
            false => ParsedFormula::parse(&self.source, self.callees, values),
        }
    }

    fn sketch(&self) -> &Arc<ParsedFormula> {
        self.sketch.get_or_init(|| Arc::new(self.expect(self.parse(None))))
    }

    fn instance(&self, values: &[&dyn Constant]) -> Arc<Solved> {
        let instances = || self.instances.get_or_init(Mutex::default).lock().unwrap_or_else(PoisonError::into_inner);
        let key: Vec<BigInt> = values.iter().map(|value| value.large()).collect();
        if let Some(known) = instances().known.get(&key) {
            return known.clone();
        }
        let arithmetic = Arithmetic::new(self.expect(self.parse(Some(&key)).and_then(|it| it.comparisons())));
        let (size, typed) = (KEPT.each + arithmetic.size(), self.source.typed.iter().zip(values));
        let typed = typed.map(|(&place, value)| (place, value.small())).collect();
        let formula = Arithmetical { arithmetic, parsed: self.sketch().clone(), typed };
        let kind = match self.is_over_integers {
            true => Kind::Integers(OnIntegers::Formula(formula, self.printed(&key))),
            false => Kind::Formula(formula),
        };
        let solved = Arc::new(Solved { rule: Rule::new(self.name, kind), answers: self.answers });
        let mut instances = instances();
        if instances.size > KEPT.total {
            *instances = Instances::default();
        }
        instances.size += size;
        instances.known.insert(key, solved.clone());
        solved
    }

    /// A formula of `constrain!` as it is written, and the values of its other names.
    fn printed(&self, values: &[BigInt]) -> String {
        let names = self.source.parameters.unwrap_or_default();
        let (terms, constants) = names.split_at(names.len() - values.len());
        let mut text = format!("|{}| {}", terms.join(", "), self.source.text);
        constants.iter().zip(values).for_each(|(name, value)| _ = write!(text, ", {name} = {value}"));
        text
    }

    /// The macro has checked all that does not depend on the values, and a call has no way to return an error.
    fn expect<T>(&self, outcome: Result<T, Diagnostic>) -> T {
        outcome
            .unwrap_or_else(|error| panic!("`{}` cannot be called with these values: {}", self.name, error.message()))
    }
}
