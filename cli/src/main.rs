//! `dfarel`: finite automata as miniKanren relations, from the command line.

mod arguments;
mod compare;
mod emit;
mod equiv;
mod picture;
mod query;
mod report;
mod show;
mod source;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::Result;
use arguments::Command;
use clap::Parser;

/// How a command ended, if not in an error.
enum Verdict {
    Yes,
    /// There is no answer, or the relations differ.
    No,
}

fn main() -> ExitCode {
    let command = Command::parse();
    // `Query::next` panics when a search is out of memory. To the user that is an error like any other.
    std::panic::set_hook(Box::new(|panic| {
        report::error(&anyhow::anyhow!("{}", panic.payload_as_str().unwrap_or("an internal fault")));
        std::process::exit(2);
    }));
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = run(command, &mut out).and_then(|verdict| match out.flush() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(verdict),
    });
    match outcome {
        Ok(Verdict::Yes) => ExitCode::SUCCESS,
        Ok(Verdict::No) => ExitCode::from(1),
        Err(error) => {
            match error.downcast_ref::<io::Error>() {
                Some(cause) if cause.kind() == ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
                Some(_) if error.chain().count() == 1 => report::error(&error.context("cannot write the output")),
                _ => report::error(&error),
            }
            ExitCode::from(2)
        }
    }
}

fn run(command: Command, out: &mut impl Write) -> Result<Verdict> {
    match command {
        Command::Query(query) => query::run(query, out),
        Command::Equiv(equiv) => equiv::run(&equiv, out),
        Command::Show(show) => show::run(&show, out).map(|()| Verdict::Yes),
        Command::Emit(emit) => emit::run(&emit, out).map(|()| Verdict::Yes),
        Command::Compare(compare) => compare::run(&compare, out).map(|()| Verdict::Yes),
    }
}
