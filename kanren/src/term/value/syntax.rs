//! The macro `term!`, and what it expands to.

use super::derived::Constructor;
use crate::__private::Binder;
use crate::term::{Term, sym};

/// The term of a variant or struct that [derives `Term`](derive@crate::Term), with any terms for its fields.
///
/// A name or a number of fields that the type lacks is a compile error. The types of the fields are not checked, since
/// a variable can stand for anything.
///
/// ```
/// use kanren::prelude::*;
/// use kanren::term;
///
/// #[derive(Debug, PartialEq, Term)]
/// enum Shape {
///     Circle(u32),
///     Rectangle { width: u32, height: u32 },
/// }
///
/// let tall = Shape::Rectangle { width: 2, height: 5 };
/// let mut heights = run!(|height| eq(term!(Shape::Rectangle { height, width: 2 }), tall)).values();
/// assert_eq!(heights.next(), Some(Ok(5)));
/// ```
///
/// | A field may be | For example |
/// |---|---|
/// | Another constructor, if its name begins with a capital | `Some(Shape::Circle(r))` |
/// | A tuple or a list of fields, with any tail after `;` | `(x, 1)`, `[first; rest]` |
/// | Any other expression that converts to a term | `x`, `&value`, `num(3)` |
/// | In a pattern of [`matche!`](crate::matche), `_`, or a last `..` for the other fields | `Shape::Rectangle { width, .. }` |
///
/// A generic type needs no arguments, unless `i64` fails the bounds on them. Then name any that fit, as in
/// `Tree::<Label>::Leaf(x)`.
#[macro_export]
macro_rules! term {
    ($($tokens:tt)*) => {
        $crate::__private::term!($crate; $($tokens)*)
    };
}

/// The constructor's term. The fields that are not given become variables of the `others`.
pub fn construct(constructor: &Constructor, given: &mut [(&str, Term)], mut others: Option<&mut Binder>) -> Term {
    let Some(fields) = constructor.fields else { return sym(constructor.name) };
    let mut items = Vec::with_capacity(1 + fields.len());
    items.push(sym(constructor.name));
    for field in fields {
        items.push(match given.iter_mut().find(|(name, _)| name == field) {
            Some((_, term)) => std::mem::replace(term, Term::NIL),
            None => others.as_mut().expect("the witness names every field, or has `..`").wildcard().into(),
        });
    }
    Term::list(items, Term::NIL)
}
