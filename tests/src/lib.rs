//! What the tests and benchmarks share.

pub mod machines;
pub mod measure;
pub mod model;
pub mod programs;
pub mod puzzles;
pub mod systems;

use kanren::Answer;

/// The answers as they print.
pub fn printed(answers: impl IntoIterator<Item = Answer>) -> Vec<String> {
    answers.into_iter().map(|answer| answer.to_string()).collect()
}

/// The answers as numbers.
pub fn numbers(answers: impl IntoIterator<Item = Answer>) -> Vec<u64> {
    answers.into_iter().map(|answer| answer.to_u64().unwrap()).collect()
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
    declarations = "../../docs/declarations.md",
    files = "../../docs/files.md",
    formulas = "../../docs/formulas.md",
    guide = "../../docs/guide.md",
    solve = "../../docs/solve.md",
    tabling = "../../docs/tabling.md",
    values = "../../docs/values.md",
    words = "../../docs/words.md",
}
