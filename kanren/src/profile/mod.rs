//! Where a search spent its steps.

mod misplaced;

use std::cmp::Reverse;
use std::fmt;

use kanren_automata_core::collections::{CollectVec, sort_by_key};
pub(crate) use misplaced::{ArgumentCheck, Misplaced, Mistake, Wanted};

/// The calls, answers and steps of each relation in a [profiled](crate::Query::profiled) query.
///
/// It prints as a table, with the most steps first. Relations that have one name share a row, and the query's own goals
/// have the row `(query)`. The row `defer` counts the times that a `solve!` or `minimize!` began. Under the table is a
/// note for each relation that was given the wrong kind of term, such as an integer for a numeral or a string for a word.
///
/// ```
/// use kanren::prelude::*;
///
/// let mut query = run!(|x, y| appendo(x, y, list![1, 2])).profiled();
/// assert_eq!(query.by_ref().count(), 3);
/// assert_eq!(query.profile().calls("appendo"), 3);
/// assert_eq!(
///     query.profile().to_string(),
///     "\
/// relation  calls  answers  steps
/// appendo       3        6      6
/// (query)       1        3      1
/// conso         6        5      0
/// nullo         3        3      0
/// "
/// );
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Profile {
    rows: Vec<ProfileRow>,
    /// The rows in the order of their names.
    by_name: Vec<RowId>,
    pub(crate) misplaced: Misplaced,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RowId(pub(crate) u32);

/// What a [`Profile`] has counted for one relation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProfileRow {
    /// The relation's name.
    pub name: String,
    /// As [`Profile::calls`] counts them.
    pub calls: u64,
    /// As [`Profile::answers`] counts them.
    pub answers: u64,
    /// As [`Profile::steps`] counts them.
    pub steps: u64,
}

impl RowId {
    pub(crate) const QUERY: RowId = RowId(0);
}

impl Profile {
    /// How often the search has called the relation.
    pub fn calls(&self, relation: &str) -> u64 {
        self.find(relation).map_or(0, |id| self.rows[id.0 as usize].calls)
    }

    /// How many answers those calls have given, each counted once for every call that it answers.
    pub fn answers(&self, relation: &str) -> u64 {
        self.find(relation).map_or(0, |id| self.rows[id.0 as usize].answers)
    }

    /// The suspensions in the relation's own body, without those of the relations that it calls.
    pub fn steps(&self, relation: &str) -> u64 {
        self.find(relation).map_or(0, |id| self.rows[id.0 as usize].steps)
    }

    /// The rows as they print, with the most steps first.
    pub fn rows(&self) -> impl Iterator<Item = &ProfileRow> {
        let mut rows = self.rows.iter().collect_vec();
        sort_by_key(&mut rows, |&row| (Reverse((row.steps, row.calls)), &row.name));
        rows.into_iter()
    }

    /// A profile with no rows.
    pub(crate) fn empty() -> Profile {
        Profile { rows: Vec::new(), by_name: Vec::new(), misplaced: Misplaced::default() }
    }

    /// A profile of one call of the query.
    pub(crate) fn begun() -> Profile {
        let mut profile = Profile::empty();
        profile.row("(query)");
        profile.at(RowId::QUERY).calls = 1;
        profile
    }

    pub(crate) fn row(&mut self, name: &str) -> RowId {
        self.find(name).unwrap_or_else(|place| {
            let id = RowId(self.rows.len() as u32);
            self.rows.push(ProfileRow { name: name.to_owned(), calls: 0, answers: 0, steps: 0 });
            self.by_name.insert(place, id);
            id
        })
    }

    /// The relation's row, or else the place for it in `by_name`.
    fn find(&self, name: &str) -> Result<RowId, usize> {
        let place = self.by_name.binary_search_by(|id| self.rows[id.0 as usize].name.as_str().cmp(name))?;
        Ok(self.by_name[place])
    }

    pub(crate) fn at(&mut self, id: RowId) -> &mut ProfileRow {
        &mut self.rows[id.0 as usize]
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut names, mut calls, mut answers, mut steps) =
            ("relation".len(), "calls".len(), "answers".len(), "steps".len());
        for row in &self.rows {
            names = names.max(row.name.chars().count());
            calls = calls.max(row.calls.to_string().len());
            answers = answers.max(row.answers.to_string().len());
            steps = steps.max(row.steps.to_string().len());
        }
        writeln!(f, "{:names$}  {:>calls$}  {:>answers$}  {:>steps$}", "relation", "calls", "answers", "steps")?;
        for row in self.rows() {
            writeln!(
                f,
                "{:names$}  {:>calls$}  {:>answers$}  {:>steps$}",
                row.name, row.calls, row.answers, row.steps
            )?;
        }
        self.misplaced.fmt(f)
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
