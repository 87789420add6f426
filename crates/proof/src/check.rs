//! Reads a certificate, and hands it to the arithmetic that suits its numbers.

use crate::certificate::{Kind, kind};
use crate::{Certificate, Check, Error, Fits, Validity, bounds, exact, theorem};

/// Checks the JSON form. Malformed numbers make it invalid, and overflow leaves it undecided. Other failures are errors.
pub fn check(text: &str, fits: Fits) -> Result<Check, Error> {
    let outcome = kind(text).and_then(|kind| match kind {
        Kind::Bracket(version) => check_bracket(text, version, fits),
        Kind::Theorems(version) => theorem::check(text, version),
    });
    outcome.or_else(|error| match error {
        Error::Unbounded => Ok(Check::without_bounds(Validity::Undecided, error.to_string())),
        Error::Malformed(_) => Ok(Check::without_bounds(Validity::Invalid, error.to_string())),
        _ => Err(error),
    })
}

fn check_bracket(text: &str, version: u64, fits: Fits) -> Result<Check, Error> {
    match Certificate::from_json(text) {
        Ok(certificate) => match bounds::recheck(certificate, fits) {
            open @ (Ok(Check { validity: Validity::Undecided, .. }) | Err(Error::Unbounded)) => {
                exact::settle(text, fits).map_or(open, Ok)
            }
            decided => decided,
        },
        // What doubles cannot hold may be strings.
        Err(_) if version >= 2 => exact::recheck(text, fits),
        Err(error) => Err(error),
    }
}
