//! Joins the time limit and the caller's monitor.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use fdc_sdp::Report;

use crate::{Cause, Monitor, Progress};

/// Estimates are corrected by the pace so far, which counts as much as this many seconds at the estimated pace.
const PRIOR: f64 = 0.2;

#[derive(Clone)]
pub(crate) struct Clock {
    started: Instant,
    /// The seconds that the solve may take.
    pub(super) limit: f64,
    monitor: Option<Monitor>,
    cause: Arc<OnceLock<Cause>>,
}

impl Clock {
    pub(crate) fn start(deadline: Option<Instant>, monitor: Option<Monitor>) -> Self {
        let started = Instant::now();
        let limit =
            deadline.map_or(f64::INFINITY, |end| end.saturating_duration_since(started).as_secs_f64());
        Self { started, limit, monitor, cause: Arc::default() }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Why the solve was told to stop, if it was.
    pub(crate) fn cause(&self) -> Option<Cause> {
        self.cause.get().copied()
    }

    /// Shows the progress, and tells whether to go on with work that takes `ahead` seconds, the proof included.
    pub(crate) fn goes_on(&self, progress: Progress, ahead: f64) -> bool {
        if self.monitor.as_ref().is_some_and(|monitor| !(monitor.0)(progress)) {
            _ = self.cause.set(Cause::Interrupted);
        } else if self.seconds() + ahead >= self.limit {
            _ = self.cause.set(Cause::Time);
        }
        self.cause().is_none()
    }

    /// The monitor for the engines, which count their work in the seconds of another machine.
    pub(crate) fn monitor(&self) -> fdc_sdp::Monitor {
        let (clock, begun) = (self.clone(), Instant::now());
        Arc::new(move |Report { progress, spent, ahead }| {
            clock.goes_on(progress, ahead * (begun.elapsed().as_secs_f64() + PRIOR) / (spent + PRIOR))
        })
    }
}
