//! How an answer gets from the running search to the caller of a step.

use std::sync::{Arc, Mutex, PoisonError};

use crate::meter::yield_if;
use crate::model::{Model, Witness};
use crate::problem::Value;

/// Where the search leaves an answer for the step that is running.
#[derive(Clone, Default)]
pub(crate) struct Outbox(Arc<Mutex<Option<Vec<Value>>>>);

impl Outbox {
    pub(crate) fn replace(&self, values: Option<Vec<Value>>) -> Option<Vec<Value>> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), values)
    }

    /// Ends the step with an answer.
    pub(crate) fn give(&self, model: &Model, witness: &Witness) -> impl Future<Output = ()> + use<> {
        self.replace(Some(model.read(witness)));
        yield_if(true)
    }
}
