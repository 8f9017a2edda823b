use kanren_automata::{read_formula, read_table};

use crate::mistakes::check;
use crate::model::{formula, on_small_stack};

#[test]
fn of_formulas() {
    let nested = |depth| format!("{}n{} == 1", "(".repeat(depth), ")".repeat(depth));
    assert!(read_formula(&nested(256), None).is_ok());
    let remainders: Vec<_> = (2..14).map(|k| format!("n % {k}")).collect();
    check(
        |text| read_formula(text, None),
        &[
            ("«n % 4_000_000_007 == 0»", "limit of 262,144 states"),
            ("«y == 1_000_003 * x»", "limit of 262,144 states"),
            ("n % 1009 == 0 «&&» n % 1013 == 0", "limit of 262,144 states"),
            ("«(a + b + c + d + e + f + g + h) % 100_003 == 0»", "limit of 16,777,216 transitions"),
            ("a + b + c + d + e + f + g + h == «i»", "limit of 8 numerals"),
            ("a + b + c + d + e + f + g == 1 && exists(|h, «i»| h < i)", "limit of 8 numerals"),
            ("exists(|a, b, c, d, e, f, g, h, i, j, k, l, «m»| a == n)", "limit of 12 bound variables"),
            (&format!("«{} + n == 5»", remainders.join(" + ")), "limit of 12 numerals, quotients and remainders"),
            (&format!("n == «{}»", "9".repeat(1300)), "limit of 4,096 bits"),
            (&format!("n == «{}»", "9".repeat(1_000_000)), "limit of 4,096 bits"),
            (&format!("n == {0} «*» {0}", "9".repeat(1000)), "limit of 4,096 bits"),
            (&format!("{}«(»n == 1", "(".repeat(256)), "limit of 256 levels"),
            (&format!("{}«!»{}true", "!".repeat(256), "!".repeat(100_000)), "limit of 256 levels"),
        ],
    );
}

#[test]
fn of_tables() {
    let states: String = (0..262_144).map(|state| format!("{state},")).collect();
    // Read backwards, this must remember the last 20 digits.
    let rows: String = (0..20).map(|state| format!("{state}: _ => {};", state + 1)).collect();
    check(
        |text| read_table(text, None),
        &[
            (&format!("accept {states} «last»;"), "limit of 262,144 states"),
            ("start s; s: (0, 0, 0, 0, 0, 0, 0, 0, «0») => s;", "limit of 8 numerals"),
            (&format!("msb_first; start 0; accept t; {rows} 20: 1 => t; t: _ => t;"), "limit of 262,144 states"),
        ],
    );
    check(|text| read_table(text, Some(9)), &[("start s; accept s;", "limit of 8 numerals")]);
}

#[test]
fn of_transitions_in_a_table() {
    let atoms: String = (0..4097).map(|atom| format!("{atom},")).collect();
    let rows: String = (0..4097).map(|state| format!("{state}: _ => 0;")).collect();
    let error = read_table(&format!("alphabet {atoms}; start 0; {rows}"), None).unwrap_err();
    assert!(error.message().contains("limit of 16,777,216 transitions"));
}

#[test]
fn of_huge_subsets() {
    let k = 20_011;
    let row = |r| format!("accept {}; {r}: 0 => {}, 1 => {};", r / 2, 2 * r % k, (2 * r + 1) % k);
    let error = read_table(&format!("msb_first; start 0; {}", (0..k).map(row).collect::<String>()), None).unwrap_err();
    assert!(error.message().contains("limit of 67,108,864 transitions followed"), "{error}");
}

#[test]
fn long_chains_need_no_stack() {
    on_small_stack(|| {
        let small = formula("n", "n < 5");
        assert_eq!(formula("n", &format!("n{} < 50_005", " + 1".repeat(50_000))), small);
        assert_eq!(formula("n", &format!("n < 5{}", " && n < 9".repeat(5000))), small);
        assert_eq!(formula("n", &format!("{}n < 5{}", "!(".repeat(128), ")".repeat(128))), small);
        assert_eq!(formula("n", &format!("n{} == 0", " / 2".repeat(1000))).states(), 1001);
        let descending: String = (2..40).rev().map(|k| format!(" % {k}")).collect();
        assert!(!formula("n", &format!("n % 64{descending} == 1")).is_empty());
    });
}
