//! The three kinds of number that a sum computes in, from the fastest to the widest.

use kanren_automata_core::Int;

use crate::kernel::Domains;
use crate::literal::{Bound, Literal, View};

pub(crate) trait Number: Clone + Ord + Send + 'static {
    const ZERO: Self;
    const ONE: Self;

    fn of(bound: Bound, domains: &Domains) -> Option<Self>;
    fn at_least(&self, view: View, domains: &mut Domains) -> Literal;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Rounds down. The divisor is positive.
    fn over(&self, divisor: &Self) -> Self;
    fn exact(&self) -> Int;
    /// The work of one term that has this factor or bound.
    fn cost(&self) -> usize;
}

macro_rules! machine_arithmetic {
    () => {
        const ZERO: Self = 0;
        const ONE: Self = 1;

        #[inline(always)]
        fn plus(&self, other: &Self) -> Self {
            self + other
        }

        #[inline(always)]
        fn minus(&self, other: &Self) -> Self {
            self - other
        }

        #[inline(always)]
        fn times(&self, other: &Self) -> Self {
            self * other
        }

        #[inline(always)]
        fn over(&self, divisor: &Self) -> Self {
            if *divisor == 1 { *self } else { self.div_euclid(*divisor) }
        }

        #[inline]
        fn exact(&self) -> Int {
            Int::from(*self)
        }
    };
}

/// For bounds that are always small.
impl Number for i64 {
    machine_arithmetic!();

    #[inline(always)]
    fn of(bound: Bound, _: &Domains) -> Option<i64> {
        Some(bound.known_small())
    }

    #[inline(always)]
    fn at_least(&self, view: View, _: &mut Domains) -> Literal {
        view.at_least(*self)
    }

    #[inline(always)]
    fn cost(&self) -> usize {
        1
    }
}

/// For bounds that are small or lacking when a run begins. Those that it infers may be large.
impl Number for i128 {
    machine_arithmetic!();

    #[inline(always)]
    fn of(bound: Bound, domains: &Domains) -> Option<i128> {
        match bound.small() {
            Some(value) => Some(value.into()),
            None if bound == Bound::NONE => None,
            None => domains.value_of(bound)?.to_i128(),
        }
    }

    #[inline]
    fn at_least(&self, view: View, domains: &mut Domains) -> Literal {
        domains.at_least(view, &self.exact())
    }

    #[inline]
    fn cost(&self) -> usize {
        4
    }
}

impl Number for Int {
    const ZERO: Int = Int::ZERO;
    const ONE: Int = Int::ONE;

    fn of(bound: Bound, domains: &Domains) -> Option<Int> {
        domains.value_of(bound)
    }

    fn at_least(&self, view: View, domains: &mut Domains) -> Literal {
        domains.at_least(view, self)
    }

    fn plus(&self, other: &Int) -> Int {
        self + other
    }

    fn minus(&self, other: &Int) -> Int {
        self - other
    }

    fn times(&self, other: &Int) -> Int {
        self * other
    }

    fn over(&self, divisor: &Int) -> Int {
        self.div_floor(divisor)
    }

    fn exact(&self) -> Int {
        self.clone()
    }

    fn cost(&self) -> usize {
        4 * Int::cost(self)
    }
}
