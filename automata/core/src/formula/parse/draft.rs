//! Calls of other relations within a formula. A machine is one step, and a formula is parsed in place.

use std::ops::Range;

use super::constraint::Constraint;
use super::linear::Linear;
use super::operators::{Constancy, Operand};
use super::parse::{Draft, Parser};
use super::scope::Scope;
use super::source::Callee;
use super::{Comparison, Step};
use crate::construction::Connective;
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::{Machine, limits};

impl<'a> Draft<'a> {
    pub(super) fn callee(&self, name: &str) -> Result<Callee<'a>> {
        self.callees.iter().find(|(known, _)| *known == name).map(|(_, callee)| *callee).ok_or_else(|| {
            let advice = "a formula calls only `exists`, `forall` and the relations of its own `dfa_relation!`, so \
                          conjoin any other as a goal, with `solve!`";
            let known = ["exists", "forall"].into_iter().chain(self.callees.iter().map(|(known, _)| *known));
            Diagnostic::new(format!("unknown function {}; {}", quoted(name), suggest(name, known, advice)))
        })
    }

    /// Adds the condition that a relation holds of the arguments. No relation holds of a negative number.
    pub(super) fn call(
        &mut self,
        name: &str,
        callee: Callee,
        arguments: Vec<Operand>,
        span: &Range<usize>,
    ) -> Result<Constancy> {
        let mut constancies = Vec::from_iter(arguments.iter().map(|argument| argument.constancy.clone()));
        let spans: Vec<Range<usize>> = arguments.iter().map(|argument| argument.span.clone()).collect();
        let terms = arguments.into_iter().map(Operand::into_number).collect::<Result<Vec<Linear>>>()?;
        let expect = |wanted: usize| {
            let (given, plural) = (terms.len(), if wanted == 1 { "" } else { "s" });
            if wanted == given {
                Ok(())
            } else {
                Err(Diagnostic::new(format!("{} takes {wanted} argument{plural}, not {given}", quoted(name))))
            }
        };
        let typed = match callee {
            Callee::Table(bytes) => {
                let machine = Machine::decode(bytes);
                expect(machine.alphabet().arity())?;
                let arguments = terms.iter().map(|term| (self.unknowns.variable(), term.clone())).collect();
                self.steps.push((Step::Call(machine, arguments), span.clone()));
                &[][..]
            }
            Callee::Formula(source) => {
                expect(source.parameters.unwrap_or_default().len())?;
                if let Some(&place) = source.typed.iter().find(|&&place| terms[place].as_constant().is_none()) {
                    let message =
                        format!("this parameter of {} has a type, so its argument must be a constant", quoted(name));
                    return Err(Diagnostic::at(&spans[place], message));
                }
                limits::CALLS.check(self.calls + 1)?;
                let (first, scope) = (
                    self.steps.len(),
                    Scope::new(source.parameters, |place| Some(terms[place].clone()), &mut self.unknowns)?,
                );
                self.calls += 1;
                let body = Parser::new(source.text, scope, self)?.condition();
                let (_, constancy) = body.map_err(|error| Diagnostic::new(error.message()))?;
                constancies.push(if let Constancy::Undefined(_) = constancy {
                    Constancy::Undefined(span.clone())
                } else {
                    constancy
                });
                self.calls -= 1;
                self.steps[first..].iter_mut().for_each(|(_, blamed)| *blamed = span.clone());
                limits::CALLED_STEPS.check(self.steps.len())?;
                source.typed
            }
        };
        for (_, term) in terms.into_iter().enumerate().filter(|(place, _)| !typed.contains(place)) {
            if self.unknowns.range(&term).0.is_none_or(|least| least < 0.into()) {
                let natural = Step::Compare(Comparison { constraint: Constraint::natural(term), is_negated: false });
                self.steps.extend([natural, Step::Combine(Connective::And)].map(|step| (step, span.clone())));
            }
        }
        self.program.push(None);
        // A relation that holds of every natural number is still false of a negative one.
        let is_telling =
            |constancy: &Constancy| matches!(constancy, Constancy::Undefined(_) | Constancy::Always(false));
        Ok(constancies.into_iter().find(is_telling).unwrap_or(Constancy::Varies))
    }
}
