//! The crate as a user sees it. Random cases are seeded, and expected values come from plain models.

mod algebra;
mod bases;
mod conjunctions;
mod dot;
mod files;
mod formulas;
mod fuzz;
mod jflap;
mod labels;
mod limits;
mod mistakes;
mod model;
mod nth;
mod open;
mod regexes;
mod samples;
mod tables;
mod walnut;
mod words;
