//! `--timeout`.
//!
//! A listing looks at the clock between its steps, and ends in good order. Reading a file, building a machine and
//! counting have no such steps, so a thread ends the process if the command is still running a little later.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Error, Result, anyhow};

use crate::report;

/// How long a listing has to notice the deadline by itself, and write the answers that wait in its buffer.
const GRACE: Duration = Duration::from_millis(250);

pub(super) struct Deadline {
    start: Instant,
    timeout: Duration,
    answers: Arc<AtomicU64>,
    /// Dropping it dismisses the thread.
    _running: Sender<()>,
}

impl Deadline {
    pub(super) fn after(timeout: Duration) -> Result<Deadline> {
        let (answers, (running, ended)) = (Arc::new(AtomicU64::new(0)), mpsc::channel());
        let seen = answers.clone();
        let watch = move || {
            if ended.recv_timeout(timeout.saturating_add(GRACE)) == Err(RecvTimeoutError::Timeout) {
                report::error(&overrun(&seen));
                process::exit(2);
            }
        };
        thread::Builder::new().spawn(watch).context("cannot start a thread for --timeout")?;
        Ok(Deadline { start: Instant::now(), timeout, answers, _running: running })
    }

    pub(super) fn note_answer(&self) {
        self.answers.fetch_add(1, Ordering::Relaxed);
    }

    /// The error to end with, if the time is over.
    pub(super) fn overrun(&self) -> Option<Error> {
        (self.start.elapsed() >= self.timeout).then(|| overrun(&self.answers))
    }
}

fn overrun(answers: &AtomicU64) -> Error {
    let found = answers.load(Ordering::Relaxed);
    let plural = if found == 1 { "" } else { "s" };
    anyhow!("the --timeout is over after {found} answer{plural}, and there may be more")
}
