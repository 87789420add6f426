//! Why a case is not proven.

use fdc_algebra::Fault;

/// The step at which a check ended.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Flaw {
    /// The dual proves no bound. Another might.
    #[error("{0}")]
    Dual(&'static str),
    /// Something else that the proof needs is not so.
    #[error("{0}")]
    Premise(String),
    /// The family or its formulas are of a kind that the method does not cover.
    #[error("{0}")]
    Beyond(String),
    /// A limit on size was passed.
    #[error("{0}")]
    Limit(String),
    /// The caller ended the work.
    #[error("the work was stopped")]
    Stopped,
}

pub(super) fn require(holds: bool, otherwise: &str) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::Premise(otherwise.into())) }
}

impl From<Fault> for Flaw {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Stopped => Self::Stopped,
            Fault::Transcendental | Fault::Exponent => {
                Self::Beyond(format!("a formula is out of reach: {fault}"))
            }
            _ if fault.is_limit() => Self::Limit(fault.to_string()),
            _ => Self::Premise(fault.to_string()),
        }
    }
}

impl From<fdc_algebra::Error> for Flaw {
    fn from(error: fdc_algebra::Error) -> Self {
        error.fault.into()
    }
}

impl From<fdc_analytic::file::Error> for Flaw {
    fn from(error: fdc_analytic::file::Error) -> Self {
        if error.is_limit { Self::Limit(error.to_string()) } else { Self::Beyond(error.to_string()) }
    }
}

impl From<fdc_graph::Error> for Flaw {
    fn from(error: fdc_graph::Error) -> Self {
        Self::Premise(error.to_string())
    }
}
