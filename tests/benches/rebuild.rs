//! What declarations cost to compile in a user's crate.

use std::fs;
use std::path::Path;
use std::process::Command;

use kanren_tests::measure::{best_of, sections};

fn main() {
    sections(&[("rebuilding", rebuilding), ("clauses", clauses)]);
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

/// A written table of facts, in release.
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
