//! The formulas that `dfa_relation!` and `constrain!` keep as text, and the Rust values that they take.

use std::fmt::Write;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use kanren_automata::{Answers, Callees, Diagnostic, ParsedFormula, Source};
use kanren_automata_core::Int;
use kanren_automata_core::collections::{CollectVec, Map};
use kanren_automata_core::diagnostic::comma_separated;
use kanren_solver::Arithmetic;
use num_bigint::{BigInt, BigUint};

use super::formula::Solved;
use super::solving::{Arithmetical, Kind, OnIntegers};
use crate::term::Repr;
use crate::{Goal, Term, fail, succeed};

/// A declaration forgets what it has made for its values when that has this size, counting so much more for each.
const KEPT_SIZE: usize = 1 << 21;
const INSTANCE_SIZE: usize = 512;

/// A declared formula without a machine, or one of `constrain!`. It is parsed anew for each list of values of its
/// typed parameters.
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
    known: Map<Vec<Int>, Arc<Solved>>,
    size: usize,
}

/// A Rust integer that a constraint can take as a constant: a primitive one or a [`BigUint`], or a reference to one.
#[diagnostic::on_unimplemented(
    message = "a constant of a formula is a primitive integer or a `BigUint`, not `{Self}`",
    label = "if this is an unknown, put it between the bars of `constrain!`, or give it no type in `dfa_relation!`"
)]
pub trait Constant {
    /// The value, if it fits.
    #[doc(hidden)]
    fn small(&self) -> Option<i128>;
    /// The value.
    #[doc(hidden)]
    fn large(&self) -> Int;
}

macro_rules! constants {
    ($($type:ty),*) => {$(
        impl Constant for $type {
            #[inline]
            fn small(&self) -> Option<i128> {
                self.to_owned().try_into().ok()
            }

            #[inline]
            fn large(&self) -> Int {
                BigInt::from(self.to_owned()).into()
            }
        }
    )*};
}

constants!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, BigUint);

impl<T: Constant> Constant for &T {
    fn small(&self) -> Option<i128> {
        T::small(self)
    }

    fn large(&self) -> Int {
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
        verdict.unwrap_or_else(|| self.instance(values).goal(arguments.into()))
    }

    pub fn constrain<const N: usize>(&self, values: &[&dyn Constant], arguments: [Term; N]) -> Goal {
        let integer = |term: &Term| if let Repr::Int(value) = term.0 { Some(value.into()) } else { None };
        let verdict = self.decide(values, &arguments.each_ref().map(integer));
        verdict.unwrap_or_else(|| self.instance(values).goal(arguments.into()))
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

    fn parse(&self, values: Option<&[Int]>) -> Result<ParsedFormula, Diagnostic> {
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
        let key = values.iter().map(|value| value.large()).collect_vec();
        if let Some(known) = instances().known.get(&key) {
            return known.clone();
        }
        let arithmetic = Arithmetic::new(self.expect(self.parse(Some(&key)).and_then(|it| it.comparisons())));
        let size = INSTANCE_SIZE + arithmetic.size();
        let typed = (0..values.len()).map(|index| (self.source.typed[index], values[index].small())).collect_vec();
        let formula = Arithmetical { arithmetic, parsed: self.sketch().clone(), typed };
        let kind = match self.is_over_integers {
            true => Kind::Integers(OnIntegers::Formula(formula, self.printed(&key))),
            false => Kind::Formula(formula),
        };
        let solved = Solved::new(self.name.to_owned(), kind, self.answers);
        let mut instances = instances();
        if instances.size > KEPT_SIZE {
            *instances = Instances::default();
        }
        instances.size += size;
        instances.known.insert(key, solved.clone());
        solved
    }

    /// A formula of `constrain!` as it is written, and the values of its other names.
    fn printed(&self, values: &[Int]) -> String {
        let names = self.source.parameters.unwrap_or_default();
        let (terms, constants) = names.split_at(names.len() - values.len());
        let formula = self.source.text.replace("( ", "(").replace(" )", ")").replace("! ", "!");
        let mut text = format!("|{}| {formula}", comma_separated(terms));
        for (index, name) in constants.iter().enumerate() {
            _ = write!(text, ", {name} = {}", values[index]);
        }
        text
    }

    /// The macro has checked all that does not depend on the values, and a call has no way to return an error.
    fn expect<T>(&self, outcome: Result<T, Diagnostic>) -> T {
        outcome
            .unwrap_or_else(|error| panic!("`{}` cannot be called with these values: {}", self.name, error.message()))
    }
}
