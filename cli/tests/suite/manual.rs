//! The README and the manual: their `console` blocks, and their links. `tests/src/lib.rs` runs their Rust blocks.

use std::fs;
use std::path::{Path, PathBuf};

use crate::dfarel_reading;

/// A command's warnings and errors come before its output, commands may be joined with ` | `, and `$ echo $?` shows the
/// last status.
#[test]
fn examples_are_true() {
    let mut count = 0;
    for page in pages() {
        let mut status = None;
        for block in read(&page).split("```console").skip(1).filter_map(|rest| rest.split("\n```").next()) {
            for example in block.split("\n$ ").skip(1) {
                let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
                assert_eq!(run(line, &mut status).trim_end(), expected.trim_end(), "{}: {line}", page.display());
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn links_lead_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&page).iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            if !target.exists() || !anchor.is_empty() && !anchors(&target).iter().any(|it| it == anchor) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_page_is_listed_and_its_rust_is_run() {
    let (listed, doctests) = (links(&root().join("README.md")), read(&root().join("tests/src/lib.rs")));
    for page in docs() {
        let name = format!("docs/{}", page.file_name().unwrap().display());
        assert!(listed.contains(&name), "the README has no link to {name}");
        assert!(doctests.contains(&name) || !read(&page).contains("```rust"), "tests/src/lib.rs lacks {name}");
    }
}

/// What a terminal shows.
fn run(line: &str, status: &mut Option<i32>) -> String {
    if line == "echo $?" {
        return status.expect("a command has ended").to_string();
    }
    let commands = line.strip_prefix("dfarel ").unwrap_or_else(|| panic!("`{line}` belongs in an `sh` block"));
    let (mut errors, mut output) = (String::new(), String::new());
    for arguments in commands.split(" | dfarel ") {
        let run = dfarel_reading(arguments, &output);
        errors += &run.err;
        (output, *status) = (run.out, run.status);
    }
    errors + &output
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn docs() -> impl Iterator<Item = PathBuf> {
    let files = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

fn pages() -> impl Iterator<Item = PathBuf> {
    docs().chain([root().join("README.md")])
}

fn read(page: &Path) -> String {
    fs::read_to_string(page).unwrap().replace("\r\n", "\n")
}

/// The page without its blocks of code.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

fn links(page: &Path) -> Vec<String> {
    let without_code: String = prose(page).split('`').step_by(2).collect();
    without_code.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0.to_owned()).collect()
}

/// The anchors that GitHub gives the headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.chars().filter(|&character| character.is_alphanumeric() || " -_".contains(character));
        String::from_iter(kept).trim().replace(' ', "-").to_lowercase()
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}
