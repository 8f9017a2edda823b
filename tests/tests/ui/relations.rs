use kanren::prelude::*;

defrel! {
    fn statemento(x) { let t = list![x]; eq(t, x) }
}

defrel! {
    fn returningo(x) -> Goal { eq(x, 1) }
}

dfa_relation! {
    fn bracedo(n) { n % 3 == 0 }
}

fn main() {
    let _ = run!(|x, y| solve!(|list![x, y]| eq(x, y)));
    let _ = matche! { list![1], [|a| [a] eq(a, 1)] };
    let _ = matche! { list![1], [|a: Var| [a]] };
    let _ = matche! { list![1], [|a| [a; _, _]] };
}
