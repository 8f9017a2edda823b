//! A machine's relation as source text, for `dfarel emit`.

mod layout;
mod rust;
mod scheme;
mod scheme_names;

use kanren_automata::Machine;
pub use layout::formatted;

/// A relation to write out.
#[derive(Clone, Copy, Debug)]
pub struct Relation<'a> {
    /// The name of its function.
    pub name: &'a str,
    /// Names for its parameters. Others are made up unless there is one for each, and all suit the language.
    pub parameters: &'a [String],
    /// Its machine.
    pub machine: &'a Machine,
}

impl Relation<'_> {
    fn parameters_that(&self, suit: impl Fn(&str) -> bool) -> Vec<String> {
        let arity = self.machine.alphabet().arity();
        if self.parameters.len() == arity && self.parameters.iter().all(|name| suit(name)) {
            return self.parameters.to_vec();
        }
        numbered("n", arity)
    }
}

/// `n` for one, and `n1`, `n2` and so on for several.
fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|place| if count == 1 { stem.to_owned() } else { format!("{stem}{place}") }).collect()
}
