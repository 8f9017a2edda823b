//! `defrel!`. Its expansion follows the rules of [`macros`](crate::macros).

/// Defines relations. A body is a conjunction of goals, and may call the relation itself. Any Rust expression that
/// gives a goal will do, so statements go in a block.
///
/// A parameter without a type takes anything that converts to a [`Term`](struct@crate::Term), and is a
/// [`Var`](crate::Var) in the body. Such a body is built once and reused, so it must not depend on changing state.
///
/// A parameter with a type takes a Rust value, such as a counter, [`Facts`](crate::Facts) or another relation. The type
/// must be `Clone + Send + Sync + 'static`. If the types are also `Eq + Hash`, a query compiles the body once for
/// values that it meets often, so equal values must give the same body throughout a query. Otherwise the body is built
/// for each call that the search reaches, which is slower.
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
///
/// A query remembers the calls of a `#[tabled]` relation, and their answers. Each answer then comes once, and the
/// search ends whenever the distinct calls and answers are finite. Its typed parameters must be `Eq + Hash`.
///
/// ```
/// use kanren::Facts;
/// use kanren::prelude::*;
///
/// defrel! {
///     #[tabled]
///     fn patho(edges: Facts, from, to) {
///         conde! {
///             [edges.goal((from, to))],
///             [fresh!(|via| patho(edges.clone(), from, via), edges.goal((via, to)))],
///         }
///     }
/// }
///
/// assert_eq!(run!(|to| patho(Facts::new([(1, 2), (2, 1), (3, 1)]), 1, to)).count(), 2);
/// ```
#[macro_export]
macro_rules! defrel {
    ($($(#[$($attribute:tt)*])* $visibility:vis fn $name:ident($($parameters:tt)*) { $($body:tt)* })*) => {$(
        $crate::__defrel! {
            @attributes false [] [$([$($attribute)*])*] $visibility fn $name($($parameters)*) { $($body)* }
        }
    )*};
    ($($fault:tt)*) => {
        ::core::compile_error!("a relation is `fn name(parameters) { goals }`, with no generics and no return type");
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __defrel {
    // `#[tabled]` is taken out of the attributes. Docs pass eight lines at a time, to spare the limit on recursion.
    (@attributes $is_tabled:tt $kept:tt [[tabled] $($rest:tt)*] $($item:tt)*) => {
        $crate::__defrel! { @attributes true $kept [$($rest)*] $($item)* }
    };
    (
        @attributes $is_tabled:tt [$($kept:tt)*] [
            [doc = $a:tt] [doc = $b:tt] [doc = $c:tt] [doc = $d:tt]
            [doc = $e:tt] [doc = $f:tt] [doc = $g:tt] [doc = $h:tt] $($rest:tt)*
        ] $($item:tt)*
    ) => {
        $crate::__defrel! {
            @attributes $is_tabled [
                $($kept)* #[doc = $a] #[doc = $b] #[doc = $c] #[doc = $d] #[doc = $e] #[doc = $f] #[doc = $g] #[doc = $h]
            ] [$($rest)*] $($item)*
        }
    };
    (@attributes $is_tabled:tt [$($kept:tt)*] [$attribute:tt $($rest:tt)*] $($item:tt)*) => {
        $crate::__defrel! { @attributes $is_tabled [$($kept)* #$attribute] [$($rest)*] $($item)* }
    };
    (@attributes $is_tabled:tt [$($kept:tt)*] [] $($item:tt)*) => {
        $crate::__defrel! { @relation $is_tabled $($kept)* $($item)* }
    };

    (
        @relation false $(#[$attribute:meta])* $visibility:vis
        fn $name:ident($($var:ident),* $(,)?) { $($goal:expr),* $(,)? }
    ) => {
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
        @relation $is_tabled:tt $(#[$attribute:meta])* $visibility:vis
        fn $name:ident($($var:ident $(: $type:ty)?),* $(,)?) { $($goal:expr),* $(,)? }
    ) => {
        $crate::__defrel! { @item [$($var)*]
            $(#[$attribute])*
            $visibility fn $name($($var: $crate::__defrel!(@type $($type)?)),*) -> $crate::Goal {
                static __KANREN_SIGNATURE: $crate::__private::Signature =
                    $crate::__private::Signature::new(::core::stringify!($name), $is_tabled);
                let __kanren_values = ($($($crate::__defrel!(@name $var $type),)?)*);
                $crate::__private::instance(
                    &__KANREN_SIGNATURE,
                    $crate::__private::arguments([$($crate::__defrel!(@argument $var $($type)?)),*]),
                    $crate::__defrel!(@comparison $is_tabled __kanren_values),
                    __kanren_values,
                    |__kanren_values, __kanren_vars| {
                        let ($($($crate::__defrel!(@name $var $type),)?)*) = __kanren_values;
                        let __kanren_vars = &mut <[$crate::Var]>::iter(__kanren_vars);
                        $(let $var = $crate::__defrel!(@bind __kanren_vars $var $($type)?);)*
                        $crate::__private::body($crate::__vec![$($goal),*])
                    },
                )
            }
        }
    };
    (@relation $is_tabled:tt $(#[$attribute:meta])* $visibility:vis fn $name:ident $($fault:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "the body of `", ::core::stringify!($name), "` must be goals with commas between them, not semicolons, ",
            "and each parameter must be a name; put a `let` in a block, as in `{ let t = list![x]; eq(t, y) }`",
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
    (@name $var:ident $type:ty) => { $var };
    (@argument $var:ident) => { ::core::option::Option::Some(::core::convert::Into::into($var)) };
    (@argument $var:ident $type:ty) => { ::core::option::Option::None };
    (@bind $vars:ident $var:ident) => { $crate::__private::next_parameter($vars) };
    (@bind $vars:ident $var:ident $type:ty) => { ::core::clone::Clone::clone($var) };
    (@comparison true $values:ident) => { $crate::__private::tabled_parameters(&$values) };
    (@comparison false $values:ident) => { $crate::__private::Comparable(&$values).__kanren_comparison() };
}
