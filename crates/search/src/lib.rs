//! Finds the exact optimum of a reduced problem, with its weights and its dual.
//!
//! It solves one member to many digits, reads the optimum's field and the weights from those, and then solves for the
//! dual exactly. For a whole family that member is so large that the digits of each number spell a formula in n.
//! Nothing here is a proof: a witness is for the checker, which is in another crate.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod dual;
mod found;
mod linear;
mod numerics;
mod optimum;
mod primal;
mod reader;
mod sample;
mod search;
mod spectrum;

pub use found::Found;
pub use numerics::Numerics;
pub use sample::Effort;
pub use search::Search;

/// Why a search gave up.
#[derive(Clone, Debug)]
pub struct Missed {
    /// What was not found.
    pub cause: &'static str,
    /// What the exact arithmetic could not do, if that was the cause.
    pub fault: Option<fdc_algebra::Fault>,
    /// Whether the optimum had been found by then.
    pub has_optimum: bool,
}

const fn missed(cause: &'static str) -> Missed {
    Missed { cause, fault: None, has_optimum: false }
}

impl From<fdc_algebra::Fault> for Missed {
    fn from(fault: fdc_algebra::Fault) -> Self {
        Self { fault: Some(fault), ..missed("the exact arithmetic failed") }
    }
}

impl From<fdc_algebra::Error> for Missed {
    fn from(error: fdc_algebra::Error) -> Self {
        error.fault.into()
    }
}

type Result<T> = std::result::Result<T, Missed>;
