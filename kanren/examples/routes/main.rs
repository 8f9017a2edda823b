//! Loads a graph from a text file, and answers questions about it: `cargo run --example routes [FILE [NODE]]`.
//!
//! Each line of the file names the two ends of a directed edge. A `#` begins a comment.

use std::error::Error;
use std::process::ExitCode;

use kanren::Facts;
use kanren::prelude::*;

const FERRIES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/routes/ferries.txt");

defrel! {
    /// One or more edges lead from `from` to `to`. It ends although the graph has cycles, because it is tabled.
    #[tabled]
    fn patho(edges: Facts, from, to) {
        conde! {
            [edges.goal((from, to))],
            [fresh!(|via| patho(edges.clone(), from, via), edges.goal((via, to)))],
        }
    }

    /// Likewise, following the edges backwards, which is quicker when only `to` is known.
    #[tabled]
    fn leadso(edges: Facts, from, to) {
        conde! {
            [edges.goal((from, to))],
            [fresh!(|via| leadso(edges.clone(), via, to), edges.goal((from, via)))],
        }
    }

    /// Tabling also gives each node once, however many edges it has.
    #[tabled]
    fn nodeo(edges: Facts, node) {
        fresh!(|other| conde! { [edges.goal((node, other))], [edges.goal((other, node))] })
    }
}

fn noto(goal: Goal) -> Goal {
    conda! { [goal, fail()], [succeed()] }
}

fn read_edges(text: &str) -> Result<Facts, String> {
    let edge =
        |(line, number): (&str, usize)| match Vec::from_iter(line.split('#').next().unwrap_or(line).split_whitespace())
            [..]
        {
            [] => None,
            [from, to] => Some(Ok((sym(from), sym(to)))),
            _ => Some(Err(format!("line {number}: an edge is two names, not `{line}`"))),
        };
    text.lines().zip(1..).filter_map(edge).collect()
}

/// Each question, with the nodes that answer it.
fn survey(edges: &Facts, home: &Term) -> [(String, String); 5] {
    let reached = |node| patho(edges.clone(), home, node);
    let reaching = |node| leadso(edges.clone(), node, home);
    let questions = [
        (format!("Reached from {home}"), run!(|node| reached(node))),
        (format!("Reaching {home}"), run!(|node| reaching(node))),
        ("Both".to_owned(), run!(|node| reached(node), reaching(node))),
        ("Not reached".to_owned(), run!(|node| nodeo(edges.clone(), node), noto(reached(node)))),
        (
            "With no way on".to_owned(),
            run!(|node| nodeo(edges.clone(), node), noto(fresh!(|to| edges.goal((node, to))))),
        ),
    ];
    questions.map(|(question, query)| {
        let mut nodes = Vec::from_iter(query.map(|node| node.to_string()));
        nodes.sort();
        (question, nodes.join(" "))
    })
}

fn run(file: &str, home: &str) -> Result<(), Box<dyn Error>> {
    let edges = read_edges(&std::fs::read_to_string(file)?)?;
    if !holds(nodeo(edges.clone(), sym(home))) {
        return Err(format!("no edge names `{home}`; give a node after the file").into());
    }
    survey(&edges, &sym(home)).iter().for_each(|(question, nodes)| println!("{question}: {nodes}"));
    Ok(())
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let [file, home] = [FERRIES, "Alder"].map(|default| arguments.next().unwrap_or(default.to_owned()));
    run(&file, &home)
        .inspect_err(|error| eprintln!("error: {file}: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn the_ferries_from_alder() {
    let edges = read_edges(&std::fs::read_to_string(FERRIES).unwrap()).unwrap();
    let expected =
        ["Alder Birch Cedar Dogwood Elm Fir", "Alder Birch Cedar Gorse", "Alder Birch Cedar", "Gorse Hazel", "Fir"];
    assert_eq!(survey(&edges, &sym("Alder")).map(|(_, nodes)| nodes), expected);
    assert_eq!(read_edges("a b\nc").unwrap_err(), "line 2: an edge is two names, not `c`");
}
