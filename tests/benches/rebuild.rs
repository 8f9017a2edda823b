//! What declarations cost to compile in a user's crate.

use std::fs;
use std::path::Path;
use std::process::Command;

use kanren_tests::measure::{best_of, sections};

fn main() {
    sections(&[("rebuilding", rebuilding), ("formulas", formulas), ("clauses", clauses)]);
}

/// What a large machine adds to a debug rebuild, where the macro runs unoptimized.
fn rebuilding() {
    let rebuild = |k: u32| {
        let source = format!("dfa_relation! {{ fn multipleo(n) where n % {k} == 0; }}");
        time_to_build("dev", 5, &source, "multipleo(q)")
    };
    let times = [3, 10_007, 100_003].map(|k| (k, rebuild(k)));
    println!("| Formula | Rebuild, ms | ratio |\n|---|--:|--:|");
    for (k, time) in times {
        println!("| `n % {k} == 0` | {time:.0} | {:.1} |", time / times[0].1);
    }
}

/// What it adds to a debug rebuild to find out whether a formula has a machine, and to build it if so.
fn formulas() {
    let letters = ["c", "r", "o", "s", "a", "d", "n", "g"];
    let mut sum = "10000 * c + 1000 * r + 100 * o + 11 * s + 10000 * r + 1000 * o + 100 * a + 10 * d + s \
                   == 100000 * d + 10000 * a + 1000 * n + 100 * g + 50 + r"
        .to_owned();
    for (place, letter) in letters.iter().enumerate() {
        sum.extend(letters[..place].iter().map(|other| format!(" && {letter} != {other}")));
        sum += &format!(" && {letter} <= 9");
    }
    let shares = [("a", 1), ("b", 3), ("c", 5), ("d", 9), ("e", 13)];
    let shares = shares.map(|(name, share)| format!("{share} * (a + b + c + d + e) <= 34 * {name}")).join(" && ");
    let huge = format!("0x1{}1", "0".repeat(500));
    let cases = [
        ("`n % 3 == 0`", "n", "n % 3 == 0"),
        ("Two remainders, with 255,009 states", "n", "n % 501 == 7 && n % 509 == 11"),
        ("Three remainders of 17 bits", "n", "n % 100_003 == 1 && n % 100_019 == 2 && n % 100_043 == 3"),
        ("A remainder of 2,005 bits, and a bound", "n", &format!("n % {huge} == {huge} / 3 && n < 4 * {huge}")),
        ("A range of remainders", "n", "n % 10_007 < 5"),
        ("A decimal digit", "n", "n / 10_000 % 10 == 7"),
        ("Years that end on a Sunday", "y", "y > 1582 && (y + y / 4 - y / 100 + y / 400) % 7 == 0"),
        ("A multiple of 40 bits", "x, y", "y == 1_000_000_000_039 * x + 1"),
        ("An equation", "a, b, c, d", "700_001 * a + 810_013 * b + 920_011 * c + 530_017 * d == 987_654_321"),
        ("CROSS + ROADS = DANG5R", &letters.join(", "), &sum),
        ("Five inequalities", "a, b, c, d, e", &shares),
    ];
    println!("| Formula | Rebuild, ms | ms more |\n|---|--:|--:|");
    let mut first = None;
    for (name, parameters, formula) in cases {
        let source = format!("dfa_relation! {{ fn testo({parameters}) where {formula}; }}");
        let arguments = vec!["q"; parameters.split(',').count()].join(", ");
        let time = time_to_build("dev", 3, &source, &format!("testo({arguments})"));
        println!("| {name} | {time:.0} | {:.0} |", time - *first.get_or_insert(time));
    }
}

/// Facts that are written as clauses, in release.
fn clauses() {
    println!("| Macro | Clauses | Rebuild, ms | ms a clause |\n|---|--:|--:|--:|");
    let forms = [("conde!", "", r#"[eq(a, #), eq(b, sym("v#"))],"#), ("matche!", "[a, b],", r#"[[#, sym("v#")]],"#)];
    for (name, subject, clause) in forms {
        for count in [400, 1_600] {
            let clauses: String = (0..count).map(|row| clause.replace('#', &row.to_string())).collect();
            let source = format!("defrel! {{ fn facto(a, b) {{ {name} {{ {subject} {clauses} }} }} }}");
            let time = time_to_build("release", 2, &source, "facto(7, q)");
            println!("| `{name}` | {count} | {time:.0} | {:.1} |", time / f64::from(count));
        }
    }
}

/// The best time in which a crate with these items and a query of this goal is built again after an edit.
fn time_to_build(profile: &str, runs: usize, items: &str, goal: &str) -> f64 {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rebuild");
    let kanren = Path::new(env!("CARGO_MANIFEST_DIR")).join("../kanren");
    fs::create_dir_all(root.join("src")).unwrap();
    let manifest = "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]";
    fs::write(root.join("Cargo.toml"), format!("{manifest}\nkanren = {{ path = {kanren:?} }}\n")).unwrap();
    let mut edits = 0;
    best_of(runs, || {
        edits += 1;
        let main = format!("fn main() {{ println!(\"{{}}\", run!(|q| {goal}).take({edits}).count()); }}");
        fs::write(root.join("src/main.rs"), format!("use kanren::prelude::*;\n{items}\n{main}")).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--profile", profile, "--target-dir", "target"]).current_dir(&root);
        assert!(cargo.status().unwrap().success());
    })
}
