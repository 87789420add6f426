//! The checker in exact rational arithmetic, for brackets that are narrower than doubles can tell.
//!
//! The bounds are those of the checker in doubles. With no rounding, the upper one is a decision:
//! an elimination says whether the SLEM is at most a given number.

mod certificate;
mod check;
mod evidence;
mod lower;
mod number;
mod upper;

pub use certificate::Certificate;
pub(crate) use check::{check, settle};
pub use evidence::Evidence;
pub use num_rational::BigRational as Rational;
pub use number::{Bounds, float_above, float_below, parse, text};
pub use upper::{Blocks, keeping};
