use kanren::prelude::*;

fn main() {
    let _ = run!(q, eq(q, 1));
    let _ = run!(|q: Var| eq(q, 1));
    let _ = fresh!(|x| eq(x, 1); eq(x, 2));
    let _ = conde!(eq(1, 1), eq(1, 2));
    let _ = conde! { [succeed()] [fail()] };
    let _ = conda! { [], [fail()] };
    let _ = condu!(succeed());
    let _ = project!(x, succeed());
    let _ = matche! { list![], _ => succeed() };
    let _ = matche!(x { [a] => succeed() });
    let _ = matche! { [|a| [a] => succeed()] };
    let _ = list![1; 2, 3];
}
