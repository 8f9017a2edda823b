use std::collections::HashMap;

use kanren::prelude::*;

#[derive(Term)]
struct Point {
    x: f64,
    y: u8,
}

#[derive(Term)]
enum Nested<T> {
    Map(HashMap<T, T>),
    List(Vec<f32>),
}

struct Plain;

#[derive(Term)]
struct Holder(Box<Plain>);

#[derive(Term)]
union Bits {
    signed: i8,
    unsigned: u8,
}

#[derive(Term)]
enum Options {
    #[term(unknown)]
    Unit,
    #[term(unkown)]
    Misspelt(usize),
    #[term(unknown)]
    Text(String),
    #[term(unknown)]
    Second(usize),
    Field(#[term(unknown)] usize),
}

#[derive(Term)]
struct Borrowed<'a>(&'a str);

#[derive(Term)]
struct Name(&'static str);

#[derive(Term)]
struct Person(Name);

fn main() {
    let _ = list![Point { x: 0.0, y: 0 }, Bits { signed: 0 }, Options::Unit].get::<(Point, Bits, Options)>();
    let _ = list![].get::<Borrowed>();
}
