//! The exit codes.

/// In the order of their codes, so that the highest of several can be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Done = 0,
    /// Weights not optimal or not feasible, limits in conflict, a claim refuted, a certificate invalid, a suite failing.
    False = 1,
    BadInput = 2,
    /// The tolerance was not met. The output is still true.
    Stopped = 3,
}

impl From<fdc::Status> for Exit {
    fn from(status: fdc::Status) -> Self {
        match status {
            fdc::Status::Optimal => Self::Done,
            fdc::Status::Infeasible => Self::False,
            _ => Self::Stopped,
        }
    }
}

impl From<fdc::Verdict> for Exit {
    fn from(verdict: fdc::Verdict) -> Self {
        match verdict {
            fdc::Verdict::Optimal => Self::Done,
            _ if verdict.is_failure() => Self::False,
            _ => Self::Stopped,
        }
    }
}
