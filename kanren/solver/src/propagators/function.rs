//! A constraint that can only be computed: it waits until its inputs are fixed.

use crate::int::Int;
use crate::kernel::{Domains, Hint, Hypothesis, Literal, Propagation, Propagator, Trigger, Var, on_bounds};
use crate::meter::Meter;

/// If the guard holds, the function has a value at the inputs, and that is the output.
pub(crate) struct Function {
    pub(crate) guard: Literal,
    pub(crate) inputs: Vec<Var>,
    pub(crate) output: Var,
    pub(crate) compute: Box<Compute>,
}

pub(crate) type Compute = dyn Fn(&[Int]) -> Option<Int> + Send;

impl Function {
    /// If the guard holds, so does the test.
    pub(crate) fn test(guard: Literal, inputs: Vec<Var>, test: impl Fn(&[Int]) -> bool + Send + 'static) -> Function {
        Function {
            guard,
            inputs,
            output: Var::ZERO,
            compute: Box::new(move |inputs| test(inputs).then_some(Int::ZERO)),
        }
    }
}

impl Propagator for Function {
    fn triggers(&self) -> Vec<(Trigger, Hint)> {
        on_bounds(self.inputs.iter().copied().chain([self.guard.var()]))
    }

    fn propagate(&mut self, domains: &mut Domains, meter: &mut Meter) -> Propagation {
        meter.spend(8 * self.inputs.len());
        let Some(values) = self.inputs.iter().map(|&input| domains.value(input)).collect::<Option<Vec<Int>>>() else {
            return Ok(());
        };
        meter.spend(values.iter().map(|value| 16 + 4 * value.bits() as usize).sum());
        let mut causes = Vec::from_iter(self.inputs.iter().flat_map(|&input| domains.bounds(input)));
        let Some(value) = (self.compute)(&values) else { return domains.deduce(!self.guard, &causes) };
        causes.push(self.guard);
        let ends = [domains.at_least(self.output, &value), domains.at_most(self.output, &value)];
        if domains.holds(self.guard) {
            ends.into_iter().try_for_each(|end| domains.deduce(end, &causes))
        } else {
            Ok(())
        }
    }

    fn refutes(&self, hypothesis: &Hypothesis) -> bool {
        let values: Option<Vec<Int>> = self.inputs.iter().map(|&input| hypothesis.value(input)).collect();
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
