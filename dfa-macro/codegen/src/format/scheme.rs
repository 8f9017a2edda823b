//! The clauses as `defrel`s, one for each state, for faster-miniKanren.

use std::fmt::{self, Display, Formatter};

use kanren_automata::{Alphabet, Atom, StateId};
use proc_macro2::Span;

use super::scheme_names::is_taken;
use super::{Relation, numbered};
use crate::declaration::clauses::{Step, steps};

/// What the definitions themselves refer to, and so may not redefine.
const RESERVED: &str = "conde cons define defrel fail fresh integer->char lambda list->string map quasiquote quote \
                        string->symbol unquote unquote-splicing";

impl<'a> Relation<'a> {
    /// Definitions that need only the core of miniKanren. Each helper's name begins with the relation's. The machine
    /// must read words or binary numerals. They hold only of words over its alphabet.
    ///
    /// # Errors
    /// If the name is not a plain Scheme symbol, or is one that the definitions or faster-miniKanren use.
    pub fn scheme(self) -> syn::Result<impl Display + use<'a>> {
        let refuse = |message: String| Err(syn::Error::new(Span::call_site(), message));
        let name = self.name;
        if is_taken(name) {
            return refuse(format!(
                "{name:?} cannot name a Scheme relation, since faster-miniKanren needs that name; \
                 use another, such as `my-{name}`"
            ));
        }
        if !is_plain(name) {
            return refuse(format!(
                "{name:?} cannot name a Scheme relation; use a new name of letters, digits, `-` and `/`, as in `div3o`"
            ));
        }
        if let Alphabet::Digits { base, .. } = self.machine.alphabet() {
            return refuse(format!(
                "clauses read binary numerals or words, and this machine reads base {base}; emit Rust instead"
            ));
        }
        let arity = self.machine.alphabet().arity();
        Ok(Scheme { relation: self, lists: numbered("n", arity), rests: numbered("rest", arity) })
    }
}

struct Scheme<'a> {
    relation: Relation<'a>,
    lists: Vec<String>,
    rests: Vec<String>,
}

impl Display for Scheme<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Relation { name, machine, .. } = self.relation;
        let parameters = self.relation.parameters_that(|name| is_plain(name) && !name.contains('-')).join(" ");
        writeln!(f, "(defrel ({name} {parameters})")?;
        if machine.start().is_none() {
            return writeln!(f, "  fail)");
        }
        writeln!(f, "  ({name}-q0 {parameters}))")?;
        machine.state_ids().try_for_each(|state| self.state(f, state))?;
        if self.lists.len() > 1 {
            writeln!(f, "\n;; The next digit is 0. A numeral that has ended reads as zeros.")?;
            writeln!(f, "(defrel ({name}-0o n rest)\n  (conde")?;
            writeln!(f, "    [(== n '()) (== rest '())]\n    [(== n `(0 . ,rest)) ({name}-poso rest)]))")?;
        }
        if let Alphabet::Numerals(_) = machine.alphabet() {
            writeln!(f, "\n(defrel ({name}-poso n)\n  (fresh (a d) (== n `(,a . ,d))))")?;
        }
        Ok(())
    }
}

impl Scheme<'_> {
    fn state(&self, f: &mut Formatter<'_>, state: StateId) -> fmt::Result {
        let Relation { name, machine, .. } = self.relation;
        write!(f, "\n(defrel ({name}-q{} {})\n  (conde", state.index(), self.lists.join(" "))?;
        if machine.is_accepting(state) {
            write!(f, "\n    [(== {})]", with_ends(&self.lists))?;
        }
        for step in steps(machine, state) {
            let (rests, goals) = (self.rests.join(" "), self.goals(&step).join(" "));
            write!(f, "\n    [(fresh ({rests}) {goals} ({name}-q{} {rests}))]", step.target.index())?;
        }
        writeln!(f, "))")
    }

    /// The goals that take the step's symbol off the lists.
    fn goals(&self, step: &Step) -> Vec<String> {
        let (name, symbol) = (self.relation.name, step.symbol.index());
        let next = |list: &str, letter: &dyn Display, rest: &str| format!("(== {list} `({letter} . ,{rest}))");
        let (mut goals, guard) = match self.relation.machine.alphabet() {
            Alphabet::Words(atoms) => return vec![next("n", &letter(&atoms[symbol]), "rest")],
            Alphabet::Numerals(1) => (vec![next("n", &symbol, "rest")], format!("({name}-poso rest)")),
            _ => {
                let digit = |(track, (list, rest)): (usize, (&String, &String))| match symbol >> track & 1 {
                    0 => format!("({name}-0o {list} {rest})"),
                    one => next(list, &one, rest),
                };
                let digits = self.lists.iter().zip(&self.rests).enumerate().map(digit);
                (digits.collect(), format!("(=/= {})", with_ends(&self.rests)))
            }
        };
        goals.extend(step.is_guarded.then_some(guard));
        goals
    }
}

/// Two terms that are equal when all the lists are empty.
fn with_ends(lists: &[String]) -> String {
    match lists {
        [list] => format!("{list} '()"),
        _ => format!("`(,{}) '({})", lists.join(" ,"), vec!["()"; lists.len()].join(" ")),
    }
}

/// The atom within a quasiquotation. Schemes differ in how they escape symbols and strings, so this uses little of
/// that.
fn letter(atom: &Atom) -> String {
    let Atom::Symbol(name) = atom else { return atom.to_string() };
    if is_plain(name) {
        name.clone()
    } else if name.chars().all(|c| matches!(c, ' '..='~') || c.is_alphanumeric()) {
        format!(",(string->symbol \"{}\")", name.replace('\\', "\\\\").replace('"', "\\\""))
    } else {
        let codes: Vec<_> = name.chars().map(|c| u32::from(c).to_string()).collect();
        format!(",(string->symbol (list->string (map integer->char '({}))))", codes.join(" "))
    }
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-/*+<>=!?".contains(c))
        && !RESERVED.split(' ').any(|reserved| reserved == name)
}
