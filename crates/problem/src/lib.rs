//! The problem as data, which the engines, the repair of given weights and the checker all read.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

pub mod decimal;
mod evidence;
mod fit;
mod limits;
mod number;
mod progress;
mod range;
mod reduced;
mod statement;
mod tolerance;
mod witness;

pub use evidence::{Evidence, node_vectors};
pub use fit::{Empty, FIT_ROUNDINGS};
pub use limits::{EASING, Limits, easing, loads_for};
pub use num_rational::BigRational as Rational;
pub use number::{Denominator, Number};
pub use progress::Progress;
pub use range::Range;
pub use reduced::{Block, Load, Reduced, SIDES, Term};
pub use statement::{FastSide, Problem, Statement};
pub use tolerance::{Tolerance, share};
pub use witness::{Dual, Witness};
