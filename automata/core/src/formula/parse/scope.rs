//! The names that a formula may use.

use std::ops::Range;

use crate::collections::CollectVec;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::formula::arithmetic::{Linear, Unknown, Unknowns};
use crate::limits;

/// The parameters, and the variables of each quantifier that is open.
#[derive(Default)]
pub(super) struct Scope {
    parameters: Vec<(String, Linear)>,
    /// Those that are numerals, unless the formula is called from another.
    numerals: Vec<(String, Unknown)>,
    /// Whether a new name is a further parameter, rather than a mistake.
    is_open: bool,
    bound: Vec<(String, Unknown)>,
    most_bound: usize,
    /// Every name that has been bound, and where.
    binders: Vec<(String, Range<usize>)>,
    /// Why there can be no machine, if there are too many numerals for one.
    pub(super) too_many_numerals: Option<Diagnostic>,
}

impl Scope {
    /// `meaning` gives the term that a parameter stands for, unless it is a new numeral.
    pub(super) fn new(
        parameters: Option<&[&str]>,
        meaning: &dyn Fn(usize) -> Option<Linear>,
        unknowns: &mut Unknowns,
    ) -> Result<Scope> {
        let mut scope = Scope { is_open: parameters.is_none(), ..Scope::default() };
        for (place, name) in parameters.unwrap_or_default().iter().enumerate() {
            let name = name.strip_prefix("r#").unwrap_or(name);
            if name != "_" && scope.parameters.iter().any(|(known, _)| known == name) {
                return Err(Diagnostic::new(format!("two parameters are named {}; rename one", quoted(name))));
            }
            scope.add_parameter(name, meaning(place), None, unknowns)?;
        }
        Ok(scope)
    }

    /// The term that a name stands for, and its place if it is a parameter.
    pub(super) fn resolve(
        &mut self,
        name: &str,
        at: &Range<usize>,
        unknowns: &mut Unknowns,
    ) -> Result<(Linear, Option<usize>)> {
        if let Some((_, unknown)) = self.bound.iter().rfind(|(known, _)| known == name) {
            return Ok((Linear::unknown(*unknown), None));
        }
        let place = self.parameters.iter().position(|(known, _)| known == name).unwrap_or(self.parameters.len());
        if place == self.parameters.len() && self.is_open {
            self.add_parameter(name, None, Some(at), unknowns)?;
        }
        self.parameters.get(place).map(|(_, term)| (term.clone(), Some(place))).ok_or_else(|| {
            let advice = "make it a parameter, with a type such as `k: u64` for a Rust value, or bind it with `exists`";
            let bound = self.bound.iter().rev().map(|(known, _)| known.as_str());
            let mut visible = bound.chain(self.parameters.iter().map(|(known, _)| known.as_str()));
            Diagnostic::new(format!("unknown name {}; {}", quoted(name), suggest(name, &mut visible, advice)))
        })
    }

    /// Binds a variable for a quantifier that has `siblings` others so far.
    pub(super) fn bind(
        &mut self,
        name: &str,
        at: &Range<usize>,
        siblings: usize,
        unknowns: &mut Unknowns,
    ) -> Result<()> {
        if self.bound[self.bound.len() - siblings..].iter().any(|(known, _)| known == name) {
            return Err(Diagnostic::new(format!("this quantifier binds {} twice; rename one", quoted(name))));
        }
        self.bound.push((name.to_owned(), unknowns.variable()));
        self.binders.push((name.to_owned(), at.clone()));
        self.most_bound = self.most_bound.max(self.bound.len());
        self.count_numerals(Some(at));
        limits::BOUND_VARIABLES.check(self.bound.len())
    }

    /// Ends the scope of the variables that were bound last.
    pub(super) fn unbind(&mut self, count: usize) -> Vec<Unknown> {
        let first = self.bound.len() - count;
        let unknowns = self.bound[first..].iter().map(|&(_, unknown)| unknown).collect_vec();
        self.bound.truncate(first);
        unknowns
    }

    /// A warning for each bound name that hides a parameter. It may come from a macro that knows nothing of the other.
    pub(super) fn shadowed(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (name, at) in &self.binders {
            if name != "_" && self.parameters.iter().any(|(known, _)| known == name) {
                let name = quoted(name);
                let message = format!("this {name} shadows the parameter {name} wherever it is bound; rename one");
                warnings.push(Diagnostic::at(at, message));
            }
        }
        warnings
    }

    pub(super) fn into_parameters(self, may_be_none: bool) -> Result<Vec<(String, Unknown)>> {
        if self.numerals.is_empty() && !may_be_none {
            let message = if self.parameters.is_empty() {
                "a relation needs a parameter; add one, like `n` in `n % 3 == 0`"
            } else {
                "a relation needs a parameter without a type, since a type makes it a Rust value; remove the type \
                 from the number that the relation is about"
            };
            return Err(Diagnostic::new(message));
        }
        Ok(self.numerals)
    }

    fn add_parameter(
        &mut self,
        name: &str,
        meaning: Option<Linear>,
        at: Option<&Range<usize>>,
        unknowns: &mut Unknowns,
    ) -> Result<()> {
        let term = meaning.unwrap_or_else(|| {
            let unknown = unknowns.variable();
            self.numerals.push((name.to_owned(), unknown));
            Linear::unknown(unknown)
        });
        self.parameters.push((name.to_owned(), term));
        self.count_numerals(at);
        limits::PARAMETERS.check(self.parameters.len())
    }

    fn count_numerals(&mut self, at: Option<&Range<usize>>) {
        if let Err(error) = limits::NUMERALS.check(self.numerals.len() + self.most_bound) {
            self.too_many_numerals.get_or_insert(if let Some(at) = at { error.or_at(at) } else { error });
        }
    }
}
