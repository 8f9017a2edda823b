//! The workloads on proto-vulcan.

use proto_vulcan::prelude::*;
use proto_vulcan::relation::append;

pub fn multiples(count: usize) -> usize {
    proto_vulcan_query!(|q| { dfao(q, "q1") }).run().take(count).count()
}

pub fn splits(length: usize) -> usize {
    let items = LTerm::from_vec((0..length as isize).map(LTerm::from).collect());
    proto_vulcan_query!(|x, y| { append(x, y, items) }).run().count()
}

fn dfao<U: User, E: Engine<U>>(l: LTerm<U, E>, state: LTerm<U, E>) -> Goal<U, E> {
    proto_vulcan_closure!(conde {
        [l == [], state == "q1"],
        |a, d, next| {
            l == [a | d],
            conde {
                [a == 0, d == [_ | _], conde {
                    [state == "q1", next == "q1"],
                    [state == "q2", next == "q3"],
                    [state == "q3", next == "q2"],
                }],
                [a == 1, conde {
                    [state == "q1", next == "q2"],
                    [state == "q2", next == "q1"],
                    [state == "q3", next == "q3"],
                }],
            },
            dfao(d, next),
        },
    })
}
