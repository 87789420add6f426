//! Moves a solve into the pool of threads, where sharing out its steps costs far less than from outside.

use std::sync::{Mutex, TryLockError};

/// Only one solve at a time is moved. A thread that waits for help takes up any other work in the pool, so a second solve
/// could hold up the first, and be timed with it.
static SEAT: Mutex<()> = Mutex::new(());

/// Runs the solve where it is unless it `is_threaded`.
pub(crate) fn enter<T: Send>(is_threaded: bool, solve: impl FnOnce() -> T + Send) -> T {
    match (is_threaded && rayon::current_thread_index().is_none()).then(|| SEAT.try_lock()) {
        Some(Ok(_seat)) => rayon::scope(|_| solve()),
        Some(Err(TryLockError::Poisoned(_seat))) => rayon::scope(|_| solve()),
        _ => solve(),
    }
}
