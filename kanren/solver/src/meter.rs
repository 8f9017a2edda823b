//! How the solver shares its time and counts its memory.
//!
//! Its procedures are `async` only so that they can stop anywhere and go on later. Nothing waits for anything: a
//! procedure counts its work, and yields once for each quantum. A procedure may also be dropped where it yields, so
//! whatever it borrows must be consistent there.

use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Poll;

use crate::tuning::{self, QUANTUM};

/// A procedure that is [`boxed`].
pub(crate) type Boxed<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// Counts work. A unit is a few nanoseconds: one edge, literal or term.
#[derive(Default)]
pub(crate) struct Meter {
    spent: u64,
    /// A quantum for each yield so far.
    yielded: u64,
}

/// The bytes that a solver holds, and the most that it should. Clones share both.
#[derive(Clone)]
pub(crate) struct Memory(Arc<Account>);

struct Account {
    held: AtomicUsize,
    limit: AtomicUsize,
}

/// A part of a [`Memory`], which is given back when this is dropped.
#[derive(Default)]
pub(crate) struct Holding {
    memory: Memory,
    bytes: usize,
}

impl Meter {
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) {
        self.spent += work as u64;
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn since_yield(&self) -> usize {
        (self.spent - self.yielded) as usize
    }

    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.spent - self.yielded >= QUANTUM
    }

    /// Yields if a quantum has been spent. Work that ran over by several is made up for by the next calls, so that
    /// procedures which take turns get equal work.
    #[inline]
    pub(crate) fn yield_if_due(&mut self) -> impl Future<Output = ()> + use<> {
        let is_due = self.is_due();
        if is_due {
            self.yielded += QUANTUM;
        }
        yield_if(is_due)
    }
}

impl Default for Memory {
    fn default() -> Memory {
        Memory(Arc::new(Account { held: AtomicUsize::new(0), limit: AtomicUsize::new(usize::MAX) }))
    }
}

impl Memory {
    pub(crate) fn held(&self) -> usize {
        self.0.held.load(Ordering::Relaxed)
    }

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.0.limit.store(bytes, Ordering::Relaxed);
    }

    /// The bytes that are left for what the solver could do without: proofs and learned clauses. Those get only a third
    /// of the limit, since a table may double when it grows.
    pub(crate) fn spare(&self) -> usize {
        (self.0.limit.load(Ordering::Relaxed) / 3).min(tuning::PROOF_BYTES).saturating_sub(self.held())
    }

    pub(crate) fn holding(&self) -> Holding {
        Holding { memory: self.clone(), bytes: 0 }
    }
}

impl Holding {
    pub(crate) fn memory(&self) -> &Memory {
        &self.memory
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn set(&mut self, bytes: usize) {
        let growth = bytes.wrapping_sub(std::mem::replace(&mut self.bytes, bytes));
        self.memory.0.held.fetch_add(growth, Ordering::Relaxed);
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// Keeps a large procedure apart from its caller, which would otherwise hold all its state and compile all its code.
pub(crate) fn boxed<'a, T>(work: impl Future<Output = T> + Send + 'a) -> Boxed<'a, T> {
    Box::pin(work)
}

pub(crate) fn yield_if(mut is_due: bool) -> impl Future<Output = ()> {
    poll_fn(move |_| if std::mem::take(&mut is_due) { Poll::Pending } else { Poll::Ready(()) })
}

/// The result of some work, unless `should_stop` says so first. That is asked whenever the work goes on after a yield.
pub(crate) async fn until<T>(mut should_stop: impl FnMut() -> bool, work: impl Future<Output = T>) -> Option<T> {
    let (mut work, mut has_begun) = (pin!(work), false);
    poll_fn(|context| match std::mem::replace(&mut has_begun, true) && should_stop() {
        true => Poll::Ready(None),
        false => work.as_mut().poll(context).map(Some),
    })
    .await
}

/// A test for [`until`] that allows so many quanta.
pub(crate) fn after(mut quanta: u64) -> impl FnMut() -> bool {
    move || {
        quanta = quanta.saturating_sub(1);
        quanta == 0
    }
}

/// The result of whichever ends first, when `main` takes `turns` quanta for each of `other`'s. If `other` gives up,
/// `main` goes on alone.
pub(crate) async fn race<T>(main: impl Future<Output = T>, other: impl Future<Output = Option<T>>, turns: u32) -> T {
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

/// Runs some work to its end.
#[cfg(test)]
pub(crate) fn finish<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut std::task::Context::from_waker(std::task::Waker::noop())) {
            return result;
        }
    }
}
