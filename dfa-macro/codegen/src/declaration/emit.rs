//! The items that a declaration expands to. Every path in them starts from the `kanren` crate or from `core`.

use kanren_automata::{Alphabet, Answers, Atom, Machine};
use kanren_automata_core::diagnostic::grouped;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use super::built::{Body, Built, Called};
use super::clauses::{Step, steps};
use super::parse::Signature;

/// The clauses are written out for a machine with at most this many transitions. A larger one would be slow to
/// compile and past reading, so `kanren` builds the same clauses from the table as the search reaches them.
const WRITTEN_TRANSITIONS: usize = 64;

pub(crate) fn relation(root: &TokenStream, signature: &Signature, built: &Built) -> TokenStream {
    let Built { body, answers, warnings, checks, file, variables } = built;
    let (module, name, way) =
        (&signature.name, signature.name.unraw().to_string(), format_ident!("{}", format!("{answers:?}")));
    let parameters = || signature.parameters.iter().enumerate();
    let numerals = parameters().filter(|(place, _)| signature.types[*place].is_none()).map(|(_, name)| name);
    let arguments = quote!([#(::core::convert::Into::into(#numerals)),*]);
    // Items are not hygienic. In the module, these neither hide the user's names nor see them.
    let (call, inner) = match body {
        Body::Machine(machine, formula) => {
            let transitions = machine.state_ids().map(|state| machine.transitions(state).count()).sum();
            let written = *answers == Answers::Clauses
                && signature.parameters.len() == 1
                && (1..=WRITTEN_TRANSITIONS).contains(&transitions);
            let (clauses, entry) = match written {
                true => (clauses(root, machine), quote!(::core::option::Option::Some(clauses))),
                false => (quote!(), quote!(::core::option::Option::None)),
            };
            let shown = shown(root, &number(machine.states()), &quote!(#root::automata::Machine::decode(TABLE)));
            let (table, formula) =
                (Literal::byte_string(&machine.encode()), formula.iter().map(|it| it.expression(root)));
            let file = file.iter().filter_map(|file| file.to_str());
            let inner = quote! {
                #shown
                #clauses
                // Emitted as text, this is the user's own code, in which an unused function is a warning.
                const _: fn() -> #root::automata::Machine = machine;
                static TABLE: &[u8] = #table;
                pub(super) static RELATION: #root::__private::Generated =
                    #root::__private::Generated::new(#name, #root::Answers::#way, TABLE, #entry)#(.with_formula(#formula))*;
                #(const _: &[u8] = ::core::include_bytes!(#file);)*
                #(const _: &str = ::core::env!(#variables);)*
            };
            (quote!(#root::__private::Generated::call(&#module::RELATION, #arguments)), inner)
        }
        Body::Formula(written, callees) => {
            let callees = callees.iter().map(|(name, called)| match called {
                Called::Table(bytes) => (name, quote!(Table), Literal::byte_string(bytes).into_token_stream()),
                Called::Formula(written) => (name, quote!(Formula), written.expression(root)),
            });
            let callees = callees.map(|(name, kind, value)| quote!((#name, #root::__private::Callee::#kind(#value))));
            let (source, values) =
                (written.expression(root), written.typed.iter().map(|&place| &signature.parameters[place]));
            let values = values.map(|name| quote_spanned!(name.span()=> &#name));
            let inner = quote! {
                pub(super) static RELATION: #root::__private::Declared =
                    #root::__private::Declared::new(#name, #root::Answers::#way, #source, &[#(#callees),*]);
            };
            (quote!(#root::__private::Declared::call(&#module::RELATION, &[#(#values),*], #arguments)), inner)
        }
    };
    let warnings = warnings.iter().map(warning);
    let subject = if let Body::Machine(..) = body { "machine" } else { "formula, which has no machine," };
    items(root, signature, &quote!(#(#warnings)* #checks #call), subject, &inner)
}

/// The error, with items that keep uses of the relation from adding more. As the value of `STATES`, it also silences
/// assertions about that at compile time.
pub(crate) fn stub(root: &TokenStream, signature: &Signature, error: &syn::Error) -> TokenStream {
    let (inner, parameters) =
        (shown(root, &error.to_compile_error(), &quote!(::core::unreachable!())), &signature.parameters);
    items(root, signature, &quote!(let _ = (#(#parameters,)*); #root::fail()), "machine", &inner)
}

/// The function with this body, and the module with these items.
fn items(
    root: &TokenStream,
    signature: &Signature,
    body: &TokenStream,
    subject: &str,
    inner: &TokenStream,
) -> TokenStream {
    let Signature { attributes, visibility, name, parameters, types, .. } = signature;
    let shared = attributes.iter().filter_map(for_module);
    let doc = format!(" The {subject} of the relation `{}`.", name.unraw());
    // An `allow` clashes with a user's `forbid`, so it stands only where the lint would fire.
    let many = (parameters.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    let term = quote!(impl ::core::convert::Into<#root::Term>);
    let types = types.iter().map(|written| written.as_ref().unwrap_or(&term));
    quote! {
        #(#attributes)*
        #many
        #visibility fn #name(#(#parameters: #types),*) -> #root::Goal {
            #body
        }

        #(#shared)*
        #[doc = #doc]
        #visibility mod #name {
            #inner
        }
    }
}

/// The public items of the module of a relation with a machine.
fn shown(root: &TokenStream, states: &impl ToTokens, machine: &TokenStream) -> TokenStream {
    quote! {
        #[doc = " The number of states of the minimal machine, not counting a dead state."]
        pub const STATES: usize = #states;

        #[doc = " The minimal machine. Each call decodes it, in time proportional to its size."]
        #[must_use]
        pub fn machine() -> #root::automata::Machine {
            #machine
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
    let mut imports = vec!["Goal", "Var"];
    let mut import = |name: &'static str| {
        if let Err(place) = imports.binary_search(&name) {
            imports.insert(place, name);
        }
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
    let imports = imports.iter().map(|name| format_ident!("{name}"));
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

fn atom(atom: &Atom, mut import: impl FnMut(&'static str) -> Ident) -> TokenStream {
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
    grouped(value, '_').parse().unwrap_or_else(|_| Literal::usize_unsuffixed(value))
}
