//! Compiling the rows of an indexed `conde`. That is done a piece at a time once the search gets there, so that a
//! deadline is kept however many they are.

use super::code::IndexedId;
use super::indexed::{Draft, Indexed, Work};
use super::relations::Relations;
use super::{emit, plan};
use crate::engine::store::{Importer, Store};

/// The rows that are compiled, or dropped, between two looks at the clock.
const PIECE: usize = 128;

/// Does a piece of the work that an indexed `conde` needs before it is ready.
pub(crate) fn prepare(relations: &mut Relations, store: &mut Store, IndexedId(id): IndexedId) {
    let id = id as usize;
    let Some(work) = relations.program.indexed[id].work.take() else { return };
    relations.program.indexed[id].work = match work {
        Work::Compile(draft) => Some(compile_piece(relations, store, id, draft)),
        Work::Drop(mut clauses) => {
            // A large allocation also has glibc merge the small blocks that were freed, before they are millions.
            drop(clauses.split_off(clauses.len().saturating_sub(4 * PIECE)));
            (!clauses.is_empty()).then_some(Work::Drop(clauses))
        }
    };
}

fn compile_piece(relations: &mut Relations, store: &mut Store, id: usize, mut draft: Box<Draft>) -> Work {
    if std::mem::replace(&mut draft.collections, store.collections) != store.collections {
        draft.importer = Importer::default();
    }
    let Indexed { ref rows, is_profiled, .. } = relations.program.indexed[id];
    let (first, count, before) = (rows.len() - 1, draft.conde.clauses().len(), relations.size(store));
    for row in first..count.min(first + PIECE) {
        let block = plan::row(relations, store, &mut draft.importer, &mut draft.conde, row);
        let (address, program) = (relations.program.next_address(), &mut relations.program);
        program.indexed[id].add_row(&mut program.terms, &block, draft.path.unused, address);
        emit::row(program, &store.heap, &block, draft.path, is_profiled);
    }
    relations.charge(draft.conde.owner, relations.size(store) - before);
    if first + PIECE < count {
        return Work::Compile(draft);
    }
    relations.program.indexed[id].end_rows();
    Work::Drop(draft.conde.goal.into_clauses())
}
