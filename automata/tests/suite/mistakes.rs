//! Each case marks the expected span with `«»`, and gives a part of the message.

use kanren_automata::{Diagnostic, Reading, read_formula, read_table};

#[track_caller]
pub(crate) fn check(read: impl Fn(&str) -> Result<Reading, Diagnostic>, cases: &[(&str, &str)]) {
    for (marked, expected) in cases {
        let error = read(&marked.replace(['«', '»'], "")).expect_err(marked);
        let span = marked.find('«').zip(marked.find('»')).map(|(start, end)| start..end - '«'.len_utf8());
        assert!(error.message().contains(expected), "{marked}: {error}");
        assert_eq!(error.span(), span, "{marked}: {error}");
    }
}

#[test]
fn in_tables() {
    check(
        |text| read_table(text, None),
        &[
            ("accept a; a: 0 => a;", "no start; name one, as in `start a;`"),
            ("start a; «start» b;", "only one start"),
            ("start a, «b»;", "only one start"),
            ("start even; even: 0 => «evne»;", "unknown state `evne`; did you mean `even`?"),
            ("start «s»; accept t;", "unknown state `s`; give it a row"),
            ("start a; a: 0 => a; «\"a\"»: 1 => a;", "already has a row"),
            ("start a; accept b; a: 0 => a, 1 | «0» => b;", "two targets for `0`, `a` and `b`"),
            ("start a; accept b; a: (0, _) => a, «(_, 1)» => b;", "two targets for `(0, 1)`"),
            ("start a; accept b; a: _ => a, «_» => b;", "two targets for `_`"),
            ("start a; a: «2» => a;", "outside the alphabet of numerals"),
            ("alphabet coin; start a; a: «coins» => a;", "outside the alphabet; did you mean `coin`?"),
            ("alphabet x; start a; a: «(0, 1)» => a;", "a tuple is for numerals"),
            ("start a; a: (0, 1) => a, «(0, 1, 1)» => a;", "wrong width for a relation of 2 parameters"),
            ("start a; a: (0, 1) => a, «1» => a;", "as in `(1, 0)`"),
            ("start a; a: (0, «2») => a;", "write `0` or `1`"),
            ("start a; a: (0, «=>») => a;", "a digit or `_`"),
            ("start a; a: (0 «1») => a;", "expected `,` or `)`"),
            ("start «a» accept a;", "missing `;`: add it after `a`"),
            ("start a; a: 0 => «a» b: 1 => a;", "missing `;`"),
            ("start a; a: 0 => a«,» b: 1 => a;", "in place of this `,`"),
            ("start a; accept «a»", "missing `;`"),
            ("start a; a: 0 => a «1» => a;", "expected `,` or `;`, found `1`"),
            ("«msb_frist»;", "unknown option `msb_frist`; did you mean `msb_first`?"),
            ("start 0; 0 «0» => 0;", "expected `:`"),
            ("start a; a: 0 «->» a;", "expected `=>`"),
            ("start a; a: 0 «=>»", "the text ends here"),
            ("start a; a: «=>» a;", "expected a symbol"),
            ("msb_first; «lsb_first»;", "already stated"),
            ("alphabet a; «alphabet» b;", "only one alphabet"),
            ("alphabet a, «\"a\"»; start s; accept s;", "twice"),
            ("alphabet a; «msb_first»; start s; accept s;", "no digit order"),
            ("alphabet «9223372036854775808»;", "64-bit"),
        ],
    );
    check(|text| read_table(text, Some(2)), &[("«alphabet» a; start s; accept s;", "one parameter, not 2")]);
    check(|text| read_table(text, Some(1)), &[("start s; s: «(0, 1)» => s;", "relation of 1 parameter;")]);
    check(|text| read_table(text, Some(0)), &[("start s; accept s;", "needs a parameter")]);
}

