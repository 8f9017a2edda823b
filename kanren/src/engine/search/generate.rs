//! Streams whose answers come from Rust code, a step at a time.

use super::streams::Exit;
use super::{Engine, Progress};
use crate::engine::compiler::Point;
use crate::engine::heap::{Value, Word};
use crate::engine::store::Store;

/// Takes one step toward the next value of a term, and tells how many bytes it holds after that.
pub(crate) type Source = Box<dyn FnMut(&mut Store, Word) -> (Progress<Word>, usize) + Send>;

impl Engine {
    /// Unifies `term` with each value of the source in turn.
    pub(crate) fn generate(&mut self, source: Source, term: Word) -> Exit {
        let source = self.store().atoms.add(Value::Owned(Box::new(source)));
        self.search.call(&self.relations.program, Point::GENERATE, &[source, term])
    }

    pub(crate) fn step_generator(&mut self) -> Exit {
        let search = &mut self.search;
        let [atom, term] = [search.registers[0], search.registers[1]];
        let again = search.leaf(&self.relations.program, Point::GENERATE, Word::ZERO);
        let Value::Owned(mut source) = search.store.atoms.replace(atom, Value::Vacant) else {
            unreachable!("a stream is forced once")
        };
        let step = source.downcast_mut::<Source>().expect("the atom holds the source");
        let (progress, bytes) = step(&mut search.store, term);
        search.store.atoms.weigh(atom, if matches!(progress, Progress::Done) { 0 } else { bytes });
        let holds = match progress {
            Progress::Done => return Exit::Fail,
            Progress::Working => false,
            Progress::Value(value) => search.store.equate(term, value),
        };
        search.store.atoms.replace(atom, Value::Owned(source));
        self.count_steps(1);
        self.search.offer(holds, Some(again))
    }
}
