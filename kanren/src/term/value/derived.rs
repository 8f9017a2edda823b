//! What the derive records about a type.

use std::cmp::Ordering;

use kanren_automata_core::collections::CollectVec;

use super::ToTerm;
use crate::term::{Repr, Term};

/// A type that has `#[derive(Term)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not derive `Term`",
    label = "add `#[derive(Term)]` to this type"
)]
pub trait Derived {
    /// The type's name.
    const NAME: &'static str;
    /// The variants, sorted by name, or the struct.
    const CONSTRUCTORS: &'static [Constructor];
    /// Whether it is a struct, whose one constructor also goes by the name of any alias.
    const IS_STRUCT: bool;
    /// A tuple with a marker for each generic parameter.
    type Parameters;
    /// What `term!` takes those to be if the user does not say.
    type Samples;
}

/// A variant or a struct.
pub struct Constructor {
    /// Its name, without any `r#`.
    pub name: &'static str,
    /// The names or numbers of its fields, unless it is a unit.
    pub fields: Option<&'static [&'static str]>,
    /// Whether it has `#[term(unknown)]`.
    pub is_unknown: bool,
}

/// `ToTerm`, with an error message for the field of a derived type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a type that derives `Term`",
    label = "this type has no term",
    note = "a field is an integer, `bool`, `char`, `String`, `Term` or derived type, or a `Vec`, array, tuple, `Option`, \
            `Box`, `Rc` or `Arc` of those",
    note = "for a type of your own, add `#[derive(Term)]`, or implement `ToTerm` and `FromTerm`"
)]
pub trait Field {
    /// The value, with its type forgotten.
    fn erase(&self) -> &dyn ToTerm;
}

#[diagnostic::do_not_recommend]
impl<T: ToTerm> Field for T {
    fn erase(&self) -> &dyn ToTerm {
        self
    }
}

impl Constructor {
    /// The place of the constructor whose name and number of fields the term has, or why there is none.
    pub(super) fn find(constructors: &[Constructor], term: &Term) -> Result<usize, String> {
        let head = term.items().next().unwrap_or(term);
        let found = match &head.0 {
            Repr::Var(_) if term.is_var() => {
                let reason = "it is a fresh variable; list its values with `membero`, since the type has no variant \
                              with `#[term(unknown)]`";
                return constructors.iter().position(|it| it.is_unknown).ok_or_else(|| reason.to_owned());
            }
            Repr::Var(_) => return Err("its name is still fresh".to_owned()),
            Repr::Symbol(name) => Constructor::named(constructors, name),
            _ => None,
        };
        let place = found.ok_or_else(|| Constructor::expected(constructors))?;
        constructors[place].check_fields(term).map(|()| place)
    }

    /// The place of the constructor with this name, by binary search.
    pub(super) const fn named(constructors: &[Constructor], name: &str) -> Option<usize> {
        let (mut low, mut high) = (0, constructors.len());
        while low < high {
            let middle = low.midpoint(high);
            match compare(name, constructors[middle].name) {
                Ordering::Less => high = middle,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => low = middle + 1,
            }
        }
        None
    }

    fn check_fields(&self, term: &Term) -> Result<(), String> {
        let name = self.name;
        match (self.fields.map(<[_]>::len), term.items().count().checked_sub(1)) {
            (None, None) => Ok(()),
            (None, Some(_)) => Err(format!("`{name}` is a symbol by itself, not a list")),
            (Some(_), None) => Err(format!("`{name}` goes at the head of a list, before its fields")),
            _ if term.end().is_var() => Err("its tail is still fresh".to_owned()),
            _ if !term.end().is_nil() => Err(format!("its tail is {}, not ()", term.end().excerpt())),
            (Some(wanted), Some(found)) if wanted == found => Ok(()),
            (Some(1), Some(found)) => Err(format!("`{name}` has 1 field, not {found}")),
            (Some(wanted), Some(found)) => Err(format!("`{name}` has {wanted} fields, not {found}")),
        }
    }

    fn expected(constructors: &[Constructor]) -> String {
        const LISTED: usize = 8;
        let form = |it: &Constructor| match it.fields {
            None => it.name.to_owned(),
            Some([]) => format!("({})", it.name),
            Some(_) => format!("({} ..)", it.name),
        };
        match &constructors.iter().take(LISTED).map(form).collect_vec()[..] {
            [] => "the type has no variants".to_owned(),
            [only] => format!("expected {only}"),
            forms if constructors.len() > LISTED => format!("expected {} or another variant", forms.join(", ")),
            [others @ .., last] => format!("expected {} or {last}", others.join(", ")),
        }
    }
}

/// `str::cmp`, for use at compile time.
pub(super) const fn compare(one: &str, other: &str) -> Ordering {
    let (mut one, mut other) = (one.as_bytes(), other.as_bytes());
    loop {
        (one, other) = match (one, other) {
            ([], []) => return Ordering::Equal,
            ([ours, one @ ..], [theirs, other @ ..]) if *ours == *theirs => (one, other),
            ([ours, ..], [theirs, ..]) if *ours < *theirs => return Ordering::Less,
            ([], _) => return Ordering::Less,
            _ => return Ordering::Greater,
        };
    }
}
