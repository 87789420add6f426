//! Saved proofs.

use std::sync::Arc;

use crate::{Check, Error, Result, memory};

/// Weights, bounds on the optimum, and the numbers that prove those bounds. Clones share their data.
#[derive(Clone, Debug)]
pub struct Certificate(pub(crate) Arc<fdc_proof::Certificate>);

impl Certificate {
    /// The JSON form, which [`check`] reads.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }
}

/// Rechecks a certificate from its JSON form alone, with no solver.
///
/// A false or malformed certificate is reported in the [`Check`]. Text that is no certificate is an error.
pub fn check(json: &str) -> Result<Check> {
    fdc_proof::check(json, &memory::fits).map_err(Error::from_proof)
}
