//! The fastest weights to hundreds of digits, and the polynomials that such digits suggest.
//!
//! The method is a plain one, apart from the tuned engines. Nothing here is a proof: an [`Answer`] is
//! evidence for the exact checker, which is in another crate.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod cone;
mod face;
mod fixed;
mod fraction;
mod iterate;
mod lattice;
mod lift;
mod limits;
mod matrix;
mod model;
mod polish;
mod polynomial;
mod program;
mod solve;

pub use face::{Direction, Face};
pub use fdc_problem::Rational;
pub use fraction::{Interval, magnitude, meant_by, round_down, round_nearest, round_up, unit};
pub use lattice::GoesOn;
pub use model::Model;
pub use polynomial::{Polynomial, relation};
pub use solve::{Answer, Monitor};
