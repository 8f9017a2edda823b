//! The expansion as text. `UPDATE_EXPECT=1` renews the snapshot.

use expect_test::expect_file;
use kanren_automata::Machine;
use kanren_codegen::{Relation, expand, formatted};

fn expansion(declarations: &str) -> String {
    formatted(expand(format!("::kanren; {declarations}").parse().unwrap())).unwrap()
}

#[test]
fn snapshot() {
    let declarations = r#"
        /// The paper's machine.
        pub fn div3o(n) {
            start q1;
            accept q1;
            q1: 0 => q1, 1 => q2;
            q2: 0 => q3, 1 => q1;
            q3: 0 => q2, 1 => q3;
        }

        #[cfg(test)]
        fn paido(coins) { alphabet "5c", 10; start 0; accept 10; 0: "5c" => 5, 10 => 10; 5: "5c" => 10; lost: ; }

        pub(crate) fn tripleo(x, y) where y == 3 * x;
    "#;
    expect_file!["snapshots/expansion.rs"].assert_eq(&expansion(declarations));
}

#[test]
fn a_built_machine_gives_the_macros_own_expansion() {
    let machine = Machine::from_formula(&["k"], "k % 6 == 1").unwrap();
    let relation = Relation { name: "oneo", parameters: &["k".to_owned()], machine: &machine };
    for way in ["clauses", "families"] {
        let declaration =
            format!("/// Holds of what its machine accepts.\n#[answers({way})] pub fn oneo(k) {{ {machine} }}");
        assert_eq!(relation.rust(Some(way.parse().unwrap())).unwrap(), expansion(&declaration));
    }
}

/// Every way to drop one token from a declaration, or to put a stray one into it.
#[test]
fn a_slip_gives_at_most_one_error_and_spares_the_next_declaration() {
    let declarations = [
        "# [answers(ascending)] pub (crate) fn first (n) where n < 3 ;",
        "pub fn first (n) {start\ta;accept\ta;}",
        "fn first (n) = include (\"tests/zero.dfa\") ;",
    ];
    let strays = ["", "#", "pub", ",", "(x)", "[x]", "x", "3", "=", "where", "!", "<", "'a", "#[3]", "#![x]"];
    for declaration in declarations {
        let tokens: Vec<_> = declaration.split(' ').collect();
        for (place, stray) in (0..tokens.len()).flat_map(|place| strays.map(|stray| (place, stray))) {
            let (before, after) =
                (tokens[..place].join(" "), tokens[place + usize::from(stray.is_empty())..].join(" "));
            let input = format!("{before} {stray} {after} #[inline] pub fn second(n) where n == 1;");
            let output = expansion(&input);
            assert!(output.matches("compile_error").count() <= 1, "{input}\n{output}");
            assert!(output.contains("#[inline]\npub fn second(") && output.contains("\"second\""), "{input}\n{output}");
        }
    }
}
