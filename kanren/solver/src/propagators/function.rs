//! A constraint that can only be computed: it waits until its inputs are fixed.

use kanren_automata_core::Int;
use kanren_automata_core::collections::CollectVec;

use crate::kernel::{Domains, Hint, Propagation, Propagator, Trigger, on_bounds};
use crate::literal::{Literal, Var};
use crate::meter::Meter;

/// If the guard holds, the function has a value at the inputs, and that is the output.
pub(crate) struct Function {
    pub(crate) guard: Literal,
    pub(crate) inputs: Vec<Var>,
    pub(crate) output: Var,
    pub(crate) compute: Box<Compute>,
}

pub(crate) type Compute = dyn Fn(&[Int]) -> Option<Int> + Send;

impl Propagator for Function {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(&[&self.inputs[..], &[self.guard.var()]].concat())
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(8 * self.inputs.len());
        let Some(values) = self.inputs.iter().map(|&input| domains.value(input)).try_collect_vec() else {
            return Ok(());
        };
        for value in &values {
            meter.spend(16 + 4 * value.bits() as usize);
        }
        let mut causes = domains.all_bounds(&self.inputs);
        let Some(value) = (self.compute)(&values) else { return domains.deduce(!self.guard, &causes) };
        causes.push(self.guard);
        if domains.holds(self.guard) {
            let (at_least, at_most) = (domains.at_least(self.output, &value), domains.at_most(self.output, &value));
            domains.deduce(at_least, &causes)?;
            domains.deduce(at_most, &causes)?;
        }
        Ok(())
    }

    #[cfg(any(test, feature = "checking"))]
    fn refutes(&self, hypothesis: &crate::kernel::Hypothesis) -> bool {
        let values = self.inputs.iter().map(|&input| hypothesis.value(input)).try_collect_vec();
        let is_outside = |value: Int| {
            hypothesis.low(self.output).is_some_and(|low| value < low)
                || hypothesis.high(self.output).is_some_and(|high| value > high)
        };
        hypothesis.holds(self.guard) && values.is_some_and(|values| (self.compute)(&values).is_none_or(is_outside))
    }

    fn bytes(&self) -> usize {
        256 + 32 * self.inputs.len()
    }
}

#[test]
fn it_agrees_with_its_function() {
    crate::kernel::testing::check(100, |_, kernel, vars| {
        let compute = Box::new(|inputs: &[Int]| (inputs[0] != inputs[1]).then(|| &inputs[0] * &inputs[1]));
        let guard = vars[0].view().at_most(1);
        kernel.post(Box::new(Function { guard, inputs: vars[1..3].to_vec(), output: vars[3], compute }));
        Box::new(|values| values[0] > 1 || values[1] != values[2] && values[1] * values[2] == values[3])
    });
}
