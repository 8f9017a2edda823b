//! How the solver shares its time.
//!
//! Its procedures are `async` only so that they can stop anywhere and go on later. Nothing waits for anything: a
//! procedure counts its work, and returns [`Poll::Pending`] once for each quantum.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Poll;

/// The work between two pauses. A unit is a few nanoseconds: one edge, literal or term.
const QUANTUM: u64 = 4096;

#[derive(Clone, Default)]
pub(super) struct Meter {
    spent: u64,
    paused: u64,
    /// The bytes of the solver's large tables, which all its meters share.
    held: Arc<AtomicUsize>,
}

impl Meter {
    #[inline]
    pub(super) fn spend(&mut self, work: usize) {
        self.spent += work as u64;
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.spent - self.paused >= QUANTUM
    }

    /// Pauses if a quantum has been spent.
    #[inline]
    pub(super) fn breathe(&mut self) -> impl Future<Output = ()> + use<> {
        let due = self.is_due();
        if due {
            self.paused = self.spent;
        }
        pause_if(due)
    }

    pub(super) fn hold(&self, bytes: usize) {
        self.held.fetch_add(bytes, Ordering::Relaxed);
    }

    pub(super) fn release(&self, bytes: usize) {
        self.held.fetch_sub(bytes, Ordering::Relaxed);
    }

    pub(super) fn held(&self) -> usize {
        self.held.load(Ordering::Relaxed)
    }
}

pub(super) fn pause_if(mut due: bool) -> impl Future<Output = ()> {
    poll_fn(move |_| if std::mem::take(&mut due) { Poll::Pending } else { Poll::Ready(()) })
}

/// The result of whichever ends first, when `main` takes `turns` quanta for each of `other`'s. If `other` gives up,
/// `main` goes on alone.
pub(super) async fn race<T>(main: impl Future<Output = T>, other: impl Future<Output = Option<T>>, turns: u32) -> T {
    let (mut main, mut other) = (pin!(main), pin!(other));
    let (mut turn, mut is_racing) = (turns, true);
    poll_fn(|context| {
        turn = (turn + 1) % (turns + 1);
        if turn == 0 && is_racing {
            match other.as_mut().poll(context) {
                Poll::Ready(Some(result)) => return Poll::Ready(result),
                Poll::Ready(None) => is_racing = false,
                Poll::Pending => return Poll::Pending,
            }
        }
        main.as_mut().poll(context)
    })
    .await
}
