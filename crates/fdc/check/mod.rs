//! Saved proofs.

use std::fmt::Debug;
use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use fdc_formats::{limits, text};

use crate::scalar::Scalar;
use crate::{Check, Error, Result, memory};

/// Weights and bounds on the optimum, or theorems, with the numbers that prove them. Clones share their data.
#[derive(Clone, Debug)]
pub struct Certificate(pub(crate) Arc<dyn Document>);

/// A certificate in any kind of number.
pub(crate) trait Document: Debug + Send + Sync + RefUnwindSafe {
    fn write(&self, out: &mut dyn Write) -> serde_json::Result<()>;
}

impl<N: Scalar> Document for fdc_proof::Certificate<N> {
    fn write(&self, out: &mut dyn Write) -> serde_json::Result<()> {
        serde_json::to_writer(out, self)
    }
}

impl Document for fdc_proof::theorem::Proof {
    fn write(&self, out: &mut dyn Write) -> serde_json::Result<()> {
        serde_json::to_writer(out, self)
    }
}

impl Certificate {
    /// The JSON form, which [`check`] reads.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        self.write_json(&mut bytes).expect("lists of numbers and strings are always JSON");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    /// Writes the JSON form without holding it in memory. The writes are short, so `out` should have a buffer.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        self.0.write(&mut out)?;
        out.write_all(b"\n")
    }
}

/// Rechecks a certificate from its JSON form alone, with no solver.
///
/// A false or malformed certificate is reported in the [`Check`]. Text that is no certificate is an error.
pub fn check(json: &str) -> Result<Check> {
    fdc_proof::check(json, &memory::fits).map_err(Error::from_proof)
}

/// Runs [`check`] on a file that may be packed, or on standard input for `-`. Only memory limits its size.
pub fn check_file(path: impl AsRef<Path>) -> Result<Check> {
    // The text and its numbers are held at once, and decoding may copy the text.
    let limit = (memory::available() / 4.0).max(limits::BYTES as f64) as u64;
    let json = text::read_within(path.as_ref(), limit, &mut Vec::new()).map_err(Error::from_graph)?;
    check(&json).map_err(|error| error.prefixed(format_args!("{}: ", text::display(path.as_ref()))))
}
