//! The outcome of reading a table, a formula or a file.

use crate::collections::CollectVec;
use crate::diagnostic::Result;
use crate::{Diagnostic, Machine};

/// A machine, with what else was learned from its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The minimal machine.
    pub machine: Machine,
    /// What looks like a mistake, but has a meaning.
    pub warnings: Vec<Diagnostic>,
    /// The number of states that the source names. A formula names none, so there it is the machine's.
    pub states_before: usize,
    /// A formula's parameters, in order. Other sources have none.
    pub parameters: Vec<String>,
    /// The source's name for each state of the widened machine. It is empty unless the two have the same diagram.
    #[doc(hidden)]
    pub state_names: Vec<String>,
}

impl Reading {
    /// Adds the warning that all sources share: that the machine accepts nothing, with this advice.
    #[doc(hidden)]
    pub fn new(machine: Machine, states_before: usize, mut warnings: Vec<Diagnostic>, advice: &str) -> Reading {
        if machine.is_empty() {
            warnings.push(Diagnostic::new(format!("this machine accepts nothing; {advice}")));
        }
        Reading { machine, warnings, states_before, parameters: Vec::new(), state_names: Vec::new() }
    }
}

/// Gives the error, or each warning, its position in the text.
pub fn locate(outcome: Result<Reading>, file: Option<&str>, text: &str) -> Result<Reading> {
    let mut reading = outcome.map_err(|error| error.locate(file, text))?;
    reading.warnings = reading.warnings.into_iter().map(|warning| warning.locate(file, text)).collect_vec();
    Ok(reading)
}
