//! Runs the `console` blocks of the README and the manual. A command's warnings and errors come before its output,
//! commands may be joined with ` | `, and `$ echo $?` shows the last status.

use std::fs;
use std::path::{Path, PathBuf};

use crate::dfarel_reading;

#[test]
fn examples_are_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.exists() && path.extension().is_some_and(|extension| extension == "md");
    let mut count = 0;
    for page in pages.chain([root.join("README.md")]).filter(is_page) {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        let mut status = None;
        for block in text.split("```console").skip(1).filter_map(|rest| rest.split("\n```").next()) {
            for example in block.split("\n$ ").skip(1) {
                let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
                let Some(shown) = run(line, &mut status) else { continue };
                assert_eq!(shown.trim_end(), expected.trim_end(), "{}: {line}", page.display());
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

/// What a terminal shows, unless the line runs some other program.
fn run(line: &str, status: &mut Option<i32>) -> Option<String> {
    if line == "echo $?" {
        return status.map(|status| status.to_string());
    }
    let (mut errors, mut output) = (String::new(), String::new());
    for arguments in line.strip_prefix("dfarel ")?.split(" | dfarel ") {
        let run = dfarel_reading(arguments, &output);
        errors += &run.err;
        (output, *status) = (run.out, run.status);
    }
    Some(errors + &output)
}
