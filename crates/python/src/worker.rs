//! Runs work off the caller's thread, which stays free to see Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fdc::Monitor;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error;

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

/// Not rayon's global pool: a child that `multiprocessing` forks would wait for its lost threads for ever.
fn spawn(job: impl FnOnce() + Send + 'static) -> PyResult<()> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let pool = match *current {
        Some((owner, pool)) if owner == std::process::id() => pool,
        _ => {
            let built = ThreadPoolBuilder::new().panic_handler(drop).build();
            Box::leak(Box::new(built.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?))
        }
    };
    *current = Some((std::process::id(), pool));
    pool.spawn(job);
    Ok(())
}

/// Waits without the GIL. After a signal's exception, the monitor ends the job at its next iteration.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(Monitor) -> fdc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (waiting, (reply, mut replies)) = (Arc::new(()), channel());
    let caller = Arc::downgrade(&waiting);
    spawn(move || drop(reply.send(job(Monitor::new(move |_| caller.strong_count() > 0)))))?;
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
