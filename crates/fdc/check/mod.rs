//! Saved proofs.

use std::path::Path;
use std::sync::Arc;

use fdc_formats::{limits, text};
use fdc_problem::Rational;

use crate::{Check, Error, Result, memory};

/// Weights, bounds on the optimum, and the numbers that prove those bounds. Clones share their data.
#[derive(Clone, Debug)]
pub struct Certificate(Proof);

#[derive(Clone, Debug)]
enum Proof {
    Doubles(Arc<fdc_proof::Certificate<f64>>),
    Exact(Arc<fdc_proof::Certificate<Rational>>),
}

impl From<fdc_proof::Certificate<f64>> for Certificate {
    fn from(certificate: fdc_proof::Certificate<f64>) -> Self {
        Self(Proof::Doubles(Arc::new(certificate)))
    }
}

impl From<fdc_proof::Certificate<Rational>> for Certificate {
    fn from(certificate: fdc_proof::Certificate<Rational>) -> Self {
        Self(Proof::Exact(Arc::new(certificate)))
    }
}

impl Certificate {
    /// The JSON form, which [`check`] reads.
    pub fn to_json(&self) -> String {
        match &self.0 {
            Proof::Doubles(certificate) => certificate.to_json(),
            Proof::Exact(certificate) => certificate.to_json(),
        }
    }

    /// Of a solve in doubles. Those to many digits are never combined with others.
    pub(crate) fn doubles(&self) -> &fdc_proof::Certificate<f64> {
        match &self.0 {
            Proof::Doubles(certificate) => certificate,
            Proof::Exact(_) => unreachable!("a solve to many digits is judged in exact numbers"),
        }
    }
}

/// Rechecks a certificate from its JSON form alone, with no solver.
///
/// A false or malformed certificate is reported in the [`Check`]. Text that is no certificate is an error.
pub fn check(json: &str) -> Result<Check> {
    fdc_proof::check(json, &memory::fits).map_err(Error::from_proof)
}

/// As [`check`], for a file that may be packed, or standard input for `-`. Only memory limits its size.
pub fn check_file(path: impl AsRef<Path>) -> Result<Check> {
    // The text and its numbers are held at once, and decoding may copy the text.
    let limit = (memory::available() / 4.0).max(limits::BYTES as f64) as u64;
    let json = text::read_within(path.as_ref(), limit, &mut Vec::new()).map_err(Error::from_graph)?;
    check(&json).map_err(|error| error.prefixed(format_args!("{}: ", text::display(path.as_ref()))))
}
