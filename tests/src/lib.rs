//! What the tests and benchmarks share.

pub mod machines;
pub mod measure;
pub mod model;
pub mod programs;
pub mod puzzles;
pub mod systems;

use kanren::{Answer, Outcome, Query};

/// The answers as they print.
pub fn printed(answers: impl IntoIterator<Item = Answer>) -> Vec<String> {
    answers.into_iter().map(|answer| answer.to_string()).collect()
}

/// The answers as numbers.
pub fn numbers(answers: impl IntoIterator<Item = Answer>) -> Vec<u64> {
    answers.into_iter().map(|answer| answer.to_u64().unwrap()).collect()
}

/// All the answers of a query, which must come to each and to its end within a generous budget.
#[track_caller]
pub fn ended(mut query: Query) -> Vec<Answer> {
    let mut answers = Vec::new();
    loop {
        match query.next_within(300_000) {
            Outcome::Answer(answer) => answers.push(answer),
            Outcome::Finished => return answers,
            outcome => panic!("{outcome:?} after {} answers", answers.len()),
        }
    }
}

/// So many seeds, or `KANREN_SEEDS` times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let scale: u64 = std::env::var("KANREN_SEEDS").map_or(1, |scale| scale.parse().unwrap());
    0..count * scale
}

/// The items in order.
pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

/// Runs `work` on a new thread with a stack of so many bytes.
pub fn on_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).unwrap();
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Makes each Rust example in the manual a test.
macro_rules! manual {
    ($($name:ident = $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

manual! {
    readme = "../../README.md",
    algebra = "../../docs/algebra.md",
    answers = "../../docs/answers.md",
    cookbook = "../../docs/cookbook.md",
    declarations = "../../docs/declarations.md",
    files = "../../docs/files.md",
    formulas = "../../docs/formulas.md",
    guide = "../../docs/guide.md",
    integers = "../../docs/integers.md",
    solve = "../../docs/solve.md",
    tabling = "../../docs/tabling.md",
    terms = "../../docs/terms.md",
    values = "../../docs/values.md",
    words = "../../docs/words.md",
}
