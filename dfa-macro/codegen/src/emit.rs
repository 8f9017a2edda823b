//! The items that a declaration expands to. Every path in them starts from the `kanren` crate or from `core`.

use std::collections::BTreeSet;

use kanren_automata::{Alphabet, Answers, Atom, Machine};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use crate::build::Built;
use crate::clauses::{Step, steps};
use crate::parse::Signature;

/// The clauses are written out for a machine with at most this many transitions. A larger one would be slow to
/// compile and past reading, so `kanren` builds the same clauses from the table as the search reaches them.
const WRITTEN_TRANSITIONS: usize = 64;

pub(crate) fn relation(root: &TokenStream, signature: &Signature, built: &Built) -> TokenStream {
    let Built { machine, answers, warnings, file, variables } = built;
    let (name, parameters) = (signature.name.unraw().to_string(), &signature.parameters);
    let (way, table) = (format_ident!("{}", format!("{answers:?}")), Literal::byte_string(&machine.encode()));
    let transitions = machine.state_ids().flat_map(|state| machine.transitions(state));
    let written = *answers == Answers::Clauses
        && parameters.len() == 1
        && (1..=WRITTEN_TRANSITIONS).contains(&transitions.take(WRITTEN_TRANSITIONS + 1).count());
    let (clauses, entry) = match written {
        true => (clauses(root, machine), quote!(::core::option::Option::Some(clauses))),
        false => (quote!(), quote!(::core::option::Option::None)),
    };
    let warnings = warnings.iter().map(warning);
    let file = file.iter().filter_map(|file| file.to_str());
    let module = &signature.name;
    let body = quote! {
        #(#warnings)*
        #root::__private::Generated::call(&#module::RELATION, [#(::core::convert::Into::into(#parameters)),*])
    };
    // Items are not hygienic. In the module, these neither hide the user's names nor see them.
    let inner = quote! {
        #clauses
        // Emitted as text, this is the user's own code, in which an unused function is a warning.
        const _: fn() -> #root::automata::Machine = machine;
        static TABLE: &[u8] = #table;
        pub(super) static RELATION: #root::__private::Generated =
            #root::__private::Generated::new(#name, #root::Answers::#way, TABLE, #entry);
        #(const _: &[u8] = ::core::include_bytes!(#file);)*
        #(const _: &str = ::core::env!(#variables);)*
    };
    let states = number(machine.states()).into_token_stream();
    items(root, signature, &Parts { body, states, machine: quote!(#root::automata::Machine::decode(TABLE)), inner })
}

/// The error, with items that keep uses of the relation from adding more. As the value of `STATES`, it also silences
/// assertions about that at compile time.
pub(crate) fn stub(root: &TokenStream, signature: &Signature, error: &syn::Error) -> TokenStream {
    let (states, parameters) = (error.to_compile_error(), &signature.parameters);
    let body = quote!(let _ = (#(#parameters,)*); #root::fail());
    items(root, signature, &Parts { body, states, machine: quote!(::core::unreachable!()), inner: quote!() })
}

/// What differs between a relation and its stub.
struct Parts {
    /// The function's body.
    body: TokenStream,
    /// The value of `STATES`.
    states: TokenStream,
    /// The body of `machine()`.
    machine: TokenStream,
    /// The module's private items.
    inner: TokenStream,
}

fn items(root: &TokenStream, signature: &Signature, Parts { body, states, machine, inner }: &Parts) -> TokenStream {
    let Signature { attributes, visibility, name, parameters, .. } = signature;
    let shared = attributes.iter().filter_map(for_module);
    let doc = format!(" The machine of the relation `{}`.", name.unraw());
    // An `allow` clashes with a user's `forbid`, so it stands only where the lint would fire.
    let many = (parameters.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        #(#attributes)*
        #many
        #visibility fn #name(#(#parameters: impl ::core::convert::Into<#root::Term>),*) -> #root::Goal {
            #body
        }

        #(#shared)*
        #[doc = #doc]
        #visibility mod #name {
            #[doc = " The number of states of the minimal machine, not counting a dead state."]
            pub const STATES: usize = #states;

            #[doc = " The minimal machine. Each call decodes it, in time proportional to its size."]
            #[must_use]
            pub fn machine() -> #root::automata::Machine {
                #machine
            }

            #inner
        }
    }
}

/// What the module needs of an attribute of the function. A lint that is expected of one may not fire in the other.
fn for_module(attribute: &syn::Attribute) -> Option<TokenStream> {
    let is = |name| attribute.path().is_ident(name);
    let arguments = &attribute.meta.require_list().ok()?.tokens;
    if is("expect") {
        return Some(quote!(#[allow(#arguments)]));
    }
    (is("cfg") || is("allow") || is("doc")).then(|| attribute.to_token_stream())
}

/// The paper's translation, with the state resolved in Rust. The macros keep their paths, since a user's
/// `macro_rules!` of the same name would reach into the module.
fn clauses(root: &TokenStream, machine: &Machine) -> TokenStream {
    let mut imports = BTreeSet::from(["Goal", "Var"].map(|name| format_ident!("{name}")));
    let mut import = |name: &str| {
        imports.insert(format_ident!("{name}"));
        format_ident!("{name}")
    };
    let mut arms = Vec::new();
    for state in machine.state_ids() {
        let end = machine.is_accepting(state).then(|| import("nullo"));
        let mut clauses = Vec::from_iter(end.map(|nullo| quote!(#nullo(n))));
        for Step { symbol, target, is_guarded } in steps(machine, state) {
            let letter = match machine.alphabet() {
                Alphabet::Words(atoms) => atom(&atoms[symbol.index()], &mut import),
                _ => number(symbol.index()).into_token_stream(),
            };
            let (eq, cons, target) = (import("eq"), import("cons"), number(target.index()));
            let poso = is_guarded.then(|| import("poso")).into_iter();
            clauses.push(quote! {
                #root::fresh!(|rest| #eq(n, #cons(#letter, rest)), #(#poso(rest),)* next.enter(#target, rest))
            });
        }
        let index = number(state.index());
        arms.push(quote!(#index => #root::conde! { #([#clauses],)* },));
    }
    quote! {
        use #root::{#(#imports),*};

        fn clauses(next: #root::__private::States<'_>, state: usize, n: Var) -> Goal {
            match state {
                #(#arms)*
                _ => next.none(),
            }
        }
    }
}

fn atom(atom: &Atom, mut import: impl FnMut(&str) -> Ident) -> TokenStream {
    let name = match atom {
        Atom::Integer(value) => return quote!(#value),
        Atom::Symbol(name) => name.clone(),
        other => other.to_string(),
    };
    let sym = import("sym");
    quote!(#sym(#name))
}

/// A stable compiler lets a macro warn only through a deprecation.
fn warning(warning: &syn::Error) -> TokenStream {
    let (message, usage) = (warning.to_string(), quote_spanned!(warning.span()=> Warning));
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            struct Warning;
            let _ = #usage;
        };
    }
}

/// A literal with its digits grouped.
fn number(value: usize) -> Literal {
    let mut digits = value.to_string();
    (3..digits.len())
        .step_by(3)
        .map(|from_end| value.ilog10() as usize + 1 - from_end)
        .for_each(|at| digits.insert(at, '_'));
    digits.parse().unwrap_or_else(|_| Literal::usize_unsuffixed(value))
}
