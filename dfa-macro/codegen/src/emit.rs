//! The items that a declaration expands to. Every path in them starts from the `kanren` crate or from `core`.

use kanren_automata::{Alphabet, Atom, Machine, StateId, SymbolId};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use crate::build::{Answers, Built};
use crate::parse::Signature;

/// The clauses are written out for a machine with at most this many transitions. A larger one would be slow to
/// compile and past reading, so `kanren` builds the same clauses from the table as the search reaches them.
const WRITTEN_TRANSITIONS: usize = 64;

pub(crate) fn relation(root: &TokenStream, signature: &Signature, built: &Built) -> TokenStream {
    let Built { machine, answers, warnings, file } = built;
    let (name, parameters) = (signature.name.unraw().to_string(), &signature.parameters);
    let (way, table) = (format_ident!("{}", format!("{answers:?}")), Literal::byte_string(&machine.encode()));
    let transitions = states(machine).flat_map(|state| machine.transitions(state));
    let written = *answers == Answers::Clauses
        && parameters.len() == 1
        && (1..=WRITTEN_TRANSITIONS).contains(&transitions.take(WRITTEN_TRANSITIONS + 1).count());
    let (clauses, entry) = match written {
        true => (clauses(root, machine), quote!(::core::option::Option::Some(clauses))),
        false => (quote!(), quote!(::core::option::Option::None)),
    };
    let warnings = warnings.iter().map(warning);
    let file = file.iter().filter_map(|file| file.to_str());
    let arguments = local("arguments");
    // The items have a block of their own, where they cannot hide a parameter.
    let body = quote! {
        let #arguments = [#(::core::convert::Into::into(#parameters)),*];
        {
            #(#warnings)*
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);)*
            #clauses
            static RELATION: #root::__private::Generated =
                #root::__private::Generated::new(#name, #root::Answers::#way, #table, #entry);
            RELATION.call(#arguments)
        }
    };
    items(root, signature, &body, machine.states())
}

/// The error, with items that keep uses of the relation from adding more.
pub(crate) fn stub(root: &TokenStream, signature: &Signature, error: &syn::Error) -> TokenStream {
    let (error, parameters) = (error.to_compile_error(), &signature.parameters);
    items(root, signature, &quote!(#error let _ = (#(#parameters,)*); #root::fail()), 0)
}

fn items(root: &TokenStream, signature: &Signature, body: &TokenStream, states: usize) -> TokenStream {
    let Signature { attributes, visibility, name, parameters, .. } = signature;
    let shared = attributes.iter().filter(|attribute| is_shared(attribute));
    let doc = format!(" The machine of the relation `{name}`.");
    let states = number(states);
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
            pub const STATES: ::core::primitive::usize = #states;
        }
    }
}

/// Whether the module needs the attribute as well as the function.
fn is_shared(attribute: &syn::Attribute) -> bool {
    let path = attribute.path();
    path.is_ident("cfg") || path.is_ident("allow") || path.is_ident("doc") && attribute.meta.require_list().is_ok()
}

/// The paper's translation, with the state resolved in Rust. A clause that cannot lead to an answer is left out.
fn clauses(root: &TokenStream, machine: &Machine) -> TokenStream {
    let [next, state, n, rest] = ["next", "state", "n", "rest"].map(local);
    let zero = SymbolId::new(0);
    let step = |(symbol, target): (SymbolId, StateId)| {
        let (letter, guard) = match machine.alphabet() {
            Alphabet::Words(atoms) => (atom(root, &atoms[symbol.index()]), quote!()),
            _ if symbol != zero => (quote!(1), quote!()),
            _ if machine.transitions(target).eq([(zero, target)]) => return None,
            _ => (quote!(0), quote!(#root::poso(#rest),)),
        };
        let target = number(target.index());
        Some(
            quote!(#root::fresh!(|#rest| #root::eq(#n, #root::cons(#letter, #rest)), #guard #next.enter(#target, #rest))),
        )
    };
    let arms = states(machine).map(|from| {
        let end = machine.is_accepting(from).then(|| quote!(#root::nullo(#n)));
        let (clauses, index) =
            (end.into_iter().chain(machine.transitions(from).filter_map(step)), number(from.index()));
        quote!(#index => #root::conde! { #([#clauses],)* },)
    });
    quote! {
        fn clauses(#next: #root::__private::States<'_>, #state: ::core::primitive::usize, #n: #root::Var) -> #root::Goal {
            match #state {
                #(#arms)*
                _ => #next.none(),
            }
        }
    }
}

fn atom(root: &TokenStream, atom: &Atom) -> TokenStream {
    let name = match atom {
        Atom::Integer(value) => return quote!(#value),
        Atom::Symbol(name) => name.clone(),
        other => other.to_string(),
    };
    quote!(#root::sym(#name))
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

fn states(machine: &Machine) -> impl Iterator<Item = StateId> {
    (0..machine.states()).map(StateId::new)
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

fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}
