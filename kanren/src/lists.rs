//! Relations on lists, after *The Reasoned Schemer* (Friedman, Byrd, Kiselyov and Hemann, 2018).

use crate::{conde, cons, defrel, eq, fresh, list, neq};

defrel! {
    /// `term` is the empty list.
    pub fn nullo(term) {
        eq(list![], term)
    }

    /// `pair` is the pair of `head` and `tail`.
    pub fn conso(head, tail, pair) {
        eq(cons(head, tail), pair)
    }

    /// `head` is the head of `pair`.
    pub fn caro(pair, head) {
        fresh!(|tail| conso(head, tail, pair))
    }

    /// `tail` is the tail of `pair`.
    pub fn cdro(pair, tail) {
        fresh!(|head| conso(head, tail, pair))
    }

    /// `term` is a pair.
    pub fn pairo(term) {
        fresh!(|head, tail| conso(head, tail, term))
    }

    /// `term` is a proper list.
    pub fn listo(term) {
        conde! {
            [nullo(term)],
            [fresh!(|tail| cdro(term, tail), listo(tail))],
        }
    }

    /// `whole` is `front` followed by `back`.
    pub fn appendo(front, back, whole) {
        conde! {
            [nullo(front), eq(back, whole)],
            [fresh!(|head, tail, rest| conso(head, tail, front), conso(head, rest, whole), appendo(tail, back, rest))],
        }
    }

    /// `item` is in `items`, once for each place where it is.
    pub fn membero(item, items) {
        conde! {
            [caro(items, item)],
            [fresh!(|tail| cdro(items, tail), membero(item, tail))],
        }
    }

    /// `rest` is `items` without its first `item`, or all of `items` if it has none.
    pub fn rembero(item, items, rest) {
        conde! {
            [nullo(items), nullo(rest)],
            [conso(item, rest, items)],
            [fresh!(|head, tail, kept|
                conso(head, tail, items), neq(head, item), conso(head, kept, rest), rembero(item, tail, kept))],
        }
    }

    /// `reversed` is `items` backwards. It ends when either has a known length.
    pub fn reverseo(items, reversed) {
        reverse_ontoo(items, list![], reversed, reversed)
    }

    /// `bound` is as long as `items`, which ends the search when only `reversed` is known.
    fn reverse_ontoo(items, done, bound, reversed) {
        conde! {
            [nullo(items), nullo(bound), eq(done, reversed)],
            [fresh!(|head, tail, shorter|
                conso(head, tail, items), cdro(bound, shorter), reverse_ontoo(tail, cons(head, done), shorter, reversed))],
        }
    }
}
