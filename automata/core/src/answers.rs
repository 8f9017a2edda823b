//! The names of the four ways to answer, and which suit a machine. They are `kanren`'s API, and live here because its
//! code generator needs them too.

use std::fmt;
use std::str::FromStr;

use crate::Alphabet;

/// How a relation answers when its arguments are not all known. All four describe the same set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Answers {
    /// Ground answers, interleaved, from a `conde` for each state. The default for one parameter.
    Clauses,
    /// Ground answers, shortest first. It ends whenever they are finite. The default for several parameters,
    /// a declared regular expression, a formula without a machine, or a base other than 2.
    Ascending,
    /// Disjoint answers that leave digits fresh. For one parameter.
    Families,
    /// One answer, in which the arguments are constrained until `solve!` or `label` gives them values.
    Deferred,
}

/// Why a relation cannot be made or called like that.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelationError(String);

#[doc(hidden)]
impl Answers {
    pub const ALL: [Answers; 4] = [Answers::Clauses, Answers::Ascending, Answers::Families, Answers::Deferred];

    pub fn name(self) -> &'static str {
        match self {
            Answers::Clauses => "clauses",
            Answers::Ascending => "ascending",
            Answers::Families => "families",
            Answers::Deferred => "deferred",
        }
    }

    /// All the names, for a message.
    pub fn names() -> String {
        let [first, second, third, last] = Answers::ALL;
        format!("`{first}`, `{second}`, `{third}` or `{last}`")
    }

    /// The way of a relation that asks for none.
    pub fn default_for(alphabet: &Alphabet) -> Answers {
        match alphabet {
            Alphabet::Numerals(1) | Alphabet::Words(_) => Answers::Clauses,
            _ => Answers::Ascending,
        }
    }

    /// This way, if a machine over the alphabet can answer in it.
    pub fn check(self, alphabet: &Alphabet) -> Result<Answers, RelationError> {
        match (alphabet, alphabet.arity()) {
            (Alphabet::Digits { base, .. }, _) if self.needs_binary_table() => Err(RelationError(format!(
                "`{self}` needs a machine over binary numerals or words, and this one reads base {base}; \
                     use `ascending` or `deferred`"
            ))),
            (_, arity @ 2..) if self == Answers::Families => Err(RelationError(format!(
                "`{self}` needs a relation of one parameter, and this one has {arity}; use `ascending` or `clauses`"
            ))),
            _ => Ok(self),
        }
    }

    /// This way, if a formula without a machine can answer in it.
    pub fn check_without_table(self) -> Result<Answers, RelationError> {
        let refusal = || {
            RelationError(format!(
                "`{self}` needs a table of transitions, and this formula has no machine; use `ascending` or `deferred`"
            ))
        };
        if self.needs_binary_table() { Err(refusal()) } else { Ok(self) }
    }

    fn needs_binary_table(self) -> bool {
        matches!(self, Answers::Clauses | Answers::Families)
    }
}

impl fmt::Display for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Answers {
    type Err = RelationError;

    fn from_str(name: &str) -> Result<Answers, RelationError> {
        let way = Answers::ALL.into_iter().find(|way| way.name() == name);
        way.ok_or_else(|| RelationError(format!("`{name}` is no way to answer; use {}", Answers::names())))
    }
}

impl RelationError {
    #[doc(hidden)]
    pub fn new(message: String) -> RelationError {
        RelationError(message)
    }
}

impl fmt::Display for RelationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// As it displays, since this is what `?` prints from `main`.
impl fmt::Debug for RelationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for RelationError {}
