use kanren::prelude::*;

#[derive(PartialEq, Term)]
enum Event {
    Coin,
    Push,
}

#[derive(Term)]
enum Key {
    Enter,
    Letter(char),
}

impl Event {
    const FIRST: Event = Event::Coin;
}

enum Plain {
    Only,
}

dfa_relation! {
    fn missingo(w) { alphabet Event::{Coin}; start s; accept s; s: _ => s; }
    fn misspelto(w) { alphabet Event::{Coin, Psuh}; start s; accept s; s: _ => s; }
    fn in_a_rowo(w) { alphabet Event::{Coin, Push}; start s; accept s; s: Coni => s; }
    fn twiceo(w) { alphabet Event::{Coin, Push, Coin}; start s; accept s; s: _ => s; }
    fn with_fieldso(w) { alphabet Key::{Enter, Letter}; start s; accept s; s: _ => s; }
    fn written_fieldso(w) { alphabet Key::{Enter, Letter(_)}; start s; accept s; s: _ => s; }
    fn underivedo(w) { alphabet Plain::{Only}; start s; accept s; s: _ => s; }
    fn no_braceso(w) { alphabet Event::Coin, Event::Push; start s; accept s; s: _ => s; }
    fn mixedo(w) { alphabet Event::{Coin, Push}, other; start s; accept s; s: _ => s; }
    fn constanto(w) { alphabet Event::{Coin, Push, FIRST}; start s; accept s; s: _ => s; }
    fn no_typeo(w) { alphabet Evnt::{Coin, Push}; start s; accept s; s: _ => s; }
}

fn main() {}
