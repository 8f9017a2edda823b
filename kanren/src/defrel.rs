//! `defrel!`. Its expansion follows the rules of [`macros`](crate::macros).

/// Defines relations. A body is a conjunction of goals, and may call the relation itself. Any Rust expression that
/// gives a goal will do, so statements go in a block.
///
/// A parameter without a type takes anything that converts to a [`Term`](struct@crate::Term), and is a
/// [`Var`](crate::Var) in the body. Such a body is built once and reused, so it must not depend on changing state.
///
/// A parameter with a type takes a Rust value, such as a counter or another relation. The type must be
/// `Clone + Send + Sync + 'static`. The body is then built for each call that the search reaches, which is slower.
///
/// ```
/// use kanren::prelude::*;
///
/// defrel! {
///     /// `relation` holds of every item.
///     pub fn everyo(relation: fn(Var) -> Goal, items) {
///         conde! {
///             [nullo(items)],
///             [fresh!(|a, d| conso(a, d, items), relation(a), everyo(relation, d))],
///         }
///     }
/// }
///
/// assert!(holds(everyo(poso, list![num(1), num(2)])));
/// assert!(!holds(everyo(symbolo, list![sym("a"), 2])));
/// ```
#[macro_export]
macro_rules! defrel {
    ($($(#[$attribute:meta])* $visibility:vis fn $name:ident($($parameters:tt)*) { $($body:tt)* })*) => {$(
        $crate::__defrel! { $(#[$attribute])* $visibility fn $name($($parameters)*) { $($body)* } }
    )*};
    ($($fault:tt)*) => {
        ::core::compile_error!("a relation is `fn name(parameters) { goals }`, with no generics and no return type");
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __defrel {
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident($($var:ident),* $(,)?) { $($goal:expr),* $(,)? }) => {
        $crate::__defrel! { @item [$($var)*]
            $(#[$attribute])*
            $visibility fn $name($($var: impl ::core::convert::Into<$crate::Term>),*) -> $crate::Goal {
                static __KANREN_DEFINITION: $crate::__private::Definition = $crate::__private::Definition::new(
                    ::core::stringify!($name),
                    <[&::core::primitive::str]>::len(&[$(::core::stringify!($var)),*]),
                    |__kanren_vars| {
                        let [$($var),*] = $crate::__private::parameters(__kanren_vars);
                        $crate::__private::body($crate::__vec![$($goal),*])
                    },
                );
                $crate::__private::call(&__KANREN_DEFINITION, $crate::__vec![$(::core::convert::Into::into($var)),*])
            }
        }
    };
    (
        $(#[$attribute:meta])* $visibility:vis
        fn $name:ident($($var:ident $(: $type:ty)?),* $(,)?) { $($goal:expr),* $(,)? }
    ) => {
        $crate::__defrel! { @item [$($var)*]
            $(#[$attribute])*
            $visibility fn $name($($var: $crate::__defrel!(@type $($type)?)),*) -> $crate::Goal {
                let __kanren_arguments = &mut <$crate::__private::Arguments as ::core::default::Default>::default();
                $(let $var = $crate::__defrel!(@bind __kanren_arguments $var $($type)?);)*
                $crate::__private::Arguments::call(__kanren_arguments, ::core::stringify!($name), move || {
                    $(let $var = ::core::clone::Clone::clone(&$var);)*
                    $crate::__private::body($crate::__vec![$($goal),*])
                })
            }
        }
    };
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident $($fault:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "the body of `", ::core::stringify!($name), "` must be goals with commas between them, and its parameters ",
            "names; put statements in a block, as in `{ let t = list![x]; eq(t, y) }`",
        ));
    };
    // An `allow` clashes with a user's `forbid`, so it stands only where the lint would fire.
    (@item [$a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt $($more:tt)+] $($item:tt)*) => {
        #[allow(clippy::too_many_arguments)]
        $($item)*
    };
    (@item $few:tt $($item:tt)*) => { $($item)* };
    (@type) => { impl ::core::convert::Into<$crate::Term> };
    (@type $type:ty) => { $type };
    (@bind $arguments:ident $var:ident) => {
        $crate::__private::Arguments::bind($arguments, ::core::convert::Into::into($var))
    };
    (@bind $arguments:ident $var:ident $type:ty) => { $var };
}
