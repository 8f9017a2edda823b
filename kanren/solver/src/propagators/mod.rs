//! The kinds of constraint. Each is a [`Propagator`](crate::kernel::Propagator), and has tests against brute force.
//!
//! | Propagator | Holds when |
//! |---|---|
//! | `sum` | A linear equation or inequality does |
//! | `divisibility` | An equation does. It moves bounds to the remainders that the other factors allow |
//! | `relaxation` | Several linear constraints do. It adds them up as a linear program says |
//! | `intervals` | A variable lies in one of many intervals |
//! | `distinct` | Some variables all differ |
//! | `regular` | An automaton accepts a row of cells |
//! | `accepted` | An automaton accepts the digits of some numbers of any size |
//! | `function` | Rust code says so, once all is known |

pub(crate) mod accepted;
pub(crate) mod distinct;
pub(crate) mod divisibility;
pub(crate) mod function;
pub(crate) mod intervals;
pub(crate) mod regular;
pub(crate) mod relaxation;
pub(crate) mod sum;
