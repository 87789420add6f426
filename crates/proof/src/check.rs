//! Reads a certificate, and hands it to the arithmetic that suits its numbers.

use crate::certificate::version;
use crate::{Certificate, Check, Error, Fits, Validity, bounds, exact};

/// Checks the JSON form. Malformed numbers make it invalid, and overflow leaves it undecided. Other failures are errors.
pub fn check(text: &str, fits: Fits) -> Result<Check, Error> {
    let outcome = version(text).and_then(|version| match Certificate::from_json(text) {
        Ok(certificate) => match bounds::recheck(certificate, fits) {
            open @ (Ok(Check { validity: Validity::Undecided, .. }) | Err(Error::Unbounded)) => {
                exact::settle(text, fits).map_or(open, Ok)
            }
            decided => decided,
        },
        // What doubles cannot hold may be strings.
        Err(_) if version >= 2 => exact::recheck(text, fits),
        Err(error) => Err(error),
    });
    outcome.or_else(|error| match error {
        Error::Unbounded => Ok(Check::without_bounds(Validity::Undecided, error.to_string())),
        Error::Malformed(_) => Ok(Check::without_bounds(Validity::Invalid, error.to_string())),
        _ => Err(error),
    })
}
