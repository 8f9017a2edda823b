//! Timing and memory, for the benchmarks.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

/// Runs the named sections, or those that the command line names. It does nothing outside `cargo bench`.
pub fn sections(sections: &[(&str, fn())]) {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let chosen: Vec<&String> = arguments.iter().filter(|argument| !argument.starts_with('-')).collect();
    for (name, section) in sections {
        if arguments.iter().any(|flag| flag == "--bench") && (chosen.is_empty() || chosen.iter().any(|c| c == name)) {
            println!("\n## {name}\n");
            section();
        }
    }
}

/// The milliseconds that the fastest of some runs takes.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        drop(black_box(work()));
        start.elapsed().as_secs_f64() * 1000.0
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}

/// The process's peak resident memory in MiB, where the system tells.
pub fn peak_memory() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    line.unwrap_or(f64::NAN) / 1024.0
}

/// The task, in a process that [`in_new_process`] started.
pub fn task() -> Option<String> {
    std::env::var("KANREN_BENCH_TASK").ok()
}

/// Runs this program again for one task, so that it has its own peak of memory, and returns the numbers that it prints.
pub fn in_new_process(task: &str) -> Vec<f64> {
    let output = Command::new(std::env::current_exe().unwrap()).env("KANREN_BENCH_TASK", task).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().split_whitespace().map(|number| number.parse().unwrap()).collect()
}