#[test]
fn in_bases_and_ranges() {
    check(
        |text| read_table(text, None),
        &[
            ("base «1»;", "from 2 to 36"),
            ("base «37»;", "from 2 to 36"),
            ("base «4294967306»;", "from 2 to 36"),
            ("base «ten»;", "expected a base"),
            ("base 3; «base» 3;", "already stated"),
            ("«base 3»; alphabet a; start s; accept s;", "words have no base"),
            ("base 10; start s; s: «10» => s;", "`10` is not a digit in base 10; write one from `0` to `9`"),
            ("base 16; start s; s: (0, «g») => s;", "`g` is not a digit in base 16"),
            ("base 10; start s; s: «\"7\"» => s;", "not a digit"),
            ("base 10; start s; s: «-1..=3» => s;", "`-1` is not a digit"),
            ("base 10; start s; accept t; s: 0..=5 => s, «5..=9» => t;", "two targets for `5`"),
            ("«base 10»; start s; s: (_, _, _, _, _, _) => s;", "limit of 262,144 tuples of digits"),
            ("alphabet «9..=0»;", "range is empty"),
            ("alphabet «a..=z»;", "range is of integers"),
            ("alphabet 0«..»9;", "write it with `..=`"),
            ("alphabet 0..=5, «5..=9»; start s; accept s;", "`5` is in the alphabet twice"),
            ("alphabet 0..=3; start s; s: «0..=9223372036854775807» => s;", "`4` is outside the alphabet"),
            ("alphabet a, «1..=262144»;", "limit of 262,144 symbols"),
            ("alphabet «-9223372036854775808..=9223372036854775807»;", "limit of 262,144 symbols"),
        ],
    );
}

#[test]
fn in_tokens() {
    check(
        |text| read_table(text, None),
        &[
            ("start «/*» /* */ a;", "comment never ends"),
            ("start «\"»a;", "string never ends"),
            ("start «r#\"»a\";", "string never ends"),
            ("start «\"\\q\"»;", "escape"),
            ("alphabet «'a'»;", "double quotes"),
            ("alphabet «5c»;", "not an integer"),
            ("alphabet «0b12»;", "not an integer"),
            ("alphabet «1.5»;", "fractions"),
        ],
    );
}

#[test]
fn in_formulas() {
    check(
        |text| read_formula(text, Some(&["x", "year"])),
        &[
            ("x % «0» == 1", "divisor is zero"),
            ("x / «(2 - 2)» == 1", "divisor is zero"),
            ("x % «year» == 1", "divides by a variable"),
            ("x «*» (year + 1) == 1", "product of two variables"),
            ("x > 3 «and» x < 6", "join conditions with `&&`"),
            ("(x > 3 «or» x < 2)", "join conditions with `||`"),
            ("«yaer» == 1", "unknown name `yaer`; did you mean `year`?"),
            ("exists(|k| k > 1) && «k» == 1", "unknown name `k`"),
            ("exists(|k, «k»| k > 1)", "binds `k` twice"),
            ("exists(«k» > 1)", "between bars"),
            ("exists(|«1»| x > 1)", "name of a variable"),
            ("exists(|k«:» u8| x > 1)", "no type"),
            ("exists(|k| «k»)", "expected a condition"),
            ("x == «if» x > 3 { x } else { 3 }", "no `if`"),
            ("x > 0«,» year > 0", "with `&&`"),
            ("(x - year)«.»abs() < 3", "no methods"),
            ("«for_all»(|k| k > 1)", "unknown function"),
            ("«x % 3»", "expected a condition"),
            ("!«x» == 1", "expected a condition"),
            ("«(x < 1)» + 1 == 2", "expected a number"),
            ("1 < x «<» 3", "cannot be chained"),
            ("x «=» 1", "compare with `==`"),
            ("x «&» 1 == 0", "low bits"),
            ("«(»x == 1", "never closed"),
            ("(x == 1«}»", "an operator or `)`"),
            ("x == 1«)»", "an operator or the end"),
            ("x == «*» 1", "expected a number, a name or `(`"),
            ("x «==»", "the text ends here"),
        ],
    );
    check(|text| read_formula(text, None), &[("1 < 2", "needs a parameter")]);
    check(|text| read_formula(text, Some(&["x", "x"])), &[("x < 2", "two parameters are named `x`")]);
}

#[test]
fn errors_show_line_and_column() {
    let error = read_formula("é > 1 &&\n  é % 0 == 1", None).unwrap_err();
    assert_eq!(error.line(), Some(2));
    assert!(error.to_string().starts_with("2:7: the divisor is zero"));
}

#[test]
fn a_bound_name_that_shadows_a_parameter() {
    let warned = |text, parameters| -> Vec<_> {
        read_formula(text, parameters).unwrap().warnings.iter().map(|warning| warning.span().unwrap().start).collect()
    };
    assert_eq!(warned("exists(|j, k| k == 3 * j)", Some(&["k"])), [11]);
    assert_eq!(warned("exists(|k| n == 3 * k) && k > 1", None), [8]);
    assert_eq!(warned("exists(|k| n == 3 * k) && exists(|k| n == 2 * k)", None), []);
}
