//! Joins the time limit and the caller's monitor.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::Options;

/// An iteration is begun only with time left for this many, since the proof takes about two more.
const RESERVE: f64 = 2.5;

pub(crate) struct Clock {
    pub(crate) started: Instant,
    /// The time of the last iteration, or `None` once the solve has been stopped.
    last: Arc<Mutex<Option<Instant>>>,
    pub(crate) monitor: fdc_sdp::Monitor,
}

impl Clock {
    pub(crate) fn start(options: &Options) -> Self {
        let started = Instant::now();
        let last = Arc::new(Mutex::new(Some(started)));
        let (shared, limit, theirs) =
            (last.clone(), options.time_limit.unwrap_or(Duration::MAX), options.monitor.clone());
        let monitor: fdc_sdp::Monitor = Arc::new(move |progress| {
            let wanted = theirs.as_ref().is_none_or(|monitor| (monitor.0)(progress));
            let Ok(mut last) = shared.lock() else { return false };
            *last = last
                .filter(|last| wanted && started.elapsed() + last.elapsed().mul_f64(RESERVE) < limit)
                .map(|_| Instant::now());
            last.is_some()
        });
        Self { started, last, monitor }
    }

    pub(crate) fn stopped(&self) -> bool {
        !self.last.lock().is_ok_and(|last| last.is_some())
    }
}
