//! The running branch's substitution.

use super::bindings::Bindings;
use super::export::Exporter;
use super::reify::Reifier;
use super::unify::Scratch;
use crate::engine::heap::{Atoms, Heap, Tag, Word, room};
use crate::profile::ArgumentCheck;

/// A walk longer than this shortens its chain.
const LONG_CHAIN: u32 = 32;

/// The heap and the atoms, with the bindings and constraints of the branch that is running.
pub(crate) struct Store {
    pub(crate) heap: Heap,
    pub(crate) atoms: Atoms,
    bindings: Bindings,
    /// The number of variables in this branch.
    pub(crate) vars: u32,
    /// Constrained variables that were bound, with their constraints, oldest first. See [`Store::wake`].
    pub(crate) woken: Vec<(Word, Word)>,
    /// The bindings that the last [`Store::trial`] would have made.
    pub(crate) added: Vec<(Word, Word)>,
    /// Counts the times that objects on the heap may have moved.
    pub(crate) collections: u64,
    /// While watchers are being woken, the records of those that are still to be.
    pub(super) waking: Option<Vec<Word>>,
    /// Whether any branch of the query has had an agenda.
    pub(crate) has_agendas: bool,
    /// The most bytes that the query may hold.
    pub(crate) memory_limit: usize,
    /// Only a profiled query has one.
    pub(crate) argument_check: Option<Box<ArgumentCheck>>,
    pub(super) exporter: Exporter,
    pub(super) reifier: Option<Box<Reifier>>,
    pub(super) scratch: Scratch,
}

/// A branch's substitution: the root, the newest twig, and the number of variables.
type Snapshot = [Word; 3];

impl Store {
    pub(crate) fn new() -> Store {
        let heap = Heap::new();
        Store {
            bindings: Bindings::new(&heap),
            heap,
            atoms: Atoms::new(),
            vars: 0,
            woken: Vec::new(),
            added: Vec::new(),
            collections: 0,
            waking: None,
            has_agendas: false,
            memory_limit: usize::MAX,
            argument_check: None,
            exporter: Exporter::default(),
            reifier: None,
            scratch: Scratch::default(),
        }
    }

    /// The branch as it is now. Later bindings leave it alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn snapshot(&mut self) -> Snapshot {
        let [root, newest] = self.bindings.share(&mut self.heap);
        [root, newest, Word::count(self.vars)]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn restore(&mut self, [root, newest, vars]: Snapshot) {
        self.vars = vars.payload();
        self.bindings.restore(&self.heap, [root, newest], self.vars);
    }

    /// Begins a branch that has so many variables, and knows nothing of them.
    pub(crate) fn clear(&mut self, vars: u32) {
        self.restore([Word::UNBOUND, Word::UNBOUND, Word::count(vars)]);
    }

    /// Lets go of the branch, and of whatever is known about addresses from `floor` up, as a collection reuses them.
    pub(crate) fn forget(&mut self, floor: usize) {
        self.clear(0);
        self.collections += 1;
        self.exporter.forget(floor);
        if let Some(reifier) = &mut self.reifier {
            reifier.operands.forget();
        }
    }

    /// Runs `suppose`, and then undoes its bindings and frees what it made.
    pub(crate) fn supposing(&mut self, suppose: impl FnOnce(&mut Store) -> bool) -> bool {
        let (before, top) = (self.snapshot(), self.heap.top());
        let result = suppose(self);
        self.heap.truncate(top);
        self.restore(before);
        result
    }

    pub(crate) fn fresh(&mut self) -> Word {
        self.var(self.vars)
    }

    /// Brings the variable `number` into being. Numbers that are skipped stay free to be brought in later.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn var(&mut self, number: u32) -> Word {
        self.vars = self.vars.max(number + 1);
        if !self.bindings.has_room_for(self.vars) {
            self.grow();
        }
        Word::new(Tag::Var, number)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        if self.vars as usize >= Word::PAYLOADS / 2 {
            room::give_up();
        }
        self.bindings.grow(&mut self.heap, self.vars);
    }

    /// The variable's binding, its record of constraints, or [`Word::UNBOUND`].
    #[inline]
    pub(crate) fn cell(&self, var: Word) -> Word {
        self.bindings.peek(&self.heap, var)
    }

    /// Writes the variable's cell, and returns what it held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn replace_cell(&mut self, var: Word, content: Word) -> Word {
        self.bindings.replace(&mut self.heap, var, content)
    }

    /// Follows bindings to an unbound variable or a term that is no variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn walk(&mut self, term: Word) -> Word {
        if !term.is_var() {
            return term;
        }
        let cell = self.bindings.get(&mut self.heap, term);
        if cell.is_var() {
            return self.walk_chain(cell);
        }
        if cell.is_term() { cell } else { term }
    }

    #[inline(never)]
    fn walk_chain(&mut self, start: Word) -> Word {
        let mut var = start;
        for _ in 0..LONG_CHAIN {
            let cell = self.bindings.get(&mut self.heap, var);
            if !cell.is_var() {
                return if cell.is_term() { cell } else { var };
            }
            var = cell;
        }
        self.shorten_chain(start)
    }

    #[cold]
    fn shorten_chain(&mut self, start: Word) -> Word {
        let mut end = start;
        while end.is_var() && self.cell(end).is_term() {
            end = self.cell(end);
        }
        let mut var = start;
        while var != end && self.cell(var) != end {
            var = self.replace_cell(var, end);
        }
        end
    }

    /// Binds an unbound variable to a term in which it does not occur.
    #[inline(always)]
    pub(crate) fn bind(&mut self, var: Word, term: Word) {
        let constraints = self.replace_cell(var, term);
        if constraints != Word::UNBOUND {
            self.woken.push((var, constraints));
        }
    }
}
