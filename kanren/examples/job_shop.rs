//! A job shop. Each job visits the machines in an order of its own, and a machine does one task at a time.
//! It prints each plan that ends sooner than the last, until there is none.

use std::time::{Duration, Instant};

use kanren::int::{constrain, minimize};
use kanren::prelude::*;

/// For each job, the machine and the length of each task. This is the 6 by 6 problem of Fisher and Thompson (1963).
const JOBS: [[(usize, i64); 6]; 6] = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
];
const MACHINES: usize = 6;

/// Each answer is when the last task ends, and then when each task starts.
fn plans() -> Query {
    let tasks = JOBS.as_flattened();
    Query::new(1 + tasks.len(), |vars| {
        let (end, starts) = (vars[0], &vars[1..]);
        let mut rules = Vec::new();
        for (task, (&start, &(machine, length))) in starts.iter().zip(tasks).enumerate() {
            let next = if (task + 1) % MACHINES == 0 { end } else { starts[task + 1] };
            rules.push(constrain!(|start, next| start >= 0 && start + length <= next));
            for (&other, &(_, its_length)) in starts.iter().zip(&tasks[..task]).filter(|(_, it)| it.0 == machine) {
                rules.push(constrain!(|start, other| start + length <= other || other + its_length <= start));
            }
        }
        minimize!(end, |starts| all(rules))
    })
}

/// A line for each machine, with the number of the job that it is doing at each time.
fn chart(end: usize, starts: &[usize]) -> Vec<String> {
    let mut lines = vec![vec!['.'; end]; MACHINES];
    for (task, (&start, &(machine, length))) in starts.iter().zip(JOBS.as_flattened()).enumerate() {
        lines[machine][start..][..length as usize].fill(char::from(b'1' + (task / MACHINES) as u8));
    }
    lines.into_iter().map(String::from_iter).collect()
}

fn main() -> Result<(), kanren::ConversionError> {
    let (mut plans, deadline) = (plans(), Instant::now() + Duration::from_secs(10));
    loop {
        match plans.next_for(deadline.saturating_duration_since(Instant::now())) {
            Outcome::Answer(plan) => {
                let times: Vec<usize> = plan.get()?;
                println!("done at {}\n{}\n", times[0], chart(times[0], &times[1..]).join("\n"));
            }
            Outcome::Finished => break println!("No plan ends sooner."),
            _ => break println!("Out of time: a plan may end sooner."),
        }
    }
    Ok(())
}

#[test]
fn the_last_plan_has_the_published_optimum_and_no_overlap() {
    let times: Vec<usize> = plans().last().unwrap().get().unwrap();
    assert_eq!(times[0], 55);
    let busy = chart(times[0], &times[1..]).concat().matches(char::is_numeric).count();
    assert_eq!(busy as i64, JOBS.as_flattened().iter().map(|(_, length)| length).sum::<i64>());
}
