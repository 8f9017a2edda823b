//! The names that a formula may use.

use std::ops::Range;

use super::linear::{Unknown, Unknowns};
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::limits;

/// The parameters, and the variables of each `exists` that is open.
#[derive(Default)]
pub(super) struct Scope {
    parameters: Vec<(String, Unknown)>,
    /// Whether a new name is a further parameter, rather than a mistake.
    is_open: bool,
    bound: Vec<(String, Unknown)>,
    most_bound: usize,
    /// Every name that has been bound, and where.
    binders: Vec<(String, Range<usize>)>,
}

impl Scope {
    pub(super) fn new(parameters: Option<&[&str]>, unknowns: &mut Unknowns) -> Result<Scope> {
        let mut scope = Scope { is_open: parameters.is_none(), ..Scope::default() };
        for name in parameters.unwrap_or_default() {
            let name = name.strip_prefix("r#").unwrap_or(name);
            if name != "_" && scope.parameters.iter().any(|(known, _)| known == name) {
                return Err(Diagnostic::new(format!("two parameters are named {}; rename one", quoted(name))));
            }
            scope.add_parameter(name, unknowns)?;
        }
        Ok(scope)
    }

    pub(super) fn resolve(&mut self, name: &str, unknowns: &mut Unknowns) -> Result<Unknown> {
        let visible = || self.bound.iter().rev().chain(&self.parameters);
        match visible().find(|(known, _)| known == name) {
            Some(&(_, unknown)) => Ok(unknown),
            None if self.is_open => self.add_parameter(name, unknowns),
            None => {
                let advice = "make it a parameter, bind it with `exists`, or write a constant's digits";
                let advice = suggest(name, visible().map(|(known, _)| known.as_str()), advice);
                Err(Diagnostic::new(format!("unknown name {}; {advice}", quoted(name))))
            }
        }
    }

    /// Binds a variable for an `exists` that has `siblings` others so far.
    pub(super) fn bind(
        &mut self,
        name: &str,
        at: &Range<usize>,
        siblings: usize,
        unknowns: &mut Unknowns,
    ) -> Result<()> {
        if self.bound.iter().rev().take(siblings).any(|(known, _)| known == name) {
            return Err(Diagnostic::new(format!("this `exists` binds {} twice; rename one", quoted(name))));
        }
        self.bound.push((name.to_owned(), unknowns.variable()));
        self.binders.push((name.to_owned(), at.clone()));
        self.most_bound = self.most_bound.max(self.bound.len());
        limits::NUMERALS.check(self.parameters.len() + self.most_bound)
    }

    /// Ends the scope of the variables that were bound last.
    pub(super) fn unbind(&mut self, count: usize) -> Vec<Unknown> {
        self.bound.drain(self.bound.len() - count..).map(|(_, unknown)| unknown).collect()
    }

    /// A warning for each bound name that hides a parameter. It may come from a macro that knows nothing of the other.
    pub(super) fn shadowed(&self) -> Vec<Diagnostic> {
        let hiding = self.binders.iter().filter(|(name, _)| self.parameters.iter().any(|(known, _)| known == name));
        let warn = |(name, at): &(String, _)| {
            let name = quoted(name);
            Diagnostic::at(at, format!("this {name} shadows the parameter {name} wherever it is bound; rename one"))
        };
        hiding.filter(|(name, _)| name != "_").map(warn).collect()
    }

    pub(super) fn into_parameters(self) -> Result<Vec<(String, Unknown)>> {
        if self.parameters.is_empty() {
            return Err(Diagnostic::new("a relation needs a parameter; add one, like `n` in `n % 3 == 0`"));
        }
        Ok(self.parameters)
    }

    fn add_parameter(&mut self, name: &str, unknowns: &mut Unknowns) -> Result<Unknown> {
        let unknown = unknowns.variable();
        self.parameters.push((name.to_owned(), unknown));
        limits::NUMERALS.check(self.parameters.len() + self.most_bound).map(|()| unknown)
    }
}
