//! A relational interpreter for a tiny Lisp: `quote`, `list`, variables, one-argument `lambda` and application.
//!
//! The idea is from Byrd, Holk and Friedman, *miniKanren, Live and Untagged* (2012).

use kanren::prelude::*;

defrel! {
    /// `expression` has `value` in `environment`, which is a list of pairs of a name and its value.
    pub fn evalo(expression, environment, value) {
        conde! {
            [
                eq(expression, list![sym("quote"), value]),
                unboundo(sym("quote"), environment),
                absento(sym("closure"), value),
            ],
            [fresh!(|operands|
                eq(expression, cons(sym("list"), operands)),
                unboundo(sym("list"), environment),
                absento(sym("closure"), operands),
                eval_eacho(operands, environment, value))],
            [symbolo(expression), boundo(expression, environment, value)],
            [fresh!(|operator, operand, name, body, outer, argument|
                eq(expression, list![operator, operand]),
                evalo(operator, environment, list![sym("closure"), name, body, outer]),
                evalo(operand, environment, argument),
                evalo(body, cons(cons(name, argument), outer), value))],
            [fresh!(|name, body|
                eq(expression, list![sym("lambda"), list![name], body]),
                eq(value, list![sym("closure"), name, body, environment]),
                symbolo(name),
                unboundo(sym("lambda"), environment))],
        }
    }

    fn eval_eacho(expressions, environment, values) {
        conde! {
            [nullo(expressions), nullo(values)],
            [fresh!(|first, rest, value, others|
                conso(first, rest, expressions),
                conso(value, others, values),
                evalo(first, environment, value),
                eval_eacho(rest, environment, others))],
        }
    }

    fn boundo(name, environment, value) {
        fresh!(|key, held, outer|
            conso(cons(key, held), outer, environment),
            conde! {
                [eq(key, name), eq(held, value)],
                [neq(key, name), boundo(name, outer, value)],
            })
    }

    fn unboundo(name, environment) {
        conde! {
            [nullo(environment)],
            [fresh!(|key, held, outer| conso(cons(key, held), outer, environment), neq(key, name), unboundo(name, outer))],
        }
    }
}
