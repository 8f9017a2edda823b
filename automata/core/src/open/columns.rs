//! From a table over groups of atoms and characters to the machine that it stands for.

use super::runs::Run;
use crate::collections::{CollectVec, Numbering, PushAll};
use crate::construction::explore;
use crate::diagnostic::Result;
use crate::{Alphabet, Atom, Machine, StateId, SymbolId, limits};

/// The column of a table that each atom and character is read by. Every column has at least one of them.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Columns {
    pub(crate) count: usize,
    /// The alphabet.
    pub(crate) atoms: Vec<Atom>,
    /// The column of each atom.
    pub(crate) listed: Vec<SymbolId>,
    /// All the characters outside the alphabet, in order. There are none unless the machine is open.
    pub(crate) runs: Vec<Run>,
}

/// The verdict on all words. It is in the canonical form that [`Columns::machine`] gives.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Open {
    pub(crate) columns: Columns,
    /// A machine with a symbol for each column.
    pub(crate) table: Machine,
}

impl Columns {
    /// A column for each atom.
    pub(crate) fn one_each(atoms: Vec<Atom>) -> Columns {
        let listed = (0..atoms.len()).map(SymbolId::new).collect_vec();
        Columns { count: atoms.len(), atoms, listed, runs: Vec::new() }
    }

    /// The alphabet to build the table over.
    pub(crate) fn alphabet(&self) -> Alphabet {
        if self.is_one_each() { Alphabet::Words(self.atoms.clone()) } else { numbered(self.count) }
    }

    fn is_one_each(&self) -> bool {
        self.runs.is_empty() && self.listed.iter().enumerate().all(|(place, column)| column.index() == place)
    }

    /// The machine that a table over [`Columns::alphabet`] stands for.
    pub(crate) fn machine(self, table: Machine) -> Result<Machine> {
        if self.is_one_each() {
            return Ok(table);
        }
        if self.runs.is_empty() {
            return self.check_size(&table).map(|()| spelled_out(&table, self.atoms, &self.listed));
        }
        let open = self.canonical(&table);
        open.columns.check_size(&open.table).map(|()| open.into_machine())
    }

    fn check_size(&self, table: &Machine) -> Result<()> {
        let mut widths = vec![0; self.count];
        self.listed.iter().for_each(|column| widths[column.index()] += 1);
        let transitions = table.all_rows().iter();
        limits::TRANSITIONS.check(transitions.fold(0, |sum, (column, _)| sum.saturating_add(widths[column.index()])))
    }

    /// The one form of an open machine with this alphabet:
    /// - No transition reads a named run, since those have joined the alphabet.
    /// - No two columns are alike, and no two runs could be one.
    /// - Columns are numbered in the order of their first members, with the alphabet before the runs.
    pub(super) fn canonical(mut self, table: &Machine) -> Open {
        self.list_named_runs(table);
        let mut contents = vec![Vec::new(); self.count];
        for state in table.state_ids() {
            for &(column, target) in table.row(state) {
                contents[column.index()].push((state, target));
            }
        }
        // `kept` has the new number of the first of each set of like columns, and `merged` that of all.
        let (mut kept, mut merged) = (vec![None; self.count], vec![None; self.count]);
        let mut by_contents = Numbering::default();
        let mut renumber = |column: &mut SymbolId| {
            let old = column.index();
            *column = *merged[old].get_or_insert_with(|| {
                let is_first = !by_contents.contains(&&contents[old]);
                let new = SymbolId::new(by_contents.number(&contents[old]));
                kept[old] = is_first.then_some(new);
                new
            });
        };
        for column in &mut self.listed {
            renumber(column);
        }
        for run in &mut self.runs {
            renumber(&mut run.column);
        }
        self.count = by_contents.len();
        self.runs.dedup_by(|next, run| run.absorb(next));
        let table = renamed(table, numbered(self.count), &|column| kept[column.index()].as_slice());
        Open { columns: self, table }
    }

    /// Named characters that are too many for an alphabet are only judged, like those that nothing names.
    fn list_named_runs(&mut self, table: &Machine) {
        let is_read = read_by(table);
        let joins = |run: &Run| run.is_named && is_read[run.column.index()];
        let added: usize = self.runs.iter().filter(|run| joins(run)).map(Run::size).sum();
        let fits = limits::PATTERN_CHARACTERS.check(self.atoms.len() + added).is_ok();
        for run in std::mem::take(&mut self.runs) {
            if joins(&run) && fits {
                self.atoms.push_all(run.characters().map(Atom::from));
                self.listed.resize(self.atoms.len(), run.column);
            } else {
                self.runs.push(Run { is_named: run.is_named && !joins(&run), ..run });
            }
        }
    }

