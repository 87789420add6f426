//! Expressions as a paper prints them, and their values: exact where they are rational, and otherwise between proven
//! bounds that are as close as is asked for. [`exact`] has the algebraic numbers that proofs are made in.
//!
//! ```
//! use fdc_algebra::{Expression, Real, to_places};
//!
//! let weight = Expression::parse("sqrt(2)/(n + 2)", &["n"])?;
//! let value = to_places(40, |reals| weight.value(reals, |_| Real::whole(8)))?;
//! assert_eq!(value.rounded(4).to_string(), "707/5000");
//! # Ok::<(), fdc_algebra::Error>(())
//! ```
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod constant;
mod enclosure;
mod error;
pub mod exact;
mod expression;
mod parse;
mod print;
mod radicals;
mod reach;
mod real;
mod roots;
mod scan;
mod series;
mod trigonometry;
mod whole;

pub use constant::constant;
pub use error::{Error, Fault, Outcome, Result, suggestion};
use expression::{Domain, Operation};
pub use expression::{Expression, Meaning};
use fdc_problem::{Rational, decimal};
pub use parse::{Parser, is_reserved};
pub use print::Style;
pub use real::{Real, Reals, to_places};
pub use roots::Equation;
