//! A type checker for the simply typed lambda calculus, on Rust's own enums. Forwards it infers the type of a program,
//! and backwards it writes programs that have a given type.

use std::fmt;

use kanren::prelude::*;
use kanren::{ConversionError, term};

/// A program. A variable is the number of functions between it and its own, so `Var(Index::Here)` is the innermost.
#[derive(Clone, Debug, PartialEq, Term)]
enum Expr {
    Var(Index),
    Lambda(Box<Expr>),
    Apply { function: Box<Expr>, argument: Box<Expr> },
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Index {
    Here,
    Outside(Box<Index>),
}

#[derive(Clone, Debug, PartialEq, Term)]
enum Type {
    Named(char),
    Function(Box<Type>, Box<Type>),
    /// Any type will do here.
    #[term(unknown)]
    Any(usize),
}

defrel! {
    /// `expr` has the type `of`, where `scope` lists the types of its variables.
    fn typeo(scope, expr, of) {
        matche! { expr,
            [|index| term!(Expr::Var(index)) => lookupo(scope, index, of)],
            [|body, from, to| term!(Expr::Lambda(body)) =>
                eq(of, term!(Type::Function(from, to))),
                typeo(cons(from, scope), body, to)],
            [|function, argument, from| term!(Expr::Apply { function, argument }) =>
                typeo(scope, function, term!(Type::Function(from, of))),
                typeo(scope, argument, from)],
        }
    }

    fn lookupo(scope, index, of) {
        matche! { (scope, index),
            [[[of; _], Index::Here]],
            [|outer, next| [[_; outer], term!(Index::Outside(next))] => lookupo(outer, next, of)],
        }
    }
}

fn infer(expr: &Expr) -> Result<Option<Type>, ConversionError> {
    run!(|of| typeo(list![], expr, of)).values().next().transpose()
}

fn programs(of: &Type) -> impl Iterator<Item = Result<Expr, ConversionError>> + use<> {
    run!(|expr| typeo(list![], expr, of)).values()
}

fn function(from: Type, to: Type) -> Type {
    Type::Function(from.into(), to.into())
}

/// The type of composition: `(b -> c) -> (a -> b) -> a -> c`.
fn composition([a, b, c]: [Type; 3]) -> Type {
    function(function(b.clone(), c.clone()), function(function(a.clone(), b), function(a, c)))
}

fn main() -> Result<(), ConversionError> {
    let wanted = composition(['a', 'b', 'c'].map(Type::Named));
    println!("Programs of the type {wanted}:");
    for program in programs(&wanted).take(3) {
        let program = program?;
        let inferred = infer(&program)?.expect("it was written to have a type");
        println!("  {program}  :  {inferred}");
    }
    Ok(())
}

impl Index {
    fn number(&self) -> usize {
        match self {
            Index::Here => 0,
            Index::Outside(inner) => 1 + inner.number(),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Var(index) => write!(f, "{}", index.number()),
            Expr::Lambda(body) => write!(f, "(λ {body})"),
            Expr::Apply { function, argument } => write!(f, "({function} {argument})"),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Named(name) => write!(f, "{name}"),
            Type::Any(number) => write!(f, "t{number}"),
            Type::Function(from, to) if matches!(**from, Type::Function(..)) => write!(f, "({from}) -> {to}"),
            Type::Function(from, to) => write!(f, "{from} -> {to}"),
        }
    }
}

#[test]
fn composition_is_found_from_its_type_and_its_type_from_it() {
    let found = programs(&composition(['a', 'b', 'c'].map(Type::Named))).next().unwrap().unwrap();
    assert_eq!(found.to_string(), "(λ (λ (λ (2 (1 0)))))");
    assert_eq!(infer(&found), Ok(Some(composition([2, 0, 1].map(Type::Any)))));
}

#[test]
fn a_function_cannot_be_applied_to_itself() {
    let itself = || Box::new(Expr::Var(Index::Here));
    assert_eq!(infer(&Expr::Lambda(Expr::Apply { function: itself(), argument: itself() }.into())), Ok(None));
}
