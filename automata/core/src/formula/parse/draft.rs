//! A formula so far, and calls of other relations within it. A machine is one step, and a formula is parsed in place.

use std::ops::Range;

use super::operators::{Constancy, Operand};
use super::program::Program;
use super::scope::Scope;
use super::source::{Callee, Callees, Source};
use crate::collections::CollectVec;
use crate::construction::Connective;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::formula::arithmetic::{Comparison, Constraint, Linear, Step, Steps, Unknowns};
use crate::{Machine, limits};

/// What has been made of a formula so far, and of those that it calls.
pub(super) struct Draft<'a> {
    pub(super) unknowns: Unknowns,
    pub(super) steps: Steps,
    pub(super) program: Program,
    /// Whether the typed parameters have only stand-ins, so that a divisor of 0 means nothing.
    pub(super) is_sketch: bool,
    callees: Callees<'a>,
    /// How many calls the parser is within.
    calls: usize,
}

/// Reads the text of a formula that is called.
type Parse = fn(&str, &mut Scope, &mut Draft) -> Result<Constancy>;

impl<'a> Draft<'a> {
    pub(super) fn new(unknowns: Unknowns, callees: Callees<'a>, is_sketch: bool) -> Draft<'a> {
        Draft { unknowns, steps: Vec::new(), program: Program::new(), is_sketch, callees, calls: 0 }
    }

    pub(super) fn callee(&self, name: &str) -> Result<Callee<'a>> {
        self.callees.iter().find(|(known, _)| *known == name).map(|(_, callee)| *callee).ok_or_else(|| {
            let advice = "a formula calls only `exists`, `forall` and the relations of its own `dfa_relation!`, so \
                          conjoin any other as a goal, with `solve!`";
            let mut known = ["exists", "forall"].into_iter().chain(self.callees.iter().map(|(known, _)| *known));
            Diagnostic::new(format!("unknown function {}; {}", quoted(name), suggest(name, &mut known, advice)))
        })
    }

    /// Adds the condition that a relation holds of the arguments. No relation holds of a negative number.
    pub(super) fn call(
        &mut self,
        name: &str,
        callee: Callee,
        arguments: Vec<Operand>,
        span: &Range<usize>,
        parse: Parse,
    ) -> Result<Constancy> {
        let (mut terms, mut constancy) = (Vec::new(), Constancy::Varies);
        for argument in &arguments {
            terms.push(argument.clone().into_number()?);
            constancy = constancy.or(argument.constancy.clone());
        }
        let typed = match callee {
            Callee::Table(bytes) => {
                let machine = Machine::decode(bytes);
                check_arity(name, machine.alphabet().arity(), terms.len())?;
                let arguments = terms.iter().map(|term| (self.unknowns.variable(), term.clone())).collect_vec();
                self.steps.push((Step::Call(machine, arguments), span.clone()));
                &[][..]
            }
            Callee::Formula(source) => {
                check_arity(name, source.parameters.unwrap_or_default().len(), terms.len())?;
                if let Some(&place) = source.typed.iter().find(|&&place| terms[place].as_constant().is_none()) {
                    let message =
                        format!("this parameter of {} has a type, so its argument must be a constant", quoted(name));
                    return Err(Diagnostic::at(&arguments[place].span, message));
                }
                constancy = constancy.or(self.write_out(source, &terms, span, parse)?);
                source.typed
            }
        };
        for (place, term) in terms.into_iter().enumerate() {
            if !typed.contains(&place) && self.unknowns.range(&term).0.is_none_or(|least| least.is_negative()) {
                let natural = Comparison { constraint: Constraint::natural(term), is_negated: false };
                self.steps.push((Step::Compare(natural), span.clone()));
                self.steps.push((Step::Combine(Connective::And), span.clone()));
            }
        }
        self.program.push(None);
        Ok(constancy)
    }

    /// Adds the steps of a formula, with the terms for its parameters. The call takes the blame for all of them.
    fn write_out(&mut self, source: Source, terms: &[Linear], call: &Range<usize>, parse: Parse) -> Result<Constancy> {
        limits::CALLS.check(self.calls + 1)?;
        let first = self.steps.len();
        let mut scope = Scope::new(source.parameters, &|place| Some(terms[place].clone()), &mut self.unknowns)?;
        self.calls += 1;
        let constancy = parse(source.text, &mut scope, self).map_err(|error| Diagnostic::new(error.message()))?;
        self.calls -= 1;
        for (_, blamed) in &mut self.steps[first..] {
            *blamed = call.clone();
        }
        limits::CALLED_STEPS.check(self.steps.len())?;
        Ok(match constancy {
            Constancy::Undefined(_) => Constancy::Undefined(call.clone()),
            // A relation that holds of every natural number is still false of a negative one.
            Constancy::Always(true) => Constancy::Varies,
            other => other,
        })
    }
}

fn check_arity(name: &str, wanted: usize, given: usize) -> Result<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(Diagnostic::new(format!("{} takes {wanted} argument{plural}, not {given}", quoted(name))))
}
