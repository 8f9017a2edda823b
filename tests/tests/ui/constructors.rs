use kanren::prelude::*;
use kanren::term;

#[derive(Term)]
enum Expr {
    Nil,
    Apply(Box<Expr>, Box<Expr>),
    Lambda { name: String, body: Box<Expr> },
}

struct Plain(u8);

trait Label {}

#[derive(Term)]
struct Labelled<T: Label>(T);

fn misspelt(x: Var) {
    term!(Expr::Aply(x, x));
    term!(Expr::Apply(Expr::Null, x));
    term!(Expr::Lamda { name: x, body: x });
    term!(Expr::Lambda { name: x, bdy: x });
    term!(Expr::Lambda { name: x, other: x });
}

fn miscounted(x: Var) {
    term!(Expr::Apply(x));
    term!(Expr::Apply(x, Expr::Apply(x, x, x)));
    term!(Expr::Lambda { name: x });
    term!(Expr::Lambda { name: x, body: x, name: x });
    term!(Expr::Apply);
    term!(Expr::Nil(x));
    term!(Expr::Lambda(x, x));
}

fn mistyped(x: Var) {
    term!(Plain(x));
    term!(Expr::Apply(x, 1.5f64));
}

fn bounded(x: Var) {
    term!(Labelled(x));
}

fn malformed(x: Var) {
    term!();
    term!(x, x);
    term!(Expr::Apply(x, _));
    term!(Expr::Lambda { name: x, .. });
    term!(Expr::Lambda { name = x });
    term!(Expr::Apply(x,, x));
    term!(Some([0; 3]));
}

fn main() {}