    /// The minimal table for what is accepted by way of the alphabet alone. The columns must be canonical.
    fn listed_part(&self, table: &Machine) -> Machine {
        let count = self.listed.iter().max().map_or(0, |last| last.index() + 1);
        let Some(start) = table.start() else { return Machine::empty(numbered(count)) };
        let part = explore(numbered(count), start, |&state, row| {
            let whole = table.row(state);
            row.extend_from_slice(&whole[..whole.partition_point(|(column, _)| column.index() < count)]);
            table.is_accepting(state)
        });
        part.expect("a part of a machine is within the limits")
    }

    pub(super) fn run_with(&self, character: char) -> Option<&Run> {
        self.runs.get(self.runs.partition_point(|run| run.last < character)).filter(|run| run.first <= character)
    }

    fn column_of(&self, atom: &Atom) -> Option<SymbolId> {
        let unlisted = atom.character().and_then(|character| self.run_with(character)).map(|run| run.column);
        unlisted.or_else(|| Some(self.listed[self.atoms.iter().position(|listed| listed == atom)?]))
    }

    /// A word that these columns read in turn. It keeps to the alphabet where it can, and otherwise prefers a capital
    /// letter to a character that would not print.
    pub(crate) fn examples(&self, columns: &[SymbolId]) -> Vec<Atom> {
        const SEARCHED: usize = 256;
        let mut examples = vec![None; self.count];
        for (atom, column) in self.atoms.iter().zip(&self.listed) {
            examples[column.index()].get_or_insert_with(|| atom.clone());
        }
        for run in &self.runs {
            if examples[run.column.index()].is_none() {
                let capital = run.characters().take(SEARCHED).find(|character| character.is_uppercase());
                examples[run.column.index()] = capital.map(Atom::from);
            }
        }
        for run in &self.runs {
            examples[run.column.index()].get_or_insert_with(|| run.first.into());
        }
        columns.iter().map(|column| examples[column.index()].clone().expect("a column has a member")).collect_vec()
    }
}

impl Open {
    pub(crate) fn into_machine(self) -> Machine {
        let Open { columns, table } = &self;
        let listed = spelled_out(&columns.listed_part(table), columns.atoms.clone(), &columns.listed);
        listed.with_open(Some(self))
    }

    pub(crate) fn accepts(&self, word: &[Atom]) -> bool {
        let end = self.table.start().and_then(|start| {
            word.iter().try_fold(start, |state, atom| self.table.next(state, self.columns.column_of(atom)?))
        });
        self.table.accepts_in(end)
    }

    /// The state of the table after the first word that leads to `state` in the machine's own table, `listed`.
    pub(crate) fn state_after(&self, listed: &Machine, state: StateId) -> StateId {
        let mut reached = vec![StateId(0)];
        for source in listed.state_ids() {
            for (symbol, target) in listed.transitions(source) {
                if target.index() == reached.len() {
                    let next = self.table.next(reached[source.index()], self.columns.listed[symbol.index()]);
                    reached.push(next.expect("the whole table has every transition of its listed part"));
                }
            }
        }
        reached[state.index()]
    }
}

/// An alphabet whose atoms only stand in for columns.
fn numbered(count: usize) -> Alphabet {
    Alphabet::Words((0..count as i64).map(Atom::Integer).collect_vec())
}

/// For each column, whether some transition reads it.
pub(super) fn read_by(table: &Machine) -> Vec<bool> {
    let mut is_read = vec![false; table.alphabet().size()];
    for (column, _) in table.all_rows() {
        is_read[column.index()] = true;
    }
    is_read
}

/// The table with a symbol for each of the atoms, which are read by these columns.
pub(super) fn spelled_out(table: &Machine, atoms: Vec<Atom>, columns: &[SymbolId]) -> Machine {
    let mut members = vec![Vec::new(); table.alphabet().size()];
    for (place, column) in columns.iter().enumerate() {
        members[column.index()].push(SymbolId::new(place));
    }
    renamed(table, Alphabet::Words(atoms), &|column| &members[column.index()])
}

/// The table with some symbols of another alphabet in place of each of its own. They must keep its states apart.
fn renamed<'a>(table: &Machine, alphabet: Alphabet, symbols: &dyn Fn(SymbolId) -> &'a [SymbolId]) -> Machine {
    if table.is_empty() {
        return Machine::empty(alphabet);
    }
    Machine::numbered_from(alphabet, table.states(), StateId(0), &|state, row| {
        for (column, target) in table.transitions(state) {
            row.push_all(symbols(column).iter().map(|&symbol| (symbol, target)));
        }
        table.is_accepting(state)
    })
}
