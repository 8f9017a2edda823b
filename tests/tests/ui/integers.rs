#![deny(warnings)]

use kanren::int::{constrain, maximize, minimize};
use kanren::prelude::*;

fn main() {
    let (gaps, half) = ([1, 2], 0.5);
    let _ = run!(|x, y| constrain!(|x, y| x * y == 12));
    let _ = run!(|x, y| constrain!(|x, y| x = y));
    let _ = run!(|x, y| constrain!(|x, y| 0 < x < y));
    let _ = run!(|x| constrain!(|x| x + 1));
    let _ = run!(|x| constrain!(|x| x % 0 == 1));
    let _ = run!(|x| constrain!(|x| x < gaps[0]));
    let _ = run!(|x| constrain!(|x| x < i64::MAX));
    let _ = run!(|x| constrain!(|x| exists(|y| x == 2 * y)));
    let _ = run!(|x| constrain!(|x| x < missing));
    let _ = run!(|x| constrain!(|x| x < half));
    let _ = run!(|x, y| constrain!(|x| x < y));
    let _ = run!(|x| constrain!(|x, x| x < 3));
    let _ = run!(|x| constrain!(|x: i64| x < 3));
    let _ = run!(|x| constrain!(x < 3));
    let _ = run!(|x| constrain!(|x|));
    let _ = run!(|x| minimize!(|x| eq(x, 1)));
    let _ = run!(|x| maximize!(x, eq(x, 1)));
    let _ = gaps;
}
