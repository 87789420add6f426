//! Runs work off the caller's thread, which stays free to see Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fdc::Monitor;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error;

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// Our threads, and the process that started them. A child that `fork` makes has none of them, and starts its own.
struct Threads {
    /// 0 stands for rayon's default.
    wanted: usize,
    pool: Option<(u32, ThreadPool)>,
}

/// It is locked only under the GIL, as `fork` is called, so no child finds it locked.
static THREADS: Mutex<Threads> = Mutex::new(Threads { wanted: 0, pool: None });

impl Threads {
    fn lock() -> MutexGuard<'static, Self> {
        let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
        // Dropping a parent's pool would take locks that its lost threads may hold.
        std::mem::forget(threads.pool.take_if(|pool| pool.0 != std::process::id()));
        threads
    }

    fn spawn(&mut self, job: impl FnOnce() + Send + 'static) -> PyResult<()> {
        let builder =
            ThreadPoolBuilder::new().num_threads(self.wanted).thread_name(|place| format!("fdc-{place}"));
        let pool = self.pool.take().map_or_else(|| builder.panic_handler(drop).build(), |pool| Ok(pool.1));
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
        self.pool.insert((std::process::id(), pool)).1.spawn(job);
        Ok(())
    }
}

/// Work that is under way ends on the threads that it has.
#[pyfunction]
pub(crate) fn set_threads(count: usize) {
    *Threads::lock() = Threads { wanted: count, pool: None };
}

/// Waits without the GIL. After a signal's exception, the monitor ends the job at its next iteration.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(Monitor) -> fdc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (waiting, (reply, mut replies)) = (Arc::new(()), channel());
    let caller = Arc::downgrade(&waiting);
    Threads::lock().spawn(move || drop(reply.send(job(Monitor::new(move |_| caller.strong_count() > 0)))))?;
    loop {
        let receiver = &mut replies;
        match py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD)) {
            Ok(outcome) => return outcome.map_err(error::exception),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("fdc panicked, which is a bug"));
            }
        }
    }
}
