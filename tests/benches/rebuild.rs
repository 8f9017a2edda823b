//! What a large machine adds to the debug rebuild of a user's crate, where the macro runs unoptimized.

use std::fs;
use std::path::Path;
use std::process::Command;

use kanren_tests::measure::{best_of, sections};

fn main() {
    sections(&[("rebuilding", rebuilding)]);
}

fn rebuilding() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rebuild");
    let kanren = Path::new(env!("CARGO_MANIFEST_DIR")).join("../kanren");
    fs::create_dir_all(root.join("src")).unwrap();
    let manifest = "[workspace]\n[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]";
    fs::write(root.join("Cargo.toml"), format!("{manifest}\nkanren = {{ path = {kanren:?} }}\n")).unwrap();
    let mut edits = 0;
    let mut rebuild = |k: u32| {
        edits += 1;
        let main = format!("fn main() {{ println!(\"{{}}\", kanren::holds(multipleo(kanren::num({edits})))); }}");
        fs::write(
            root.join("src/main.rs"),
            format!("kanren::dfa_relation! {{ fn multipleo(n) where n % {k} == 0; }}\n{main}"),
        )
        .unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        assert!(
            cargo.args(["build", "--quiet", "--target-dir", "target"]).current_dir(&root).status().unwrap().success()
        );
    };
    let times = [3, 10_007, 100_003].map(|k| (k, best_of(5, || rebuild(k))));
    println!("| Formula | Rebuild, ms | ratio |\n|---|--:|--:|");
    for (k, time) in times {
        println!("| `n % {k} == 0` | {time:.0} | {:.1} |", time / times[0].1);
    }
}
