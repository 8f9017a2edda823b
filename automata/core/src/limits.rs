//! The sizes past which input is refused, so that it cannot use up time or memory.

use crate::diagnostic::{Diagnostic, Result, grouped};

/// Something that may not grow past a maximum.
pub struct Limit {
    /// The most that is allowed.
    pub maximum: usize,
    subject: &'static str,
    unit: &'static str,
    advice: &'static str,
}

const SMALLER: &str = "use smaller constants or a smaller machine, or split the relation into several";

/// Of any machine, at any stage.
pub const STATES: Limit = Limit { maximum: 1 << 18, subject: "building this machine", unit: "states", advice: SMALLER };

/// Likewise.
pub const TRANSITIONS: Limit =
    Limit { maximum: 1 << 24, subject: "building this machine", unit: "transitions", advice: SMALLER };

/// Few subsets can still be huge ones, so the subset construction also counts its work.
pub(crate) const SUBSET_STEPS: Limit = Limit {
    maximum: 1 << 26,
    subject: "making this machine deterministic",
    unit: "transitions followed from sets of states",
    advice: SMALLER,
};

/// Of a relation that has a machine.
pub const NUMERALS: Limit = Limit {
    maximum: 8,
    subject: "this relation",
    unit: "numerals, bound ones included",
    advice: "split it into several relations",
};

/// While one comparison is built, each quotient and remainder in it has a track of its own.
pub(crate) const TRACKS: Limit = Limit {
    maximum: 12,
    subject: "this comparison",
    unit: "numerals, quotients and remainders at once",
    advice: "name some partial sums with `exists`",
};

pub(crate) const BOUND_VARIABLES: Limit = Limit {
    maximum: 12,
    subject: "this quantifier, with those around it,",
    unit: "bound variables",
    advice: "make some of them parameters, and give those values with `fresh!` and `solve!`",
};

/// A machine over numerals has a symbol for each choice of a digit on every track.
pub(crate) const DIGIT_TUPLES: Limit = Limit {
    maximum: 1 << 18,
    subject: "reading this many numerals in this base",
    unit: "tuples of digits",
    advice: "use fewer numerals or a smaller base",
};

pub(crate) const RANGE_SYMBOLS: Limit =
    Limit { maximum: 1 << 18, subject: "with this range, the alphabet", unit: "symbols", advice: "use a smaller one" };

pub(crate) const PATTERN_MEBIBYTES: Limit =
    Limit { maximum: 4, subject: "this pattern", unit: "MiB", advice: "use a smaller one" };

pub(crate) const PATTERN_CHARACTERS: Limit = Limit {
    maximum: 1 << 18,
    subject: "the alphabet of this pattern",
    unit: "characters",
    advice: "use smaller ranges",
};

/// Parts that share states, or read nothing, still take time.
pub(crate) const PATTERN_PARTS: Limit = Limit {
    maximum: 1 << 24,
    subject: "with its repetitions or classes written out, this",
    unit: "parts",
    advice: "use smaller counts or ranges",
};

pub(crate) const STEP_CALLS: Limit = Limit {
    maximum: 1 << 28,
    subject: "building this machine",
    unit: "calls of its step function",
    advice: "use fewer states or symbols",
};

const EARLIER: &str = "ask for an earlier one";

pub(crate) const MEMBER_LENGTH: Limit =
    Limit { maximum: 1 << 20, subject: "the member at this place", unit: "symbols", advice: EARLIER };

pub(crate) const COUNT_MEBIBYTES: Limit =
    Limit { maximum: 1 << 10, subject: "finding the member at this place", unit: "MiB of counts", advice: EARLIER };

pub(crate) const COUNTING_GIBIBYTES: Limit =
    Limit { maximum: 16, subject: "finding the member at this place", unit: "GiB of counts added up", advice: EARLIER };

pub(crate) const PARAMETERS: Limit = Limit {
    maximum: 64,
    subject: "this formula",
    unit: "parameters",
    advice: "split it, and conjoin the parts with `solve!`",
};

pub(crate) const TERMS: Limit = Limit {
    maximum: 256,
    subject: "this sum",
    unit: "variables, quotients and remainders",
    advice: "give a part of it a parameter of its own",
};

pub(crate) const CALLS: Limit = Limit {
    maximum: 32,
    subject: "this call",
    unit: "calls within calls",
    advice: "conjoin some as goals, with `solve!`",
};

/// A formula without a machine is written out wherever it is called, so a short one can stand for a great many parts.
pub(crate) const CALLED_STEPS: Limit = Limit {
    maximum: 1 << 16,
    subject: "writing out this call",
    unit: "comparisons and connectives",
    advice: "conjoin some parts as goals, with `solve!`",
};

pub(crate) const CONSTANT_BITS: Limit =
    Limit { maximum: 4096, subject: "this constant", unit: "bits", advice: "use a smaller one" };

/// Of the brackets in any text.
pub const NESTING: Limit = Limit { maximum: 256, subject: "the nesting here", unit: "levels", advice: "flatten it" };

/// Of a file, before it is decoded.
pub const FILE_MEBIBYTES: Limit = Limit { maximum: 32, subject: "this file", unit: "MiB", advice: "use a smaller one" };

/// Ranges and wildcards let a short file name a great many symbols.
pub const FILE_SYMBOLS: Limit =
    Limit { maximum: 1 << 18, subject: "this file", unit: "symbols", advice: "use a smaller alphabet" };

impl Limit {
    /// Refuses an amount above the maximum.
    pub fn check(&self, amount: usize) -> Result<()> {
        if amount <= self.maximum { Ok(()) } else { Err(self.exceeded()) }
    }

    pub(crate) fn exceeded(&self) -> Diagnostic {
        let Limit { maximum, subject, unit, advice } = self;
        Diagnostic::new(format!("{subject} goes past the limit of {} {unit}; {advice}", grouped(*maximum, ',')))
    }
}
