//! Pipes that close early, and output that must not wait.

use std::io::{self, BufRead, BufReader};

use crate::command;

fn closed_pipe() -> io::PipeWriter {
    io::pipe().unwrap().1
}

#[test]
fn a_closed_output_ends_it_quietly() {
    for (arguments, status) in [
        ("--help", 0),
        ("query --help", 0),
        ("query --where 'n > 0'", 0),
        ("show --where 'n % 10_007 == 0'", 0),
        ("show vending.dot --format svg", 0),
        ("emit scheme --where 'n % 10_007 == 0'", 0),
        ("equiv --where 'n > 0' --where 'n > 1'", 1),
    ] {
        let output = command(arguments).stdout(closed_pipe()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(status), &b""[..]), "{arguments}");
    }
}

#[test]
fn a_closed_error_stream_leaves_the_status() {
    for (arguments, status) in [("query --where 'n < 0'", 1), ("query --where 'n <'", 2), ("--unknown", 2)] {
        assert_eq!(command(arguments).stderr(closed_pipe()).output().unwrap().status.code(), Some(status));
    }
}

#[test]
fn an_answer_is_written_while_the_search_goes_on() {
    // `clauses` does not see that no other number is its own triple.
    let mut child = command("query --where 'y == 3 * x || y > x' _.0 _.0 --answers clauses").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(first.unwrap().unwrap(), "0 0");
}
