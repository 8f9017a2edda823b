//! `dfarel` as a user runs it, from the folder `tests/machines`.

mod compare;
mod emit;
mod equiv;
mod manual;
mod query;
mod show;
mod streams;
mod words;

use std::io::Write;
use std::process::{Command, Stdio};

/// The symbols of `hostile.dfa`.
const HOSTILE: [&str; 9] = ["\"); panic!(\"", "</text>&amp;", "a|b\\", "two\nlines", "*/ ;", "unquote", "é", "_", "-2"];

#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

/// The arguments are split as a shell splits them.
fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dfarel"));
    command.args(shlex::split(arguments).unwrap()).current_dir("tests/machines").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn dfarel(arguments: &str) -> Run {
    dfarel_reading(arguments, "")
}

fn dfarel_reading(arguments: &str, input: &str) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    let _may_go_unread = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code(), out, err }
}

/// The output of a command that must succeed quietly.
#[track_caller]
fn output(arguments: &str) -> String {
    let run = dfarel(arguments);
    assert!(run.status == Some(0) && run.err.is_empty(), "{arguments}: {run:?}");
    run.out
}

#[track_caller]
fn assert_refused(arguments: &str, cause: &str) {
    let run = dfarel(arguments);
    assert!(run.status == Some(2) && run.out.is_empty() && run.err.contains(cause), "{arguments}: {run:?}");
}
